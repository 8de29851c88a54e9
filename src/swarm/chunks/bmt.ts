import { copyOf } from '#base/bytes'
import { toHex } from '../../base/hex.js'
import { hashBlocks, hashShort, memory } from './keccak-pairs.js'

const LEVELS = 7

/** For each level, the hash of a subtree of zeros. With these, a short chunk costs only as much as it is long. */
const ZEROS = Array.from({ length: LEVELS }, (_, level) => {
  if (level === 0) memory.fill(0, 0, 32)
  memory.copyWithin(32, 0, 32)
  hashBlocks(1)
  return copyOf(memory.subarray(0, 32))
})

/** Swarm's binary Merkle tree hash of a span followed by up to 4096 bytes, which are padded with zeros. */
export function bmtHash(data: Uint8Array): string {
  const length = data.length - 8
  memory.set(data.subarray(8))
  let blocks = Math.max(1, Math.ceil(length / 64))
  memory.fill(0, length, blocks * 64)
  for (const zeros of ZEROS) {
    hashBlocks(blocks)
    if (blocks % 2 === 1) memory.set(zeros, blocks * 32)
    blocks = Math.ceil(blocks / 2)
  }
  memory.copyWithin(8, 0, 32)
  for (let i = 0; i < 8; i++) memory[i] = data[i] as number
  hashShort(40)
  return toHex(memory, 0, 32)
}
