import { keccak_256 } from '@noble/hashes/sha3.js'

/** For the few hashes that are not a chunk's. Those go through bmt.ts. */
export const keccak256 = (...parts: Uint8Array[]): Buffer => Buffer.from(keccak_256(Buffer.concat(parts)))
