import { type Bytes, concat, stringOf, zeros } from '#base/bytes'
import { gathering } from '../../base/concurrency.js'
import { unhex } from '../../base/hex.js'
import {
  bodyHash,
  FRAME,
  type Frame,
  frameOf,
  PER_REQUEST,
  RetrievableAnswer,
  splitFrames,
} from '../../formats/host.js'
import { oneLine } from '../../post/text.js'
import { Endpoint } from '../../swarm/bee/endpoint.js'
import { NodeState } from '../../swarm/bee/node-state.js'
import { needsOwnBatch } from '../../swarm/bee/own-node.js'
import type { Batch } from '../../swarm/bee/postage.js'
import { Refusal } from '../../swarm/bee/refusal.js'
import type { FeedName, KeptVersion } from '../../swarm/bee/swarm-node.js'
import type { Address, Chunk } from '../../swarm/chunks/chunk.js'
import { SwarmError } from '../../swarm/chunks/errors.js'
import type { SignedChunk } from '../../swarm/chunks/signed-chunk.js'
import type { Owner } from '../../swarm/chunks/signer.js'
import type { HostClient } from './host-client.js'
import { HostRefusal, whole } from './host-fetch.js'
import { Outbox } from './outbox.js'
import { lookUpAt, quotaAt, type SponsoredNode } from './sponsored-node.js'

/** In chunks: half of the megabyte that nginx allows by default. */
const LARGEST_REQUEST = 128

/** A host in the place of a node. As with any node, what it returns is verified by whoever asked. */
export class HostedNode implements SponsoredNode {
  readonly client: Endpoint
  readonly state: NodeState
  readonly missMs = 0
  readonly pace = { parallel: 4 * LARGEST_REQUEST, recordEvery: 64 }
  private readonly outboxes = new Map<Owner | undefined, Outbox>()
  private readonly fetchers = new WeakMap<object, (address: Address) => Promise<Bytes | undefined>>()

  constructor(readonly host: HostClient) {
    this.client = new Endpoint(host.url, host.settings.timeoutMs, host.settings.clock)
    // The host answers for its node's peers itself.
    this.state = new NodeState(this.client, async () => ({ mode: 'host' }))
  }

  get own(): never {
    throw needsOwnBatch('That', this.host.url)
  }

  async batches(): Promise<Batch[]> {
    return [await quotaAt(this.host)]
  }

  async buckets(): Promise<number[]> {
    return [(await quotaAt(this.host)).used]
  }

  async keptVersion(feed: FeedName, signal?: AbortSignal): Promise<KeptVersion | undefined> {
    return (await lookUpAt(this.host, feed, signal)).kept
  }

  useReserve(): void {
    this.host.usesReserve = true
  }

  download(address: Address, signal?: AbortSignal): Promise<Bytes | undefined> {
    const fetcher =
      this.fetchers.get(signal ?? this) ??
      gathering(PER_REQUEST.asked, (all: Address[]) => this.fetchAll(all, signal))
    this.fetchers.set(signal ?? this, fetcher)
    return fetcher(address)
  }

  /** Each is answered as it arrives, so that a slow miss holds up no other. */
  private fetchAll(addresses: Address[], signal?: AbortSignal): Promise<Bytes | undefined>[] {
    const open = new Map<number, (frame: Frame) => void>()
    const frames = addresses.map((_, number) => new Promise<Frame>((resolve) => open.set(number, resolve)))
    const read = async (parts: AsyncIterable<Bytes>) => {
      let unread = zeros(0)
      for await (const part of parts) {
        const { frames, rest } = splitFrames(concat([unread, part]))
        for (const frame of frames) open.get(frame.number)?.(frame)
        unread = rest
      }
    }
    const cutShort = this.host
      .send('read', unhex(addresses.join('')), read, { signal })
      .then(() => Promise.reject(this.host.odd('a chunk is left out')))
    return frames.map(async (frame) => {
      const { kind, data } = await Promise.race([frame, cutShort])
      if (kind === FRAME.failed)
        throw new SwarmError('unreachable', `The host at ${this.host.url} says: ${oneLine(stringOf(data))}`)
      return kind === FRAME.absent ? undefined : data
    })
  }

  async lookup(feed: FeedName, signal?: AbortSignal): Promise<number | undefined> {
    return (await lookUpAt(this.host, feed, signal)).index
  }

  async upload(_batch: string, chunk: Chunk): Promise<void> {
    await this.outboxFor(undefined).send(frameOf(FRAME.content, chunk.data))
  }

  async uploadSigned(_batch: string, chunk: SignedChunk): Promise<void> {
    await this.outboxFor(chunk.owner).send(frameOf(FRAME.signed, chunk.data))
  }

  async stream(): Promise<boolean> {
    return false
  }

  private outboxFor(owner: Owner | undefined): Outbox {
    const largest = owner ? PER_REQUEST.signed : LARGEST_REQUEST
    const outbox =
      this.outboxes.get(owner) ??
      new Outbox(largest, this.client.clock, (frames) => this.write(frames, owner))
    this.outboxes.set(owner, outbox)
    return outbox
  }

  /** The host confirms with the hash of what it got, so that a proxy's empty "OK" is not taken for that. */
  private async write(frames: Bytes[], owner?: Owner): Promise<void> {
    const body = concat(frames)
    const answer = stringOf(await this.host.send('write', body, whole, { owner }))
    if (answer !== bodyHash(body)) throw this.host.odd('it does not confirm the upload')
  }

  /** The host would answer a read from its own disk. A host of Waggle 0.4 cannot be asked past that. */
  async isRetrievable(address: Address, timeoutMs = this.client.timeoutMs): Promise<boolean> {
    const patience = timeoutMs + 4 * this.client.timeoutMs
    const { retrievable } = await this.host
      .json('retrievable', { address, timeoutMs: Math.ceil(timeoutMs) }, RetrievableAnswer, {
        timeoutMs: patience,
      })
      .catch((error) => {
        throw error instanceof HostRefusal && error.status === 405
          ? new Refusal(501, '', this.client.url)
          : error
      })
    if (retrievable === null)
      throw new SwarmError('unreachable', `The node of the host at ${this.host.url} gave no answer.`)
    return retrievable
  }
}
