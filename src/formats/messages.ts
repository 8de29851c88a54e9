/** Pings and requests to join. A ping has no content and a request is a card, so neither has a version of its own. */

import * as v from 'valibot'
import { bytesOf } from '#base/bytes'
import { toHex } from '../base/hex.js'
import type { Channel } from '../swarm/bee/own-node.js'
import type { Address } from '../swarm/chunks/chunk.js'
import { keccak256 } from '../swarm/chunks/keccak.js'
import { Signer } from '../swarm/chunks/signer.js'
import { hexOf } from './parts/schema.js'

/** How to reach the admin's node. All of it is public. */
export const Inbox = v.object({
  /** The first two bytes of the node's overlay address. */
  target: hexOf(2),
  pssKey: hexOf(33),
  /** An identifier that puts the pings' signed chunk in the node's neighbourhood. */
  pingId: hexOf(32),
})
export type Inbox = v.InferOutput<typeof Inbox>

/** Anybody can work this out from the blog's address, and so anybody can ping. */
export const channelOf = (home: Address): Channel => ({
  pingKey: Signer.fromHex(toHex(keccak256(bytesOf(`waggle-ping ${home}`)))) as Signer,
  topic: `waggle-join ${home}`,
})
