/** Every key is held against the blog before it signs, since a wrong one would write to a feed that is not this blog's. */

import { disk } from '#base/disk'
import { join } from '#base/paths'
import { BlogError } from '../base/errors.js'
import { type Author, readAuthorList } from '../formats/author-list.js'
import { CONFIG_FILE } from '../formats/config.js'
import { LIST_COPY_FILE } from '../formats/disk/identity.js'
import { homeFeedOf, indexFeedOf } from '../formats/feeds.js'
import { ADMIN, isAuthorHandle } from '../post/names.js'
import type { Address } from '../swarm/chunks/chunk.js'
import { isFault } from '../swarm/chunks/errors.js'
import type { Signer } from '../swarm/chunks/signer.js'
import { feedAddress, readFeedManifest } from '../swarm/feeds/feed.js'
import { FeedLog } from '../swarm/feeds/feed-log.js'
import { latestUpdate } from '../swarm/feeds/feed-reader.js'
import type { Swarm } from '../swarm/store/swarm.js'
import { adminAddress, ownAddress } from './address.js'
import type { Blog } from './blog.js'
import { knownAddress, readIdentity, readListCopy, saveIdentity, saveListCopy } from './identity.js'
import { keyVariable } from './keys.js'

export class WrongKeyError extends BlogError {}

export function checkAdminKey(blog: Blog, { owner }: Signer): void {
  const [known, actual] = [knownAddress(blog), feedAddress(homeFeedOf(owner))]
  if (!known || known === actual) return
  throw new WrongKeyError(
    `${blog.keys.origin(ADMIN)} is the admin key of another blog (${actual}), and this folder is the blog ${known}. Nothing was signed. ` +
      `Give the right key. If the folder is meant to change blogs, set "address" in ${CONFIG_FILE}.`,
  )
}

/** Lets a key sign although the blog lists another, until the admin has admitted it. */
export function markJoining(blog: Blog, handle: string, owner: string | undefined): void {
  const { [handle]: _, ...others } = readIdentity(blog).joining ?? {}
  saveIdentity(blog, { joining: owner ? { ...others, [handle]: owner } : others })
}

/** An author whom no blog lists, or whose blog cannot be read, can still write their own site. */
export async function checkAuthorKey(
  blog: Blog,
  swarm: Swarm,
  lists: Lists,
  handle: string,
  owner: string,
): Promise<void> {
  if (!isAuthorHandle(handle)) return
  const isJoining = readIdentity(blog).joining?.[handle] === owner
  const own = [owner, ...blog.keys.retired(handle).map((key) => key.owner)]
  let other: Author | undefined
  for (const address of new Set([ownAddress(blog) ?? [], blog.config.alsoFor ?? []].flat())) {
    const named = (await listOf(blog, swarm, lists, address)).find((author) => author.handle === handle)
    if (named?.owner === owner) return isJoining ? markJoining(blog, handle, undefined) : undefined
    // A rotated key's card may not have been admitted yet.
    if (named && own.includes(named.owner)) return
    other ??= named
  }
  if (isJoining) return
  if (other) {
    throw new WrongKeyError(
      `The blog lists another key for ${handle} (0x${other.owner}) than ${blog.keys.origin(handle)} (0x${owner}). Nothing was signed. ` +
        `Give the right key, or run "blog join" and have this one's card admitted.`,
    )
  }
  const stored = blog.keys.inEnvironment(handle) ? blog.keys.onDisk(handle) : undefined
  if (stored && stored.owner !== owner)
    throw new WrongKeyError(
      `${keyVariable(handle)} is not the key that this folder has for ${handle}. Nothing was signed. Unset it, or correct it.`,
    )
}

/** The lists that a session has read, by the blog's address. */
export type Lists = Map<Address, Promise<Author[]>>

/** The authors of a blog, removed ones included. */
export async function listOf(
  blog: Blog,
  swarm: Swarm,
  lists: Lists,
  address = ownAddress(blog),
): Promise<Author[]> {
  if (!address) return []
  const listed = lists.get(address) ?? readList(blog, swarm, address)
  lists.set(address, listed)
  return listed
}

async function readList(blog: Blog, swarm: Swarm, address: Address): Promise<Author[]> {
  const isAdmin = address === adminAddress(blog)
  try {
    const admin = isAdmin ? blog.keys.find(ADMIN)?.owner : (await readFeedManifest(swarm, address))?.owner
    if (!admin) return []
    const feed = indexFeedOf(admin)
    const log = new FeedLog(swarm.store, feed)
    const waiting = log.hasUnsent ? log.head() : undefined
    const update = waiting ?? (await latestUpdate(swarm, feed))
    const { authors, removed } =
      (!update && isAdmin && readListCopy(blog)) || (await readAuthorList(swarm, update?.root))
    // A folder from Waggle 0.2 has none yet.
    if (isAdmin && update && !disk.exists(join(blog.dir, LIST_COPY_FILE)))
      saveListCopy(blog, { authors, removed })
    return [...authors, ...removed]
  } catch (error) {
    if (!isFault(error, 'lost', 'invalid', 'corrupt')) throw error
    return (isAdmin && readListCopy(blog)?.authors) || []
  }
}
