/** What Waggle has its own node keep. The site is published by then, so no failure here undoes that. */

import { forEachLimited } from '../../base/concurrency.js'
import type { Address } from '../chunks/chunk.js'
import { feedAddress, feedKey, type Update, updateAddress } from '../feeds/feed.js'
import type { FeedLog } from '../feeds/feed-log.js'
import { DENIAL_MS } from '../store/confirmed.js'
import type { Sender } from './sender.js'

/** More updates than this were not all asked for beforehand, so the node does not deny them all. */
const FEW = 16

/** Pins a version, its feed manifest and its updates, for `pin` in the config. */
export async function pinVersion(
  { swarm, node }: Sender,
  log: FeedLog,
  root: Address,
  previousRoot?: Address,
) {
  const pinned = swarm.store.table<number>(`pinned/${node.client.url}`)
  for (const address of [feedAddress(log.feed), root]) await node.own.pin(address)
  for (let index = (pinned.get(feedKey(log.feed)) ?? -1) + 1; index <= log.seen; index++) {
    await node.own.pin(updateAddress(log.feed, index))
  }
  pinned.set(feedKey(log.feed), log.seen)
  if (previousRoot && previousRoot !== root) await node.own.unpin(previousRoot)
}

/**
 * A light node keeps no copy of what it sends, and would deny for a minute the updates that it has just looked for.
 * So it is given a pinned copy of them. Unless `forGood`, a later delivery unpins them. `updates` are in ascending order.
 */
export async function showAtOnce(
  { swarm, node, batch }: Sender,
  updates: Update[],
  forGood: boolean,
): Promise<void> {
  if (updates.length === 0 || (await node.state.facts()).mode !== 'light') return
  const lent = swarm.store.table<number>(`lent/${node.client.url}`)
  const now = node.client.clock.now()
  const shown = updates.filter((_, place) => place < FEW || place === updates.length - 1)
  await forEachLimited(shown, FEW, async ({ chunk }) => {
    if (!forGood) lent.set(chunk.address, now)
    await node.own.pinSigned(batch, chunk)
  })
  const old = lent.entries().filter(([, at]) => now - at > 2 * DENIAL_MS)
  await forEachLimited(old, FEW, async ([address]) => {
    if (!forGood) await node.own.unpin(address)
    lent.set(address, undefined)
  })
}
