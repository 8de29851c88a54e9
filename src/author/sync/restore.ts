import { existsSync, lstatSync } from 'node:fs'
import { join } from 'node:path'
import { BlogError } from '../../base/errors.js'
import { downloadTo } from '../../folder/download.js'
import { isSafePath } from '../../post/names.js'
import type { Address, ChunkSource } from '../../swarm/chunks/chunk.js'
import type { ContentFolder } from '../content/content-folder.js'

/** The other machine's text is kept under this ending, which no post has. */
export const THEIRS = '.theirs'

/** Writes into an author's folder and nowhere else, whatever the path or the symlinks on the way. */
export async function restoreFile(
  source: ChunkSource,
  folder: ContentFolder,
  path: string,
  ref: Address,
): Promise<void> {
  const target = join(folder.dir, path)
  if (!isSafePath(path) || !folder.isInside(path) || (existsSync(target) && !lstatSync(target).isFile())) {
    throw new BlogError(
      `${folder.shown(path)} is a folder, or leads outside content/, so it was not written. Move it away.`,
    )
  }
  await downloadTo(source, ref, target)
}
