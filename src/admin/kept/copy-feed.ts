import { mapLimited } from '../../base/concurrency.js'
import { isFault } from '../../swarm/chunks/errors.js'
import type { Copier } from '../../swarm/delivery/copier.js'
import { type Update, type Version, writeFeedManifest } from '../../swarm/feeds/feed.js'
import { FeedLog } from '../../swarm/feeds/feed-log.js'
import { fetchUpdate } from '../../swarm/feeds/feed-reader.js'
import type { Swarm } from '../../swarm/store/swarm.js'
import { harmlessRoots } from './earlier-versions.js'
import type { KeptFeed } from './kept-feeds.js'

export const indexesOf = ({ head }: KeptFeed): number[] => [...Array(head.index + 1).keys()]

interface CopyOptions {
  /** The updates that are wanted. */
  indexes: number[]
  /** A version whose chunks are not. */
  base?: Version
  /** Ask the network even for an update that the store has, since its author may have written it again. */
  ask: boolean
}

/** Brings what it takes to keep a feed into the store, and adds its content to `copier`. */
export async function copyFeed(
  swarm: Swarm,
  copier: Copier,
  feed: KeptFeed,
  { indexes, base, ask }: CopyOptions,
) {
  const log = new FeedLog(swarm.store, feed)
  const found = await mapLimited(indexes, 64, async (index) => {
    const stored = log.get(index)
    if (stored && !ask) return stored
    const theirs = await fetchUpdate(swarm, feed, index).catch((error) =>
      isFault(error, 'corrupt') ? undefined : Promise.reject(error),
    )
    if (theirs && !theirs.chunk.data.equals(stored?.chunk.data ?? Buffer.alloc(0)))
      swarm.store.transaction(() => swarm.store.setSigned(theirs.chunk.address, theirs.chunk.data))
    return theirs ?? stored
  })
  const updates = found.filter((update): update is Update => update !== undefined)
  if (!base) await copier.file(writeFeedManifest(swarm, feed))
  const isWhole = await copier.site(feed.head.root, base?.root)
  let before = feed.head.root
  for (const root of await harmlessRoots(swarm, feed, indexes)) {
    await copier.site(root, before)
    before = root
  }
  return { updates, isWhole: isWhole && updates.length === indexes.length }
}
