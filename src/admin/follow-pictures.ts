import { join } from 'node:path'
import { THEIRS } from '../author/sync/restore.js'
import type { Blog } from '../folder/blog.js'
import { replaceFile } from '../folder/files.js'
import { markOf, type Originals, readOriginal } from '../folder/look/originals.js'
import { picturePaths } from '../formats/look.js'

export const marksOf = (originals: Originals): Record<string, string> =>
  Object.fromEntries([...originals].map(([path, bytes]) => [path, markOf(bytes)]))

export const ownPictures = ({ dir, config }: Blog): Originals =>
  new Map(
    picturePaths(config).flatMap((path) => {
      const bytes = readOriginal(dir, path)
      return bytes ? [[path, bytes] as const] : []
    }),
  )

/**
 * Writes the homepage's pictures into the folder, and returns their paths. `base` has the marks that they had when this
 * folder last saw the homepage. A file that was changed here is never replaced.
 */
export function takePictures(blog: Blog, theirs: Originals, base: Record<string, string> = {}): string[] {
  const taken: string[] = []
  for (const [path, bytes] of theirs) {
    const ours = readOriginal(blog.dir, path)
    if (ours && (ours.equals(bytes) || markOf(bytes) === base[path])) continue
    if (!ours || markOf(ours) === base[path]) {
      replaceFile(join(blog.dir, path), bytes)
      taken.push(path)
    } else {
      replaceFile(join(blog.dir, path + THEIRS), bytes)
      blog.reporter.warn(`${path} differs from the published one, which is now in ${path}${THEIRS}.`)
    }
  }
  return taken
}
