import type {
  BeeRequestOptions,
  EnvelopeWithBatchId,
  EthAddress,
  Identifier,
  Signature,
  UploadResult,
} from '@ethersphere/bee-js'
import { unlessAborted } from '../../base/concurrency.js'
import type { Address, Chunk } from '../chunks/chunk.js'
import { SwarmError } from '../chunks/errors.js'
import type { SignedChunk } from '../chunks/signed-chunk.js'
import { accessThrough } from './access.js'
import { type BeeCall, type BeeClient, beeJs, beeJsModule } from './bee-client.js'
import { askFacts, listBatches } from './bee-facts.js'
import { streamChunks } from './chunk-stream.js'
import { sendMessage, sendPing } from './messages.js'
import { NodeState } from './node-state.js'
import { type AccessControl, type Channel, needsOwnBatch, type OwnNode, type Recipient } from './own-node.js'
import type { Batch } from './postage.js'
import { isPassing, isRefusal, type Refusal } from './refusal.js'
import {
  type FeedName,
  type KeptVersion,
  SETTLED_MS,
  SETTLING_MS,
  type SwarmNode,
  type UploadOptions,
} from './swarm-node.js'

/** A batch of the node's own, or a stamp that another's has issued. */
export type Stamp = string | EnvelopeWithBatchId

/** bee-js's only call for a chunk that is signed already. Its public writers sign for themselves. */
interface SocModule {
  upload(
    ...request: [BeeRequestOptions, EthAddress, Identifier, Signature, data: Uint8Array, stamp: Stamp]
  ): Promise<UploadResult>
}

function postSigned(stamp: Stamp, chunk: SignedChunk, options: BeeRequestOptions): Promise<UploadResult> {
  const { EthAddress, Identifier, Signature } = beeJs()
  const signed = [
    new EthAddress(chunk.owner),
    new Identifier(chunk.id),
    new Signature(chunk.signature),
  ] as const
  return beeJsModule<SocModule>('modules/soc.js').upload(options, ...signed, chunk.wrapped.data, stamp)
}

const NO_PEERS_LEFT = 'read chunk failed'
/** A failure that takes this long was a search of the network. */
const SEARCH_MS = 2000
const MISS_MEMORY_MS = 600_000

/** A 404 from something that is not Bee, such as a proxy with a wrong path, proves nothing. */
const isNotFound = (error: unknown): error is Refusal => isRefusal(error, 404) && error.reason !== ''

/** Chunks and feeds on a Bee node. */
export class BeeNode implements SwarmNode, OwnNode {
  readonly state: NodeState
  readonly access: AccessControl
  readonly own: OwnNode = this
  private slowest = { ms: 0, at: 0 }

  constructor(readonly client: BeeClient) {
    this.state = new NodeState(client, () => askFacts(client))
    this.access = accessThrough(client)
  }

  batches(): Promise<Batch[]> {
    return listBatches(this.client)
  }

  async buckets(batch: string): Promise<number[]> {
    const { buckets } = await this.client.call((bee, options) => bee.getPostageBatchBuckets(batch, options))
    const counts = new Array<number>(buckets.length).fill(0)
    for (const { bucketID, collisions } of buckets) counts[bucketID] = collisions
    return counts
  }

  readonly pace = { parallel: 32, recordEvery: 256 }

  async keptVersion(_feed: FeedName, _signal?: AbortSignal): Promise<KeptVersion | undefined> {
    return undefined
  }

  useReserve(): void {}

  protected async stampFor(batch: string, _chunk: Chunk): Promise<Stamp> {
    return batch
  }

  stream(batch: string, chunks: Chunk[], progress: (synced: number) => void): Promise<boolean> {
    return streamChunks(
      this.client,
      batch,
      chunks.map(({ data }) => data),
      progress,
    )
  }

  get missMs(): number {
    return this.client.clock.now() - this.slowest.at < MISS_MEMORY_MS ? this.slowest.ms : 0
  }

  async download(address: Address, signal?: AbortSignal, { cache = true } = {}): Promise<Buffer | undefined> {
    const { client } = this
    const headers = cache ? undefined : { 'swarm-cache': 'false' }
    const asked = client.clock.now()
    const data = await client.ask(
      async (bee, options) => {
        const started = client.clock.now()
        try {
          return Buffer.from(await bee.downloadChunk(address, undefined, { ...options, headers }))
        } catch (cause) {
          const error = client.explain(cause)
          if (isNotFound(error)) return undefined
          const hasSearched = client.clock.now() - started >= SEARCH_MS
          if (
            isRefusal(error, 500, NO_PEERS_LEFT) &&
            (await this.confirmAbsent(address, hasSearched, options))
          )
            return undefined
          throw cause
        }
      },
      { signal },
    )
    if (data) return data
    const at = client.clock.now()
    if (at - asked >= this.missMs) this.slowest = { ms: at - asked, at }
    await unlessAborted(this.state.requirePeers(), signal)
    return undefined
  }

  /**
   * On a network of fewer than 32 peers, Bee answers 500 for a missing chunk, as it does for a failure of its own.
   * The time that it took tells the two apart, or else `/bytes` does.
   */
  private async confirmAbsent(
    address: Address,
    hasSearched: boolean,
    options: BeeRequestOptions,
  ): Promise<boolean> {
    const facts = await this.state.facts()
    if (facts.fullPeers === 0) throw this.state.cutOff(facts)
    if (hasSearched) return true
    const headers = { 'swarm-redundancy-level': '0', range: 'bytes=0-0' }
    return this.client.bee.downloadData(address, undefined, { ...options, headers }).then(
      () => false,
      (error) => isNotFound(this.client.explain(error)),
    )
  }

  async lookup(feed: FeedName, signal?: AbortSignal): Promise<number | undefined> {
    const headers = { 'swarm-only-root-chunk': 'true' }
    try {
      const { feedIndex } = await this.client.ask(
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
  async upload(batch: string, chunk: Chunk, how?: UploadOptions): Promise<void> {
    const stamp = await this.stampFor(batch, chunk)
    return this.push(chunk, (bee, options) => bee.uploadChunk(stamp, chunk.data, undefined, options), how)
  }

  async uploadSigned(batch: string, chunk: SignedChunk, how?: UploadOptions): Promise<void> {
    const stamp = await this.stampFor(batch, chunk)
    return this.push(chunk, (_, options) => postSigned(stamp, chunk, options), how)
  }

  async pinSigned(batch: string, chunk: SignedChunk): Promise<void> {
    const [headers, stamp] = [{ 'swarm-pin': 'true' }, await this.stampFor(batch, chunk)]
    await this.client.call((_, options) => postSigned(stamp, chunk, { ...options, headers }), { once: true })
  }

  /**
   * While a chunk is on its way, Bee answers a second upload of it with success, whatever becomes of the first.
   * So after an attempt that got no answer, the chunk counts as delivered only once it can be fetched. One that
   * could be fetched before is sent again when that attempt must be over.
   */
  private async push(
    chunk: Chunk,
    request: BeeCall<UploadResult>,
    { mayBeUnderWay, isRestamp }: UploadOptions = {},
  ) {
    const { client } = this
    let isDoubtful = mayBeUnderWay
    const onSilence = () => {
      isDoubtful = true
    }
    // Bee reports a signed chunk's push that failed in the network as a 400.
    const retry = (refusal: Refusal) => isPassing(refusal) || refusal.reason === 'chunk write error'
    for (const pauseMs of SETTLING_MS) {
      if (pauseMs > 0) await client.clock.sleep(pauseMs)
      await client.call(async (bee, options) => this.confirm(chunk, await request(bee, options)), {
        shares: [1, 1, 1],
        retry,
        onSilence,
      })
      if (!isDoubtful) return
      if (isRestamp && (await this.state.isNetworked())) {
        await client.clock.sleep(SETTLED_MS)
        isDoubtful = false
      } else if (await this.download(chunk.address)) return
    }
    throw new SwarmError(
      'unreachable',
      `The upload is unverified: the node at ${client.url} took chunk ${chunk.address}, and the network does not show it. ` +
        'Check the node with "blog status", then run the command again.',
    )
  }

  private confirm(chunk: Chunk, result: UploadResult): void {
    if (result.reference.toHex() === chunk.address) return
    const message = `The node at ${this.client.url} stored chunk ${chunk.address} under another address. Use another node.`
    throw new SwarmError('corrupt', message)
  }

  async isRetrievable(address: Address, timeoutMs?: number): Promise<boolean> {
    const headers = { 'swarm-redundancy-level': '0' }
    const found = await this.client.ask(
      (bee, options) => bee.isReferenceRetrievable(address, { ...options, headers }),
      {
        timeoutMs,
      },
    )
    if (!found) await this.state.requirePeers()
    return found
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

  async contentAt(name: string): Promise<Uint8Array> {
    return (
      await this.client.call((bee, options) => bee.downloadData(name, undefined, options))
    ).toUint8Array()
  }

  sendPing(batch: string, channel: Channel, inbox: Recipient): Promise<void> {
    return sendPing(this.client, batch, channel, inbox)
  }

  sendMessage(batch: string, channel: Channel, inbox: Recipient, message: string): Promise<void> {
    return sendMessage(this.client, batch, channel, inbox, message)
  }
}

/** All of Bee's API, for what runs only in Node. Throws for a host. */
export function beeOf(node: SwarmNode): BeeClient {
  if (node instanceof BeeNode) return node.client
  throw needsOwnBatch('That', `${node.client.url}/`)
}
