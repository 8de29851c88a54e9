/** JSON that only one key can read: a nonce (12 bytes), an authentication tag (16), then AES-256-GCM. */
import { type Bytes, bytesOf, concat, stringOf } from '#base/bytes'
import { decrypt, encrypt } from '#base/secrets'
import type { Signer } from '../../swarm/chunks/signer.js'

const keyFor = (signer: Signer, purpose: string) => signer.tag(`waggle ${purpose} 1`)

/** The same value always gives the same bytes, so that publishing it again changes nothing. */
export function seal(signer: Signer, purpose: string, value: unknown): Bytes {
  const json = JSON.stringify(value)
  const nonce = signer.tag(`waggle ${purpose} nonce ${json}`).subarray(0, 12)
  return concat([nonce, encrypt(keyFor(signer, purpose), nonce, bytesOf(json))])
}

/** `undefined` if it was sealed with another key, or is damaged. */
export function unseal(signer: Signer, purpose: string, bytes: Uint8Array): unknown {
  try {
    return JSON.parse(stringOf(decrypt(keyFor(signer, purpose), bytes.subarray(0, 12), bytes.subarray(12))))
  } catch {
    return undefined
  }
}
