/** What the studio keeps in `.blog/`. None of it is ever published. */

import * as v from 'valibot'

export const STUDIO_VERSION = 1

/** `post.json`, beside the earlier texts of one post. `path` is where its file is or, for one in the trash, was. */
export const VersionsOf = v.object({
  version: v.literal(STUDIO_VERSION),
  path: v.string(),
  /** Its name in the trash, while it is there. */
  trashed: v.optional(v.string()),
})
export type VersionsOf = v.InferOutput<typeof VersionsOf>

/** The name of one text: milliseconds since 1970, its hash, and `.passing` if a later text may take its place. */
export const VERSION_NAME = /^(\d+)-([\da-f]{32})(\.passing)?\.md$/

const Post = { handle: v.string(), path: v.string() }

/** `.blog/studio.json`. Each list has the newest last. */
export const StudioRecord = v.object({
  version: v.literal(STUDIO_VERSION),
  /** The files that the studio has renamed. */
  moves: v.array(v.object({ ...Post, to: v.string() })),
  /** Each tab's last save: the count of its edits, the hashes before and after, and where in the text the body begins. */
  saves: v.array(
    v.object({
      ...Post,
      tab: v.string(),
      edits: v.number(),
      base: v.string(),
      hash: v.string(),
      bodyStart: v.number(),
    }),
  ),
  /** The scheduled posts that did not go out. `saved` is the time of the file that was tried. */
  failures: v.array(v.object({ ...Post, saved: v.number(), cause: v.string() })),
})
export type StudioRecord = v.InferOutput<typeof StudioRecord>
