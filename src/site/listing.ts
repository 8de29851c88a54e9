/** A list's front page, and the pages that "Older posts" leads through. */

import { formatDay } from '../post/dates.js'
import { digest } from '../post/names.js'
import { archiveDir, hasArchive, writeArchive } from './archive.js'
import { writeAtom } from './atom.js'
import type { ListedPost, Listing } from './model.js'
import type { Pages } from './pages.js'
import { hrefTo } from './paths.js'
import { FRONT_POSTS, type Stretch } from './timeline/stretches.js'
import { idOf } from './timeline/timeline.js'

interface ListPage {
  /** Oldest first. */
  posts: ListedPost[]
  /** The folders of the pages beside it. */
  older?: string
  newer?: string
}

/** A page is named after its newest post. */
const pageDir = (dir: string, post: ListedPost) => `${dir}older/${post.day}-${digest(idOf(post), 8)}/`

/** By folder, the pages of a stretch that are known whole. */
function pagesIn(
  { dir }: Listing,
  cut: ListedPost[][],
  { hasNewest, below }: Stretch<ListedPost>,
): Map<string, ListPage> {
  const groups = [...cut]
  const front: ListedPost[] = []
  while (hasNewest && groups.length > 0 && front.length < FRONT_POSTS) front.unshift(...(groups.pop() ?? []))
  const dirs = [
    ...groups.map((posts) => pageDir(dir, posts.at(-1) as ListedPost)),
    ...(hasNewest ? [dir] : []),
  ]
  const known = hasNewest ? [...groups, front] : groups.slice(0, -1)
  return new Map(
    known.map((posts, i) => [
      dirs[i] as string,
      { posts, older: dirs[i - 1] ?? (below && pageDir(dir, below)), newer: dirs[i + 1] },
    ]),
  )
}

const outlineOf = (page?: ListPage) => page && String([page.older, page.newer, page.posts.map(idOf)])

/** Writes the pages that the last `save` of the timeline has touched. */
export async function writeListing(
  pages: Pages,
  listing: Listing,
  stretches: Stretch<ListedPost>[],
): Promise<void> {
  const { timeline, dir, tag } = listing
  await writeArchive(pages, listing)
  const changed = new Set([...(timeline.saved?.instants.values() ?? [])].flat())
  const wanted = new Map<string, ListPage>()
  const kept = new Set<string>()
  const earlier = new Set<string>()
  for (const stretch of stretches) {
    const before = pagesIn(listing, stretch.before, stretch)
    for (const name of before.keys()) earlier.add(name)
    // The last page of a stretch is not known whole, but it stays.
    for (const posts of stretch.hasNewest ? [] : stretch.after)
      kept.add(pageDir(dir, posts.at(-1) as ListedPost))
    for (const [name, page] of pagesIn(listing, stretch.after, stretch)) {
      kept.add(name)
      const isSame =
        outlineOf(page) === outlineOf(before.get(name)) && !page.posts.some((post) => changed.has(idOf(post)))
      if (!isSame || name === dir) wanted.set(name, page)
    }
  }
  for (const name of earlier) if (!kept.has(name)) pages.site.remove(`${name}index.html`)
  for (const [name, page] of wanted) if (name !== dir) writeOlderPage(pages, listing, name, page)

  const front = wanted.get(dir)
  if (front && tag && front.posts.length === 0) pages.site.remove(`${dir}index.html`)
  else if (front) writeFrontPage(pages, listing, front, await hasArchive(listing))
  if (front && !tag) await writeAtom(pages, listing, front.posts.slice(-FRONT_POSTS).reverse(), changed)
}

export async function removeListing(pages: Pages, { dir }: Pick<Listing, 'dir'>): Promise<void> {
  for await (const [path] of pages.site.base.entries(dir)) pages.site.remove(path)
}

const listData = (
  pages: Pages,
  { handle = '' }: Listing,
  { posts, older, newer }: ListPage,
  root: string,
) => ({
  posts: posts.toReversed().map((post) => pages.listed(post, handle, root)),
  older: older === undefined ? undefined : hrefTo(root, older),
  newer: newer === undefined ? undefined : hrefTo(root, newer),
})

function writeFrontPage(pages: Pages, listing: Listing, page: ListPage, isArchived: boolean): void {
  const { dir, handle = '', tag } = listing
  const title = pages.nameOf(listing, page.posts.at(-1))
  const meta = {
    title,
    description: pages.authors.get(handle)?.bio,
    feed: tag ? undefined : `${dir}feed.xml`,
  }
  pages.writeGrowing(`${dir}index.html`, tag ? 'tag' : handle ? 'author' : 'home', meta, (root) => ({
    ...listData(pages, listing, page, root),
    allDates: isArchived && dir !== '' ? hrefTo(root, archiveDir(dir, '')) : undefined,
    author: pages.author(handle, root),
    tag: tag && title,
  }))
}

function writeOlderPage(pages: Pages, listing: Listing, dir: string, page: ListPage): void {
  const name = pages.nameOf(listing, page.posts.at(-1))
  const days = [page.posts[0], page.posts.at(-1)].map((post) =>
    formatDay(post?.day ?? '', pages.settings.lang),
  )
  const period = [...new Set(days)].join(' – ')
  pages.write(
    `${dir}index.html`,
    'older',
    { title: name ? `${name}: ${period}` : period, canonical: false },
    (root) => ({
      ...listData(pages, listing, page, root),
      period,
      listing: name && { title: name, href: hrefTo(root, listing.dir) },
    }),
  )
}
