import type { Bytes } from '#base/bytes'
import type { Session } from '../../folder/session.js'
import type { CatalogueHead } from '../../formats/catalogue.js'
import type { Entry } from '../../formats/entry.js'
import type { Revision } from '../../formats/journal.js'
import { readMembersOnly } from '../../reader/members-only.js'
import type { ChunkSource } from '../../swarm/chunks/chunk.js'
import { writeFile } from '../../swarm/chunks/file-writer.js'

export interface Decrypted extends ChunkSource {
  /** The files by their references in this source. */
  refs: Revision
}

/**
 * A members-only post as chunks in memory, so that it is restored like any other and never enters the store. The
 * journal knows its text by `members.version`, so this source answers to that address too.
 */
export async function decrypt({ blog }: Session, head: CatalogueHead, entry: Entry): Promise<Decrypted> {
  const files = await readMembersOnly(blog.requireNode('A members-only post'), head, entry)
  const chunks = new Map<string, Bytes>()
  const refs: Revision = files.map(({ path, bytes }) => [
    path,
    writeFile({ put: ({ address, data }) => chunks.set(address, data) }, bytes),
  ])
  return {
    refs,
    get: async (address) =>
      chunks.get(address === entry.members?.version ? (refs[0]?.[1] ?? '') : address) as Bytes,
  }
}

export const revisionSource = async (
  session: Session,
  head: CatalogueHead | undefined,
  entry: Entry | undefined,
): Promise<ChunkSource> => (head && entry?.members ? decrypt(session, head, entry) : session.swarm)
