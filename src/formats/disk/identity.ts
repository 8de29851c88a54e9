/** `.blog/identity.json`: what a folder knows about itself. It outlasts the store. */
import * as v from 'valibot'
import { Handle, hexOf, Ref } from '../parts/schema.js'

export const IDENTITY_FILE = '.blog/identity.json'
/** `{authors, removed}`: the admin's copy of the index feed's two files. */
export const LIST_COPY_FILE = '.blog/authors.json'
/** Version 2 is version 1 in a folder that has had a hold which Waggle 0.4 or earlier would ignore. */
export const IDENTITY_VERSION = 2

/** `theme` has a hash for each of the blog's own files, and `build` is the homepage's fingerprint. */
const Look = v.object({
  build: v.optional(v.string()),
  settings: v.record(v.string(), v.unknown()),
  theme: v.record(v.string(), v.string()),
  /** A hash for each file that the settings name. */
  pictures: v.optional(v.record(v.string(), v.string())),
})
export type Look = v.InferOutput<typeof Look>

export const Identity = v.object({
  version: v.picklist([1, IDENTITY_VERSION]),
  /** The blog that was made or aggregated here. */
  address: v.optional(Ref),
  /** The node that it was last delivered through, without any password. */
  live: v.optional(v.string()),
  /** By handle, a key that was made or given a card here, and that the blog has yet to list. */
  joining: v.optional(v.record(Handle, hexOf(20))),
  /** By handle, the keys that had it when this folder joined. Only their posts are ever taken over. */
  succeeds: v.optional(v.array(v.object({ handle: Handle, owner: hexOf(20) }))),
  /** The homepage's settings and theme when this folder last built or pulled it. */
  look: v.optional(Look),
  /** Another machine builds the homepage too. */
  isShared: v.optional(v.boolean()),
})
export type Identity = v.InferOutput<typeof Identity>
