import type { Address, ChunkSource } from '../chunks/chunk.js'
import { invalid, isFault } from '../chunks/errors.js'
import { readFile } from '../chunks/file-reader.js'
import {
  decodeNode,
  type Fork,
  fromBinary,
  type ManifestNode,
  type Metadata,
  toBinary,
} from './manifest-node.js'

const MAX_NODE_BYTES = 1 << 20
/** Every fork uses up a byte of the path, so this bounds the depth of the trie too. */
export const MAX_PATH_BYTES = 2048
const CACHED_NODES = 20_000

export interface ManifestEntry {
  ref: Address
  metadata?: Metadata
}

/** One version of a manifest. Nodes are fetched as paths lead through them. No root means no entries. */
export class Manifest {
  private readonly nodes = new Map<Address, Promise<ManifestNode>>()

  constructor(
    readonly source: ChunkSource,
    readonly root?: Address,
  ) {}

  node(address: Address): Promise<ManifestNode> {
    let node = this.nodes.get(address)
    if (!node) {
      if (this.nodes.size >= CACHED_NODES) this.nodes.clear()
      node = readFile(this.source, address, MAX_NODE_BYTES).then(decodeNode)
      this.nodes.set(address, node)
      // A manifest may be in use for long enough that the node comes back.
      node.catch((error) => isFault(error, 'invalid') || this.nodes.delete(address))
    }
    return node
  }

  async get(path: string): Promise<ManifestEntry | undefined> {
    const fork = await this.forkAt(toBinary(path))
    if (!fork?.hasValue) return undefined
    return { ref: (await this.node(fork.child)).entry, metadata: fork.metadata }
  }

  /** The metadata of the `/` entry, where a website or a feed manifest describes itself. */
  async settings(): Promise<Metadata> {
    const fork = await this.forkAt('/')
    return (fork?.hasValue && fork.metadata) || {}
  }

  async hasPrefix(prefix: string): Promise<boolean> {
    return (await this.descend(toBinary(prefix))) !== undefined
  }

  /** The fork that ends exactly at a binary path. Its child is not fetched. */
  async forkAt(path: string): Promise<Fork | undefined> {
    const found = await this.descend(path)
    return found?.path === path ? found.fork : undefined
  }

  /** The entries whose paths start with `prefix`, in byte order. */
  async *entries(prefix = ''): AsyncGenerator<[string, ManifestEntry]> {
    if (prefix !== '') {
      const found = await this.descend(toBinary(prefix))
      if (found) yield* this.below(found.fork, found.path)
    } else if (this.root) {
      for (const fork of (await this.node(this.root)).forks) yield* this.below(fork, fork.prefix)
    }
  }

  private async *below(fork: Fork, path: string): AsyncGenerator<[string, ManifestEntry]> {
    checkPathLength(path)
    const node = await this.node(fork.child)
    if (fork.hasValue) yield [fromBinary(path), { ref: node.entry, metadata: fork.metadata }]
    for (const next of node.forks) yield* this.below(next, path + next.prefix)
  }

  /** The first fork whose whole path starts with `wanted`. */
  private async descend(wanted: string): Promise<{ fork: Fork; path: string } | undefined> {
    let [address, path] = [this.root, '']
    while (address && wanted.length <= MAX_PATH_BYTES) {
      const fork = (await this.node(address)).forks.find(({ prefix }) => prefix[0] === wanted[path.length])
      if (!fork) break
      path += fork.prefix
      if (path.startsWith(wanted)) return { fork, path }
      address = wanted.startsWith(path) ? fork.child : undefined
    }
    return undefined
  }
}

export function checkPathLength(path: string): void {
  if (path.length > MAX_PATH_BYTES) throw invalid(`a manifest path is longer than ${MAX_PATH_BYTES} bytes`)
}
