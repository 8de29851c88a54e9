import type { Bytes } from '#base/bytes'
import type { Address, ChunkSource, ChunkStore } from './chunk.js'

/** Keeps what is put into it, and reads anything else from `below`, which gets none of it. */
export function inMemory(below: ChunkSource): ChunkStore {
  const chunks = new Map<Address, Bytes>()
  return {
    get: async (address) => chunks.get(address) ?? below.get(address),
    put: ({ address, data }) => void chunks.set(address, data),
  }
}
