import { forEachLimited } from '../../base/concurrency.js'
import { messageOf } from '../../base/errors.js'
import type { Address, Chunk } from '../chunks/chunk.js'
import { isFault, SwarmError } from '../chunks/errors.js'
import { feedKey, type Update, updateAddress, type Version, writeFeedManifest } from '../feeds/feed.js'
import { FeedLog } from '../feeds/feed-log.js'
import type { OwnFeed } from '../feeds/feed-writer.js'
import { Manifest } from '../manifests/manifest.js'
import { addChangedChunks, addFileChunks, siteParts } from '../manifests/walk.js'
import type { LocalStore } from '../store/local-store.js'
import type { Swarm } from '../store/swarm.js'
import { Copier } from './copier.js'
import { claimFor, receiptFor } from './receipt.js'

/** What a batch lacks of one version of a feed. */
export interface Plan {
  feed: OwnFeed
  version: Version
  /** The last version that the batch holds whole. */
  base?: Version
  content: Address[]
  /** Indexes, ascending. */
  updates: number[]
  /** Whether the earlier updates lead to versions that only another batch pays for. */
  isMove: boolean
  receipt: Chunk
  /** For the lowest update that has yet to go out, if there is one. */
  claim?: Chunk
  /** For the same index, if a person has decided something that this version holds. */
  bid?: Update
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
  const receipt = await (swarm.probes ?? swarm.node)?.download(
    receiptFor(feed, batch, live).address,
    swarm.signal,
  )
  if (!receipt) return recorded
  const version = { index: live.index, root: live.root }
  noteDelivered(log, batch, version)
  return version
}

export function noteDelivered(log: FeedLog, batch: string, { index, root }: Version): void {
  log.store.transaction(() => {
    log.note({ seen: Math.max(log.seen, index), batch })
    deliveries(log.store, batch).set(feedKey(log.feed), { index, root })
  })
}

export async function planDelivery(
  swarm: Swarm,
  feed: OwnFeed,
  batch: string,
  version: Version,
): Promise<Plan> {
  const delivered = await deliveredVersion(swarm, feed, batch)
  const base =
    delivered ??
    (new FeedLog(swarm.store, feed).seen < 0 ? undefined : await swarm.node?.keptVersion(feed, swarm.signal))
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
  const { seen, record } = new FeedLog(swarm.store, feed)
  const isMove = !delivered || (record.batch ?? batch) !== batch
  const first = isMove ? 0 : delivered.index + (replaced ? 0 : 1)
  const indexes = Array.from({ length: version.index + 1 - first }, (_, i) => first + i)
  return {
    feed,
    version,
    base,
    content: [...chunks].filter(fresh),
    updates: indexes.filter(
      (index) => index > seen || isMove || replaced || fresh(updateAddress(feed, index)),
    ),
    isMove,
    receipt: receiptFor(feed, batch, version),
    claim: version.index > seen ? claimFor(feed, seen + 1) : undefined,
    skipped,
  }
}

/** Fetches the whole file first, so that somebody else's loss cannot stop our delivery half way. */
async function addLinkedFile(swarm: Swarm, ref: Address, into: Set<Address>): Promise<boolean> {
  const copier = new Copier(swarm)
  await copier.file(ref)
  for (const address of copier.lost.size === 0 ? copier.chunks : []) into.add(address)
  return copier.lost.size === 0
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
  ...[plan.claim, plan.bid?.chunk].flatMap((chunk) => chunk?.address ?? []),
]
