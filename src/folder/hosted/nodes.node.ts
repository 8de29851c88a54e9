import { BeeClient } from '../../swarm/bee/bee-client.js'
import { BeeNode } from '../../swarm/bee/bee-node.js'
import { HostedNode } from './hosted-node.js'
import type { Nodes } from './nodes.js'
import { StampedNode } from './stamped-node.js'

export const { nodeAt, sponsoredBy, mayChangeHost }: Nodes = {
  nodeAt: (url, timeoutMs, clock) => new BeeNode(new BeeClient(url, timeoutMs, clock)),
  sponsoredBy: (host, node) =>
    node instanceof BeeNode ? new StampedNode(host, node.client) : new HostedNode(host),
  mayChangeHost: true,
}
