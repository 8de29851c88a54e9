/*
 * Feeds for single items: a file, or a post. An item's name is `assets/<name>` or `posts/<slug>`, and its topic is
 * its author's with that added. One more feed lists the items, so that the key alone leads to all of them and the
 * author's site need not change.
 */

import * as v from 'valibot'
import { checkVersion } from '../base/errors.js'
import { isSlug } from '../post/names.js'
import type { ChunkSource } from '../swarm/chunks/chunk.js'
import { invalid } from '../swarm/chunks/errors.js'
import { Manifest } from '../swarm/manifests/manifest.js'
import { INDEX_DOCUMENT, type Website } from '../swarm/manifests/website.js'
import type { Entry } from './entry.js'
import { readJsonAt } from './parts/json-file.js'
import { list, text, validate } from './parts/schema.js'

export const ITEMS_VERSION = 1
export const ITEM_LIST = 'items'
const FILE = 'items.json'

export const isItem = (name: string): boolean => isSlug(/^(?:assets|posts)\/(.*)/.exec(name)?.[1] ?? '')

export const ItemList = v.object({ items: list(text(isItem, 'the name of an item'), 100_000) })

export async function readItems(source: ChunkSource, root: string | undefined): Promise<string[]> {
  const data = await readJsonAt(new Manifest(source, root), FILE)
  checkVersion(FILE, data, ITEMS_VERSION)
  return data === undefined ? [] : validate(ItemList, data, (why) => invalid(`${FILE}: ${why}`)).items
}

export async function writeItems(site: Website, items: string[]): Promise<void> {
  site.writeJson(FILE, { version: ITEMS_VERSION, items: [...new Set(items)].sort() })
  await site.describe({ [INDEX_DOCUMENT]: FILE })
}

/** A post's feed keeps its first slug, so that its address outlives a rename. */
export const postItem = ({ slug, formerly }: Pick<Entry, 'slug' | 'formerly'>): string =>
  `posts/${formerly?.[0] ?? slug}`
