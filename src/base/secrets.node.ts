import { createCipheriv, createDecipheriv, createECDH, createHmac } from 'node:crypto'
import { type SecretTools, TAG_BYTES } from './secrets.js'

const tools: SecretTools<Buffer> = {
  // OpenSSL is ten times as quick at this as noble, but cannot sign the way that Swarm needs.
  publicKeyOf(secret) {
    const curve = createECDH('secp256k1')
    curve.setPrivateKey(secret)
    return curve.getPublicKey()
  },
  hmacSha256: (key, message) => createHmac('sha256', key).update(message).digest(),
  encrypt(key, nonce, plain) {
    const cipher = createCipheriv('aes-256-gcm', key, nonce)
    const parts = [cipher.update(plain), cipher.final()]
    return Buffer.concat([cipher.getAuthTag(), ...parts])
  },
  decrypt(key, nonce, encrypted) {
    const decipher = createDecipheriv('aes-256-gcm', key, nonce, { authTagLength: TAG_BYTES })
    decipher.setAuthTag(encrypted.subarray(0, TAG_BYTES))
    return Buffer.concat([decipher.update(encrypted.subarray(TAG_BYTES)), decipher.final()])
  },
}

export const { publicKeyOf, hmacSha256, encrypt, decrypt } = tools
