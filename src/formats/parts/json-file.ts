import { type Bytes, stringOf } from '#base/bytes'
import { LIMITS } from '../../post/limits.js'
import type { Address, ChunkSource } from '../../swarm/chunks/chunk.js'
import { invalid } from '../../swarm/chunks/errors.js'
import { readFile } from '../../swarm/chunks/file-reader.js'
import type { Manifest } from '../../swarm/manifests/manifest.js'

export function parseJson(bytes: Bytes, what: string): unknown {
  try {
    return JSON.parse(stringOf(bytes))
  } catch {
    throw invalid(`${what} is not JSON`)
  }
}

export const readJson = async (source: ChunkSource, ref: Address, what: string): Promise<unknown> =>
  parseJson(await readFile(source, ref, LIMITS.jsonBytes), what)

/** `undefined` if the manifest has no such path. */
export async function readJsonAt(manifest: Manifest, path: string): Promise<unknown> {
  const entry = await manifest.get(path)
  return entry && readJson(manifest.source, entry.ref, path)
}
