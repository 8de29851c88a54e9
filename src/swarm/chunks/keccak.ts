import { keccak_256 } from '@noble/hashes/sha3.js'
import { asBytes, type Bytes, concat, copyOf } from '#base/bytes'
import { hashShort, memory } from './keccak-pairs.js'

/** For the hashes that are not a chunk's. Those go through bmt.ts. Most are short, such as an update's address. */
export function keccak256(...parts: Uint8Array[]): Bytes {
  const bytes = concat(parts)
  if (bytes.length >= 64) return asBytes(keccak_256(bytes))
  memory.set(bytes)
  hashShort(bytes.length)
  return copyOf(memory.subarray(0, 32))
}
