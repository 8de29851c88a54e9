/** The files that `logo`, `icon` and `image` name. The homepage has a copy of each, for the admin's other machines. */
import { createHash } from 'node:crypto'
import { readFileSync, realpathSync, statSync } from 'node:fs'
import { join, relative, sep } from 'node:path'
import { BlogError } from '../../base/errors.js'
import { isPicturePath } from '../../formats/look.js'
import { contentTypeOf } from '../../post/content-types.js'
import { withoutLocation } from '../../post/location.js'
import type { Address, ChunkSource } from '../../swarm/chunks/chunk.js'
import { readFile } from '../../swarm/chunks/file-reader.js'
import { Manifest } from '../../swarm/manifests/manifest.js'
import type { Website } from '../../swarm/manifests/website.js'

export const MAX_PICTURE_BYTES = 5 << 20

/** By their paths in the blog's folder. */
export type Originals = ReadonlyMap<string, Buffer>

export const markOf = (bytes: Buffer): string => createHash('sha256').update(bytes).digest('hex').slice(0, 16)

/** As it may be published. */
export function checkedOriginal(name: string, bytes: Buffer): Buffer {
  if (bytes.length > MAX_PICTURE_BYTES)
    throw new BlogError(`${name} is larger than ${MAX_PICTURE_BYTES >> 20} MB. Save a smaller copy of it.`)
  return withoutLocation(bytes)
}

export function readOriginal(dir: string, path: string): Buffer | undefined {
  const file = join(dir, path)
  if (!statSync(file, { throwIfNoEntry: false })?.isFile()) return undefined
  if (!isPicturePath(relative(realpathSync(dir), realpathSync(file)).replaceAll(sep, '/')))
    throw new BlogError(`${path} is a link that leads out of the blog's pictures. Put a copy in its place.`)
  return checkedOriginal(path, readFileSync(file))
}

/** In base64, which no gateway can take for a page or a drawing that runs. */
const copyAt = (path: string) => `theme/pictures/${path}.base64`

export function publishOriginals(site: Website, originals: Originals): void {
  for (const [path, bytes] of originals)
    site.write(copyAt(path), bytes.toString('base64'), contentTypeOf('.txt'))
}

export async function publishedOriginals(
  source: ChunkSource,
  root: Address | undefined,
  paths: string[],
): Promise<Originals> {
  const [manifest, found] = [new Manifest(source, root), new Map<string, Buffer>()]
  for (const path of paths) {
    const copy = await manifest.get(copyAt(path))
    if (copy)
      found.set(path, Buffer.from(String(await readFile(source, copy.ref, MAX_PICTURE_BYTES * 2)), 'base64'))
  }
  return found
}
