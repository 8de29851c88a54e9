import { type Chunk, makeChunk } from '../chunks/chunk.js'
import type { Version } from '../feeds/feed.js'
import type { OwnFeed } from '../feeds/feed-writer.js'

export const RECEIPT_VERSION = 1

/**
 * A chunk whose presence on Swarm says that a version went out whole under a batch. It lets a machine with
 * an empty store tell "nothing to do" from "the batch has changed". Only the feed's key can work it out.
 */
export function receiptFor(feed: OwnFeed, batch: string, { index, root }: Version): Chunk {
  return makeChunk(
    feed.signer.tag(`waggle receipt ${RECEIPT_VERSION} ${feed.topic} ${index} ${root} ${batch}`),
  )
}

/**
 * A chunk that goes out just before the update at `index`. A node may deny an update that exists, above all one that
 * it has asked for too early. This address is asked for only by a machine that is about to write the same index.
 */
export const claimFor = (feed: OwnFeed, index: number): Chunk =>
  makeChunk(feed.signer.tag(`waggle claim ${RECEIPT_VERSION} ${feed.topic} ${index}`))
