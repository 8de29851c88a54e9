/** A node whose postage a host pays. The author's quota there takes the place of a batch. */

import { Account, LookupAnswer } from '../../formats/host.js'
import { type Batch, NoBatchError } from '../../swarm/bee/postage.js'
import type { FeedName, SwarmNode } from '../../swarm/bee/swarm-node.js'
import { CHUNK_SIZE } from '../../swarm/chunks/chunk.js'
import type { HostClient } from './host-client.js'
import { HostRefusal } from './host-fetch.js'

export interface SponsoredNode extends SwarmNode {
  readonly host: HostClient
}

export const isSponsored = (node?: SwarmNode): node is SponsoredNode => !!node && 'host' in node

export async function quotaAt(host: HostClient): Promise<Batch> {
  const account = await host.json('account', {}, Account).catch((error) => {
    throw error instanceof HostRefusal && error.status === 507 ? new NoBatchError(error.message, true) : error
  })
  const { batch: id, days, quota, used, reserve } = account
  const fixed = {
    label: 'quota',
    usable: true,
    immutable: true,
    expired: false,
    isQuota: true,
    bucketDepth: 0,
  } as const
  return {
    ...fixed,
    id,
    days,
    used,
    reserve,
    slots: quota,
    depth: Math.ceil(Math.log2(quota || 1)),
    bytes: quota * CHUNK_SIZE,
  }
}

export const lookUpAt = (host: HostClient, { owner, topic }: FeedName, signal?: AbortSignal) =>
  host.json('lookup', { owner, topic }, LookupAnswer, { signal })
