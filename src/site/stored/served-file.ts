import { LIMITS } from '../../post/limits.js'
import { padded, passesForHtml, SNIFFED_BYTES } from '../../post/sniffing.js'
import type { Address, ChunkSource, ChunkStore } from '../../swarm/chunks/chunk.js'
import { invalid, isFault } from '../../swarm/chunks/errors.js'
import { openFile, readFile, readStart } from '../../swarm/chunks/file-reader.js'
import { writeFile } from '../../swarm/chunks/file-writer.js'

/** Whether a stored file would be served as HTML. One that would, and is too large to copy, is invalid. */
export async function needsPadding(source: ChunkSource, ref: Address): Promise<boolean> {
  const file = await openFile(source, ref)
  if (!passesForHtml(await readStart(source, file, SNIFFED_BYTES))) return false
  if (file.size <= LIMITS.sourceBytes) return true
  throw invalid(
    'a large file begins with a doctype, and a gateway would run it. Its author has to upgrade Waggle',
  )
}

export interface ServedFile {
  name: string
  ref: Address
  /** Whether it is this site's own copy, and not the author's file. */
  isCopy: boolean
}

/** Waggle 0.2 did not pad, and a hostile author would not, so a site makes its own copy of what needs it. */
export async function servedFile(
  chunks: ChunkStore,
  { name, ref }: { name: string; ref: Address },
): Promise<ServedFile> {
  // A file was looked at when its post came in. One that has been lost since should not cost the post.
  const isCopy = await needsPadding(chunks, ref).catch((error) =>
    isFault(error, 'lost') ? false : Promise.reject(error),
  )
  return {
    name,
    isCopy,
    ref: isCopy ? writeFile(chunks, padded(await readFile(chunks, ref, LIMITS.sourceBytes))) : ref,
  }
}
