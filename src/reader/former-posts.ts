/** When an author's key is replaced, the posts of the old one stay on the blog until her new feed says that it has them. */

import type { Former } from '../formats/author-list.js'
import { type CatalogueHead, readCatalogueHead } from '../formats/catalogue.js'
import { compareCatalogues } from '../formats/catalogue-reader.js'
import type { Entry } from '../formats/entry.js'
import { homeFeedOf } from '../formats/feeds.js'
import { marksOfEntry, readWithdrawn, type Withdrawal } from '../formats/withdrawn.js'
import { PublishedPosts } from '../site/published.js'
import type { Address, ChunkSource } from '../swarm/chunks/chunk.js'
import { unlessLost } from '../swarm/chunks/errors.js'
import { latestUpdate } from '../swarm/feeds/feed-reader.js'
import { Website } from '../swarm/manifests/website.js'
import type { Swarm } from '../swarm/store/swarm.js'

export interface SitePosts {
  head?: CatalogueHead
  entries: Entry[]
  withdrawn: Withdrawal[]
}

/** A former post whose slug the site has for another text. `root` is the version that still has it. */
type Displaced = { slug: string; root?: Address }

export async function sitePosts(source: ChunkSource, root?: Address): Promise<SitePosts> {
  const head = await readCatalogueHead(source, root)
  if (!head) return { entries: [], withdrawn: [] }
  const { entries } = await compareCatalogues(source, undefined, head.catalogue)
  return { head, entries, withdrawn: await readWithdrawn(source, root) }
}

export const pendingIn = (former: Former[] = [], head?: CatalogueHead): Former[] =>
  former.filter(({ owner, isTakenOver }) => !isTakenOver && !head?.continues?.includes(owner))

/**
 * The posts of the `pending` feeds that the site at `root` has neither replaced nor unpublished. `head` is that of the
 * latest of them. The homepage has a copy of each, which stands in for a site that is gone from Swarm.
 */
export async function formerPosts(
  source: ChunkSource,
  pending: Former[],
  root: Address | undefined,
  onHomepage: () => Promise<Entry[]>,
): Promise<SitePosts & { displaced: Displaced[] }> {
  const left: SitePosts & { displaced: Displaced[] } = { entries: [], withdrawn: [], displaced: [] }
  if (pending.length === 0) return left
  const [names, marks] = [new Set<string>(), new Set<string>()]
  const note = ({ entries, withdrawn }: SitePosts) => {
    for (const { slug, formerly = [] } of entries)
      for (const name of [slug, ...formerly]) names.add(name.toLowerCase())
    for (const mark of withdrawn.flatMap((each) => each.marks)) marks.add(mark)
  }
  const own = await sitePosts(source, root)
  const sources = new Map(own.entries.map(({ slug, source }) => [slug.toLowerCase(), source]))
  note(own)
  for (const former of pending.toReversed()) {
    const found = await sitePosts(source, former.root).catch(unlessLost)
    const site = found?.head ? found : { entries: await onHomepage(), withdrawn: [] }
    const isLeft = (entry: Entry) =>
      !names.has(entry.slug.toLowerCase()) && !marksOfEntry(entry).some((mark) => marks.has(mark))
    left.entries.push(...site.entries.filter(isLeft))
    for (const { slug, source } of site.entries)
      if ((sources.get(slug.toLowerCase()) ?? source) !== source)
        left.displaced.push({ slug, root: former.root })
    left.withdrawn.push(...site.withdrawn)
    left.head ??= site.head
    note(site)
  }
  return left
}

export async function postsOnHomepage(swarm: Swarm, admin: string, handle: string): Promise<Entry[]> {
  const home = await latestUpdate(swarm, homeFeedOf(admin))
  return new PublishedPosts(new Website(swarm, home?.root), { timezone: 'UTC' }).of(handle).all()
}
