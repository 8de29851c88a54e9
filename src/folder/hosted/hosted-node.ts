import { buffer } from 'node:stream/consumers'
import { gathering } from '../../base/concurrency.js'
import { unhex } from '../../base/hex.js'
import {
  bodyHash,
  FRAME,
  type Frame,
  frameOf,
  LookupAnswer,
  PER_REQUEST,
  RetrievableAnswer,
  splitFrames,
} from '../../formats/host.js'
import { oneLine } from '../../post/text.js'
import { BeeClient } from '../../swarm/bee/bee-client.js'
import { type Facts, NodeState } from '../../swarm/bee/node-state.js'
import { Refusal } from '../../swarm/bee/refusal.js'
import type { Address, Chunk } from '../../swarm/chunks/chunk.js'
import { SwarmError } from '../../swarm/chunks/errors.js'
import type { SignedChunk } from '../../swarm/chunks/signed-chunk.js'
import type { Owner } from '../../swarm/chunks/signer.js'
import type { Feed } from '../../swarm/feeds/feed.js'
import type { HostClient } from './host-client.js'
import { HostRefusal } from './host-fetch.js'
import { Outbox } from './outbox.js'
import { needsOwnBatch, SponsoredNode } from './sponsored-node.js'

/** In chunks: half of the megabyte that nginx allows by default. */
const LARGEST_REQUEST = 128

/** A host passes on nothing else of Bee's API. */
class NoBee extends BeeClient {
  override call<T>(): Promise<T> {
    return Promise.reject(needsOwnBatch('That', `${this.url}/`))
  }
}

/** The host answers for its node's peers itself. */
class HostState extends NodeState {
  protected override async ask(): Promise<Facts> {
    return { mode: 'host' }
  }
}

/** A host in the place of a node. As with any node, what it returns is verified by whoever asked. */
export class HostedNode extends SponsoredNode {
  override readonly pace = { parallel: 4 * LARGEST_REQUEST, recordEvery: 64 }
  private readonly outboxes = new Map<Owner | undefined, Outbox>()
  private readonly fetchers = new WeakMap<object, (address: Address) => Promise<Buffer | undefined>>()

  constructor(host: HostClient) {
    const client = new NoBee(host.url, host.settings.timeoutMs, host.settings.clock)
    super(host, client, new HostState(client))
  }

  override download(address: Address, signal?: AbortSignal): Promise<Buffer | undefined> {
    const fetcher =
      this.fetchers.get(signal ?? this) ??
      gathering(PER_REQUEST.asked, (all: Address[]) => this.fetchAll(all, signal))
    this.fetchers.set(signal ?? this, fetcher)
    return fetcher(address)
  }

  /** Each is answered as it arrives, so that a slow miss holds up no other. */
  private fetchAll(addresses: Address[], signal?: AbortSignal): Promise<Buffer | undefined>[] {
    const open = new Map<number, (frame: Frame) => void>()
    const frames = addresses.map((_, number) => new Promise<Frame>((resolve) => open.set(number, resolve)))
    const read = async (parts: AsyncIterable<Buffer>) => {
      let unread: Buffer = Buffer.alloc(0)
      for await (const part of parts) {
        const { frames, rest } = splitFrames(Buffer.concat([unread, part]))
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
        throw new SwarmError('unreachable', `The host at ${this.host.url} says: ${oneLine(String(data))}`)
      return kind === FRAME.absent ? undefined : data
    })
  }

  override async lookup({ owner, topic }: Feed, signal?: AbortSignal): Promise<number | undefined> {
    return (await this.host.json('lookup', { owner, topic }, LookupAnswer, { signal })).index
  }

  override async upload(_batch: string, chunk: Chunk): Promise<void> {
    await this.outboxFor(undefined).send(frameOf(FRAME.content, chunk.data))
  }

  override async uploadSigned(_batch: string, chunk: SignedChunk): Promise<void> {
    await this.outboxFor(chunk.owner).send(frameOf(FRAME.signed, chunk.data))
  }

  override async stream(): Promise<boolean> {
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
  private async write(frames: Buffer[], owner?: Owner): Promise<void> {
    const body = Buffer.concat(frames)
    const answer = String(await this.host.send('write', body, buffer, { owner }))
    if (answer !== bodyHash(body)) throw this.host.odd('it does not confirm the upload')
  }

  /** The host would answer a read from its own disk. A host of Waggle 0.4 cannot be asked past that. */
  override async isRetrievable(address: Address, timeoutMs = this.client.timeoutMs): Promise<boolean> {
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
