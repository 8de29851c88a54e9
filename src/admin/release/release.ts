/** Lets out of the inbox what is cleared and due, by writing it into the index feed. Every step can be done again. */

import { instantOn } from '../../base/clock.js'
import { BlogError } from '../../base/errors.js'
import { editAuthorList } from '../../folder/edit-author-list.js'
import { Trays } from '../../folder/inbox/tray.js'
import { adminFeeds } from '../../folder/own-feeds.js'
import type { Session } from '../../folder/session.js'
import { type AuthorList, isContributor } from '../../formats/author-list.js'
import type { Approved } from '../../formats/inbox/approved.js'
import { refsOf } from '../../formats/inbox/signed-post.js'
import type { WaitingPost } from '../../formats/inbox/waiting.js'
import { NoRoomError } from '../../swarm/bee/postage.js'
import type { Address } from '../../swarm/chunks/chunk.js'
import { isFault } from '../../swarm/chunks/errors.js'
import { addFileChunks } from '../../swarm/manifests/walk.js'
import { QuotaError, Quotas } from '../arrangements/quotas.js'
import { isWrittenHere } from '../kept/kept-feeds.js'
import { releaseComments } from './release-comments.js'

const HOUR_MS = 3_600_000
/** How long an item stays in a state in which nobody waits for it. */
const KEPT_MS: Partial<Record<WaitingPost['state'], number>> = {
  arriving: HOUR_MS,
  out: 14 * 24 * HOUR_MS,
  returned: 180 * 24 * HOUR_MS,
}
const LOST = 'Part of this post was lost while it waited. Publish it again.'

const isOnItsWay = ({ state }: WaitingPost) => state === 'cleared' || state === 'leaving'

/** Returns when the next post is due. */
export async function releaseDue(session: Session): Promise<string | undefined> {
  const trays = new Trays(session.blog)
  const now = instantOn(session.blog.clock)
  if (session.dryRun) return undefined
  sweep(trays, now)
  for (const fault of trays.posts.faults()) session.report(fault)
  const cleared = trays.posts.all().filter(isOnItsWay)
  for (const post of cleared) if ((post.due ?? now) <= now) await release(session, trays, post)
  await releaseComments(session, trays)
  return cleared.flatMap(({ due = now }) => (due > now ? due : [])).sort()[0]
}

function sweep(trays: Trays, now: string): void {
  const { posts, drafts } = trays
  if (posts.names().length + drafts.names().length === 0) return
  const isOld = ({ state, at, verdict }: WaitingPost) =>
    Date.parse(now) - Date.parse(verdict?.at ?? at) > (KEPT_MS[state] ?? Number.POSITIVE_INFINITY)
  trays.alone(() => {
    // One that is on its author's own site would only be found again.
    for (const post of posts.all())
      if (isOld(post) && (post.signed || post.state === 'out')) posts.remove(post)
    for (const draft of drafts.all()) if (draft.expires <= now) drafts.remove(draft)
    for (const tray of [posts, drafts]) tray.removeStrays()
  })
}

/** Brings its chunks into the store, and counts them against its author's quota. */
async function takeIn(session: Session, trays: Trays, post: WaitingPost, isCharged: boolean): Promise<void> {
  const { blog, swarm, uploader } = session
  const source = trays.posts.packsOf(post).over(swarm)
  const addresses = new Set<Address>()
  for (const ref of refsOf(post.entry)) await addFileChunks(source, ref, addresses)
  for (const address of addresses) swarm.put({ address, data: await source.get(address) })
  if (uploader && isCharged) new Quotas(blog).charge(post.handle, uploader.batch, [...addresses])
}

async function release(session: Session, trays: Trays, post: WaitingPost): Promise<void> {
  const { blog } = session
  const { posts } = trays
  const { handle, entry, signed } = post
  const amend = (changes: Partial<WaitingPost>) =>
    trays.alone(() => {
      const now = posts.read(post)
      return now && isOnItsWay(now) && posts.save({ ...now, ...changes })
    })
  let isOut = false

  async function letOut({ authors }: AuthorList, approved: Approved): Promise<void> {
    const author = authors.find((each) => each.handle === handle && each.owner === post.owner)
    if (!author || author.frozenAt !== undefined) {
      amend({
        state: 'cleared',
        failure: 'The admin has frozen or removed its author, or her key has been replaced.',
      })
    } else if (isContributor(author) && !post.verdict) amend({ state: 'review' })
    // From here on its author cannot take it back.
    else if (amend({ state: 'leaving' })) {
      if (signed) await takeIn(session, trays, post, !isWrittenHere(blog, author))
      await approved.addPost(handle, signed ?? { entry })
      isOut = true
    }
  }

  try {
    await editAuthorList(session, letOut)
  } catch (error) {
    // Once the update is signed, it goes out with the next delivery.
    if (session.hasUnsent(adminFeeds(blog).index) || !(error instanceof BlogError)) throw error
    const isLost = isFault(error, 'lost', 'invalid', 'corrupt')
    const verdict = { by: blog.config.title, at: instantOn(blog.clock), note: LOST }
    const failure =
      error instanceof QuotaError
        ? 'Its author has too little space left.'
        : "The blog's storage cannot take it just now."
    amend(isLost && !isOut ? { state: 'returned', verdict } : { state: 'cleared', failure })
    if (!isLost && !(error instanceof QuotaError || error instanceof NoRoomError)) throw error
    return session.report({
      kind: 'notReleased',
      values: { handle, slug: entry.slug, reason: error.message },
    })
  }
  if (!isOut) return
  posts.packsOf(post).remove()
  if (post.verdict?.note) amend({ state: 'out', failure: undefined })
  else posts.remove(post)
}
