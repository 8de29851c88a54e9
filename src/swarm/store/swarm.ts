import type { Bytes } from '#base/bytes'
import type { Probes } from '../bee/probes.js'
import type { SwarmNode } from '../bee/swarm-node.js'
import { type Address, type Chunk, type ChunkStore, parseChunk } from '../chunks/chunk.js'
import { SwarmError } from '../chunks/errors.js'
import type { LocalStore } from './local-store.js'

export interface SwarmOptions {
  store: LocalStore
  /** Without a node, the local store is all the network there is. */
  node?: SwarmNode
  /** Takes the new chunks of a dry run, so that they never reach the real store. */
  scratch?: LocalStore
  /** Ends every request to the node. */
  signal?: AbortSignal
  /** Without it, every question about a feed goes to the node anew. */
  probes?: Probes
}

/** Content chunks, from the local store or else from the node, verified and kept. */
export class Swarm implements ChunkStore {
  readonly store: LocalStore
  readonly node?: SwarmNode
  readonly signal?: AbortSignal
  readonly probes?: Probes
  /** How many chunks were put that the store did not have. */
  produced = 0

  constructor(private readonly options: SwarmOptions) {
    this.store = options.store
    this.node = options.node
    this.signal = options.signal
    this.probes = options.probes
  }

  with(options: Partial<SwarmOptions>): Swarm {
    return new Swarm({ ...this.options, ...options })
  }

  async get(address: Address): Promise<Bytes> {
    const local = this.store.get(address) ?? this.options.scratch?.get(address)
    if (local) return local
    const data = await this.fetch(address)
    this.store.put({ address, data })
    return data
  }

  /** Asks the node even if the store has the chunk. */
  async fetch(address: Address): Promise<Bytes> {
    const data = await this.node?.download(address, this.signal)
    if (!data)
      throw new SwarmError('lost', `chunk ${address} is not ${this.node ? 'on Swarm' : 'in the local store'}`)
    if (parseChunk(data)?.address !== address)
      throw new SwarmError('corrupt', `chunk ${address} fails its hash`)
    return data
  }

  put(chunk: Chunk): void {
    const { scratch } = this.options
    if (scratch ? !this.store.has(chunk.address) && scratch.put(chunk) : this.store.put(chunk))
      this.produced++
  }
}
