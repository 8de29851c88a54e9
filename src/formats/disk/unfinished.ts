import * as v from 'valibot'

/** `.blog/unfinished/<hash>.json`: a post is being edited. `hash` and `slug` are those of its file before the edit. */
export const UnfinishedNote = v.object({
  version: v.literal(1),
  file: v.string(),
  hash: v.string(),
  /** The hash of the file as it was last saved. */
  edited: v.string(),
  slug: v.optional(v.string()),
  /** What a renamed or copied file is known by: when the edit began, the title now, and phrases that it has added. */
  since: v.optional(v.number()),
  title: v.optional(v.string()),
  phrases: v.optional(v.array(v.string())),
})
export type UnfinishedNote = v.InferOutput<typeof UnfinishedNote>
