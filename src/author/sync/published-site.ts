import { BlogError } from '../../base/errors.js'
import type { Session } from '../../folder/session.js'
import { type CatalogueHead, readCatalogueHead } from '../../formats/catalogue.js'
import { compareCatalogues } from '../../formats/catalogue-reader.js'
import type { Profile } from '../../formats/entry.js'
import { readWithdrawn, type Withdrawal } from '../../formats/withdrawn.js'
import { PublishedPosts } from '../../site/published.js'
import type { Address, ChunkStore } from '../../swarm/chunks/chunk.js'
import { isFault } from '../../swarm/chunks/errors.js'
import type { OwnFeed } from '../../swarm/feeds/feed-writer.js'
import { Website } from '../../swarm/manifests/website.js'

/** The last version of an author's site. Without `head` there is none, or none that Waggle made. */
export interface PublishedSite {
  root?: Address
  index?: number
  head?: CatalogueHead
  profile: Profile
  withdrawn: Withdrawal[]
}

/** With `rebuild`, a site that cannot be read counts as none. */
export async function readPublishedSite(
  session: Session,
  feed: OwnFeed,
  rebuild = false,
): Promise<PublishedSite> {
  const { swarm } = session
  const { name: handle } = feed
  const { root, index } = (await session.head(feed)) ?? {}
  const none = { profile: { name: handle.charAt(0).toUpperCase() + handle.slice(1) }, withdrawn: [] }
  try {
    const head = await readCatalogueHead(swarm, root)
    if (head && rebuild) await compareCatalogues(swarm, undefined, head.catalogue)
    return head
      ? { root, index, head, profile: head.author, withdrawn: await readWithdrawn(swarm, root) }
      : none
  } catch (error) {
    if (!isFault(error, 'lost', 'invalid')) throw error
    if (rebuild) return none
    throw new BlogError(
      `The published site of ${handle} cannot be read (${error.message}). Run "blog check --repair" where it was ` +
        `published, go back with "blog rollback", or start from the files here with "blog publish ${handle} --rebuild".`,
    )
  }
}

/** The posts of any version of an author's site. */
export const postsAt = (chunks: ChunkStore, root: Address | undefined, handle: string) =>
  new PublishedPosts(new Website(chunks, root), { author: handle, timezone: 'UTC' })
