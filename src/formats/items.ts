/*
 * Feeds for single items: a file, or a post. An item's name is `assets/<name>` or `posts/<slug>`, and its topic is
 * its author's with that added. One more feed lists the items, so that the key alone leads to all of them and the
 * author's site need not change.
 */
import * as v from 'valibot'
import { checkVersion } from '../base/errors.js'
import type { Blog } from '../folder/blog.js'
import { topicFor } from '../folder/own-feeds.js'
import { isSlug } from '../post/names.js'
import type { ChunkSource } from '../swarm/chunks/chunk.js'
import { invalid } from '../swarm/chunks/errors.js'
import { feedOf } from '../swarm/feeds/feed.js'
import type { OwnFeed } from '../swarm/feeds/feed-writer.js'
import { Manifest } from '../swarm/manifests/manifest.js'
import { INDEX_DOCUMENT, type Website } from '../swarm/manifests/website.js'
import { list, text, validate } from './entry.js'
import { readJsonAt } from './json-file.js'

const VERSION = 1
export const REGISTRY = 'items'
const FILE = 'items.json'

export const isItem = (name: string): boolean => isSlug(/^(?:assets|posts)\/(.*)/.exec(name)?.[1] ?? '')

const Registry = v.object({ items: list(text(isItem, 'the name of an item'), 100_000) })

export const itemFeed = (blog: Blog, { owner, signer, name }: OwnFeed, item: string): OwnFeed => ({
  ...feedOf(owner, `${topicFor(blog, name)}/${item}`),
  signer,
  name: `${name}/${item}`,
})

export async function readItems(source: ChunkSource, root: string | undefined): Promise<string[]> {
  const data = await readJsonAt(new Manifest(source, root), FILE)
  checkVersion(FILE, data, VERSION)
  return data === undefined ? [] : validate(Registry, data, (why) => invalid(`${FILE}: ${why}`)).items
}

export async function writeItems(site: Website, items: string[]): Promise<void> {
  site.writeJson(FILE, { version: VERSION, items: [...new Set(items)].sort() })
  await site.describe({ [INDEX_DOCUMENT]: FILE })
}
