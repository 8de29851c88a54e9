/** Hashes and chance, as `#base/crypto`. A browser's own are asynchronous, so there they come from noble. */

export interface CryptoTools<B extends Uint8Array> {
  sha256(data: Uint8Array | string): B
  sha256Hex(data: Uint8Array | string): string
  randomBytes(length: number): B
  randomHex(bytes: number): string
}
