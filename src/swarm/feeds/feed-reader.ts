import { together } from '../../base/concurrency.js'
import { SwarmError } from '../chunks/errors.js'
import { verifySignedChunk } from '../chunks/signed-chunk.js'
import { isJustConfirmed, mayBeDenied } from '../store/confirmed.js'
import type { Swarm } from '../store/swarm.js'
import { type Feed, readUpdate, type Update, updateAddress } from './feed.js'
import { FeedLog } from './feed-log.js'

/** A lookup that answers this soon after the first hit spares the climb to the update that it names. */
const HINT_MS = 250

/** The update that the network has at an index, verified. `undefined` is the node's "not found". */
export async function fetchUpdate(swarm: Swarm, feed: Feed, index: number): Promise<Update | undefined> {
  const address = updateAddress(feed, index)
  const early = await (swarm.probes ?? swarm.node)?.download(address, swarm.signal)
  // A host's other thread may have sent it since that question was put.
  const isStale = !early && swarm.probes && isJustConfirmed(swarm, address)
  const data = isStale ? await swarm.node?.download(address, swarm.signal) : early
  if (!data)
    return (await mayBeDenied(swarm, address)) ? new FeedLog(swarm.store, feed).get(index) : undefined
  const chunk = verifySignedChunk(data, address)
  if (!chunk) throw new SwarmError('corrupt', `update ${index} of the feed fails its signature`)
  return readUpdate(index, chunk)
}

/** The update at an index, from the store if it is there. */
export async function updateAt(swarm: Swarm, feed: Feed, index: number): Promise<Update | undefined> {
  const log = new FeedLog(swarm.store, feed)
  const stored = log.get(index)
  if (stored || index < 0) return stored
  const fetched = await fetchUpdate(swarm, feed, index)
  if (fetched) log.keep(fetched, true)
  return fetched
}

/** Waited for from the first hit on, so that a node or a machine that is slow at everything causes no more requests. */
const hintFrom = ({ node }: Swarm, lookup: Promise<number>) =>
  new Promise<number>((resolve) => {
    const cancel = node?.client.clock.after(HINT_MS, () => resolve(-1))
    lookup.then(resolve, () => resolve(-1)).finally(cancel)
  })

/**
 * The highest update that the node can show above `known`. The node's own lookup gives up on slow chunks
 * and can be stale, so it is only a place to probe forward from. `gaps` are further distances to try when
 * the next index is absent, for a writer that must not mistake a lost update for the end of the feed.
 */
export async function fetchNewer(swarm: Swarm, feed: Feed, known: number, gaps: number[] = []) {
  const asked = new Set<number>()
  let newest = undefined as Update | undefined
  const highest = () => newest?.index ?? known
  const lookup = Promise.resolve((swarm.probes ?? swarm.node)?.lookup(feed, swarm.signal)).then(
    (index = -1) => index,
  )
  let hint: Promise<number> | undefined

  // Each hit goes on at once, so the misses all run side by side. The stride doubles, so that a lookup that is
  // thousands of updates behind does not cost thousands of requests.
  async function probe(index: number, stride: number): Promise<void> {
    if (index <= highest() || asked.has(index)) return
    asked.add(index)
    const update = await fetchUpdate(swarm, feed, index)
    if (!update || index <= highest()) return
    newest = update
    hint ??= hintFrom(swarm, lookup)
    if (index < (await hint) || index < highest()) return
    await together([probeAbove(index, 2), probe(index + stride, stride * 2)])
  }
  const probeAbove = (index: number, stride: number) =>
    together([1, ...gaps].map((distance) => probe(index + distance, stride)))
  async function lookUp(): Promise<number> {
    const claimed = await lookup
    await probe(claimed, 0)
    return claimed
  }

  const [claimed] = await together([lookUp(), probeAbove(known, 0)])
  if (claimed > highest())
    throw new SwarmError(
      'unreachable',
      `The node names update ${claimed} of a feed but cannot show it. Try again.`,
    )
  return { newest, claimed }
}

/** A feed's latest published update: never lower than one seen before, or than `atLeast`. */
export async function latestUpdate(swarm: Swarm, feed: Feed, atLeast = -1): Promise<Update | undefined> {
  return (await findLatest(swarm, feed, atLeast)).fetch()
}

/** The same in two steps. `unchanged` says that the node too takes `atLeast` for the latest, which may spare the fetch. */
export async function findLatest(swarm: Swarm, feed: Feed, atLeast = -1) {
  const log = new FeedLog(swarm.store, feed)
  const known = Math.max(atLeast, swarm.node ? log.seen : (log.head()?.index ?? -1))
  const { newest, claimed } = swarm.node ? await fetchNewer(swarm, feed, known) : {}
  // When the node finds no feed at all, our own copy must not hide that it has expired.
  const doubted = claimed === -1 && known >= 0
  const fetch = async () => {
    const update = newest ?? (await (doubted ? fetchUpdate : updateAt)(swarm, feed, known))
    if (update && (newest || (doubted && !log.get(known)))) log.keep(update, true)
    if (!update && known >= 0) throw new SwarmError('lost', `update ${known} of the feed is gone`)
    return update
  }
  return { unchanged: !newest && atLeast >= 0 && known === atLeast && claimed === known, fetch }
}
