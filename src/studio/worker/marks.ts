/** What a file in the blog's folder is known by. Photos are large, so that is worked out once for each state of it. */

import { sha256Hex } from '#base/crypto'
import { disk } from '#base/disk'
import { join } from '#base/paths'
import { storage } from '../../base/storage.browser.js'
import { isMarkdown } from '../../post/names.js'
import { padded } from '../../post/sniffing.js'
import { type Address, nowhere } from '../../swarm/chunks/chunk.js'
import { writeFile } from '../../swarm/chunks/file-writer.js'

/** The blog's folder, in the browser's storage. */
const DIR = '/blog'
export const FOLDER = { dir: DIR, sparse: true }

export interface Mark {
  hash: string
  /** What it would be on Swarm. */
  ref: Address
  size: number
  savedAt: number
}

const known = storage.table<Mark & { id: number }>('marks')

export const placeOf = (path: string): string => join(DIR, path)

/** The paths of the files below one of the blog's folders. */
export const filesBelow = (folder: string): string[] =>
  disk.below(placeOf(folder)).map((path) => path.slice(DIR.length + 1))

export function markOf(path: string): Mark | undefined {
  const facts = disk.factsOf(placeOf(path))
  if (facts?.kind !== 'file') return undefined
  if (known.get(path)?.id !== facts.id) {
    const { id, size, savedAt } = facts
    const bytes = disk.read(placeOf(path))
    const ref = writeFile(nowhere, isMarkdown(path) ? bytes : padded(bytes))
    known.set(path, { id, size, savedAt, hash: sha256Hex(bytes), ref })
  }
  return known.get(path)
}

export function forgetOldMarks(): void {
  for (const path of known.keys()) if (!disk.exists(placeOf(path))) known.delete(path)
}
