import type { Session } from '../../folder/session.js'
import type { Head } from '../../formats/catalogue.js'
import type { Entry } from '../../formats/entry.js'
import type { ChunkSource } from '../../swarm/chunks/chunk.js'
import { writeFile } from '../../swarm/chunks/file-writer.js'
import type { Version } from '../sync/sync-state.js'
import { openSealed } from './members.js'

export interface Unsealed extends ChunkSource {
  /** The files by their references in this source. */
  refs: Version
}

/**
 * A members-only post as chunks in memory, so that it is restored like any other and never enters the store. Its
 * text can also be had under the post's keyed version, which is what stands for it everywhere else.
 */
export async function unseal({ blog }: Session, head: Head, entry: Entry): Promise<Unsealed> {
  const files = await openSealed(blog.requireNode('A members-only post').client, head, entry)
  const chunks = new Map<string, Buffer>()
  const refs: Version = files.map(({ path, bytes }) => [
    path,
    writeFile({ put: ({ address, data }) => chunks.set(address, data) }, bytes),
  ])
  return {
    refs,
    get: async (address) =>
      chunks.get(address === entry.members?.version ? (refs[0]?.[1] ?? '') : address) as Buffer,
  }
}

export const versionSource = async (
  session: Session,
  head: Head | undefined,
  entry: Entry | undefined,
): Promise<ChunkSource> => (head && entry?.members ? unseal(session, head, entry) : session.swarm)
