/** Writing published files into an author's folder. */

import { disk } from '#base/disk'
import { join } from '#base/paths'
import { downloadTo } from '../../folder/download.js'
import { type Revision, sameRevision } from '../../formats/journal.js'
import { isSafePath } from '../../post/names.js'
import type { Problem } from '../../problems/problem.js'
import { ProblemError } from '../../problems/problem-error.js'
import type { Address, ChunkSource } from '../../swarm/chunks/chunk.js'
import type { ContentFolder } from '../content/content-folder.js'
import type { Workspace } from './workspace.js'

/** The other machine's text is kept under this ending, which no post has. */
export const THEIRS = '.theirs'

/** Throws unless a file can be written there without leaving the folder, whatever the symlinks on the way. */
export function checkTarget(folder: ContentFolder, path: string): string {
  const target = join(folder.dir, path)
  if (
    !isSafePath(path) ||
    !folder.isInside(path) ||
    (disk.exists(target) && disk.ownFactsOf(target)?.kind !== 'file')
  )
    throw new ProblemError({ kind: 'inTheWay', file: folder.shown(path) })
  return target
}

export const restoreFile = async (source: ChunkSource, folder: ContentFolder, path: string, ref: Address) =>
  downloadTo(source, ref, checkTarget(folder, path))

interface Conflict {
  key: string
  path: string
  published: Revision
  /** Those of its files that differ from ours. */
  theirs: Revision
}

/** Writes the published files beside ours, once, and says what to do about them. */
export async function keepBoth(
  { folder, state }: Workspace,
  source: ChunkSource,
  { key, path, published, theirs }: Conflict,
): Promise<Problem> {
  const base = state.get(key)
  // Deleting a `.theirs` file settles a conflict, so one is written even if no file of theirs differs.
  const copies = theirs.length > 0 ? theirs : published.slice(0, 1)
  if (!sameRevision(base?.shown, published)) {
    for (const [name, ref] of copies) {
      // An earlier `.theirs` file may have the writer's half-done merge in it.
      if (folder.find(name + THEIRS)) folder.moveToTrash(name + THEIRS)
      await restoreFile(source, folder, name + THEIRS, ref)
    }
    state.set(key, base?.version ?? [], published)
  }
  const values = { copies: copies.map(([name]) => folder.shown(name + THEIRS)) }
  return { kind: 'keptBoth', file: folder.shown(path), values }
}
