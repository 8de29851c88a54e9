/*
 * A reader's node may stop at any update of a feed. An author points her earlier updates at the current version when
 * the batch changes, but the admin has no key to do that, and can only stamp the versions that they point at. That must
 * not keep alive a text which she has since corrected or unpublished. So it is done for those that only lack later posts.
 */

import { forEachLimited } from '../../base/concurrency.js'
import { readCatalogueHead } from '../../formats/catalogue.js'
import { compareCatalogues } from '../../formats/catalogue-reader.js'
import type { Entry, Profile } from '../../formats/entry.js'
import { revisionOf } from '../../formats/journal.js'
import type { Address } from '../../swarm/chunks/chunk.js'
import { unlessLost } from '../../swarm/chunks/errors.js'
import { FeedLog } from '../../swarm/feeds/feed-log.js'
import type { Swarm } from '../../swarm/store/swarm.js'
import type { KeptFeed } from './kept-feeds.js'

const textOf = (entry: Entry) => JSON.stringify([entry.source, revisionOf(entry)])

const isPartOf = (old: Profile, now: Profile) =>
  old.name === now.name &&
  (!old.source || old.source === now.source) &&
  (!old.avatar || old.avatar.ref === now.avatar?.ref)

/** Among the versions that these updates point at, those from which nothing has been withdrawn. Newest first. */
export async function harmlessRoots(swarm: Swarm, feed: KeptFeed, indexes: number[]): Promise<Address[]> {
  const log = new FeedLog(swarm.store, feed)
  const roots = new Set(indexes.toSorted((a, b) => b - a).flatMap((index) => log.get(index)?.root ?? []))
  roots.delete(feed.head.root)
  if (feed.item !== undefined || roots.size === 0) return []
  const current = await readCatalogueHead(swarm, feed.head.root).catch(unlessLost)
  const all = current && (await compareCatalogues(swarm, undefined, current.catalogue).catch(unlessLost))
  if (!current || !all) return []
  // Side by side, since each that is gone is a slow miss.
  await forEachLimited(
    [...roots],
    64,
    async (root) => (await swarm.get(root).catch(unlessLost)) || roots.delete(root),
  )

  const texts = new Map(all.entries.map((entry) => [entry.slug, textOf(entry)]))
  /** The slugs whose post, in the version that was read last, is not the current one. */
  const withdrawn = new Set<string>()
  const harmless: Address[] = []
  let last = current.catalogue
  for (const root of roots) {
    const head = await readCatalogueHead(swarm, root).catch(unlessLost)
    const changes = head && (await compareCatalogues(swarm, last, head.catalogue).catch(unlessLost))
    if (!head || !changes) continue
    for (const slug of changes.gone) withdrawn.delete(slug)
    for (const { slug } of changes.refused) withdrawn.add(slug)
    for (const entry of changes.entries) {
      if (texts.get(entry.slug) === textOf(entry)) withdrawn.delete(entry.slug)
      else withdrawn.add(entry.slug)
    }
    if (withdrawn.size === 0 && isPartOf(head.author, current.author)) harmless.push(root)
    last = head.catalogue
  }
  return harmless
}
