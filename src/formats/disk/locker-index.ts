/** What is in a writer's locker. The index is encrypted like every part, so the host learns no name from it. */

import * as v from 'valibot'
import { hexOf } from '../parts/schema.js'

export const LOCKER_VERSION = 1

export const LockedFile = v.object({
  /** The SHA-256 of its content. */
  hash: hexOf(32),
  savedAt: v.number(),
  /** None if the host has lost them. The next device that has the file sends it again. */
  parts: v.array(hexOf(32)),
  /** For an edit of a published post: its slug, and the revision that the edit began from. */
  base: v.optional(v.object({ slug: v.string(), version: v.array(v.tuple([v.string(), v.string()])) })),
})
export type LockedFile = v.InferOutput<typeof LockedFile>

export const LockerIndex = v.object({
  version: v.literal(LOCKER_VERSION),
  /** By their paths in the blog's folder. */
  files: v.array(v.tuple([v.string(), LockedFile])),
  /** The posts that were renamed last, so that an editor on another device can follow. */
  moves: v.array(v.object({ path: v.string(), to: v.string() })),
})
export type LockerIndex = v.InferOutput<typeof LockerIndex>
