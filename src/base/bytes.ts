/**
 * Bytes in the engine, as `#base/bytes`. Its `Bytes` are buffers in Node, whose own conversions are several times as
 * quick, and plain arrays in a browser. So `String(bytes)` is no way to their text, and `slice` may or may not copy.
 */

export type Encoding = 'utf8' | 'latin1' | 'hex' | 'base64' | 'base64url'

export interface ByteTools<B extends Uint8Array> {
  zeros(length: number): B
  /** Quicker than `zeros`, for bytes that are all about to be written. */
  roomFor(length: number): B
  /** Text that is not in the encoding gives fewer bytes, and no error. */
  bytesOf(text: string, encoding?: Encoding): B
  /** A byte-order mark stays, and a fault in UTF-8 becomes U+FFFD. */
  stringOf(bytes: Uint8Array, encoding?: Encoding, start?: number, end?: number): string
  /** `bytesOf` into bytes that have room for it. Returns how many it wrote. */
  writeText(into: B, text: string, at: number, encoding?: Encoding): number
  /** In UTF-8. */
  byteLength(text: string): number
  /** In UTF-16. */
  codeUnits(text: string): Uint16Array
  isUtf8(bytes: Uint8Array): boolean
  /** The same memory. */
  asBytes(bytes: Uint8Array): B
  copyOf(bytes: ArrayLike<number>): B
  concat(parts: readonly Uint8Array[]): B
  sameBytes(a: Uint8Array, b: Uint8Array): boolean
  /** -1 if it is not there. */
  findBytes(bytes: Uint8Array, wanted: Uint8Array | string, from?: number): number
  crc32(data: Uint8Array | string): number
}

/** For numbers of more than one byte. */
export const viewOf = (bytes: Uint8Array): DataView =>
  new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength)
