/** The homepage's feed, as a browser can read it from a node. */

import { verifySignedChunk } from '../../swarm/chunks/signed-chunk.js'
import { readUpdate, type Update, updateAddress } from '../../swarm/feeds/feed.js'
import { blogUrl, feedIndexOf, homeFeed } from './blog.js'

/** The update that these bytes are, if the admin has signed them for this index. */
export async function verified(index: number, answer: Response): Promise<Update | undefined> {
  const data = new Uint8Array(await answer.arrayBuffer())
  const chunk = verifySignedChunk(data, updateAddress(homeFeed(), index))
  return chunk && readUpdate(index, chunk)
}

/** `onMiss` hears how long a "not found" took. It throws if the node cannot be reached. */
export async function fetchUpdate(index: number, onMiss?: (ms: number) => void): Promise<Update | undefined> {
  const start = performance.now()
  const answer = await fetch(`/chunks/${updateAddress(homeFeed(), index)}`, {
    cache: 'no-store',
    redirect: 'manual',
  })
  if (answer.status === 404) onMiss?.(performance.now() - start)
  return answer.ok ? verified(index, answer) : undefined
}

/** What the node's own lookup says, which is slow and may be stale. */
export const lookUp = (): Promise<number | undefined> =>
  fetch(blogUrl(), { method: 'HEAD', cache: 'no-store' }).then(feedIndexOf, () => undefined)

/**
 * The highest update above `known`. A hit goes on at once, with a stride that doubles, so that the slow misses run side
 * by side. One index is skipped over, since a node denies an address for a minute after it has missed it.
 */
export async function newestAbove(
  known: number,
  { onHit, onMiss }: { onHit?(update: Update): Promise<unknown>; onMiss(ms: number): void },
): Promise<Update | undefined> {
  const asked = new Set<number>()
  let newest: Update | undefined
  const isPassed = (index: number) => index <= (newest?.index ?? known)

  async function probe(index: number, stride: number): Promise<void> {
    if (isPassed(index) || asked.has(index)) return
    asked.add(index)
    const update = await fetchUpdate(index, onMiss)
    if (!update || isPassed(index)) return
    newest = update
    await Promise.all([probe(index + stride, stride * 2), probeAbove(index), onHit?.(update)])
  }
  const probeAbove = (index: number) => Promise.all([probe(index + 1, 2), probe(index + 2, 2)])

  await probeAbove(known)
  return newest
}
