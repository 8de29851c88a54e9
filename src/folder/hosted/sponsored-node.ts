import { BlogError } from '../../base/errors.js'
import { Account, LookupAnswer } from '../../formats/host.js'
import type { BeeClient } from '../../swarm/bee/bee-client.js'
import { BeeNode } from '../../swarm/bee/bee-node.js'
import type { NodeState } from '../../swarm/bee/node-state.js'
import { type Batch, NoBatchError } from '../../swarm/bee/postage.js'
import { CHUNK_SIZE } from '../../swarm/chunks/chunk.js'
import type { Feed, Version } from '../../swarm/feeds/feed.js'
import type { HostClient } from './host-client.js'
import { HostRefusal } from './host-fetch.js'

/** A node whose postage a host pays. The author's quota there takes the place of a batch. */
export abstract class SponsoredNode extends BeeNode {
  constructor(
    readonly host: HostClient,
    client: BeeClient,
    state?: NodeState,
  ) {
    super(client, state)
  }

  override async batches(): Promise<Batch[]> {
    const account = await this.host.json('account', {}, Account).catch((error) => {
      throw error instanceof HostRefusal && error.status === 507
        ? new NoBatchError(error.message, true)
        : error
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
    return [
      {
        ...fixed,
        id,
        days,
        used,
        reserve,
        slots: quota,
        depth: Math.ceil(Math.log2(quota || 1)),
        bytes: quota * CHUNK_SIZE,
      },
    ]
  }

  override async keptVersion({ owner, topic }: Feed, signal?: AbortSignal): Promise<Version | undefined> {
    return (await this.host.json('lookup', { owner, topic }, LookupAnswer, { signal })).kept
  }

  override useReserve(): void {
    this.host.usesReserve = true
  }

  override async buckets(): Promise<number[]> {
    return (await this.batches()).map(({ used }) => used)
  }
}

export const needsOwnBatch = (purpose: string, host: string): BlogError =>
  new BlogError(
    `${purpose} cannot work through the host at ${host}. It needs a Bee node and a batch of your own: move to them with "blog push --bee <url>".`,
  )
