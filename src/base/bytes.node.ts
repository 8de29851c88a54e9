import { isUtf8 as isWellFormed } from 'node:buffer'
import { crc32 as checksum } from 'node:zlib'
import type { ByteTools } from './bytes.js'

export { viewOf } from './bytes.js'
export type Bytes = Buffer

const asBuffer = (bytes: Uint8Array): Buffer =>
  bytes instanceof Buffer ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength)

const tools: ByteTools<Bytes> = {
  zeros: (length) => Buffer.alloc(length),
  roomFor: (length) => Buffer.allocUnsafe(length),
  writeText: (into, text, at, encoding) => into.write(text, at, encoding),
  bytesOf: (text, encoding) => Buffer.from(text, encoding),
  stringOf: (bytes, encoding, start, end) => asBuffer(bytes).toString(encoding, start, end),
  byteLength: (text) => Buffer.byteLength(text),
  codeUnits(text) {
    const { buffer, byteOffset } = Buffer.from(text, 'utf16le')
    return new Uint16Array(buffer, byteOffset, text.length)
  },
  isUtf8: isWellFormed,
  asBytes: asBuffer,
  copyOf: (bytes) => Buffer.from(bytes),
  concat: (parts) => Buffer.concat(parts),
  sameBytes: (a, b) => asBuffer(a).equals(b),
  findBytes: (bytes, wanted, from) => asBuffer(bytes).indexOf(wanted, from),
  crc32: (data) => checksum(data),
}

export const { zeros, bytesOf, stringOf, byteLength, codeUnits, isUtf8, asBytes, copyOf } = tools
export const { roomFor, writeText, concat, sameBytes, findBytes, crc32 } = tools
