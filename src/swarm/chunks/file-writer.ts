import { type Bytes, bytesOf, concat, roomFor, sameBytes, writeText, zeros } from '#base/bytes'
import { unhex } from '../../base/hex.js'
import { type Address, CHUNK_SIZE, type Chunk, type ChunkSink, makeChunk, SPAN_SIZE } from './chunk.js'

const BRANCHES = CHUNK_SIZE / 32
const NOTHING = zeros(0)

export interface Subtree {
  address: Address
  size: number
}

const recentFirstChunks = new Map<number | undefined, Chunk>()

/** Every page of a site begins with the same chunk, and comparing is far cheaper than hashing. */
function firstChunk(payload: Uint8Array): Chunk {
  const recent = recentFirstChunks.get(payload[0])
  const chunk = recent && sameBytes(recent.data.subarray(SPAN_SIZE), payload) ? recent : makeChunk(payload)
  recentFirstChunks.set(payload[0], chunk)
  return chunk
}

/** Splits a stream into Swarm's chunk tree, without erasure coding, holding one chunk per level. */
export class FileWriter {
  private readonly levels: Subtree[][] = []
  private tail: Uint8Array = NOTHING

  constructor(private readonly sink: ChunkSink) {}

  write(bytes: Uint8Array): this {
    // The caller may reuse its buffer, so what is held back is copied: not into Node's pool, all of which it would keep.
    this.tail = new Uint8Array(this.writeFullChunks(bytes))
    return this
  }

  /** Returns the bytes that are left over. */
  private writeFullChunks(bytes: Uint8Array): Uint8Array {
    const data = this.tail.length > 0 ? concat([this.tail, bytes]) : bytes
    let at = 0
    for (; at + CHUNK_SIZE <= data.length; at += CHUNK_SIZE) this.leaf(data.subarray(at, at + CHUNK_SIZE))
    return data.subarray(at)
  }

  /** Appends a full chunk that is already stored. Only valid on a chunk boundary. */
  reuse(address: Address): void {
    if (this.tail.length > 0) throw new Error('A chunk can only be reused on a chunk boundary')
    this.add(0, { address, size: CHUNK_SIZE })
  }

  end(bytes: Uint8Array = NOTHING): Subtree {
    const rest = this.writeFullChunks(bytes)
    if (rest.length > 0 || this.levels.length === 0) this.leaf(rest)
    let carried: Subtree[] = []
    for (const level of this.levels) {
      const children = [...level, ...carried]
      // A lone reference moves up as it is: Bee never wraps one in a chunk of its own.
      carried = children.length > 1 ? [this.join(children)] : children
    }
    return carried[0] as Subtree
  }

  private leaf(payload: Uint8Array): void {
    const chunk =
      this.levels.length === 0 && payload.length === CHUNK_SIZE ? firstChunk(payload) : makeChunk(payload)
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

const scratch = roomFor(1 << 20)

/** Valid until the next call. `bytesOf` takes twice as long, since it measures the text first. */
export const utf8 = (text: string): Bytes =>
  text.length * 3 > scratch.length ? bytesOf(text) : scratch.subarray(0, writeText(scratch, text, 0))

export function writeFile(sink: ChunkSink, content: Uint8Array | string): Address {
  const bytes = typeof content === 'string' ? utf8(content) : content
  if (bytes.length > CHUNK_SIZE) return new FileWriter(sink).end(bytes).address
  const chunk = makeChunk(bytes)
  sink.put(chunk)
  return chunk.address
}

export async function writeStream(sink: ChunkSink, stream: AsyncIterable<Uint8Array>): Promise<Subtree> {
  const writer = new FileWriter(sink)
  for await (const bytes of stream) writer.write(bytes)
  return writer.end()
}
