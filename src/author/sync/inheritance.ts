/*
 * An author who has lost her key joins again with a new one, and her site takes over what the old one published. The
 * list of authors says where that is. It is the admin's, and must not be able to put posts under anybody's signature, so
 * only keys that had the handle when this folder joined are taken over from.
 */

import { findAdmin } from '../../folder/address.js'
import type { Blog } from '../../folder/blog.js'
import { readIdentity, saveIdentity } from '../../folder/identity.js'
import type { Session } from '../../folder/session.js'
import type { Author, Former } from '../../formats/author-list.js'
import type { CatalogueHead } from '../../formats/catalogue.js'
import { publishedFiles } from '../../formats/entry.js'
import { encodePath } from '../../post/names.js'
import { formerPosts, pendingIn, postsOnHomepage, type SitePosts } from '../../reader/former-posts.js'
import type { Address } from '../../swarm/chunks/chunk.js'
import { Copier } from '../../swarm/delivery/copier.js'
import type { Feed } from '../../swarm/feeds/feed.js'

export const predecessors = (blog: Blog, handle: string): string[] =>
  (readIdentity(blog).succeeds ?? []).flatMap((each) => (each.handle === handle ? each.owner : []))

/** For a folder that joins with the key `owner`. `listed` is whoever has the handle now. */
export function noteSuccession(blog: Blog, owner: string, listed: Author): void {
  const { handle, former = [] } = listed
  const added = [listed, ...former]
    .filter((each) => each.owner !== owner && !predecessors(blog, handle).includes(each.owner))
    .map((each) => ({ handle, owner: each.owner }))
  if (added.length > 0) saveIdentity(blog, { succeeds: [...(readIdentity(blog).succeeds ?? []), ...added] })
}

export interface Inheritance extends SitePosts {
  from: Former[]
  /** Whether nothing stays behind because it is lost. */
  isWhole: boolean
}

/** What the site at `root` has yet to take over, with all of its files brought into the store. */
export async function inheritanceOf(
  session: Session,
  feed: Feed,
  handle: string,
  { root, head }: { root?: Address; head?: CatalogueHead },
): Promise<Inheritance | undefined> {
  const { blog, swarm } = session
  const owners = predecessors(blog, handle).filter((owner) => !head?.continues?.includes(owner))
  const listed = owners.length > 0 ? await session.listed(({ owner }) => owner === feed.owner) : undefined
  const from = pendingIn(listed?.former, head).filter(({ owner }) => owners.includes(owner))
  if (from.length === 0) return undefined
  const left = await formerPosts(swarm, from, root, async () =>
    postsOnHomepage(swarm, await findAdmin(blog, swarm), handle),
  )
  const inheritance: Inheritance = { ...left, entries: [], from, isWhole: true }
  for (const { slug, root } of left.displaced)
    if (root)
      blog.warn({
        kind: 'slugReused',
        values: { handle, slug, url: blog.urlOf(root, `posts/${encodePath(slug)}/`) },
      })
  for (const entry of left.entries) {
    const values = { handle, slug: entry.slug }
    const copier = new Copier(swarm)
    for (const ref of entry.members
      ? []
      : [entry.source, ...publishedFiles(entry.files).map((file) => file.ref)])
      await copier.file(ref)
    if (entry.members) blog.warn({ kind: 'sealedForOldKey', values })
    else if (copier.lost.size > 0) blog.warn({ kind: 'notInherited', values })
    else inheritance.entries.push({ ...entry, feed: undefined })
    inheritance.isWhole &&= copier.lost.size === 0
  }
  return inheritance
}
