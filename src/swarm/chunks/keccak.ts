import { keccak_256 } from '@noble/hashes/sha3.js'
import { hashShort, memory } from './keccak-pairs.js'

/** For the hashes that are not a chunk's. Those go through bmt.ts. Most are short, such as an update's address. */
export function keccak256(...parts: Uint8Array[]): Buffer {
  const bytes = Buffer.concat(parts)
  if (bytes.length >= 64) return Buffer.from(keccak_256(bytes))
  memory.set(bytes)
  hashShort(bytes.length)
  return Buffer.from(memory.subarray(0, 32))
}
