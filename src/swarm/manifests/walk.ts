import { forEachLimited } from '../../base/concurrency.js'
import { type Address, CHUNK_SIZE, type ChunkSource, ZERO_ADDRESS } from '../chunks/chunk.js'
import { unlessLost } from '../chunks/errors.js'
import { openFile } from '../chunks/file-reader.js'
import { checkPathLength, Manifest, type ManifestEntry } from './manifest.js'
import { type Fork, fromBinary } from './manifest-node.js'
import { LINKED } from './website.js'

const PARALLEL = 16

/** Below this, finding a file's earlier version takes about as many requests as it could save. */
const COMPARE_FROM = 8 * CHUNK_SIZE

/** What has become of an old version does not matter. At worst something is sent again. */
const before = <T>(reading: Promise<T>) => reading.catch(unlessLost)

interface WalkOptions {
  base?: Address
  onFault?(address: Address, error: unknown): void
  seen?: Set<Address>
}

export interface SiteParts {
  /** Manifest nodes. Like files, they may be trees of chunks. */
  nodes: Address[]
  files: { path: string; ref: Address; linked: boolean }[]
}

/**
 * The nodes and files of the site at `root`, less those that the site at `base` has at the same path.
 * Subtrees that the two share are never opened, so the work follows the size of the change.
 * A node that cannot be read is thrown, or listed and handed to `onFault`. Nodes in `seen` are passed over, and the rest added.
 */
export async function siteParts(
  source: ChunkSource,
  root: Address,
  { base, onFault, seen }: WalkOptions = {},
): Promise<SiteParts> {
  const [site, old] = [new Manifest(source, root), new Manifest(source, base)]
  const parts: SiteParts = { nodes: [], files: [] }

  type Step = { address: Address; path: string; fork?: Fork }
  let level: Step[] = root === base ? [] : [{ address: root, path: '' }]
  while (level.length > 0) {
    const below: Step[] = []
    await forEachLimited(level, PARALLEL, async ({ address, path, fork }) => {
      checkPathLength(path)
      const previous = base && fork ? await before(old.forkAt(path)) : undefined
      const sameRole = previous?.metadata?.[LINKED] === fork?.metadata?.[LINKED]
      if ((previous?.child === address && sameRole) || seen?.has(address)) return
      seen?.add(address)
      parts.nodes.push(address)
      const node = await site
        .node(address)
        .catch((error) => (onFault ? onFault(address, error) : Promise.reject(error)))
      if (!node) return
      if (fork?.hasValue && node.entry !== '' && node.entry !== ZERO_ADDRESS) {
        parts.files.push({ path: fromBinary(path), ref: node.entry, linked: !!fork.metadata?.[LINKED] })
      }
      for (const next of node.forks) below.push({ address: next.child, path: path + next.prefix, fork: next })
    })
    level = below
  }
  return parts
}

/** Adds every chunk of a file to `into`. Data chunks are named by their parents, and are not fetched. */
export async function addFileChunks(
  source: ChunkSource,
  address: Address,
  into: Set<Address>,
): Promise<void> {
  const { children } = await openFile(source, address)
  into.add(address)
  for (const child of children) {
    if (child.size <= CHUNK_SIZE) into.add(child.address)
    else await addFileChunks(source, child.address, into)
  }
}

/** Adds a file's chunks to `into`, less those that it shares with its earlier version in `old`. */
export async function addChangedChunks(
  old: Manifest,
  path: string,
  ref: Address,
  into: Set<Address>,
): Promise<void> {
  const { source } = old
  const [chunks, shared] = [new Set<Address>(), new Set<Address>()]
  const isLarge = (await openFile(source, ref)).size >= COMPARE_FROM
  const earlier = isLarge ? await before(earlierVersion(old, path)) : undefined
  // A linked file's chunks are paid for by somebody else.
  if (earlier && !earlier.metadata?.[LINKED]) await before(addFileChunks(source, earlier.ref, shared))
  await addFileChunks(source, ref, chunks)
  for (const address of chunks) if (!shared.has(address)) into.add(address)
}

/** The file at the same path or, for a name like `index-<hash>.bin`, with another hash. */
async function earlierVersion(old: Manifest, path: string): Promise<ManifestEntry | undefined> {
  const stem = /^(.*-)[0-9a-f]{8}\.\w+$/.exec(path)?.[1]
  return (await old.get(path)) ?? (stem ? (await old.entries(stem).next()).value?.[1] : undefined)
}
