import { mapLimited } from '../../base/concurrency.js'
import type { Entry } from '../../formats/entry.js'
import type { Address, ChunkSource } from '../../swarm/chunks/chunk.js'
import { isFault } from '../../swarm/chunks/errors.js'
import { openFile } from '../../swarm/chunks/file-reader.js'

/** In bytes. */
export type FileSizes = ReadonlyMap<Address, number>

/** Of a post's files that are no pictures. One that has been lost has no size, and does not cost the post. */
export async function fileSizesOf(chunks: ChunkSource, { files = [] }: Entry): Promise<FileSizes> {
  const sizes = new Map<Address, number>()
  const others = files.filter(({ width }) => !width)
  await mapLimited(others, 8, async ({ ref }) => {
    try {
      sizes.set(ref, (await openFile(chunks, ref)).size)
    } catch (error) {
      if (!isFault(error, 'lost')) throw error
    }
  })
  return sizes
}
