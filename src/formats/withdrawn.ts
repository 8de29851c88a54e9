/** The posts that an author has unpublished, so that an old copy of a file cannot bring one back. */

import * as v from 'valibot'
import { checkVersion } from '../base/errors.js'
import { digest } from '../post/names.js'
import type { Address, ChunkSource } from '../swarm/chunks/chunk.js'
import { invalid } from '../swarm/chunks/errors.js'
import { Manifest } from '../swarm/manifests/manifest.js'
import type { Website } from '../swarm/manifests/website.js'
import type { Entry } from './entry.js'
import { readJsonAt } from './json-file.js'
import { list, validate } from './schema.js'

export const WITHDRAWN_FILE = 'data/withdrawn.json'
export const WITHDRAWN_VERSION = 1

const Withdrawal = v.object({
  at: v.string(),
  /** Hashes of what tells the post apart, since one that never left the machine must not be named. */
  marks: list(v.string(), 100),
})
export type Withdrawal = v.InferOutput<typeof Withdrawal>

export const Withdrawn = v.object({
  version: v.literal(WITHDRAWN_VERSION),
  posts: list(Withdrawal, 1_000_000),
})

/** A post is known again by a slug that it has had, by its source, or by its title with its date. */
export function marksOf(
  post: Pick<Entry, 'slug' | 'formerly' | 'source' | 'title'> & { date?: string },
): string[] {
  const slugs = [post.slug, ...(post.formerly ?? [])].map((slug) => `slug ${slug.toLowerCase()}`)
  const title = post.date ? [`title ${post.date} ${post.title}`] : []
  return [...slugs, `source ${post.source}`, ...title].map((mark) => digest(mark, 16))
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
