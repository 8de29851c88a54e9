/*
 * Applies a set of changes to a manifest, and writes only the nodes on the changed paths.
 *
 * The result is canonical, so its root depends on the entries alone: a node exists only where a path
 * ends or branches, and an edge longer than 30 bytes is cut into a chain from its start. To keep that
 * simple, editing works on whole edges of any length. A stored chain is joined into one edge before it
 * is touched (`unchain`), and an edge is cut again when its parent is written (`chain`).
 */
import { type Address, type ChunkSink, ZERO_ADDRESS } from '../chunks/chunk.js'
import { writeFile } from '../chunks/file-writer.js'
import { checkPathLength, type Manifest, type ManifestEntry } from './manifest.js'
import { encodeNode, type Fork, MAX_PREFIX, toBinary } from './manifest-node.js'

/** A fork whose prefix may be of any length. `whole` says that it is known not to continue in a chain. */
type Edge = Fork & { whole?: true }
type Change = readonly [path: string, entry: ManifestEntry | undefined]

/** `undefined` removes a path. Returns the new root. */
export async function editManifest(
  base: Manifest,
  sink: ChunkSink,
  edits: ReadonlyMap<string, ManifestEntry | undefined>,
): Promise<Address> {
  const changes = [...edits].map(([path, entry]): Change => [toBinary(path), entry])
  for (const [path] of changes) {
    if (path === '') throw new Error('A manifest path cannot be empty')
    checkPathLength(path)
  }
  changes.sort(([a], [b]) => (a < b ? -1 : 1))

  function write(entry: Address, edges: Edge[]): Address {
    return writeFile(sink, encodeNode({ entry, forks: edges.map(chain) }))
  }

  function chain(edge: Edge): Fork {
    if (edge.prefix.length <= MAX_PREFIX) return edge
    const child = write(ZERO_ADDRESS, [{ ...edge, prefix: edge.prefix.slice(MAX_PREFIX) }])
    return { prefix: edge.prefix.slice(0, MAX_PREFIX), child, hasValue: false, hasForks: true }
  }

  async function unchain(edge: Edge): Promise<Edge> {
    if (!edge.whole && !edge.hasValue && edge.prefix.length === MAX_PREFIX) {
      const { forks } = await base.node(edge.child)
      if (forks.length === 1) return prepend(edge.prefix, await unchain(forks[0] as Fork))
    }
    return { ...edge, whole: true }
  }

  /** The edges of one node after `changes`, whose paths all agree up to `depth` and go on from there. */
  async function editEdges(edges: Edge[], changes: Change[], depth: number): Promise<Edge[]> {
    const result = new Map<string, Edge | undefined>(edges.map((edge) => [edge.prefix.charAt(0), edge]))
    const edit = async ([byte, group]: [string, Change[]]) => {
      result.set(byte, await editEdge(result.get(byte), group, depth))
    }
    const groups = [...groupByByte(changes, depth)]
    // Stored nodes are worth fetching side by side. New subtrees are built in turn, to hold little memory.
    if (edges.length > 0) await Promise.all(groups.map(edit))
    else for (const group of groups) await edit(group)
    return [...result.values()]
      .filter((edge) => edge !== undefined)
      .sort((a, b) => (a.prefix < b.prefix ? -1 : 1))
  }

  async function editEdge(
    stored: Edge | undefined,
    changes: Change[],
    depth: number,
  ): Promise<Edge | undefined> {
    const old = stored && (await unchain(stored))
    const [first, last] = [changes[0] as Change, changes.at(-1) as Change]
    let prefix = commonPrefix(first[0].slice(depth), last[0].slice(depth))
    if (old) prefix = commonPrefix(prefix, old.prefix)

    let entry: ManifestEntry | undefined
    let edges: Edge[] = []
    const replaced = first[0].length === depth + prefix.length
    if (old && prefix !== old.prefix) {
      edges = [{ ...old, prefix: old.prefix.slice(prefix.length) }]
    } else if (old && (old.hasForks || !replaced)) {
      const node = await base.node(old.child)
      edges = node.forks
      if (old.hasValue) entry = { ref: node.entry, metadata: old.metadata }
    }
    if (replaced) entry = first[1]
    const deeper = replaced ? changes.slice(1) : changes
    if (deeper.length > 0) edges = await editEdges(edges, deeper, depth + prefix.length)

    if (!entry && edges.length < 2) return edges[0] && prepend(prefix, await unchain(edges[0]))
    const child = write(entry?.ref ?? ZERO_ADDRESS, edges)
    const metadata = Object.keys(entry?.metadata ?? {}).length > 0 ? entry?.metadata : undefined
    return { prefix, child, hasValue: !!entry, hasForks: edges.length > 0, metadata, whole: true }
  }

  const edges = base.root ? (await base.node(base.root)).forks : []
  return write(ZERO_ADDRESS, await editEdges(edges, changes, 0))
}

const prepend = (prefix: string, edge: Edge): Edge => ({ ...edge, prefix: prefix + edge.prefix })

function groupByByte(changes: Change[], depth: number): Map<string, Change[]> {
  const groups = new Map<string, Change[]>()
  for (const change of changes) {
    const byte = change[0].charAt(depth)
    if (!groups.get(byte)?.push(change)) groups.set(byte, [change])
  }
  return groups
}

function commonPrefix(a: string, b: string): string {
  let length = 0
  while (length < a.length && a[length] === b[length]) length++
  return a.slice(0, length)
}
