import { BlogError } from '../base/errors.js'
import type { CatalogueHead } from '../formats/catalogue.js'
import type { Entry } from '../formats/entry.js'
import { type BundledFile, unpack } from '../formats/members-only.js'
import type { SwarmNode } from '../swarm/bee/swarm-node.js'

/** A members-only post's source and files, if this node may read them. */
export async function readMembersOnly(
  node: SwarmNode,
  head: CatalogueHead,
  { slug, members }: Entry,
): Promise<BundledFile[]> {
  const history = members && head.readers?.epochs[members.epoch]
  const { access } = node.own
  const key = await access.nodeKey()
  const bundle =
    members && history ? await access.download(members.ref, members.publisher, history) : undefined
  if (bundle) return unpack(bundle)
  throw new BlogError(
    `"${slug}" is for members, and this node cannot read it, or it has expired. Its author admits the node with: blog members add <handle> ${key}`,
  )
}
