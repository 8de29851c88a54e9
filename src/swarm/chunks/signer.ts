import { secp256k1 } from '@noble/curves/secp256k1.js'
import { type Bytes, bytesOf, concat, copyOf } from '#base/bytes'
import { hmacSha256, publicKeyOf } from '#base/secrets'
import { parseHex, toHex, unhex } from '../../base/hex.js'
import { keccak256 } from './keccak.js'

/** An Ethereum address: 20 bytes in lower-case hex, without 0x. */
export type Owner = string

// A table of multiples pays off after several signatures, and most commands make one.
secp256k1.Point.BASE.precompute(1)
const FEW_SIGNATURES = 3
let signatures = 0

const ownerOf = (publicKey: Uint8Array): Owner => toHex(keccak256(publicKey.subarray(1)), 12)

/** Swarm signs the way Ethereum's `personal_sign` signs the hash of the message. */
const digestOf = (message: Uint8Array) =>
  keccak256(bytesOf('\x19Ethereum Signed Message:\n32'), keccak256(message))

/** A private key. The secret is a private field, so that logging or serialising a Signer cannot show it. */
export class Signer {
  readonly #secret: Uint8Array
  readonly owner: Owner

  private constructor(secret: Uint8Array) {
    this.#secret = secret
    this.owner = ownerOf(publicKeyOf(secret))
  }

  static generate(): Signer {
    return new Signer(secp256k1.utils.randomSecretKey())
  }

  static fromHex(text: string): Signer | undefined {
    const secret = unhex(parseHex(text.trim(), 32) ?? '')
    return secp256k1.utils.isValidSecretKey(secret) ? new Signer(secret) : undefined
  }

  revealSecret(): Bytes {
    return copyOf(this.#secret)
  }

  /** r, s and v. The same message always gives the same bytes. */
  sign(message: Uint8Array): Bytes {
    if (signatures++ === FEW_SIGNATURES) secp256k1.Point.BASE.precompute(6)
    const signed = secp256k1.sign(digestOf(message), this.#secret, { prehash: false, format: 'recovered' })
    return concat([signed.subarray(1), Uint8Array.of(27 + (signed[0] ?? 0))])
  }

  /** A value that only the holder of this key can work out. */
  tag(message: string): Bytes {
    return hmacSha256(this.#secret, message)
  }
}

export function recoverOwner(message: Uint8Array, signature: Uint8Array): Owner | undefined {
  try {
    const parsed = secp256k1.Signature.fromBytes(signature.subarray(0, 64), 'compact')
    const point = parsed.addRecoveryBit((signature[64] ?? 0) - 27).recoverPublicKey(digestOf(message))
    return signature.length === 65 ? ownerOf(point.toBytes(false)) : undefined
  } catch {
    return undefined
  }
}

export const parseOwner = (text: string): Owner | undefined => parseHex(text, 20)
