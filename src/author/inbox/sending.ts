import { stringOf } from '#base/bytes'
import { forEachLimited, inGroups, mapLimited } from '../../base/concurrency.js'
import { BlogError } from '../../base/errors.js'
import { type Ask, CHUNKS_PER_CALL, type OwnName } from '../../formats/inbox/calls.js'
import type { Address, ChunkSource } from '../../swarm/chunks/chunk.js'
import { addFileChunks } from '../../swarm/manifests/walk.js'

const CALLS_AT_ONCE = 2
const ROUNDS = 20

/** Makes an `offer` until the inbox lacks nothing of it, and sends what it asks for in between. */
export async function sendWhole<T extends { id: string; missing: Address[] }>(
  ask: Ask<OwnName>,
  offer: () => Promise<T>,
  source: ChunkSource,
  refs: Address[],
): Promise<T> {
  // A host could name any chunk of this folder's store.
  const own = new Set<Address>()
  for (let round = 0; round < ROUNDS; round++) {
    const answer = await offer()
    if (answer.missing.length === 0) return answer
    for (const ref of round === 0 ? refs : []) await addFileChunks(source, ref, own)
    const wanted = new Set<Address>()
    for (const address of answer.missing) if (own.has(address)) await addFileChunks(source, address, wanted)
    await forEachLimited(inGroups([...wanted], CHUNKS_PER_CALL), CALLS_AT_ONCE, async (group) => {
      const chunks = await mapLimited(group, 16, async (address) =>
        stringOf(await source.get(address), 'base64'),
      )
      await ask('chunks', { id: answer.id, chunks })
    })
  }
  throw new BlogError(
    'The inbox keeps asking for parts that it has been sent. Try again later, or tell the admin.',
  )
}
