/*
 * Two machines can pass their last look at one moment, and both believe that they have written the index. The one that
 * lost finds out at its next command, but a laptop may not run another for months. So before its last look it leaves a
 * bid, which names its version at an address that a server never writes. The server, which does run again, finds the
 * bid for the index that it has written, and merges that version as it would a displaced one of its own.
 */

import { bytesOf } from '#base/bytes'
import { toHex, unhex } from '../../base/hex.js'
import type { Address } from '../chunks/chunk.js'
import { keccak256 } from '../chunks/keccak.js'
import type { Signer } from '../chunks/signer.js'
import type { Swarm } from '../store/swarm.js'
import { type Feed, signUpdate, type Update } from './feed.js'
import type { FeedLog } from './feed-log.js'
import { fetchUpdate } from './feed-reader.js'

const bidsOn = ({ owner, topic }: Feed): Feed => ({
  owner,
  topic: toHex(keccak256(unhex(topic), bytesOf('waggle bid 1'))),
})

export const signBid = (feed: Feed & { signer: Signer }, index: number, root: Address): Update =>
  signUpdate(feed.signer, bidsOn(feed), index, root)

/** Another machine's bid for the feed's latest index, if this one has written that. */
export async function findBid(swarm: Swarm, log: FeedLog): Promise<Update | undefined> {
  const head = log.head()
  if (!log.feed.takesBids || !head || head.index !== log.record.offered || head.index !== log.seen) return
  const bid = await fetchUpdate(swarm, bidsOn(log.feed), head.index)
  return bid?.root === head.root ? undefined : bid
}
