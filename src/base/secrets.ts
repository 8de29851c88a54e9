/** Work with a secret key, as `#base/secrets`. A browser's own is asynchronous, so there it comes from noble. */

export interface SecretTools<B extends Uint8Array> {
  /** On secp256k1, uncompressed. */
  publicKeyOf(secret: Uint8Array): Uint8Array
  hmacSha256(key: Uint8Array, message: string): B
  /** AES-256-GCM: the tag (16 bytes), then what is encrypted. */
  encrypt(key: Uint8Array, nonce: Uint8Array, plain: Uint8Array): B
  /** Throws unless the tag is right. */
  decrypt(key: Uint8Array, nonce: Uint8Array, encrypted: Uint8Array): B
}

export const TAG_BYTES = 16
