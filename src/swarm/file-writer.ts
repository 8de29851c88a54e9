import { type Address, CHUNK_SIZE, type ChunkSink, makeChunk, unhex } from './chunk.js'

const BRANCHES = CHUNK_SIZE / 32

export interface Subtree {
  address: Address
  size: number
}

/** Splits a stream into Swarm's chunk tree, without erasure coding, holding one chunk per level. */
export class FileWriter {
  private readonly levels: Subtree[][] = []
  private tail: Uint8Array = Buffer.alloc(0)

  constructor(private readonly sink: ChunkSink) {}

  write(bytes: Uint8Array): this {
    const data = this.tail.length > 0 ? Buffer.concat([this.tail, bytes]) : bytes
    let at = 0
    for (; at + CHUNK_SIZE <= data.length; at += CHUNK_SIZE) this.leaf(data.subarray(at, at + CHUNK_SIZE))
    this.tail = Buffer.from(data.subarray(at))
    return this
  }

  /** Appends a full chunk that is already stored. Only valid on a chunk boundary. */
  reuse(address: Address): void {
    if (this.tail.length > 0) throw new Error('A chunk can only be reused on a chunk boundary')
    this.add(0, { address, size: CHUNK_SIZE })
  }

  end(): Subtree {
    if (this.tail.length > 0 || this.levels.length === 0) this.leaf(this.tail)
    let carried: Subtree[] = []
    for (const level of this.levels) {
      const children = [...level, ...carried]
      // A lone reference moves up as it is: Bee never wraps one in a chunk of its own.
      carried = children.length > 1 ? [this.join(children)] : children
    }
    return carried[0] as Subtree
  }

  private leaf(payload: Uint8Array): void {
    const chunk = makeChunk(payload)
    this.sink.put(chunk)
    this.add(0, { address: chunk.address, size: payload.length })
  }

  private add(height: number, subtree: Subtree): void {
    const level = this.levels[height] ?? []
    this.levels[height] = level
    if (level.push(subtree) === BRANCHES) this.add(height + 1, this.join(level.splice(0)))
  }

  private join(children: Subtree[]): Subtree {
    const size = children.reduce((sum, child) => sum + child.size, 0)
    const chunk = makeChunk(unhex(children.map((child) => child.address).join('')), size)
    this.sink.put(chunk)
    return { address: chunk.address, size }
  }
}

export function writeFile(sink: ChunkSink, content: Uint8Array | string): Address {
  return new FileWriter(sink).write(typeof content === 'string' ? Buffer.from(content) : content).end()
    .address
}

export async function writeStream(sink: ChunkSink, stream: AsyncIterable<Uint8Array>): Promise<Subtree> {
  const writer = new FileWriter(sink)
  for await (const bytes of stream) writer.write(bytes)
  return writer.end()
}
