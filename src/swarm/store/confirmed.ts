/**
 * For a minute after a chunk was not found, Bee does not ask the same peers for it again. It then denies a chunk
 * that was missing and has since been delivered, and every update is looked for before it is written.
 */

import type { Address } from '../chunks/chunk.js'
import type { Swarm } from './swarm.js'

export const DENIAL_MS = 65_000

const times = ({ store }: Swarm) => store.table<number>('resent')

/** Records that the network has just confirmed chunks that the node may have looked for in vain. */
export function noteConfirmed(swarm: Swarm, addresses: Address[]): void {
  swarm.store.transaction(() => {
    for (const address of addresses) {
      times(swarm).set(address, swarm.node?.client.clock.now())
      swarm.probes?.forget(address)
    }
  })
}

export function isJustConfirmed(swarm: Swarm, address: Address): boolean {
  const [{ node }, at] = [swarm, times(swarm).get(address)]
  return !!node && at !== undefined && Math.abs(node.client.clock.now() - at) < DENIAL_MS + node.missMs
}

/** Whether the node's "not found" for this chunk proves nothing yet. */
export const mayBeDenied = async (swarm: Swarm, address: Address): Promise<boolean> =>
  isJustConfirmed(swarm, address) && !!(await swarm.node?.state.isNetworked())
