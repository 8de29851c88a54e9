import { createWriteStream, mkdirSync, renameSync, rmSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { pipeline } from 'node:stream/promises'
import { LIMITS } from '../post/limits.js'
import type { Address, ChunkSource } from '../swarm/chunks/chunk.js'
import { invalid } from '../swarm/chunks/errors.js'
import { openFile, streamFile } from '../swarm/chunks/file-reader.js'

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
