import type { BeeRequestOptions, EthAddress, Identifier, Signature, UploadResult } from '@ethersphere/bee-js'
import type { Address, Chunk } from '../chunks/chunk.js'
import { SwarmError } from '../chunks/errors.js'
import type { SignedChunk } from '../chunks/signed-chunk.js'
import type { Owner } from '../chunks/signer.js'
import { type BeeClient, beeJs, beeJsModule, isPassing, isRefusal, type Refusal } from './bee-client.js'

/** bee-js's only call for a chunk that is signed already. Its public writers sign for themselves. */
interface SocModule {
  upload(
    ...request: [BeeRequestOptions, EthAddress, Identifier, Signature, data: Uint8Array, batch: string]
  ): Promise<UploadResult>
}

const NO_PEERS_LEFT = 'read chunk failed'

/** A 404 from something that is not Bee, such as a proxy with a wrong path, proves nothing. */
const isNotFound = (error: unknown): error is Refusal => isRefusal(error, 404) && error.reason !== ''

/** Chunks and feeds on a Bee node. Nothing that it returns is verified yet. */
export class BeeNode {
  private connected = false

  constructor(readonly client: BeeClient) {}

  /** `undefined` only when the network definitely does not have the chunk. */
  download(address: Address, signal?: AbortSignal): Promise<Buffer | undefined> {
    return this.client.call(
      async (bee, options) => {
        try {
          return Buffer.from(await bee.downloadChunk(address, undefined, options))
        } catch (cause) {
          const error = this.client.explain(cause)
          if (isNotFound(error)) return undefined
          if (isRefusal(error, 500, NO_PEERS_LEFT) && (await this.confirmAbsent(address, options)))
            return undefined
          throw cause
        }
      },
      { signal },
    )
  }

  /**
   * On a network of fewer than 32 peers, Bee answers 500 for a missing chunk, as it does for a real failure.
   * `/bytes` tells the two apart. But a node with no peers finds nothing at all, which proves nothing.
   */
  private async confirmAbsent(address: Address, options: BeeRequestOptions): Promise<boolean> {
    const { bee, url } = this.client
    this.connected ||= (await bee.getPeers(options)).length > 0
    if (!this.connected) {
      throw new SwarmError('unreachable', `The Bee node at ${url} has no peers. Wait until it has connected.`)
    }
    const headers = { 'swarm-redundancy-level': '0', range: 'bytes=0-0' }
    return bee.downloadData(address, undefined, { ...options, headers }).then(
      () => false,
      (error) => isNotFound(this.client.explain(error)),
    )
  }

  /** The index that the node takes for a feed's latest. It may be stale. */
  async lookup(feed: { owner: Owner; topic: string }, signal?: AbortSignal): Promise<number | undefined> {
    const headers = { 'swarm-only-root-chunk': 'true' }
    try {
      const { feedIndex } = await this.client.call(
        (bee, options) => bee.fetchLatestFeedUpdate(feed.topic, feed.owner, { ...options, headers }),
        { signal },
      )
      const index = Number(feedIndex.toBigInt())
      return Number.isSafeInteger(index) ? index : undefined
    } catch (error) {
      if (isNotFound(error)) return undefined
      throw error
    }
  }

  /** An untagged upload is direct: Bee answers once the network has confirmed it. */
  upload(batch: string, chunk: Chunk): Promise<void> {
    return this.client.call(async (bee, options) => {
      this.confirm(chunk, await bee.uploadChunk(batch, chunk.data, undefined, options))
    })
  }

  uploadSigned(batch: string, chunk: SignedChunk): Promise<void> {
    const { EthAddress, Identifier, Signature } = beeJs()
    const soc = beeJsModule<SocModule>('modules/soc.js')
    const signed = [
      new EthAddress(chunk.owner),
      new Identifier(chunk.id),
      new Signature(chunk.signature),
    ] as const
    return this.client.call(
      async (_, options) =>
        this.confirm(chunk, await soc.upload(options, ...signed, chunk.wrapped.data, batch)),
      // Bee reports a push that failed in the network as a 400 here.
      { retry: (refusal) => isPassing(refusal) || refusal.reason === 'chunk write error' },
    )
  }

  private confirm(chunk: Chunk, result: UploadResult): void {
    if (result.reference.toHex() === chunk.address) return
    const message = `The node at ${this.client.url} stored chunk ${chunk.address} under another address. Use another node.`
    throw new SwarmError('corrupt', message)
  }

  /** Whether the network, leaving aside this node's own copies, has everything below `address`. */
  isRetrievable(address: Address, timeoutMs?: number): Promise<boolean> {
    const headers = { 'swarm-redundancy-level': '0' }
    return this.client.call((bee, options) => bee.isReferenceRetrievable(address, { ...options, headers }), {
      timeoutMs,
    })
  }

  /** Pinning walks everything below `address`, which takes long for a large site. */
  async pin(address: Address): Promise<void> {
    await this.client.call((bee, options) => bee.pin(address, options), { timeoutMs: 1_800_000 })
  }

  async unpin(address: Address): Promise<void> {
    await this.client
      .call((bee, options) => bee.unpin(address, options))
      .catch((error) => {
        if (!isNotFound(error)) throw error
      })
  }
}
