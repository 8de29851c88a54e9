/*
 * A locker is where a host keeps one author's drafts: on its own disk, never on Swarm, and unable to read them. It holds
 * parts, each named by its SHA-256, and one index. A commit replaces the index, unless another has done so meanwhile.
 */

import * as v from 'valibot'
import { count, Handle, hexOf, line, list } from './parts/schema.js'

/** The most in one part, which leaves a request under the megabyte that nginx allows by default. */
export const PART_BYTES = 512 << 10
export const MAX_PARTS = 10_000

const Count = count(Number.MAX_SAFE_INTEGER)
const PartId = hexOf(32)

/**
 * `locker/head`. The index is itself in parts. `series` is new if the host has lost the locker or has it from a backup,
 * and `turn` counts commits. An empty locker is at turn 0.
 */
export const LockerHead = v.object({ series: hexOf(16), turn: Count, index: list(PartId, 64) })
export type LockerHead = v.InferOutput<typeof LockerHead>

/** `locker/put` takes the bytes of a part and answers with its name, as text. `locker/get` does the reverse. */
export const PartBody = v.object({ part: PartId })

/** `locker/commit`, on top of `series` and `turn`. `parts` are all that it needs besides its index: the rest may go. */
export const CommitBody = v.object({ ...LockerHead.entries, parts: list(PartId, MAX_PARTS) })
export type CommitBody = v.InferOutput<typeof CommitBody>

/** The head afterwards. Nothing is committed if it had moved, or if parts are `missing`. */
export const CommitAnswer = v.object({
  isCommitted: v.boolean(),
  head: LockerHead,
  missing: list(PartId, MAX_PARTS + 64),
})
export type CommitAnswer = v.InferOutput<typeof CommitAnswer>

/** `whoami`, which like the locker needs no node. A key that `isFormer` has been removed or replaced, and may only read. */
export const Whoami = v.object({
  handle: Handle,
  name: line(200),
  /** Only for a feed that came from another program with a topic of its own. */
  topic: v.optional(v.pipe(v.string(), v.maxLength(200))),
  isFormer: v.optional(v.literal(true)),
  /** The blog's title, and those of its settings that shape an author's site, as in its config. */
  settings: v.optional(v.unknown()),
})
export type Whoami = v.InferOutput<typeof Whoami>

export const LOCKER_VERSION = 1

/** The last commit, on the host's disk. `chunks` is what its index and its parts take of the quota. */
export const StoredHead = v.object({
  version: v.literal(LOCKER_VERSION),
  handle: Handle,
  ...CommitBody.entries,
  chunks: Count,
})
export type StoredHead = v.InferOutput<typeof StoredHead>
