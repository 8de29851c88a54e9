import { BlogError } from '../../base/errors.js'
import { HostedNode } from './hosted-node.js'
import type { Nodes } from './nodes.js'

export const { nodeAt, sponsoredBy, mayChangeHost }: Nodes = {
  nodeAt() {
    throw new BlogError(
      'A browser can publish only through the blog\'s host. For a node of your own, take your key to a folder with "blog key import".',
    )
  },
  sponsoredBy: (host) => new HostedNode(host),
  mayChangeHost: false,
}
