import { type Bytes, roomFor } from '#base/bytes'
import { isHex } from '../../base/hex.js'
import { bmtHash } from './bmt.js'

export const CHUNK_SIZE = 4096
export const SPAN_SIZE = 8

/** 32 bytes in lower-case hex. */
export type Address = string

export const ZERO_ADDRESS: Address = '0'.repeat(64)

/** `data` is what travels: the span, then the payload. */
export interface Chunk {
  address: Address
  data: Bytes
}

export interface ChunkSource {
  /** The verified data of a content chunk. Throws a SwarmError when it cannot be had. */
  get(address: Address): Promise<Bytes>
}

export interface ChunkSink {
  put(chunk: Chunk): void
}

export type ChunkStore = ChunkSource & ChunkSink

/** For working out an address without keeping anything. */
export const nowhere: ChunkSink = { put() {} }

export const isAddress = (text: string): boolean => isHex(text, 32)

export function makeChunk(payload: Uint8Array, span = payload.length): Chunk {
  const data = roomFor(SPAN_SIZE + payload.length)
  for (let at = 0, left = span; at < SPAN_SIZE; at++, left = Math.floor(left / 256)) data[at] = left % 256
  data.set(payload, SPAN_SIZE)
  return { address: bmtHash(data), data }
}

/** The chunk that these bytes are, if they have a chunk's length. */
export function parseChunk(data: Bytes): Chunk | undefined {
  if (data.length < SPAN_SIZE || data.length > SPAN_SIZE + CHUNK_SIZE) return undefined
  return { address: bmtHash(data), data }
}
