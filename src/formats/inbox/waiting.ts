/** What waits in `.blog/inbox/`, off Swarm. Each item is one file. */

import * as v from 'valibot'
import { LIMITS } from '../../post/limits.js'
import { withoutControls } from '../../post/text.js'
import { Comment } from '../comments.js'
import { Entry, Instant } from '../entry.js'
import { filledLine, Handle, hexOf, Ref, Slug } from '../parts/schema.js'
import { SignedPost } from './signed-post.js'

export const WAITING_VERSION = 1
export const INBOX_DIR = '.blog/inbox'

/** docs/inbox.md lists these, and a test keeps the two in step. */
export const INBOX_LIMITS = {
  postsOfAuthor: 100,
  draftsOfAuthor: 20,
  itemBytes: 100 << 20,
  noteCharacters: 5000,
  suggestionCharacters: 200_000,
  shareDays: 30,
  comments: 1000,
  commentCharacters: 5000,
  /** Of comments: how many can come at once, and how many more each minute. */
  fromOneAddress: { burst: 20, perMinute: 2 },
  fromAll: { burst: 200, perMinute: 120 },
} as const

export const ItemId = v.pipe(v.string(), v.regex(/^[\w-]{1,40}$/, 'is not the id of an item'))
const plain = (limit: number) => v.pipe(v.string(), v.maxLength(limit), v.transform(withoutControls))
export const Note = plain(INBOX_LIMITS.noteCharacters)
export const Suggestion = plain(INBOX_LIMITS.suggestionCharacters)

/** `handle` is the author whose post or draft it is, or is about. `at` is when it came in. */
const Item = { version: v.literal(WAITING_VERSION), id: ItemId, handle: Handle, at: Instant }

/**
 * `arriving`: its files are still on their way. `review`: it waits for a decision. `cleared`: it goes out at its time.
 * `leaving`: it is on its way to Swarm, and can no longer be stopped. `returned` and `out` are kept for their notes.
 */
export const PostState = v.picklist(['arriving', 'review', 'cleared', 'leaving', 'returned', 'out'])
export type PostState = v.InferOutput<typeof PostState>

export const Verdict = v.object({
  by: filledLine(200),
  at: Instant,
  note: v.optional(Note),
  /** A whole text for the post's file. */
  suggestion: v.optional(Suggestion),
})

export const WaitingPost = v.object({
  ...Item,
  owner: hexOf(20),
  state: PostState,
  entry: Entry,
  due: v.optional(Instant),
  /** With none, it was found on a contributor's own site. */
  signed: v.optional(SignedPost),
  /** The approval, or why it was sent back. */
  verdict: v.optional(Verdict),
  /** Why it did not go out at the last try. */
  failure: v.optional(v.string()),
})
export type WaitingPost = v.InferOutput<typeof WaitingPost>

export const WaitingComment = v.object({
  ...Item,
  slug: Slug,
  title: filledLine(LIMITS.title),
  /** The next aggregate puts it on the page if it is `cleared`, and takes it off if it is `removed`. */
  state: v.picklist(['review', 'cleared', 'removed']),
  comment: Comment,
})
export type WaitingComment = v.InferOutput<typeof WaitingComment>

/** A page, encrypted with a key that only its link has. `label` tells its author which post it is of, and nobody else. */
export const SharedDraft = v.object({ ...Item, ref: Ref, label: hexOf(8), expires: Instant })
export type SharedDraft = v.InferOutput<typeof SharedDraft>

/** By the key that each belongs to: the secret in the address of an Atom feed. */
export const FeedSecrets = v.object({
  version: v.literal(WAITING_VERSION),
  secrets: v.record(hexOf(20), hexOf(20)),
})
