import { type Bytes, concat, zeros } from '#base/bytes'
import { mapLimited } from '../../base/concurrency.js'
import { toHex } from '../../base/hex.js'
import { type Address, CHUNK_SIZE, type ChunkSource, SPAN_SIZE } from './chunk.js'
import { invalid } from './errors.js'
import type { Subtree } from './file-writer.js'

/** Data references in a full intermediate chunk, by Bee's redundancy level. Parity references follow them. */
const BRANCHES_BY_LEVEL = [128, 119, 107, 97, 39]
const PARALLEL_READS = 8

/** One chunk of a file: bytes if it is a leaf, children otherwise. */
export interface FileNode {
  size: number
  bytes: Bytes
  children: Subtree[]
}

export function parseFileNode(data: Bytes): FileNode {
  const top = data[7] as number
  const branches = BRANCHES_BY_LEVEL[top > 0x80 ? top - 0x80 : 0]
  if (branches === undefined || (top > 0 && top <= 0x80) || data[6] !== 0) {
    throw invalid('a chunk claims an impossible size')
  }
  let size = 0
  for (let at = 5; at >= 0; at--) size = size * 256 + (data[at] as number)
  if (size <= CHUNK_SIZE) return { size, bytes: payloadOf(data, size), children: [] }

  let unit = CHUNK_SIZE
  while (unit * branches < size) unit *= branches
  const count = Math.ceil(size / unit)
  const references = payloadOf(data, count * 32)
  const children = Array.from({ length: count }, (_, i) => ({
    address: toHex(references, i * 32, i * 32 + 32),
    size: Math.min(unit, size - i * unit),
  }))
  return { size, bytes: zeros(0), children }
}

/** Trailing zeros do not count towards a chunk's hash, so only the span says how long the payload is. */
function payloadOf(data: Bytes, length: number): Bytes {
  const payload = data.subarray(SPAN_SIZE, SPAN_SIZE + length)
  return payload.length === length ? payload : concat([payload, zeros(length - payload.length)])
}

export async function openFile(source: ChunkSource, address: Address): Promise<FileNode> {
  return parseFileNode(await source.get(address))
}

export async function openChild(source: ChunkSource, child: Subtree): Promise<FileNode> {
  const node = await openFile(source, child.address)
  if (node.size !== child.size) throw invalid(`chunk ${child.address} is not the size that its parent claims`)
  return node
}

/** The bytes from `start` up to, not including, `end`, in order, holding one level of chunks at a time. */
export async function* streamFile(
  source: ChunkSource,
  node: FileNode,
  start = 0,
  end = node.size,
): AsyncGenerator<Bytes> {
  const unit = node.children[0]?.size
  if (unit === undefined) {
    yield node.bytes.subarray(start, end)
    return
  }
  const first = Math.floor(start / unit)
  const wanted = node.children.slice(first, Math.ceil(end / unit))
  const children = await mapLimited(wanted, PARALLEL_READS, (child) => openChild(source, child))
  const range = (i: number) => [Math.max(0, start - (first + i) * unit), end - (first + i) * unit] as const
  if (unit === CHUNK_SIZE) {
    yield concat(children.map((child, i) => child.bytes.subarray(...range(i))))
    return
  }
  for (const [i, child] of children.entries()) yield* streamFile(source, child, ...range(i))
}

/** Up to `length` bytes, of no more than a chunk, from the start of a file. */
export async function readStart(source: ChunkSource, node: FileNode, length: number): Promise<Bytes> {
  const [first] = node.children
  return first ? readStart(source, await openChild(source, first), length) : node.bytes.subarray(0, length)
}

/** A whole file. `limit` is checked against the size that the root claims, before anything else is fetched. */
export async function readFile(source: ChunkSource, address: Address, limit: number): Promise<Bytes> {
  const root = await openFile(source, address)
  if (root.size > limit) throw invalid(`a file of ${root.size} bytes is over the limit of ${limit}`)
  if (root.children.length === 0) return root.bytes
  const parts: Bytes[] = []
  for await (const part of streamFile(source, root)) parts.push(part)
  return parts.length === 1 ? (parts[0] as Bytes) : concat(parts)
}

/** The addresses of a file's data chunks, in order. Only intermediate chunks are fetched. */
export async function leafAddresses(source: ChunkSource, file: Subtree): Promise<Address[]> {
  if (file.size <= CHUNK_SIZE) return [file.address]
  const { children } = await openChild(source, file)
  return (await mapLimited(children, PARALLEL_READS, (child) => leafAddresses(source, child))).flat()
}
