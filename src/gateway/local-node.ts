import { randomBytes } from 'node:crypto'
import type { IncomingMessage } from 'node:http'
import { setImmediate } from 'node:timers/promises'
import type { Address, Chunk, ChunkSink, ChunkSource } from '../swarm/chunks/chunk.js'
import type { SignedChunk } from '../swarm/chunks/signed-chunk.js'
import { type Feed, type Update, updateAddress } from '../swarm/feeds/feed.js'
import { FeedLog } from '../swarm/feeds/feed-log.js'
import type { LocalStore } from '../swarm/store/local-store.js'
import { Swarm } from '../swarm/store/swarm.js'
import { HttpError, hexParam } from './http.js'

/** The local store, seen as a Bee node with one postage batch. */
export class LocalNode implements ChunkSink {
  readonly source: ChunkSource
  /** Made once for each store, so that what a client records about one store's batch is not believed of another. */
  readonly batch: string
  private counts?: Uint32Array
  private readonly stamping = new Set<Address>()
  private committing?: Promise<void>

  constructor(readonly store: LocalStore) {
    this.source = new Swarm({ store })
    const records = store.table<string>('gateway')
    this.batch = store.transaction(() => {
      if (!records.get('batch')) records.set('batch', randomBytes(32).toString('hex'))
      return records.get('batch') as string
    })
  }

  /** How many chunks the batch has stamped in each bucket. */
  get buckets(): Uint32Array {
    if (!this.counts) {
      this.counts = new Uint32Array(1 << 16)
      for (const address of this.store.stampedBy(this.batch)) this.count(address)
    }
    return this.counts
  }

  private count(address: Address): void {
    if (this.counts) (this.counts[Number.parseInt(address.slice(0, 4), 16)] as number)++
  }

  /** `/chunks` and `/soc` would also take a ready-made stamp, and say so when both are missing. */
  checkBatch(request: IncomingMessage, takesStamps = false): void {
    const given = request.headers['swarm-postage-batch-id']?.toString()
    if (takesStamps && !given) {
      throw new HttpError(
        400,
        "Either 'Swarm-Postage-Stamp' or 'Swarm-Postage-Batch-Id' header must be set in the request",
      )
    }
    if (hexParam(given, 'header', 'swarm-postage-batch-id') !== this.batch)
      throw new HttpError(404, 'batch with id not found')
    for (const feature of ['swarm-encrypt', 'swarm-act', 'swarm-collection']) {
      if (request.headers[feature]?.toString().toLowerCase() === 'true')
        throw new HttpError(501, `${feature} needs a real Bee node`)
    }
  }

  put(chunk: Chunk): void {
    // Reading first drops a copy that the disk has damaged.
    if (!this.store.get(chunk.address)) this.store.put(chunk)
    this.stamp(chunk.address)
  }

  stamp(address: Address): void {
    if (this.stamping.add(address).size >= 4096) this.write()
  }

  /** Resolves once everything put so far is on disk. Requests that arrive together share one sync. */
  commit(): Promise<void> {
    this.committing ??= setImmediate().then(() => {
      this.committing = undefined
      this.write()
    })
    return this.committing
  }

  private write(): void {
    const fresh = [...this.stamping].filter((address) => !this.store.isStamped(this.batch, address))
    this.stamping.clear()
    this.store.transaction(() => this.store.markStamped(this.batch, fresh))
    for (const address of fresh) this.count(address)
  }

  /** As in Bee, a feed without its update 0 is empty. */
  latest(feed: Feed): Update | undefined {
    const has = (index: number) => this.store.getSigned(updateAddress(feed, index)) !== undefined
    if (!has(0)) return undefined
    const log = new FeedLog(this.store, feed)
    let index = log.record.head?.index ?? 0
    while (has(index + 1)) for (let stride = 1; has(index + stride); stride *= 2) index += stride
    return log.get(index)
  }

  /** The chunks as seen through a signed chunk, which may hold its content's root chunk itself. */
  through({ wrapped }: SignedChunk): ChunkSource {
    return { get: async (address) => (address === wrapped.address ? wrapped.data : this.source.get(address)) }
  }
}
