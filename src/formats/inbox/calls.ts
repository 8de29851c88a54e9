/** What can be asked of the inbox, at a host's `inbox/<name>` or in the admin's own folder: what is given, and the answer. */

import * as v from 'valibot'
import { LIMITS } from '../../post/limits.js'
import { ROLES } from '../author-list.js'
import { Comment } from '../comments.js'
import { Entry, Instant } from '../entry.js'
import { count, Handle, hexOf, line, list, Ref, Slug } from '../parts/schema.js'
import { SignedPost } from './signed-post.js'
import { INBOX_LIMITS, ItemId, Note, PostState, Suggestion, Verdict } from './waiting.js'

/** In base64, so many stay below the megabyte that nginx allows by default. */
export const CHUNKS_PER_CALL = 96
export const CALL_BYTES = 1_000_000

const NOTHING = v.object({})
const ById = v.object({ id: ItemId })
const OfPost = v.object({ handle: Handle, slug: Slug })
const Title = line(LIMITS.title)
/** The roots of the parts that the inbox lacks. The call is made again once they are sent. */
const Lacking = v.object({ id: ItemId, missing: v.array(Ref) })

/** One of an author's own. */
const OwnPost = v.object({
  id: ItemId,
  handle: Handle,
  state: PostState,
  /** When she signed it, by her own clock. */
  at: Instant,
  entry: Entry,
  due: v.optional(Instant),
  replaces: v.array(hexOf(8)),
  isOnSwarm: v.boolean(),
  verdict: v.optional(Verdict),
  failure: v.optional(Note),
})
export type OwnPost = v.InferOutput<typeof OwnPost>

export const Standing = v.object({
  role: v.picklist(ROLES),
  posts: v.array(OwnPost),
  /** They are on the blog, and her own site has yet to take them in. */
  released: v.array(SignedPost),
  shares: v.array(v.object({ id: ItemId, label: hexOf(8), expires: Instant })),
  takesComments: v.boolean(),
  /** Of all that waits. Her quota is charged for a post when it goes out. */
  bytes: count(1e15),
})
export type Standing = v.InferOutput<typeof Standing>

/** `from` is a post's author, or the name that a reader gave. `title` is the post's, and `post` is `<handle>/<slug>`. */
const Listed = v.object({
  id: ItemId,
  kind: v.picklist(['post', 'comment']),
  from: line(200),
  title: Title,
  text: v.string(),
  post: line(300),
  at: Instant,
  due: v.optional(Instant),
  /** Of a post: the blog shows an earlier text of it; its author has put it on Swarm herself. */
  isEdit: v.optional(v.boolean()),
  isOnSwarm: v.optional(v.boolean()),
  /** Of a comment: the one that it answers. */
  parent: v.optional(ItemId),
})
export type Listed = v.InferOutput<typeof Listed>

const Scheduled = v.object({
  id: ItemId,
  from: Handle,
  title: Title,
  due: Instant,
  failure: v.optional(Note),
})
const OnPage = v.object({ ...Comment.entries, post: line(300), title: Title })
const Reply = v.pipe(v.string(), v.maxLength(INBOX_LIMITS.commentCharacters))
/** `post` is needed only for a comment that was imported. */
const OfComment = { id: ItemId, post: v.optional(OfPost) }

const asking = <G extends v.GenericSchema, A extends v.GenericSchema>(given: G, answer: A) => ({
  given,
  answer,
})

/** About an author's own posts. */
export const OWN_CALLS = {
  standing: asking(NOTHING, Standing),
  hand: asking(v.object({ post: SignedPost }), Lacking),
  share: asking(
    v.object({ ref: Ref, label: hexOf(8), seconds: count(INBOX_LIMITS.shareDays * 86_400) }),
    v.object({ ...Lacking.entries, expires: Instant }),
  ),
  chunks: asking(
    v.object({ id: ItemId, chunks: list(v.pipe(v.string(), v.maxLength(5500)), CHUNKS_PER_CALL) }),
    NOTHING,
  ),
  /** Of a post or a shared draft. */
  recall: asking(ById, v.object({ isTooLate: v.boolean() })),
}

/** About what somebody may decide. */
export const DECIDING_CALLS = {
  count: asking(NOTHING, v.object({ count: count(1e9), isEditor: v.boolean(), takesComments: v.boolean() })),
  list: asking(
    NOTHING,
    v.object({ items: v.array(Listed), scheduled: v.array(Scheduled), yours: v.array(OwnPost) }),
  ),
  /** `source` is a post's whole file, `published` is the one that the blog shows now, and `page` needs nothing but itself. */
  show: asking(
    v.object({ id: ItemId, withPage: v.optional(v.boolean()) }),
    v.object({
      ...Listed.entries,
      source: v.optional(v.string()),
      published: v.optional(v.string()),
      files: v.array(v.object({ name: line(2000), isNew: v.boolean() })),
      page: v.optional(v.string()),
    }),
  ),
  approve: asking(
    v.object({ id: ItemId, note: v.optional(Note) }),
    v.object({ id: ItemId, kind: Listed.entries.kind, due: v.optional(Instant) }),
  ),
  reject: asking(
    v.object({ id: ItemId, note: v.optional(Note), suggestion: v.optional(Suggestion) }),
    v.object({ id: ItemId, kind: Listed.entries.kind, isOnSwarm: v.optional(v.boolean()) }),
  ),
  /** Deletes every waiting comment that came in up to `until`. */
  clear: asking(v.object({ until: v.optional(Instant) }), v.object({ deleted: count(1e9) })),
  comments: asking(v.object({ post: v.optional(OfPost) }), v.object({ comments: v.array(OnPage) })),
  reply: asking(v.object({ ...OfComment, text: Reply }), ById),
  remove: asking(v.object(OfComment), ById),
  /** The path of the asker's Atom feed, below the host. */
  feed: asking(v.object({ renew: v.optional(v.boolean()) }), v.object({ path: line(200) })),
  posts: asking(
    v.object({ query: line(200) }),
    v.object({
      posts: v.array(v.object({ ...OfPost.entries, title: Title, date: Instant })),
      hidden: v.array(OfPost),
    }),
  ),
  hide: asking(v.object({ ...OfPost.entries, hide: v.boolean() }), NOTHING),
  invite: asking(
    v.object({
      handle: line(200),
      url: line(2000),
      days: v.optional(v.pipe(v.number(), v.minValue(0), v.maxValue(30))),
    }),
    v.object({ handle: Handle, link: line(2200), expires: Instant }),
  ),
}

export const INBOX_CALLS = { ...OWN_CALLS, ...DECIDING_CALLS }
export type CallName = keyof typeof INBOX_CALLS
export type Given<N extends CallName> = v.InferOutput<(typeof INBOX_CALLS)[N]['given']>
export type Answer<N extends CallName> = v.InferOutput<(typeof INBOX_CALLS)[N]['answer']>

/** The way to an inbox, wherever it is. */
export type Ask<Names extends CallName = CallName> = <N extends Names>(
  name: N,
  given: Given<N>,
) => Promise<Answer<N>>
export type Answering<Names extends CallName> = { [N in Names]: (given: Given<N>) => Promise<Answer<N>> }
export type OwnName = keyof typeof OWN_CALLS
export type DecidingName = keyof typeof DECIDING_CALLS
