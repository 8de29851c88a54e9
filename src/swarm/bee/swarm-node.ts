/** What delivering and reading ask of a node: a Bee node, or a host in its place. */

import type { Bytes } from '#base/bytes'
import type { Address, Chunk } from '../chunks/chunk.js'
import type { SignedChunk } from '../chunks/signed-chunk.js'
import type { Owner } from '../chunks/signer.js'
import type { Endpoint } from './endpoint.js'
import type { NodeState } from './node-state.js'
import type { OwnNode } from './own-node.js'
import type { Batch } from './postage.js'

/** The pauses between the attempts at a doubtful upload. They outlast a slow push and the denial that follows a miss. */
export const SETTLING_MS = [0, 1000, 2000, 4000, 8000, 16_000, 32_000, 32_000, 32_000]
export const SETTLED_MS = SETTLING_MS.reduce((sum, pause) => sum + pause)

export interface UploadOptions {
  /** An earlier run may have left this chunk on its way. */
  mayBeUnderWay?: boolean
  /** Swarm may have it under another batch, so that finding it there proves nothing. */
  isRestamp?: boolean
}

export type FeedName = { owner: Owner; topic: string }
export type KeptVersion = { index: number; root: Address }

/** Nothing that it returns is verified yet. */
export interface SwarmNode {
  readonly client: Endpoint
  readonly state: NodeState
  /** What a host does not pass on. Asking a host for it throws. */
  readonly own: OwnNode
  /** How many uploads are under way at once, and after how many the confirmed ones are recorded. */
  readonly pace: { parallel: number; recordEvery: number }
  /** How long the slowest recent "not found" took. */
  readonly missMs: number

  batches(): Promise<Batch[]>
  /** How many chunks a batch has in each of its buckets. */
  buckets(batch: string): Promise<number[]>
  /** A version of the feed that somebody else has put under the batch, as a host does for its authors. */
  keptVersion(feed: FeedName, signal?: AbortSignal): Promise<KeptVersion | undefined>
  /** Only a host has a reserve. */
  useReserve(): void

  /** `undefined` only when the node has asked the network in vain. `cache: false` leaves no copy on the node. */
  download(address: Address, signal?: AbortSignal, how?: { cache?: boolean }): Promise<Bytes | undefined>
  /** The index that the node takes for a feed's latest. It may be stale. */
  lookup(feed: FeedName, signal?: AbortSignal): Promise<number | undefined>
  /** Whether the network, leaving aside this node's own copies, has everything below `address`. */
  isRetrievable(address: Address, timeoutMs?: number): Promise<boolean>

  /** Resolves once the network has confirmed it. */
  upload(batch: string, chunk: Chunk, how?: UploadOptions): Promise<void>
  uploadSigned(batch: string, chunk: SignedChunk, how?: UploadOptions): Promise<void>
  /** The quicker way for many chunks. Returns whether all are confirmed. */
  stream(batch: string, chunks: Chunk[], progress: (synced: number) => void): Promise<boolean>
}
