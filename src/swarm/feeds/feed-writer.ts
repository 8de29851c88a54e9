import { together } from '../../base/concurrency.js'
import { BlogError } from '../../base/errors.js'
import type { Address } from '../chunks/chunk.js'
import { isFault } from '../chunks/errors.js'
import type { Signer } from '../chunks/signer.js'
import type { Website } from '../manifests/website.js'
import type { Swarm } from '../store/swarm.js'
import { findBid } from './bids.js'
import { type Feed, signUpdate, type Update, writeFeedManifest } from './feed.js'
import { FeedLog } from './feed-log.js'
import { fetchNewer, fetchUpdate, updateAt } from './feed-reader.js'
import { isSameVersion } from './substitute.js'
import { FOLLOWS, predecessorOf } from './versions.js'

/** A feed together with its key. */
export interface OwnFeed extends Feed {
  signer: Signer
  /** What to call it in messages: a handle, `index` or `home`. */
  name: string
}

/**
 * The update to build on: the later of ours and the network's. If another machine has written an index
 * that we signed too, the network's update wins, and the log records ours as displaced for the caller to mend.
 */
export async function syncFeed(swarm: Swarm, feed: Feed): Promise<Update | undefined> {
  const log = new FeedLog(swarm.store, feed)
  const recorded = log.record.head
  if (swarm.node) {
    const headIndex = () => log.head()?.index ?? -1
    const above = (known: number) => fetchAbove(swarm, feed, known)
    const before = headIndex()
    const [found, bid] = await together([above(before), findBid(swarm, log), compareWithNetwork(swarm, log)])
    const { newest } = headIndex() === before ? found : await above(headIndex())
    if (newest) log.keep(newest, true)
    // A later update may be the bidder's own merge, and what it has decided since.
    else if (bid && !log.record.displaced) {
      const base = await updateAt(swarm, feed, bid.index - 1)
      log.note({ displaced: { base: base?.root, ours: bid.root, isBid: true } })
    }
  }
  const head = log.head()
  if (head) log.keep(head, false)
  if (recorded && head && head.index > recorded.index && !log.record.displaced) {
    await checkSuccessor(swarm, log, recorded)
  }
  return head
}

/** A writer must not mistake a lost update for the end of the feed. */
const fetchAbove = (swarm: Swarm, feed: Feed, known: number) =>
  fetchNewer(swarm, feed, known, known < 0 ? [2, 3, 5, 9, 17] : [2])

/** Puts the questions that `syncFeed` will, and changes nothing. */
export function probeFeed(swarm: Swarm, feed: Feed): Promise<unknown> {
  const log = new FeedLog(swarm.store, feed)
  const [seen, head] = [log.seen, log.head()?.index ?? -1]
  return together([
    fetchAbove(swarm, feed, head),
    findBid(swarm, log),
    seen < head && fetchUpdate(swarm, feed, seen + 1),
  ])
}

/** Compares the last delivered update, and any that wait for delivery, with what the node has there. */
async function compareWithNetwork(swarm: Swarm, log: FeedLog): Promise<void> {
  const head = log.head()
  for (let index = Math.max(log.seen, 0); head && index <= head.index; index++) {
    const theirs = await fetchUpdate(swarm, log.feed, index)
    if (!theirs && index > log.seen) return
    if (!theirs) continue
    if (!isSameVersion(log.get(index) ?? theirs, theirs)) {
      const base = await updateAt(swarm, log.feed, index - 1)
      return log.displace(theirs, { base: log.record.displaced?.base ?? base?.root, ours: head.root })
    }
    log.keep(theirs, true)
  }
}

/** Our node may go on showing our update while the network has another's. The next update gives that away. */
async function checkSuccessor(swarm: Swarm, log: FeedLog, ours: { index: number; root: Address }) {
  try {
    const next = await updateAt(swarm, log.feed, ours.index + 1)
    const followed = await predecessorOf(swarm, next?.root)
    if (followed?.index !== ours.index || followed.root === ours.root) return
    const base = await updateAt(swarm, log.feed, ours.index - 1)
    log.note({ displaced: { base: base?.root, ours: ours.root } })
  } catch (error) {
    // An old version that has expired, or that another program wrote, has nothing to tell.
    if (!isFault(error, 'lost', 'invalid')) throw error
  }
}

/** Saves `site` as the version that comes after `head`. */
export async function saveVersion(site: Website, head: Update | undefined): Promise<Address> {
  if (head) await site.describe({ [FOLLOWS]: `${head.index}:${head.root}` })
  return site.save()
}

/** Signs the update at `index` and stores it, in one transaction with whatever `alongside` records. */
export function commitUpdate(
  swarm: Swarm,
  feed: OwnFeed,
  index: number,
  root: Address,
  alongside?: () => void,
) {
  const log = new FeedLog(swarm.store, feed)
  const update = signUpdate(feed.signer, feed, index, root)
  writeFeedManifest(swarm, feed)
  swarm.store.transaction(() => {
    if ((log.head()?.index ?? -1) >= index) throw raced(feed, index)
    log.keep(update, false)
    log.note({ displaced: undefined })
    alongside?.()
  })
  return update
}

export class RaceError extends BlogError {}

export const raced = (feed: OwnFeed, index: number) =>
  new RaceError(
    `Another writer published update ${index} of the ${feed.name} feed just now. Run the command again to merge.`,
  )
