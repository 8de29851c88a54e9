import { keccak256 } from './keccak.js'

const tree = Buffer.alloc(4096)

/** Swarm's binary Merkle tree hash of a span followed by up to 4096 bytes, which are padded with zeros. */
export function bmtHash(data: Uint8Array): string {
  tree.fill(0).set(data.subarray(8))
  for (let width = 4096; width > 32; width /= 2) {
    for (let at = 0; at < width; at += 64) tree.set(keccak256(tree.subarray(at, at + 64)), at / 2)
  }
  return keccak256(data.subarray(0, 8), tree.subarray(0, 32)).toString('hex')
}
