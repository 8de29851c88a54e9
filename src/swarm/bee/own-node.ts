/** What takes a Bee node of one's own: pins, names, messages and access control. */

import type { Bytes } from '#base/bytes'
import { BlogError } from '../../base/errors.js'
import type { Address } from '../chunks/chunk.js'
import type { SignedChunk } from '../chunks/signed-chunk.js'
import type { Signer } from '../chunks/signer.js'

/** A list of readers, and the history of who could read when. */
export interface Grant {
  list: string
  history: string
}

export interface AccessControl {
  /** The node's public key. */
  nodeKey(): Promise<string>
  createGrant(batch: string, keys: string[]): Promise<Grant>
  /** Revoking gives later uploads a new key. Adding does not. */
  changeGrant(batch: string, grant: Grant, change: { add?: string[]; revoke?: string[] }): Promise<Grant>
  upload(batch: string, history: string, bytes: Bytes): Promise<string>
  /** `undefined` if this node may not read it, or it is gone: Bee answers both alike. */
  download(ref: string, publisher: string, history: string): Promise<Bytes | undefined>
}

/** How to reach a node: the start of its overlay address, its key, and an identifier that lands in its neighbourhood. */
export type Recipient = { target: string; pssKey: string; pingId: string }

/** What senders and their recipient agree on: the key that signs pings, and the topic of other messages. */
export interface Channel {
  pingKey: Signer
  topic: string
}

export interface OwnNode {
  readonly access: AccessControl
  pin(address: Address): Promise<void>
  unpin(address: Address): Promise<void>
  /** Has the node keep a signed chunk until it is unpinned. That is no delivery: Bee answers before the network has it. */
  pinSigned(batch: string, chunk: SignedChunk): Promise<void>
  /** What an ENS name leads to. */
  contentAt(name: string): Promise<Uint8Array>
  sendPing(batch: string, channel: Channel, inbox: Recipient): Promise<void>
  sendMessage(batch: string, channel: Channel, inbox: Recipient, message: string): Promise<void>
}

export const needsOwnBatch = (purpose: string, host: string): BlogError =>
  new BlogError(
    `${purpose} cannot work through the host at ${host}. It needs a Bee node and a batch of your own: move to them with "blog push --bee <url>".`,
  )
