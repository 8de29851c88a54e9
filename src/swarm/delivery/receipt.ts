import { type Chunk, makeChunk } from '../chunks/chunk.js'
import type { Update } from '../feeds/feed.js'
import type { OwnFeed } from '../feeds/feed-writer.js'

export const RECEIPT_VERSION = 1

/**
 * A chunk whose presence on Swarm says that a version went out whole under a batch. It lets a machine with
 * an empty store tell "nothing to do" from "the batch has changed". Only the feed's key can work it out.
 */
export function receiptFor(
  feed: OwnFeed,
  batch: string,
  { index, root }: Pick<Update, 'index' | 'root'>,
): Chunk {
  return makeChunk(
    feed.signer.tag(`waggle receipt ${RECEIPT_VERSION} ${feed.topic} ${index} ${root} ${batch}`),
  )
}
