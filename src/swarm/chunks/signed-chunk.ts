import { type Bytes, concat } from '#base/bytes'
import { toHex, unhex } from '../../base/hex.js'
import { type Address, type Chunk, parseChunk } from './chunk.js'
import { keccak256 } from './keccak.js'
import { type Owner, recoverOwner, type Signer } from './signer.js'

/** A single-owner chunk. `data` is the identifier (32), the signature (65), then the wrapped chunk. */
export interface SignedChunk extends Chunk {
  owner: Owner
  id: Bytes
  signature: Bytes
  wrapped: Chunk
}

export function signedAddress(id: Uint8Array, owner: Owner): Address {
  return toHex(keccak256(id, unhex(owner)))
}

export function signChunk(signer: Signer, id: Bytes, wrapped: Chunk): SignedChunk {
  const signature = signer.sign(concat([id, unhex(wrapped.address)]))
  const data = concat([id, signature, wrapped.data])
  return { address: signedAddress(id, signer.owner), data, owner: signer.owner, id, signature, wrapped }
}

/** Takes the owner on trust: only for data that was verified when it was stored. */
export function splitSignedChunk(data: Bytes, owner: Owner): SignedChunk | undefined {
  const [id, signature, wrapped] = [
    data.subarray(0, 32),
    data.subarray(32, 97),
    parseChunk(data.subarray(97)),
  ]
  return wrapped && { address: signedAddress(id, owner), data, owner, id, signature, wrapped }
}

/** The chunk, if its signature belongs to `address`. */
export function verifySignedChunk(data: Bytes, address: Address): SignedChunk | undefined {
  const wrapped = parseChunk(data.subarray(97))
  const message = wrapped && concat([data.subarray(0, 32), unhex(wrapped.address)])
  const owner = message && recoverOwner(message, data.subarray(32, 97))
  const chunk = owner ? splitSignedChunk(data, owner) : undefined
  return chunk?.address === address ? chunk : undefined
}
