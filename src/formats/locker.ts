/*
 * A locker is where a host keeps one author's drafts: on its own disk, never on Swarm, and unable to read them. It holds
 * parts, each named by its SHA-256, and one index. A commit replaces the index, unless another has done so meanwhile.
 */

import * as v from 'valibot'
import { count, hexOf, list } from './parts/schema.js'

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

/** The head afterwards. Nothing is committed if it had moved, or if parts are `missing`. */
export const CommitAnswer = v.object({
  isCommitted: v.boolean(),
  head: LockerHead,
  missing: list(PartId, MAX_PARTS + 64),
})
export type CommitAnswer = v.InferOutput<typeof CommitAnswer>
