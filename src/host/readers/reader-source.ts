import { limiter } from '../../base/concurrency.js'
import { HOST_LIMITS } from '../../http/host-limits.js'
import type { Address, ChunkSource } from '../../swarm/chunks/chunk.js'
import type { Swarm } from '../../swarm/store/swarm.js'
import type { MediaCache } from './media-cache.js'

/** Verified chunks for readers: from the blog's store, the cache, or else the node. Many readers share one fetch. */
export class ReaderSource implements ChunkSource {
  private readonly fetching = new Map<Address, Promise<Buffer>>()
  private readonly inTurn = limiter(HOST_LIMITS.fetchesAtOnce)

  constructor(
    private readonly swarm: () => Swarm,
    private readonly cache: MediaCache,
  ) {}

  async get(address: Address): Promise<Buffer> {
    const current = this.swarm()
    const known = current.store.get(address) ?? this.cache.get(address) ?? this.fetching.get(address)
    if (known) return known
    const swarm = current.with({ signal: AbortSignal.timeout(HOST_LIMITS.fetchMs) })
    const fetched = this.inTurn(() => swarm.fetch(address)).finally(() => this.fetching.delete(address))
    this.fetching.set(address, fetched)
    const data = await fetched
    this.cache.put({ address, data })
    return data
  }
}
