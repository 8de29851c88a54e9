import { BlogError } from '../base/errors.js'
import { noArrangements, readSealed, writeSealed } from '../formats/arrangements.js'
import {
  type Author,
  type AuthorList,
  isContributor,
  readAuthorList,
  writeAuthorList,
} from '../formats/author-list.js'
import { LIST_COPY_FILE } from '../formats/disk/identity.js'
import { readHomeState } from '../formats/homepage.js'
import { Approved, contentOf } from '../formats/inbox/approved.js'
import { replayApproved } from '../formats/inbox/replay.js'
import { namesOf } from '../formats/inbox/signed-post.js'
import { PublishedPosts } from '../site/published.js'
import type { Address } from '../swarm/chunks/chunk.js'
import { isFault, unlessLost } from '../swarm/chunks/errors.js'
import { Website } from '../swarm/manifests/website.js'
import { readArrangements, takeInArrangements } from './arrangements.js'
import { readListCopy, saveListCopy } from './identity.js'
import { adminFeeds } from './own-feeds.js'
import type { Session } from './session.js'

/** Reads the list, the arrangements and what is approved, lets `change` alter them, and publishes them if that made a difference. */
export async function editAuthorList(
  session: Session,
  change: (list: AuthorList, approved: Approved) => void | Promise<void> = () => {},
) {
  const { index: feed } = adminFeeds(session.blog)
  const { swarm, blog } = session
  const head = await session.head(feed)
  const { list, isCopy } = await currentList(session, head?.root)
  const arrangementsAt = async (root?: Address) =>
    (await readSealed(swarm, root, feed.signer).catch(unlessLost)) ?? noArrangements()
  const sealed = await arrangementsAt(head?.root)
  takeInArrangements(blog, sealed)
  const before = isCopy ? undefined : JSON.stringify([list, sealed])
  // With nothing approved, the next version is made from nothing, and so needs none of this one.
  const isEmpty = (await new Approved(swarm, head?.root).isEmpty().catch(unlessLost)) ?? true
  const approved = new Approved(swarm, isEmpty ? undefined : head?.root)
  const displaced = session.displaced(feed)
  if (displaced) {
    replay(list, await readAuthorList(swarm, displaced.base), await readAuthorList(swarm, displaced.ours))
    takeInArrangements(blog, await arrangementsAt(displaced.ours))
    await replayApproved(approved, new Approved(swarm, displaced.base), new Approved(swarm, displaced.ours))
  }
  await change(list, approved)
  await approveWhatIsShown(session, list, approved)
  const arrangements = readArrangements(blog)
  let feedIndex = head?.index ?? 0
  if (!head || displaced || approved.isChanged || JSON.stringify([list, arrangements]) !== before) {
    const site = new Website(swarm, approved.root)
    const hasRoles = [...list.authors, ...list.removed].some(({ role }) => role)
    await writeAuthorList(site, list)
    await approved.writeTo(site)
    writeSealed(site, arrangements, feed.signer, hasRoles || approved.isChanged || !!approved.root)
    session.noteDecision(feed)
    ;({ feedIndex } = await session.publish(feed, site))
  }
  if (!session.dryRun) saveListCopy(session.blog, list)
  const root = (approved.root || approved.isChanged ? await session.head(feed) : undefined)?.root
  return { ...list, feedIndex, approved: new Approved(swarm, root) }
}

/** Of an author who has just become a contributor, or whose approvals are lost, the homepage keeps what it has. */
async function approveWhatIsShown(
  session: Session,
  { authors }: AuthorList,
  approved: Approved,
): Promise<void> {
  const { blog, swarm } = session
  for (const { handle } of authors.filter(isContributor)) {
    const { isAll, posts } = await approved.posts(handle)
    if (isAll) continue
    const root = (await session.head(adminFeeds(blog).home))?.root
    const homepage = new Website(swarm, (await readHomeState(swarm, root).catch(unlessLost)) && root)
    const shown = (await new PublishedPosts(homepage, blog.config).of(handle).all().catch(unlessLost)) ?? []
    const known = new Set(posts.flatMap((post) => namesOf(contentOf(post).entry)))
    const others = shown.flatMap((entry) => (known.has(entry.slug) ? [] : { entry }))
    await approved.setPosts(handle, { isAll: true, posts: [...others, ...posts] })
  }
}

/** Starting again from an empty list would bring back whatever was hidden, so the folder's copy stands in for a lost one. */
async function currentList(
  { blog, swarm }: Session,
  root?: Address,
): Promise<{ list: AuthorList; isCopy?: true }> {
  const published =
    root &&
    (await readAuthorList(swarm, root).catch((error) =>
      isFault(error, 'lost') ? undefined : Promise.reject(error),
    ))
  if (published) return { list: published }
  const list = readListCopy(blog)
  if (list) {
    blog.reporter.warn(
      `The list of authors was lost. It is restored, with what was hidden, from ${LIST_COPY_FILE}.`,
    )
    return { list, isCopy: true }
  }
  if (!root) return { list: { authors: [], removed: [] } }
  throw new BlogError(
    'The list of authors is lost, and this folder has no copy. Run "blog check --repair" where it was published. Failing that, ' +
      `write {"authors": [], "removed": []} to ${LIST_COPY_FILE}, then add each author and hide their hidden posts again.`,
  )
}

/** Applies to `list` what changed from `base` to `ours`. */
function replay(list: AuthorList, base: AuthorList, ours: AuthorList): void {
  for (const side of ['authors', 'removed'] as const) {
    for (const { handle } of [...base[side], ...ours[side]]) {
      const [was, now] = [base, ours].map((version) =>
        version[side].find((author) => author.handle === handle),
      )
      if (JSON.stringify(was) === JSON.stringify(now)) continue
      list[side] = [...list[side].filter((author) => author.handle !== handle), ...(now ? [now] : [])]
    }
  }
}

/** Puts an author in the place of `current`. Her role and what was hidden stay so; a freeze ends with the key that it was about. */
export function admit(list: AuthorList, author: Author, current?: Author, former = current?.former): void {
  const admitted = {
    ...author,
    role: current?.role,
    hidden: current?.hidden,
    frozenAt: current?.owner === author.owner ? current.frozenAt : undefined,
    former: former?.length ? former : undefined,
  }
  const place = current ? list.authors.indexOf(current) : -1
  if (place < 0) list.authors.push(admitted)
  else list.authors[place] = admitted
  list.removed = list.removed.filter(({ handle }) => handle !== author.handle)
}
