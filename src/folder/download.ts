import { disk } from '#base/disk'
import { LIMITS } from '../post/limits.js'
import { paddingOf, SNIFFED_BYTES } from '../post/sniffing.js'
import type { Address, ChunkSource } from '../swarm/chunks/chunk.js'
import { invalid } from '../swarm/chunks/errors.js'
import { openFile, readStart, streamFile } from '../swarm/chunks/file-reader.js'

/** Writes a file from Swarm to disk, without any padding. It appears whole or not at all, just after `makeWay`. */
export async function downloadTo(
  source: ChunkSource,
  ref: Address,
  path: string,
  makeWay?: () => unknown,
): Promise<void> {
  const root = await openFile(source, ref)
  if (root.size > LIMITS.fileBytes) throw invalid(`a file of ${root.size} bytes is over the limit`)
  const start = paddingOf(await readStart(source, root, 2 * SNIFFED_BYTES))
  await disk.fill(path, streamFile(source, root, start), makeWay)
}
