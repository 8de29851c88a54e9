import { createWriteStream, mkdirSync, renameSync, rmSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { pipeline } from 'node:stream/promises'
import { LIMITS } from '../post/limits.js'
import { paddingOf, SNIFFED_BYTES } from '../post/sniffing.js'
import type { Address, ChunkSource } from '../swarm/chunks/chunk.js'
import { invalid } from '../swarm/chunks/errors.js'
import { openFile, readStart, streamFile } from '../swarm/chunks/file-reader.js'

let downloads = 0

/** Writes a file from Swarm to disk, without any padding. It appears whole or not at all, just after `makeWay`. */
export async function downloadTo(
  source: ChunkSource,
  ref: Address,
  path: string,
  makeWay?: () => unknown,
): Promise<void> {
  const root = await openFile(source, ref)
  if (root.size > LIMITS.fileBytes) throw invalid(`a file of ${root.size} bytes is over the limit`)
  mkdirSync(dirname(path), { recursive: true })
  const temporary = join(dirname(path), `.${process.pid}-${++downloads}.tmp`)
  try {
    const start = paddingOf(await readStart(source, root, 2 * SNIFFED_BYTES))
    await pipeline(streamFile(source, root, start), createWriteStream(temporary))
    makeWay?.()
    renameSync(temporary, path)
  } finally {
    rmSync(temporary, { force: true })
  }
}
