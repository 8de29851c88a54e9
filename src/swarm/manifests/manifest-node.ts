/*
 * One node of a Mantaray trie, in Bee's format:
 *
 *   key (32) | version (31) | reference size (1) | entry | fork bitmap (32) | forks
 *   fork: type (1) | prefix length (1) | prefix (30) | child reference | metadata
 *
 * Whether a node has a value, and the value's metadata, are recorded in the parent's fork. The trie
 * splits paths by byte, so prefixes are "binary strings" here: one character for each UTF-8 byte.
 */
import {
  type Bytes,
  byteLength,
  bytesOf,
  copyOf,
  roomFor,
  sameBytes,
  stringOf,
  viewOf,
  writeText,
} from '#base/bytes'
import { toHex } from '../../base/hex.js'
import { type Address, ZERO_ADDRESS } from '../chunks/chunk.js'
import { invalid } from '../chunks/errors.js'
import { keccak256 } from '../chunks/keccak.js'

export const MAX_PREFIX = 30
const VERSION = keccak256(bytesOf('mantaray:0.2')).subarray(0, 31)
const [VALUE, EDGE, SEPARATOR, METADATA] = [2, 4, 8, 16]
const NEWLINE = 10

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

const isAscii = (text: string) => byteLength(text) === text.length

export const toBinary = (path: string): string => (isAscii(path) ? path : stringOf(bytesOf(path), 'latin1'))

export const fromBinary = (path: string): string => stringOf(bytesOf(path, 'latin1'))

export function encodeNode({ entry, forks }: ManifestNode): Bytes {
  const reference = entry === '' && forks.length > 0 ? ZERO_ADDRESS : entry
  const bitmap = 64 + reference.length / 2
  const jsons = forks.map(({ metadata }) => metadata && goJson(metadata))
  const size = jsons.reduce((sum, json) => sum + 64 + paddedSize(json), bitmap + 32)
  const node = roomFor(size).fill(0)
  node.set(VERSION, 32)
  node[63] = reference.length / 2
  writeText(node, reference, 64, 'hex')
  let at = bitmap + 32
  for (const [i, fork] of forks.entries()) {
    const byte = fork.prefix.charCodeAt(0)
    ;(node[bitmap + (byte >> 3)] as number) |= 1 << (byte & 7)
    at = writeFork(node, at, fork, jsons[i])
  }
  return node
}

/** With its two bytes of length. Bee pads to a multiple of 32, and adds a whole block to an exact multiple above 32. */
function paddedSize(json?: string): number {
  if (!json) return 0
  const length = byteLength(json) + 2
  return length <= 32 ? 32 : length + 32 - (length % 32)
}

/** Returns where the fork ends. */
function writeFork(
  node: Bytes,
  at: number,
  { prefix, child, hasValue, hasForks }: Fork,
  json?: string,
): number {
  // Bee's separator bit depends on insertion order and no reader uses it. Here it follows from the prefix.
  const separator = prefix.indexOf('/') > 0
  node[at] =
    (hasValue ? VALUE : 0) | (hasForks ? EDGE : 0) | (separator ? SEPARATOR : 0) | (json ? METADATA : 0)
  node[at + 1] = prefix.length
  writeText(node, prefix, at + 2, 'latin1')
  writeText(node, child, at + 32, 'hex')
  const padded = paddedSize(json)
  if (json) {
    if (padded - 2 > 0xffff) throw new RangeError('The metadata is too long for a manifest')
    node[at + 64] = (padded - 2) >> 8
    node[at + 65] = (padded - 2) & 255
    node.fill(NEWLINE, at + 66 + writeText(node, json, at + 66), at + 64 + padded)
  }
  return at + 64 + padded
}

/** JSON as Go writes it: keys sorted, and the characters that matter in HTML escaped. */
export function goJson(metadata: Metadata): string {
  const keys = Object.keys(metadata)
  const isSorted = keys.every((key, i) => i === 0 || (keys[i - 1] as string) < key)
  return JSON.stringify(metadata, isSorted ? null : keys.sort()).replace(
    /[<>&\u2028\u2029]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  )
}

export function decodeNode(stored: Bytes): ManifestNode {
  const data = copyOf(stored)
  for (let i = 32; i < data.length; i++) (data[i] as number) ^= data[i % 32] as number
  if (data.length < 96 || !sameBytes(data.subarray(32, 63), VERSION))
    throw invalid('the data is not a manifest')
  const referenceSize = data[63]
  if (referenceSize === 0) return { entry: '', forks: [] }
  if (referenceSize !== 32) throw invalid('the manifest is encrypted or has references of an unknown size')

  let at = 64
  const take = (length: number) => {
    if (at + length > data.length) throw invalid('a manifest node is cut short')
    at += length
    return data.subarray(at - length, at)
  }
  const entry = toHex(take(32))
  const bitmap = take(32)
  const forks: Fork[] = []
  for (let byte = 0; byte < 256; byte++) {
    if (!((bitmap[byte >> 3] as number) & (1 << (byte & 7)))) continue
    const fork = take(64)
    const [type, length] = [fork[0] as number, fork[1] as number]
    if (length === 0 || length > MAX_PREFIX || fork[2] !== byte) throw invalid('a manifest fork is malformed')
    forks.push({
      prefix: stringOf(fork, 'latin1', 2, 2 + length),
      child: toHex(fork, 32, 64),
      hasValue: (type & VALUE) !== 0,
      hasForks: (type & EDGE) !== 0,
      metadata: type & METADATA ? decodeMetadata(take(viewOf(take(2)).getUint16(0))) : undefined,
    })
  }
  return { entry, forks }
}

function decodeMetadata(bytes: Bytes): Metadata | undefined {
  if (bytes.length === 0) return undefined
  try {
    const parsed = JSON.parse(stringOf(bytes))
    const isMap = typeof parsed === 'object' && !Array.isArray(parsed)
    if (isMap && Object.values(parsed).every((value) => typeof value === 'string')) return parsed
  } catch {
    // Reported below, like any other shape that is not a map of strings.
  }
  throw invalid('manifest metadata is not a JSON map of strings')
}
