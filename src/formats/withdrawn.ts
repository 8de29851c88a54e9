/** The posts that an author has unpublished, so that an old copy of a file cannot bring one back. */

import * as v from 'valibot'
import { checkVersion } from '../base/errors.js'
import { digest } from '../post/names.js'
import type { Address, ChunkSource } from '../swarm/chunks/chunk.js'
import { invalid } from '../swarm/chunks/errors.js'
import { Manifest } from '../swarm/manifests/manifest.js'
import type { Website } from '../swarm/manifests/website.js'
import { type Entry, Instant } from './entry.js'
import { readJsonAt } from './parts/json-file.js'
import { list, validate } from './parts/schema.js'

export const WITHDRAWN_FILE = 'data/withdrawn.json'
export const WITHDRAWN_VERSION = 1

const Withdrawal = v.object({
  at: v.string(),
  /** Hashes of what tells the post apart, since one that never left the machine must not be named. */
  marks: list(v.string(), 100),
  /** The post's, for if it returns from a file that has none. */
  date: v.optional(Instant),
})
export type Withdrawal = v.InferOutput<typeof Withdrawal>

export const Withdrawn = v.object({
  version: v.literal(WITHDRAWN_VERSION),
  posts: list(Withdrawal, 1_000_000),
})

const hashed = (marks: string[]) => marks.map((mark) => digest(mark, 16))

/** What a file is known by: its text, its slug, and its title with its date, or alone if it has none. */
export const marksOf = (
  { slug, title, date }: { slug: string; title: string; date?: string },
  refs: Address[],
) => ({
  text: hashed(refs.map((ref) => `source ${ref}`)),
  names: hashed([`slug ${slug.toLowerCase()}`, date ? `title ${date} ${title}` : `undated ${title}`]),
})

/** Those of any file that the post may have had. */
export function marksOfEntry({ slug, formerly = [], source, title, date }: Entry): string[] {
  const names = [slug, ...formerly].flatMap((name) => marksOf({ slug: name, title, date }, []).names)
  const undated = marksOf({ slug, title }, [source])
  return [...new Set([...names, ...undated.text, ...undated.names])]
}

export async function readWithdrawn(source: ChunkSource, root: Address | undefined): Promise<Withdrawal[]> {
  const data = await readJsonAt(new Manifest(source, root), WITHDRAWN_FILE)
  checkVersion(WITHDRAWN_FILE, data, WITHDRAWN_VERSION)
  return data === undefined
    ? []
    : validate(Withdrawn, data, (why) => invalid(`${WITHDRAWN_FILE}: ${why}`)).posts
}

export function writeWithdrawn(site: Website, posts: Withdrawal[]): void {
  if (posts.length > 0) site.writeJson(WITHDRAWN_FILE, { version: WITHDRAWN_VERSION, posts })
  else site.remove(WITHDRAWN_FILE)
}
