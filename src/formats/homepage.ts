/** What a homepage says about itself. Its state lives there too, so the aggregator needs nothing on disk. */

import * as v from 'valibot'
import { checkVersion } from '../base/errors.js'
import { PAGES } from '../post/names.js'
import type { Address, ChunkSource } from '../swarm/chunks/chunk.js'
import { invalid } from '../swarm/chunks/errors.js'
import { Manifest } from '../swarm/manifests/manifest.js'
import { Profile } from './entry.js'
import { Inbox } from './messages.js'
import { readJsonAt } from './parts/json-file.js'
import { Handle, hexOf, Ref, validate } from './parts/schema.js'

export const STATE_FILE = 'data/state.json'
export const BLOG_FILE = 'blog.json'
export const HOME_VERSION = 1

const ShownAuthor = v.object({
  ...Profile.entries,
  /** It may be the name that they were admitted with, which can be longer than a profile's. */
  name: v.string(),
  /** That name, once their profile gives another. Others' posts may still name them by it. */
  admittedAs: v.optional(v.string()),
  handle: v.string(),
  owner: v.string(),
  feedManifest: Ref,
  /** Their feed holds a site that Waggle did not make, so it can only be linked to. */
  external: v.optional(v.boolean()),
})
export type ShownAuthor = v.InferOutput<typeof ShownAuthor>
export type ShownAuthors = ReadonlyMap<string, ShownAuthor>

const Refusal = v.object({
  slug: v.string(),
  reason: v.string(),
  /** The release whose rules it breaks. A post that only took too long to render has none. */
  judgedBy: v.optional(v.string()),
})

const AuthorState = v.object({
  person: ShownAuthor,
  /** The update of their feed that the homepage shows, and its catalogue. */
  index: v.optional(v.number()),
  catalogue: v.optional(Ref),
  posts: v.number(),
  hidden: v.optional(v.array(v.string())),
  /** A hash of their role and their approved posts, if the homepage depends on those. */
  approved: v.optional(v.string()),
  /** The owners of their earlier feeds, as the list of authors named them. */
  former: v.optional(v.array(v.string())),
  /** Posts that were turned down. One stays so until its author changes it, if this release is the one that judged it. */
  refused: v.optional(v.array(Refusal)),
  /** From this instant the catalogue has posts to add although it has not changed. */
  due: v.optional(v.string()),
})
export type AuthorState = v.InferOutput<typeof AuthorState>

export const HomeState = v.object({
  version: v.literal(HOME_VERSION),
  build: v.optional(v.string()),
  /** Whoever takes these over checks them, since another machine may know time zones that this one does not. */
  settings: v.optional(v.looseObject({ title: v.string() })),
  /** Where the last watcher listened. */
  inbox: v.optional(Inbox),
  /** The update of the index feed that the homepage was built from. */
  index: v.number(),
  /** The version of that feed whose approved comments the pages have, if it has any. */
  comments: v.optional(Ref),
  authors: v.array(AuthorState),
})
export type HomeState = v.InferOutput<typeof HomeState>

/** For other programs: the way from a blog's address to its feeds. */
export const BlogFile = v.object({
  version: v.literal(HOME_VERSION),
  title: v.string(),
  owner: hexOf(20),
  home: Ref,
  index: Ref,
  inbox: v.optional(Inbox),
  authors: v.array(
    v.object({
      handle: Handle,
      name: v.optional(v.string()),
      owner: hexOf(20),
      topic: v.string(),
      feedManifest: Ref,
    }),
  ),
})
export type BlogFile = v.InferOutput<typeof BlogFile>

/** Due at once. */
export const NOW = new Date(0).toISOString()

export const emptyState = (): HomeState => ({ version: HOME_VERSION, index: -1, authors: [] })

/** `undefined` for a homepage that Waggle did not make. */
export async function readHomeState(
  source: ChunkSource,
  root: Address | undefined,
): Promise<HomeState | undefined> {
  const data = await readJsonAt(new Manifest(source, root), STATE_FILE)
  if (data === undefined) return undefined
  checkVersion('The published homepage', data, HOME_VERSION)
  validate(HomeState, data, (why) => invalid(`${STATE_FILE}: ${why}`))
  // As it was stored: with its fields in another order, it would be written again for nothing.
  return data as HomeState
}

/** The inbox that a homepage advertises, if it has a valid one. */
export async function readInbox(source: ChunkSource, root: Address | undefined): Promise<Inbox | undefined> {
  const parsed = v.safeParse(
    v.pick(BlogFile, ['inbox']),
    await readJsonAt(new Manifest(source, root), BLOG_FILE),
  )
  return parsed.success ? parsed.output.inbox : undefined
}

export function shownAuthors(authors: AuthorState[]): ShownAuthors {
  return new Map(
    authors.filter(({ person }) => person.handle !== PAGES).map(({ person }) => [person.handle, person]),
  )
}
