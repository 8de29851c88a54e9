import { forEachLimited } from '../../base/concurrency.js'
import { messageOf } from '../../base/errors.js'
import type { Address, Chunk } from '../chunks/chunk.js'
import { isFault, SwarmError } from '../chunks/errors.js'
import { feedKey, updateAddress, writeFeedManifest } from '../feeds/feed.js'
import { FeedLog } from '../feeds/feed-log.js'
import type { OwnFeed } from '../feeds/feed-writer.js'
import { Manifest } from '../manifests/manifest.js'
import { addChangedChunks, addFileChunks, siteParts } from '../manifests/walk.js'
import type { LocalStore } from '../store/local-store.js'
import type { Swarm } from '../store/swarm.js'
import { receiptFor } from './receipt.js'

/** One version of a feed. Its update need not be signed yet. */
export interface Version {
  index: number
  root: Address
}

/** What a batch lacks of one version of a feed. */
export interface Plan {
  feed: OwnFeed
  version: Version
  /** The last version that the batch holds whole. */
  base?: Version
  content: Address[]
  /** Indexes, ascending. */
  updates: number[]
  receipt: Chunk
  /** Other people's files that could not be fetched for stamping. */
  skipped: string[]
}

/** The last version of each feed that went out whole under a batch. */
export const deliveries = (store: LocalStore, batch: string) => store.table<Version>(`delivered/${batch}`)

/** The feeds that were found to have no update, and so nothing to stamp. */
export const unusedFeeds = (store: LocalStore, batch: string) => store.table<true>(`unused/${batch}`)

export async function deliveredVersion(
  swarm: Swarm,
  feed: OwnFeed,
  batch: string,
): Promise<Version | undefined> {
  const records = deliveries(swarm.store, batch)
  const log = new FeedLog(swarm.store, feed)
  const [recorded, live] = [records.get(feedKey(feed)), log.get(log.seen)]
  if (
    !live ||
    live.index < (recorded?.index ?? 0) ||
    (live.index === recorded?.index && live.root === recorded.root)
  ) {
    return recorded
  }
  const receipt = await swarm.node?.download(receiptFor(feed, batch, live).address)
  if (!receipt) return recorded
  const version = { index: live.index, root: live.root }
  records.set(feedKey(feed), version)
  return version
}

export async function planDelivery(
  swarm: Swarm,
  feed: OwnFeed,
  batch: string,
  version: Version,
): Promise<Plan> {
  const base = await deliveredVersion(swarm, feed, batch)
  const chunks = new Set<Address>()
  const skipped: string[] = []
  if (!base) {
    writeFeedManifest({ put: (chunk) => [swarm.store.put(chunk), chunks.add(chunk.address)] }, feed)
  }
  const old = new Manifest(swarm, base?.root)
  try {
    const { nodes, files } = await siteParts(swarm, version.root, { base: base?.root })
    await forEachLimited(nodes, 16, (node) => addFileChunks(swarm, node, chunks))
    await forEachLimited(files, 16, async ({ path, ref, linked }) => {
      if (!linked) return addChangedChunks(old, path, ref, chunks)
      // A batch that takes a feed over takes its linked files too: the old one may have been keeping them.
      if (!base && !(await addLinkedFile(swarm, ref, chunks))) skipped.push(path)
    })
  } catch (error) {
    throw isFault(error, 'lost') ? lostContent(feed, error) : error
  }

  const fresh = (address: Address) => !swarm.store.isStamped(batch, address)
  // The base's own index counts again if another machine's update has taken the place of ours there.
  const replaced = base?.index === version.index && base.root !== version.root
  const first = base ? base.index + (replaced ? 0 : 1) : 0
  const indexes = Array.from({ length: version.index + 1 - first }, (_, i) => first + i)
  const { seen } = new FeedLog(swarm.store, feed)
  return {
    feed,
    version,
    base,
    content: [...chunks].filter(fresh),
    updates: indexes.filter((index) => index > seen || replaced || fresh(updateAddress(feed, index))),
    receipt: receiptFor(feed, batch, version),
    skipped,
  }
}

/** Fetches the whole file first, so that somebody else's loss cannot stop our delivery half way. */
async function addLinkedFile(swarm: Swarm, ref: Address, into: Set<Address>): Promise<boolean> {
  const chunks = new Set<Address>()
  try {
    await addFileChunks(swarm, ref, chunks)
    await forEachLimited(chunks, 8, async (address) => swarm.store.has(address) || swarm.get(address))
  } catch (error) {
    if (isFault(error, 'lost', 'invalid', 'corrupt')) return false
    throw error
  }
  for (const address of chunks) into.add(address)
  return true
}

export const lostContent = (feed: OwnFeed, cause: unknown) =>
  new SwarmError(
    'lost',
    `Part of the ${feed.name} feed is neither here nor on Swarm (${messageOf(cause)}). Run "blog check --repair" ` +
      'on a machine that still has it, or build it again with --rebuild.',
  )

export const addressesIn = (plan: Plan): Address[] => [
  ...plan.content,
  ...plan.updates.map((index) => updateAddress(plan.feed, index)),
  plan.receipt.address,
]
