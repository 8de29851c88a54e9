/** What the inbox does with an author's own posts and drafts. */

import { bytesOf } from '#base/bytes'
import { nextTurn } from '#base/turns'
import { instantOn } from '../../base/clock.js'
import { type Author, isContributor } from '../../formats/author-list.js'
import { type Approved, contentOf, isSigned } from '../../formats/inbox/approved.js'
import type { Answering, OwnName, OwnPost } from '../../formats/inbox/calls.js'
import { isSameEntry, namesOf, refsOf, signerOf, termsOf } from '../../formats/inbox/signed-post.js'
import { INBOX_LIMITS, WAITING_VERSION, type WaitingPost } from '../../formats/inbox/waiting.js'
import { digest } from '../../post/names.js'
import { samePath } from '../../post/paths.js'
import { type Address, CHUNK_SIZE, parseChunk } from '../../swarm/chunks/chunk.js'
import { parseFileNode } from '../../swarm/chunks/file-reader.js'
import { feedAddress } from '../../swarm/feeds/feed.js'
import type { Blog } from '../blog.js'
import { adminFeeds } from '../own-feeds.js'
import type { Packs } from './packs.js'
import { InboxError, Trays } from './tray.js'

export interface OwnContext {
  blog: Blog
  author: Author
  /** As it is this moment. */
  approved(): Promise<Approved>
  /** What her quota has left, in bytes. */
  room: number
}

const MISSING_AT_ONCE = 2000

export function asOwn({ id, handle, state, at, entry, due, signed, verdict, failure }: WaitingPost): OwnPost {
  const terms = signed && termsOf(signed)
  return {
    id,
    handle,
    state,
    at: terms?.at ?? at,
    entry,
    due,
    replaces: terms?.replaces ?? [],
    isOnSwarm: !signed,
    verdict,
    failure,
  }
}

/** The roots of what neither the packs nor the store have. A published picture need not be sent again. */
async function lackingOf({ store }: Blog, packs: Packs, refs: Address[]): Promise<Address[]> {
  const [missing, seen, open] = [[] as Address[], new Set(refs), [...refs]]
  for (let address = open.pop(); address && missing.length < MISSING_AT_ONCE; address = open.pop()) {
    const data = packs.get(address) ?? store.get(address)
    if (!data) missing.push(address)
    for (const child of data ? parseFileNode(data).children : []) {
      if (seen.has(child.address)) continue
      seen.add(child.address)
      if (child.size > CHUNK_SIZE) open.push(child.address)
      else if (!packs.has(child.address) && !store.has(child.address)) missing.push(child.address)
    }
    await nextTurn()
  }
  return missing
}

export function ownCalls({ blog, author, approved, room }: OwnContext): Answering<OwnName> {
  const { handle, owner } = author
  const trays = new Trays(blog)
  const { posts, drafts } = trays
  const item = (id: string) => ({ version: WAITING_VERSION, id, handle, at: instantOn(blog.clock) }) as const
  const own = () => posts.all([handle]).filter((post) => post.owner === owner)

  const bytesWaiting = () =>
    [posts, drafts]
      .flatMap((tray) => tray.names([handle]).map((named) => tray.packsOf(named).bytes))
      .reduce((sum, each) => sum + each, 0)

  function refuseFrozen(): void {
    if (author.frozenAt !== undefined)
      throw new InboxError(403, 'The admin has frozen your feed, so nothing of yours is taken for now.')
  }

  /** The items that a new one takes the place of. */
  const earlierThan = ({ id, entry }: WaitingPost) =>
    own().filter(
      (other) =>
        other.id !== id &&
        other.signed &&
        (namesOf(entry).includes(other.entry.slug) || samePath(other.entry.path, entry.path)),
    )

  return {
    async standing() {
      // In this order, since a post is deleted here once it is among those.
      const waiting = own().filter(({ state }) => state !== 'arriving')
      return {
        role: author.role ?? 'author',
        posts: waiting.map(asOwn),
        released: (await (await approved()).posts(handle)).posts.filter(isSigned),
        shares: drafts.all([handle]).filter(({ expires }) => expires > instantOn(blog.clock)),
        takesComments: blog.config.comments === true,
        bytes: bytesWaiting(),
      }
    },

    async hand({ post: signed }) {
      refuseFrozen()
      const { entry, due, ...terms } = termsOf(signed)
      if (
        signerOf(signed) !== owner ||
        terms.handle !== handle ||
        terms.blog !== feedAddress(adminFeeds(blog).home)
      )
        throw new InboxError(403, 'The post is not signed by your key, as you, for this blog.')
      if (entry.members) throw new InboxError(400, 'A members-only post cannot wait in the inbox.')
      const id = digest(signed.text, 12)
      const post: WaitingPost = { ...item(id), owner, state: 'arriving', entry, due, signed }
      trays.alone(() => {
        if (posts.read(post)) return
        const earlier = earlierThan(post)
        for (const other of earlier.filter(({ state }) => state === 'arriving')) posts.remove(other)
        const open = own().filter(({ signed, state }) => signed && state !== 'out')
        if (
          open.filter((other) => !earlier.some(({ id }) => id === other.id)).length >=
          INBOX_LIMITS.postsOfAuthor
        )
          throw new InboxError(
            409,
            `${INBOX_LIMITS.postsOfAuthor} posts of yours are in the inbox already. Wait until some are out, or take some back.`,
          )
        posts.save(post)
      })
      const missing = await lackingOf(blog, posts.packsOf(post), refsOf(entry))
      if (missing.length > 0) return { id, missing }
      const isApproved = (await (await approved()).posts(handle)).posts.some((each) =>
        isSameEntry(contentOf(each).entry, entry),
      )
      trays.alone(() => {
        const now = posts.read(post)
        if (!now) throw new InboxError(409, 'Another text of this post has been handed in meanwhile.')
        if (now.state !== 'arriving') return
        // The old text goes first: a crash must not leave both to go out.
        for (const other of earlierThan(post)) if (other.state !== 'leaving') posts.remove(other)
        const verdict = isApproved ? { by: handle, at: post.at } : undefined
        posts.save({ ...post, verdict, state: isContributor(author) && !isApproved ? 'review' : 'cleared' })
        trays.announce()
      })
      return { id, missing }
    },

    async share({ ref, label, seconds }) {
      refuseFrozen()
      const fresh = {
        ...item(digest(ref, 24)),
        ref,
        label,
        expires: new Date(blog.clock.now() + seconds * 1000).toISOString(),
      }
      const draft = trays.alone(() => {
        for (const old of drafts.all([handle])) if (old.expires <= fresh.at) drafts.remove(old)
        const known = drafts.read(fresh)
        if (!known && drafts.names([handle]).length >= INBOX_LIMITS.draftsOfAuthor)
          throw new InboxError(
            409,
            `You have ${INBOX_LIMITS.draftsOfAuthor} links to drafts already. Stop sharing one first.`,
          )
        return known ?? drafts.save(fresh)
      })
      return {
        id: draft.id,
        expires: draft.expires,
        missing: await lackingOf(blog, drafts.packsOf(draft), [ref]),
      }
    },

    async chunks({ id, chunks: given }) {
      refuseFrozen()
      const chunks = given.flatMap((text) => parseChunk(bytesOf(text, 'base64')) ?? [])
      if (chunks.length < given.length) throw new InboxError(400, 'The request is not a list of chunks.')
      const tray =
        posts.read({ handle, id })?.state === 'arriving' ? posts : drafts.read({ handle, id }) && drafts
      if (!tray) throw new InboxError(410, 'Nothing of yours waits for these files. Hand the post in again.')
      const [packs, bytes] = [tray.packsOf({ handle, id }), chunks.length * CHUNK_SIZE]
      const refusal =
        packs.bytes + bytes > INBOX_LIMITS.itemBytes
          ? new InboxError(
              400,
              `The post and its files are over ${INBOX_LIMITS.itemBytes >> 20} MB, which is too large to wait in the inbox. Make them smaller.`,
            )
          : bytesWaiting() + bytes > room &&
            new InboxError(
              402,
              'Your quota has no room for this beside what waits already. Ask the admin to raise it with "blog author quota".',
            )
      if (refusal) {
        tray.remove({ handle, id })
        throw refusal
      }
      packs.add(chunks)
      return {}
    },

    recall: async ({ id }) =>
      trays.alone(() => {
        const [post, draft] = [posts.read({ handle, id }), drafts.read({ handle, id })]
        const isTooLate = post ? post.state === 'leaving' || post.state === 'out' : !draft
        if (draft) drafts.remove(draft)
        if (post?.signed && post.state !== 'leaving') posts.remove(post)
        return { isTooLate }
      }),
  }
}
