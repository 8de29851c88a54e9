import { gcm } from '@noble/ciphers/aes.js'
import { secp256k1 } from '@noble/curves/secp256k1.js'
import { hmac } from '@noble/hashes/hmac.js'
import { sha256 } from '@noble/hashes/sha2.js'
import { bytesOf, concat } from '#base/bytes'
import { type SecretTools, TAG_BYTES } from './secrets.js'

const tools: SecretTools<Uint8Array> = {
  publicKeyOf: (secret) => secp256k1.getPublicKey(secret, false),
  hmacSha256: (key, message) => hmac(sha256, key, bytesOf(message)),
  // noble has the tag last.
  encrypt(key, nonce, plain) {
    const encrypted = gcm(key, nonce).encrypt(plain)
    return concat([encrypted.subarray(-TAG_BYTES), encrypted.subarray(0, -TAG_BYTES)])
  },
  decrypt: (key, nonce, encrypted) =>
    gcm(key, nonce).decrypt(concat([encrypted.subarray(TAG_BYTES), encrypted.subarray(0, TAG_BYTES)])),
}

export const { publicKeyOf, hmacSha256, encrypt, decrypt } = tools
