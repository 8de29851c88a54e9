import { BlogError, UsageError } from '../base/errors.js'
import { parseHex } from '../base/hex.js'
import { homeFeedOf, indexFeedOf } from '../formats/feeds.js'
import { ADMIN } from '../post/names.js'
import { Refusal } from '../swarm/bee/refusal.js'
import { type Address, nowhere } from '../swarm/chunks/chunk.js'
import { addressOfCid, addressOfContentHash } from '../swarm/chunks/cid.js'
import { isFault } from '../swarm/chunks/errors.js'
import { writeFile } from '../swarm/chunks/file-writer.js'
import { feedAddress, readFeedManifest } from '../swarm/feeds/feed.js'
import type { Swarm } from '../swarm/store/swarm.js'
import type { Blog } from './blog.js'
import { knownAddress } from './identity.js'

export class NoAddressError extends UsageError {}

/** Hex, a CID or an ENS name, alone or in a `bzz://`, path-gateway or subdomain-gateway URL. */
export async function resolveAddress(blog: Blog, text: string | undefined): Promise<Address> {
  if (text === undefined)
    throw new UsageError('This folder belongs to no blog yet. Give an address, or run "blog init".')
  const written = text.trim().toLowerCase()
  const [, name = ''] = /\/bzz\/([^/?#]+)/.exec(written) ?? /^(?:[a-z]+:\/\/)?([^/?#:]+)/.exec(written) ?? []
  const address = parseHex(name, 32) ?? addressOfContentHash(name) ?? addressOfCid(name.split('.')[0] ?? '')
  if (address) return address
  // Gateways add their own domain to a name: name.eth.limo, name.bzz.link.
  const ens = /^((?:[\p{L}\p{N}_-]+\.)+?)(?:eth(?:\.limo|\.link)?|bzz\.link)$/u.exec(name)?.[1]
  if (ens) return resolveName(blog, `${ens}eth`)
  throw new NoAddressError(
    `"${text}" is not a Swarm address. Give 64 hex digits, a CID, a .eth name, or a URL with one of them.`,
  )
}

/** The node does not say what a name resolves to, but it sends the content, and the address is its hash. */
async function resolveName(blog: Blog, name: string): Promise<Address> {
  const { client, own } = blog.requireNode('An ENS name')
  const content = await own.contentAt(name).catch((error) => {
    if (!(error instanceof Refusal)) throw error
    throw new BlogError(
      `The node at ${client.url} cannot resolve ${name} (${error.status} ${error.reason}). It needs Bee's --resolver-options, and the name needs a bzz:// content record.`,
    )
  })
  return writeFile(nowhere, content)
}

/** The blog that the admin key here is for. */
export function adminAddress(blog: Blog): Address | undefined {
  const admin = blog.keys.find(ADMIN)
  return admin && feedAddress(homeFeedOf(admin.owner))
}

/** The address of the blog that this folder belongs to. */
export const ownAddress = (blog: Blog): Address | undefined => knownAddress(blog) ?? adminAddress(blog)

/** The admin of the blog whose homepage or index is at an address. By default, of this folder's blog. */
export async function findAdmin(blog: Blog, swarm: Swarm, given?: string): Promise<string> {
  const admin =
    given === undefined && ownAddress(blog) === adminAddress(blog) ? blog.keys.find(ADMIN) : undefined
  if (admin) return admin.owner
  const address = await resolveAddress(blog, given ?? ownAddress(blog))
  if (!blog.existed) blog.requireNode('Reading a blog from outside its folder')

  const feed = await readFeedManifest(swarm, address).catch((error) => {
    if (!isFault(error, 'lost')) return isFault(error, 'invalid') ? undefined : Promise.reject(error)
    const where = blog.node ? `The node at ${blog.node.client.url}` : 'The local store'
    throw new BlogError(
      `${where} has nothing at ${address}. Check the address, or name another node with --bee.`,
    )
  })
  if (feed && [homeFeedOf, indexFeedOf].some((of) => of(feed.owner).topic === feed.topic)) return feed.owner
  throw new BlogError(`${address} is not the address of a blog. Give that of its homepage or its index feed.`)
}
