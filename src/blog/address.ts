import { BlogError, UsageError } from '../errors.js'
import { ADMIN } from '../post/names.js'
import type { Address } from '../swarm/chunk.js'
import { isFault } from '../swarm/errors.js'
import { feedAddress, readFeedManifest } from '../swarm/feed.js'
import type { Swarm } from '../swarm/swarm.js'
import type { Blog } from './blog.js'
import { homeFeedOf, indexFeedOf } from './feeds.js'

/** Hex, alone or in a `bzz://` or gateway URL. */
export function parseAddress(text: string): Address {
  const hex = /(?:^(?:0x)?|bzz:\/\/|\/bzz\/)([0-9a-f]{64})(?:[/?#]|$)/i.exec(text.trim())?.[1]
  if (hex) return hex.toLowerCase()
  throw new UsageError(
    `"${text}" is not a Swarm address. Give the 64 hex digits that "blog init" printed, or a URL with them.`,
  )
}

/** The address of the blog that this folder belongs to. */
export function ownAddress(blog: Blog): Address | undefined {
  const admin = blog.keys.find(ADMIN)
  return admin ? feedAddress(homeFeedOf(admin.owner)) : blog.config.address
}

/** The admin of the blog whose homepage or index is at an address. By default, of this folder's blog. */
export async function findAdmin(blog: Blog, swarm: Swarm, given?: string): Promise<string> {
  const admin = given === undefined ? blog.keys.find(ADMIN) : undefined
  if (admin) return admin.owner
  const address = given === undefined ? blog.config.address : parseAddress(given)
  if (!address)
    throw new UsageError('This folder belongs to no blog yet. Give an address, or run "blog init".')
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
