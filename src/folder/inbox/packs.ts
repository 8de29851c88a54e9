/** The chunks of one waiting item. A pack is their count (2 bytes), each one's address (32) and length (2), then their data. */

import { type Bytes, concat, zeros } from '#base/bytes'
import { sha256Hex } from '#base/crypto'
import { disk } from '#base/disk'
import { join } from '#base/paths'
import { viewOf } from '../../base/bytes.js'
import { codeOf } from '../../base/errors.js'
import { isHex, toHex, unhex } from '../../base/hex.js'
import { type Address, type Chunk, type ChunkSource, parseChunk } from '../../swarm/chunks/chunk.js'

const ROW = 34

export class Packs {
  private places?: Map<Address, { file: string; at: number; length: number }>

  constructor(private readonly dir: string) {}

  private get files(): string[] {
    return disk.names(this.dir).flatMap((name) => (isHex(name, 8) ? join(this.dir, name) : []))
  }

  private get index() {
    if (this.places) return this.places
    this.places = new Map()
    for (const file of this.files) {
      const rows = disk.peek(file, (read, size) =>
        size < 2 ? zeros(0) : read(2, ROW * viewOf(read(0, 2)).getUint16(0)),
      )
      for (let [row, at] = [0, 2 + rows.length]; row + ROW <= rows.length; row += ROW) {
        const length = viewOf(rows).getUint16(row + 32)
        this.places.set(toHex(rows, row, row + 32), { file, at, length })
        at += length
      }
    }
    return this.places
  }

  get bytes(): number {
    return this.files.reduce((sum, file) => sum + (disk.factsOf(file)?.size ?? 0), 0)
  }

  has(address: Address): boolean {
    return this.index.has(address)
  }

  /** One that is damaged, or has just been deleted, is not there. */
  get(address: Address): Bytes | undefined {
    try {
      const place = this.index.get(address)
      const data = place && disk.peek(place.file, (read) => read(place.at, place.length))
      return data && parseChunk(data)?.address === address ? data : undefined
    } catch (error) {
      if (codeOf(error) === 'ENOENT') return undefined
      throw error
    }
  }

  /** These, and else what `others` has. */
  over(others: ChunkSource): ChunkSource {
    return { get: async (address) => this.get(address) ?? others.get(address) }
  }

  add(chunks: Chunk[]): void {
    const head = zeros(2 + ROW * chunks.length)
    viewOf(head).setUint16(0, chunks.length)
    for (const [i, { address, data }] of chunks.entries()) {
      head.set(unhex(address), 2 + ROW * i)
      viewOf(head).setUint16(2 + ROW * i + 32, data.length)
    }
    disk.replace(
      join(this.dir, sha256Hex(head).slice(0, 16)),
      concat([head, ...chunks.map(({ data }) => data)]),
    )
    this.places = undefined
  }

  remove(): void {
    disk.remove(this.dir)
  }
}
