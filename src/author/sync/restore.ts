import { createWriteStream, existsSync, lstatSync, mkdirSync, renameSync, rmSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { pipeline } from 'node:stream/promises'
import { BlogError } from '../../base/errors.js'
import { LIMITS } from '../../post/limits.js'
import { isSafePath } from '../../post/names.js'
import type { Address, ChunkSource } from '../../swarm/chunks/chunk.js'
import { invalid } from '../../swarm/chunks/errors.js'
import { openFile, streamFile } from '../../swarm/chunks/file-reader.js'
import type { ContentFolder } from '../content/content-folder.js'

/** The other machine's text is kept under this ending, which no post has. */
export const THEIRS = '.theirs'

let downloads = 0

/** Writes a file from Swarm to disk. It appears whole or not at all. */
export async function downloadTo(source: ChunkSource, ref: Address, path: string): Promise<void> {
  const root = await openFile(source, ref)
  if (root.size > LIMITS.fileBytes) throw invalid(`a file of ${root.size} bytes is over the limit`)
  mkdirSync(dirname(path), { recursive: true })
  const temporary = join(dirname(path), `.${process.pid}-${++downloads}.tmp`)
  try {
    await pipeline(streamFile(source, root), createWriteStream(temporary))
    renameSync(temporary, path)
  } finally {
    rmSync(temporary, { force: true })
  }
}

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
