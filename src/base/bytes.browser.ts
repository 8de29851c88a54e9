import { bytesToHex, hexToBytes } from '@noble/hashes/utils.js'
import type { ByteTools, Encoding } from './bytes.js'

export { viewOf } from './bytes.js'
export type Bytes = Uint8Array

const encoder = new TextEncoder()
const decoder = new TextDecoder('utf-8', { ignoreBOM: true })
const strictDecoder = new TextDecoder('utf-8', { fatal: true })

/** A TextDecoder takes "latin1" to mean Windows-1252. */
function toLatin1(bytes: Uint8Array): string {
  let text = ''
  for (let at = 0; at < bytes.length; at += 8192)
    text += String.fromCharCode(...bytes.subarray(at, at + 8192))
  return text
}

const fromLatin1 = (text: string) => new Uint8Array(text.length).map((_, i) => text.charCodeAt(i))

function fromBase64(text: string): Uint8Array {
  const digits = text
    .replace(/=.*|[^\w+/-]/gs, '')
    .replaceAll('-', '+')
    .replaceAll('_', '/')
  return fromLatin1(atob(digits.length % 4 === 1 ? digits.slice(0, -1) : digits))
}

const CODECS: Record<Encoding, [from: (text: string) => Uint8Array, to: (bytes: Uint8Array) => string]> = {
  utf8: [(text) => encoder.encode(text), (bytes) => decoder.decode(bytes)],
  latin1: [fromLatin1, toLatin1],
  hex: [(text) => hexToBytes(/^(?:[0-9a-f]{2})*/i.exec(text)?.[0] ?? ''), bytesToHex],
  base64: [fromBase64, (bytes) => btoa(toLatin1(bytes))],
  base64url: [
    fromBase64,
    (bytes) => btoa(toLatin1(bytes)).replaceAll('+', '-').replaceAll('/', '_').replace(/=+$/, ''),
  ],
}

const CRC_STEPS = new Uint32Array(256).map((_, byte) => {
  let crc = byte
  for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0)
  return crc
})

const encoded = (data: Uint8Array | string) => (typeof data === 'string' ? encoder.encode(data) : data)

const tools: ByteTools<Bytes> = {
  zeros: (length) => new Uint8Array(length),
  roomFor: (length) => new Uint8Array(length),
  writeText(into, text, at, encoding = 'utf8') {
    if (encoding === 'utf8') return encoder.encodeInto(text, into.subarray(at)).written
    const bytes = CODECS[encoding][0](text)
    into.set(bytes, at)
    return bytes.length
  },
  bytesOf: (text, encoding = 'utf8') => CODECS[encoding][0](text),
  stringOf: (bytes, encoding = 'utf8', start, end) => CODECS[encoding][1](bytes.subarray(start, end)),
  byteLength: (text) => encoder.encode(text).length,
  codeUnits(text) {
    const units = new Uint16Array(text.length)
    for (let i = 0; i < text.length; i++) units[i] = text.charCodeAt(i)
    return units
  },
  isUtf8(bytes) {
    try {
      strictDecoder.decode(bytes)
      return true
    } catch {
      return false
    }
  },
  asBytes: (bytes) => bytes,
  copyOf: (bytes) => new Uint8Array(bytes),
  concat(parts) {
    const whole = new Uint8Array(parts.reduce((length, part) => length + part.length, 0))
    let at = 0
    for (const part of parts) {
      whole.set(part, at)
      at += part.length
    }
    return whole
  },
  sameBytes(a, b) {
    if (a.length !== b.length) return false
    for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false
    return true
  },
  findBytes(bytes, wanted, from = 0) {
    const needle = encoded(wanted)
    const [first] = needle
    if (first === undefined) return Math.min(from, bytes.length)
    for (let at = bytes.indexOf(first, from); at >= 0; at = bytes.indexOf(first, at + 1))
      if (needle.every((byte, i) => bytes[at + i] === byte)) return at
    return -1
  },
  crc32: (data) =>
    ~encoded(data).reduce((crc, byte) => (crc >>> 8) ^ (CRC_STEPS[(crc ^ byte) & 255] as number), -1) >>> 0,
}

export const { zeros, bytesOf, stringOf, byteLength, codeUnits, isUtf8, asBytes, copyOf } = tools
export const { roomFor, writeText, concat, sameBytes, findBytes, crc32 } = tools
