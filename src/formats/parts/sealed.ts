/** JSON that only one key can read: a nonce (12 bytes), an authentication tag (16), then AES-256-GCM. */
import { createCipheriv, createDecipheriv } from 'node:crypto'
import type { Signer } from '../../swarm/chunks/signer.js'

const keyFor = (signer: Signer, purpose: string) => signer.tag(`waggle ${purpose} 1`)

/** The same value always gives the same bytes, so that publishing it again changes nothing. */
export function seal(signer: Signer, purpose: string, value: unknown): Buffer {
  const json = JSON.stringify(value)
  const nonce = signer.tag(`waggle ${purpose} nonce ${json}`).subarray(0, 12)
  const cipher = createCipheriv('aes-256-gcm', keyFor(signer, purpose), nonce)
  const encrypted = Buffer.concat([cipher.update(json), cipher.final()])
  return Buffer.concat([nonce, cipher.getAuthTag(), encrypted])
}

/** `undefined` if it was sealed with another key, or is damaged. */
export function unseal(signer: Signer, purpose: string, bytes: Buffer): unknown {
  try {
    const decipher = createDecipheriv('aes-256-gcm', keyFor(signer, purpose), bytes.subarray(0, 12))
    decipher.setAuthTag(bytes.subarray(12, 28))
    return JSON.parse(String(Buffer.concat([decipher.update(bytes.subarray(28)), decipher.final()])))
  } catch {
    return undefined
  }
}
