import { gathering, mapLimited } from '../../base/concurrency.js'
import { unhex } from '../../base/hex.js'
import { FRAME, frameOf, PER_REQUEST, STAMP_BYTES } from '../../formats/host.js'
import { type BeeClient, beeJs } from '../../swarm/bee/bee-client.js'
import { BeeNode, type Stamp } from '../../swarm/bee/bee-node.js'
import { streamChunks } from '../../swarm/bee/chunk-stream.js'
import type { Batch } from '../../swarm/bee/postage.js'
import type { FeedName, KeptVersion, UploadOptions } from '../../swarm/bee/swarm-node.js'
import type { Address, Chunk } from '../../swarm/chunks/chunk.js'
import { isFault } from '../../swarm/chunks/errors.js'
import type { SignedChunk } from '../../swarm/chunks/signed-chunk.js'
import type { HostClient } from './host-client.js'
import { whole } from './host-fetch.js'
import { lookUpAt, quotaAt, type SponsoredNode } from './sponsored-node.js'

/** The author's own node, with no batch. It uploads under stamps that the host has signed. */
export class StampedNode extends BeeNode implements SponsoredNode {
  private readonly stampOf = gathering(PER_REQUEST.sent, (addresses: Address[]) => {
    const stamps = this.host.send('stamps', unhex(addresses.join('')), whole)
    return addresses.map(async (_, i) => {
      if ((await stamps).length !== addresses.length * STAMP_BYTES) throw this.host.odd('these are no stamps')
      return (await stamps).subarray(i * STAMP_BYTES, (i + 1) * STAMP_BYTES)
    })
  })

  constructor(
    readonly host: HostClient,
    client: BeeClient,
  ) {
    super(client)
  }

  override async batches(): Promise<Batch[]> {
    return [await quotaAt(this.host)]
  }

  override async buckets(): Promise<number[]> {
    return [(await quotaAt(this.host)).used]
  }

  override async keptVersion(feed: FeedName, signal?: AbortSignal): Promise<KeptVersion | undefined> {
    return (await lookUpAt(this.host, feed, signal)).kept
  }

  override useReserve(): void {
    this.host.usesReserve = true
  }

  protected override async stampFor(_batch: string, { address }: Chunk): Promise<Stamp> {
    const stamp = await this.stampOf(address)
    const [index, timestamp, signature] = [stamp.subarray(32, 40), stamp.subarray(40, 48), stamp.subarray(48)]
    return {
      batchId: new (beeJs().BatchId)(stamp.subarray(0, 32)),
      issuer: new Uint8Array(),
      index,
      timestamp,
      signature,
    }
  }

  override async stream(
    _batch: string,
    chunks: Chunk[],
    progress: (synced: number) => void,
  ): Promise<boolean> {
    const stamped = await mapLimited(chunks, PER_REQUEST.sent, async ({ address, data }) =>
      Buffer.concat([await this.stampOf(address), data]),
    )
    return streamChunks(this.client, undefined, stamped, progress)
  }

  /** The host is told, since its node may have asked too early to see the update soon. Failing that, it polls. */
  override async uploadSigned(batch: string, chunk: SignedChunk, how?: UploadOptions): Promise<void> {
    await super.uploadSigned(batch, chunk, how)
    await this.host
      .send('announce', frameOf(FRAME.signed, chunk.data), whole, { owner: chunk.owner })
      .catch((error) => (isFault(error, 'unreachable') ? undefined : Promise.reject(error)))
  }
}
