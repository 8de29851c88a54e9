/*
 * One node of a Mantaray trie, in Bee's format:
 *
 *   key (32) | version (31) | reference size (1) | entry | fork bitmap (32) | forks
 *   fork: type (1) | prefix length (1) | prefix (30) | child reference | metadata
 *
 * Whether a node has a value, and the value's metadata, are recorded in the parent's fork. The trie
 * splits paths by byte, so prefixes are "binary strings" here: one character for each UTF-8 byte.
 */
import { type Address, ZERO_ADDRESS } from './chunk.js'
import { invalid } from './errors.js'
import { keccak256 } from './keccak.js'

export const MAX_PREFIX = 30
const VERSION = keccak256(Buffer.from('mantaray:0.2')).subarray(0, 31)
const [VALUE, EDGE, SEPARATOR, METADATA] = [2, 4, 8, 16]

export type Metadata = Readonly<Record<string, string>>

export interface Fork {
  prefix: string
  child: Address
  hasValue: boolean
  hasForks: boolean
  metadata?: Metadata
}

export interface ManifestNode {
  /** Empty in a node with reference size 0, which Bee writes for the `/` entry of a single-file upload. */
  entry: Address
  /** In byte order. */
  forks: Fork[]
}

const isAscii = (text: string) => Buffer.byteLength(text) === text.length

export const toBinary = (path: string): string =>
  isAscii(path) ? path : Buffer.from(path).toString('latin1')

export const fromBinary = (path: string): string => Buffer.from(path, 'latin1').toString()

export function encodeNode({ entry, forks }: ManifestNode): Buffer {
  const reference = entry === '' && forks.length > 0 ? ZERO_ADDRESS : entry
  const bitmap = 64 + reference.length / 2
  const head = Buffer.allocUnsafe(bitmap + 32).fill(0)
  head.set(VERSION, 32)
  head[63] = reference.length / 2
  head.write(reference, 64, 'hex')
  for (const { prefix } of forks) {
    const at = bitmap + (prefix.charCodeAt(0) >> 3)
    head[at] = head.readUInt8(at) | (1 << (prefix.charCodeAt(0) & 7))
  }
  return forks.length === 0 ? head : Buffer.concat([head, ...forks.map(encodeFork)])
}

function encodeFork({ prefix, child, hasValue, hasForks, metadata }: Fork): Buffer {
  const json = metadata && goJson(metadata)
  const length = json ? Buffer.byteLength(json) + 2 : 0
  // Bee pads to a multiple of 32, and adds a whole block to an exact multiple above 32.
  const padded = json ? (length <= 32 ? 32 : length + 32 - (length % 32)) : 0
  const fork = Buffer.allocUnsafe(64 + padded).fill(0, 0, 64)
  // Bee's separator bit depends on insertion order and no reader uses it. Here it follows from the prefix.
  const separator = prefix.indexOf('/') > 0
  fork[0] =
    (hasValue ? VALUE : 0) | (hasForks ? EDGE : 0) | (separator ? SEPARATOR : 0) | (json ? METADATA : 0)
  fork[1] = prefix.length
  fork.write(prefix, 2, 'latin1')
  fork.write(child, 32, 'hex')
  if (json) {
    fork.fill('\n', 64).writeUInt16BE(padded - 2, 64)
    fork.write(json, 66)
  }
  return fork
}

/** JSON as Go writes it: keys sorted, and the characters that matter in HTML escaped. */
export function goJson(metadata: Metadata): string {
  return JSON.stringify(metadata, Object.keys(metadata).sort()).replace(
    /[<>&\u2028\u2029]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  )
}

export function decodeNode(stored: Buffer): ManifestNode {
  const data = Buffer.from(stored.map((byte, i) => (i < 32 ? byte : byte ^ stored.readUInt8(i % 32))))
  if (data.length < 96 || !data.subarray(32, 63).equals(VERSION)) throw invalid('the data is not a manifest')
  const referenceSize = data.readUInt8(63)
  if (referenceSize === 0) return { entry: '', forks: [] }
  if (referenceSize !== 32) throw invalid('the manifest is encrypted or has references of an unknown size')

  let at = 64
  const take = (length: number) => {
    if (at + length > data.length) throw invalid('a manifest node is cut short')
    at += length
    return data.subarray(at - length, at)
  }
  const entry = take(32).toString('hex')
  const bitmap = take(32)
  const forks: Fork[] = []
  for (let byte = 0; byte < 256; byte++) {
    if (!(bitmap.readUInt8(byte >> 3) & (1 << (byte & 7)))) continue
    const fork = take(64)
    const [type, length] = [fork.readUInt8(0), fork.readUInt8(1)]
    if (length === 0 || length > MAX_PREFIX || fork[2] !== byte) throw invalid('a manifest fork is malformed')
    forks.push({
      prefix: fork.toString('latin1', 2, 2 + length),
      child: fork.toString('hex', 32, 64),
      hasValue: (type & VALUE) !== 0,
      hasForks: (type & EDGE) !== 0,
      metadata: type & METADATA ? decodeMetadata(take(take(2).readUInt16BE())) : undefined,
    })
  }
  return { entry, forks }
}

function decodeMetadata(bytes: Buffer): Metadata | undefined {
  if (bytes.length === 0) return undefined
  try {
    const parsed = JSON.parse(bytes.toString())
    const isMap = typeof parsed === 'object' && !Array.isArray(parsed)
    if (isMap && Object.values(parsed).every((value) => typeof value === 'string')) return parsed
  } catch {
    // Reported below, like any other shape that is not a map of strings.
  }
  throw invalid('manifest metadata is not a JSON map of strings')
}
