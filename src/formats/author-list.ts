/** The index feed: the only list of who writes for the blog, and of what the admin has decided about them. */

import * as v from 'valibot'
import { BlogError } from '../base/errors.js'
import { handleFor, isAuthorHandle } from '../post/names.js'
import type { Address, ChunkSource } from '../swarm/chunks/chunk.js'
import { invalid } from '../swarm/chunks/errors.js'
import { parseOwner } from '../swarm/chunks/signer.js'
import { type Feed, feedAddress, feedOf } from '../swarm/feeds/feed.js'
import { Manifest } from '../swarm/manifests/manifest.js'
import { INDEX_DOCUMENT, type Website } from '../swarm/manifests/website.js'
import type { Entry } from './entry.js'
import { readJsonAt } from './parts/json-file.js'
import { count, filledLine, Handle, hexOf, list, Ref, Slug, text, validate } from './parts/schema.js'

const AUTHORS_FILE = 'authors.json'
const REMOVED_FILE = 'removed.json'

/** A contributor's posts need approval, which an editor can give. */
export const ROLES = ['contributor', 'author', 'editor'] as const
export type Role = (typeof ROLES)[number]

const Index = count(Number.MAX_SAFE_INTEGER)
const Topic = v.pipe(v.string(), v.maxLength(200))

/** The feed of a key that an author has lost, and its version when the handle was given to the next. That may be unknown. */
const Former = v.object({
  owner: hexOf(20),
  topic: Topic,
  index: v.optional(Index),
  root: v.optional(Ref),
  /** A later key, since lost too, took its posts over. Only its assets are still wanted. */
  isTakenOver: v.optional(v.literal(true)),
})
export type Former = v.InferOutput<typeof Former>

/** `authors.json` is an array of these, as in Swarm's guide, and so has no version. */
export const StoredAuthor = v.object({
  name: filledLine(200),
  topic: Topic,
  owner: text((value) => !!parseOwner(value), 'an Ethereum address'),
  feedManifest: v.optional(v.string()),
  // Swarm's guide writes no handle.
  handle: v.optional(Handle),
  role: v.optional(v.picklist(ROLES)),
  hidden: v.optional(list(Slug, 100_000)),
  frozenAt: v.optional(Index),
  former: v.optional(list(Former, 100)),
})

export interface Author {
  name: string
  topic: string
  owner: string
  feedManifest: Address
  handle: string
  /** Left out for an author. */
  role?: Role
  /** Slugs that the homepage leaves out. */
  hidden?: string[]
  /** The homepage shows this update of their feed, and no later one. */
  frozenAt?: number
  /** Oldest first. Their posts stay on the blog until the present key has taken them over. */
  former?: Former[]
}

export interface AuthorList {
  authors: Author[]
  /** Kept so that a removal can be undone. */
  removed: Author[]
}

export const feedOfAuthor = ({ owner, topic }: Pick<Author, 'owner' | 'topic'>): Feed => feedOf(owner, topic)

export function newAuthor(fields: Pick<Author, 'name' | 'topic' | 'owner' | 'handle'>): Author {
  const { name, topic, owner, handle } = fields
  return { name, topic, owner, feedManifest: feedAddress(feedOfAuthor(fields)), handle }
}

export function parseAuthors(data: unknown, file: string): Author[] {
  const taken = new Set<string>()
  return validate(list(StoredAuthor, 50_000), data, (why) => invalid(`${file} is malformed: ${why}`)).map(
    (stored) => {
      const wanted =
        stored.handle && isAuthorHandle(stored.handle)
          ? stored.handle
          : handleFor(stored.topic.replace(/-posts$/, ''))
      let handle = wanted
      for (let n = 2; taken.has(handle); n++) handle = `${wanted}-${n}`
      taken.add(handle)
      const { role, hidden, frozenAt, former } = stored
      return {
        ...newAuthor({ ...stored, owner: parseOwner(stored.owner) as string, handle }),
        role,
        hidden,
        frozenAt,
        former,
      }
    },
  )
}

export async function readAuthorList(source: ChunkSource, root: Address | undefined): Promise<AuthorList> {
  const manifest = new Manifest(source, root)
  const authors = await readJsonAt(manifest, AUTHORS_FILE)
  if (root && authors === undefined) throw invalid(`the index feed has no ${AUTHORS_FILE}`)
  return {
    authors: parseAuthors(authors ?? [], AUTHORS_FILE),
    removed: parseAuthors((await readJsonAt(manifest, REMOVED_FILE)) ?? [], REMOVED_FILE),
  }
}

export function authorNamed({ authors }: AuthorList, handle: string): Author {
  const author = authors.find((candidate) => candidate.handle === handle)
  if (author) return author
  throw new BlogError(`There is no author "${handle}" in this blog. "blog author list" shows who there is.`)
}

export async function writeAuthorList(site: Website, { authors, removed }: AuthorList): Promise<void> {
  site.write(AUTHORS_FILE, JSON.stringify(authors, null, 2).replaceAll('<', '\\u003c'), 'application/json')
  if (removed.length > 0) site.writeJson(REMOVED_FILE, removed)
  else site.remove(REMOVED_FILE)
  await site.describe({ [INDEX_DOCUMENT]: AUTHORS_FILE })
}

/** A new slug does not bring a hidden post back. */
export const isHidden = ({ hidden }: Author, { slug, formerly = [] }: Entry): boolean =>
  !!hidden && [slug, ...formerly].some((name) => hidden.includes(name))

export const isContributor = ({ role }: Author): boolean => role === 'contributor'

/** As the list has it. */
export const listedRole = (role?: Role): Role | undefined => (role === 'author' ? undefined : role)
