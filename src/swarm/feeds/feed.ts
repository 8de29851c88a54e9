import { type Bytes, bytesOf, concat, viewOf, zeros } from '#base/bytes'
import { isHex, toHex, unhex } from '../../base/hex.js'
import {
  type Address,
  type ChunkSink,
  type ChunkSource,
  makeChunk,
  nowhere,
  ZERO_ADDRESS,
} from '../chunks/chunk.js'
import { writeFile } from '../chunks/file-writer.js'
import { keccak256 } from '../chunks/keccak.js'
import { type SignedChunk, signChunk, signedAddress } from '../chunks/signed-chunk.js'
import type { Owner, Signer } from '../chunks/signer.js'
import { Manifest } from '../manifests/manifest.js'
import { encodeNode } from '../manifests/manifest-node.js'

export interface Feed {
  owner: Owner
  /** In hex. */
  topic: string
  /** Whether a server writes it beside a person's machine. See bids.ts. */
  takesBids?: true
}

export interface Update {
  index: number
  /** The root chunk of the content that the update points at (v1) or wraps (v2). */
  root: Address
  /** Seconds since 1970, as the signer claims. Only v1 has it. */
  time?: number
  chunk: SignedChunk
}

/** One version of a feed. Its update need not be signed yet, or at hand. */
export type Version = Pick<Update, 'index' | 'root' | 'time'>

export const feedOf = (owner: Owner, topicName: string): Feed => ({
  owner,
  topic: toHex(keccak256(bytesOf(topicName))),
})

export const feedKey = (feed: Feed): string => `${feed.owner}/${feed.topic}`

export function indexBytes(index: number): Bytes {
  const bytes = zeros(8)
  viewOf(bytes).setBigUint64(0, BigInt(index))
  return bytes
}

const updateId = (feed: Feed, index: number) => keccak256(unhex(feed.topic), indexBytes(index))

export const updateAddress = (feed: Feed, index: number): Address =>
  signedAddress(updateId(feed, index), feed.owner)

export function signUpdate(
  signer: Signer,
  feed: Feed,
  index: number,
  root: Address,
  time = Math.floor(Date.now() / 1000),
): Update {
  const payload = concat([indexBytes(time), unhex(root)])
  return readUpdate(index, signChunk(signer, updateId(feed, index), makeChunk(payload)))
}

export function readUpdate(index: number, chunk: SignedChunk): Update {
  const { data, address } = chunk.wrapped
  if (viewOf(data).getBigUint64(0, true) !== 40n) return { index, root: address, chunk }
  const payload = concat([data.subarray(8), zeros(40)])
  return { index, root: toHex(payload, 8, 40), time: Number(viewOf(payload).getBigUint64(0)), chunk }
}

/** The two chunks of a feed manifest, as Bee makes them. Returns the feed's permanent address. */
export function writeFeedManifest(sink: ChunkSink, feed: Feed): Address {
  const child = writeFile(sink, encodeNode({ entry: ZERO_ADDRESS, forks: [] }))
  const metadata = {
    'swarm-feed-owner': feed.owner,
    'swarm-feed-topic': feed.topic,
    'swarm-feed-type': 'Sequence',
  }
  const fork = { prefix: '/', child, hasValue: true, hasForks: false, metadata }
  return writeFile(sink, encodeNode({ entry: ZERO_ADDRESS, forks: [fork] }))
}

export const feedAddress = (feed: Feed): Address => writeFeedManifest(nowhere, feed)

/** The feed that a manifest stands for, if it is a feed manifest. */
export async function readFeedManifest(source: ChunkSource, address: Address): Promise<Feed | undefined> {
  const settings = await new Manifest(source, address).settings()
  const [owner = '', topic = ''] = ['swarm-feed-owner', 'swarm-feed-topic'].map((key) =>
    settings[key]?.toLowerCase(),
  )
  return isHex(owner, 20) && isHex(topic) ? { owner, topic } : undefined
}
