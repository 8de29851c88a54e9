/** Which blog a folder is, and whether it is live. */

import * as v from 'valibot'
import { BlogError } from '../base/errors.js'
import { type AuthorList, parseAuthors } from '../formats/author-list.js'
import { IDENTITY_FILE, IDENTITY_VERSION, Identity, LIST_COPY_FILE } from '../formats/disk/identity.js'
import type { Address } from '../swarm/chunks/chunk.js'
import { STORE_VERSION } from '../swarm/store/store-format.js'
import type { Blog } from './blog.js'
import { readLocal, saveLocal } from './local-json.js'

const IDENTITY = {
  name: IDENTITY_FILE,
  schema: Identity,
  version: IDENTITY_VERSION,
  fix: 'Delete it, and it is written again.',
}
const LIST_COPY = {
  name: LIST_COPY_FILE,
  schema: v.object({ authors: v.unknown(), removed: v.unknown() }),
  version: 1,
  fix: 'It is the only record left of hidden posts and removed authors. Mend it, or delete it and hide them again.',
}

export const readIdentity = (blog: Blog): Identity => readLocal(blog, IDENTITY) ?? { version: 1 }

export function saveIdentity(blog: Blog, changes: Partial<Identity>): void {
  saveLocal(blog, IDENTITY, { ...readIdentity(blog), ...changes })
}

/**
 * For a folder with a hold that an older release would ignore, and so publish what is held. Every release refuses a
 * store of a version that it does not know. The identity says the same for when the store has been deleted.
 */
export function shutOutOlderReleases(blog: Blog): void {
  const format = blog.store.table<{ version: number }>('store')
  if (format.get('format')?.version === STORE_VERSION) return
  saveIdentity(blog, { version: IDENTITY_VERSION })
  format.set('format', { version: STORE_VERSION })
}

/** The blog that was made in this folder. Waggle 0.2 noted it in the store. */
export const madeHere = (blog: Blog): Address | undefined =>
  blog.existed ? (readIdentity(blog).address ?? blog.store.table<string>('blog').get('address')) : undefined

/** The blog that the folder belongs to, whatever keys it is given. */
export const knownAddress = (blog: Blog): Address | undefined => blog.config.address ?? madeHere(blog)

export function markLive(blog: Blog): void {
  saveIdentity(blog, { live: blog.node?.client.url })
}

/** The node that the blog is live on, in words. Waggle 0.2 left only the batch that it last used with each node. */
export function liveAt(blog: Blog): string | undefined {
  const url = readIdentity(blog).live ?? blog.store.table<string>('batch').entries()[0]?.[0]
  return url ?? (blog.config.live ? 'a Bee node' : undefined)
}

/** A change that stayed in the local store would be reported as done, while readers saw none of it. */
export function refuseLocalWrite(blog: Blog): void {
  const live = blog.node ? undefined : liveAt(blog)
  if (!live) return
  throw new BlogError(
    `This blog is live through ${live}, but no node is named now, so nothing can be changed. Name it with --bee, or as BEE_URL in the environment or .env.`,
  )
}

export function saveListCopy(blog: Blog, { authors, removed }: AuthorList): void {
  saveLocal(blog, LIST_COPY, { authors, removed })
}

export function readListCopy(blog: Blog): AuthorList | undefined {
  const data = readLocal(blog, LIST_COPY)
  return (
    data && {
      authors: parseAuthors(data.authors, LIST_COPY_FILE),
      removed: parseAuthors(data.removed, LIST_COPY_FILE),
    }
  )
}
