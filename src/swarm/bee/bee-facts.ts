/** What a Bee node says of itself and of its batches, in Waggle's terms. */

import type { PostageBatch } from '@ethersphere/bee-js'
import { together } from '../../base/concurrency.js'
import type { BeeCall, BeeClient } from './bee-client.js'
import type { Facts } from './node-state.js'
import { type Batch, DAY_SECONDS } from './postage.js'
import { OddAnswer, Refusal } from './refusal.js'

export async function askFacts(client: BeeClient): Promise<Facts> {
  const optional = <T>(request: BeeCall<T>) =>
    client.call(request).catch((error) => {
      if (!(error instanceof Refusal || error instanceof OddAnswer)) throw error
    })
  const [info, peers] = await together([
    optional((bee, options) => bee.getNodeInfo(options)),
    optional((bee, options) => bee.getPeers(options)),
  ])
  const fullPeers = peers?.filter(({ fullNode }) => fullNode !== false).length
  return { mode: info?.beeMode, peers: peers?.length, fullPeers }
}

const toBatch = (batch: PostageBatch): Batch => ({
  id: batch.batchID.toHex(),
  label: batch.label,
  usable: batch.usable,
  immutable: batch.immutableFlag,
  depth: batch.depth,
  bucketDepth: batch.bucketDepth,
  slots: 2 ** (batch.depth - batch.bucketDepth),
  used: batch.utilization,
  amount: String(batch.amount),
  bytes: batch.size.toBytes(),
  days: batch.duration.toSeconds() / DAY_SECONDS,
  // bee-js turns any lifetime below one second into one second.
  expired: batch.duration.toSeconds() <= 1,
})

export async function listBatches(client: BeeClient): Promise<Batch[]> {
  return (await client.call((bee, options) => bee.getPostageBatches(options))).map(toBatch)
}
