/** The nodes that a folder can have, as `#folder/hosted/nodes`. A page may talk only to the host that has served it. */

import type { Clock } from '../../base/clock.js'
import type { SwarmNode } from '../../swarm/bee/swarm-node.js'
import type { HostClient } from './host-client.js'
import type { SponsoredNode } from './sponsored-node.js'

export interface Nodes {
  nodeAt(url: string, timeoutMs: number, clock: Clock): SwarmNode
  /** `node` with the host's stamps if it is a Bee node, and otherwise the host itself. */
  sponsoredBy(host: HostClient, node?: SwarmNode): SponsoredNode
  /** Whether a host can be followed to another address. */
  mayChangeHost: boolean
}
