import { PIECE_POSTS } from '../formats/catalogue.js'
import { formatDay } from '../post/dates.js'
import { tagSlug } from '../post/names.js'
import type { ListedPost } from './model.js'
import type { Pages } from './pages.js'
import { hrefTo, rootFrom } from './paths.js'
import { keyOf, type Piece, pieceName, type Timeline } from './timeline.js'

const FRONT_POSTS = 20

/** A list of posts with a front page, an archive and perhaps an Atom feed. */
export interface Listing {
  timeline: Timeline<ListedPost>
  /** The folder of the front page. */
  dir: string
  /** Whose posts these are, or which tag's. Neither for the whole blog. */
  handle?: string
  tag?: string
}

/** Writes the pages that the last `save` of the timeline has touched. */
export async function writeListing(pages: Pages, listing: Listing): Promise<void> {
  const { timeline, dir } = listing
  const root = await timeline.root()
  // An author's or a tag's few posts all fit on the front page.
  const hasArchive = dir === '' || root.parts !== undefined
  const dirty = new Map(timeline.changed)
  for (const key of timeline.reshaped) {
    for (const side of ['older', 'newer'] as const) {
      const next = await timeline.neighbour(key, side)
      if (next !== undefined && !dirty.has(next))
        dirty.set(next, { posts: (await timeline.pieceFor(next)).posts })
    }
  }
  for (const [key, piece] of dirty) {
    if (piece && hasArchive) await writeArchivePage(pages, listing, key, piece)
    else pages.site.remove(`${archiveDir(dir, key)}index.html`)
  }

  const posts = await timeline.newest(hasArchive ? FRONT_POSTS + 1 : PIECE_POSTS)
  if (listing.tag && posts.length === 0) return pages.site.remove(`${dir}index.html`)
  const next = hasArchive ? posts[FRONT_POSTS] : undefined
  const olderKey = next && (await timeline.pieceFor(keyOf(next, pages.settings.timezone))).key
  const shown = next ? posts.slice(0, -1) : posts
  writeFrontPage(pages, listing, shown, (root) => {
    const href = hrefTo(root, archiveDir(dir, olderKey ?? ''))
    return next && `${href}#${encodeURIComponent(pages.listed(next, listing.handle ?? '', root).id)}`
  })
  if (!listing.tag) writeAtom(pages, listing, shown.slice(0, FRONT_POSTS))
}

export async function removeListing(pages: Pages, { dir }: Pick<Listing, 'dir'>): Promise<void> {
  for await (const [path] of pages.site.base.entries(dir)) pages.site.remove(path)
}

const archiveDir = (dir: string, key: string) => `${dir}archive/${key && `${pieceName(key)}/`}`

/** A tag is spelled as in the newest post on the page. */
function nameOf(pages: Pages, { handle, tag }: Listing, newest?: ListedPost): string | undefined {
  if (tag) return newest?.tags.find((name) => tagSlug(name) === tag)
  return pages.settings.author ? undefined : pages.authors.get(handle ?? '')?.name
}

function writeFrontPage(
  pages: Pages,
  listing: Listing,
  posts: ListedPost[],
  older: (root: string) => string | undefined,
) {
  const { dir, handle = '', tag } = listing
  const title = nameOf(pages, listing, posts[0])
  const meta = {
    title,
    description: pages.authors.get(handle)?.bio,
    feed: tag ? undefined : `${dir}feed.xml`,
  }
  pages.write(`${dir}index.html`, tag ? 'tag' : handle ? 'author' : 'home', meta, (root) => ({
    posts: posts.map((post) => pages.listed(post, handle, root)),
    older: older(root),
    author: pages.author(handle, root),
    tag: tag && title,
  }))
}

async function writeArchivePage(
  pages: Pages,
  listing: Listing,
  key: string,
  piece: Piece<ListedPost>,
): Promise<void> {
  const { timeline, dir, handle = '' } = listing
  const path = `${archiveDir(dir, key)}index.html`
  const linkTo = (key: string) => ({
    title: periodOf(key, pages.settings.lang),
    href: hrefTo(rootFrom(path), archiveDir(dir, key)),
  })
  const periods = []
  for (const part of (piece.parts ?? []).toReversed()) {
    const inner = key === '' ? ((await timeline.read(part.ref)).parts ?? []) : []
    periods.push({ ...linkTo(part.key), parts: inner.toReversed().map((month) => linkTo(month.key)) })
  }
  const [older, newer] = await Promise.all(
    (['older', 'newer'] as const).map(async (side) => {
      const next = piece.posts && (await timeline.neighbour(key, side))
      return next ? linkTo(next) : undefined
    }),
  )
  const name = nameOf(pages, listing, listing.tag ? (await timeline.newest(1, piece))[0] : undefined)
  const period = key === '' ? 'Archive' : periodOf(key, pages.settings.lang)
  const data = { period, periods, older, newer, archive: key === '' ? undefined : linkTo('').href }
  pages.write(path, 'archive', { title: name ? `${name}: ${period}` : period }, (root) => ({
    ...data,
    listing: name && { title: name, href: hrefTo(root, dir) },
    posts: (piece.posts ?? []).toReversed().map((post) => pages.listed(post, handle, root)),
  }))
}

/** A timeline's key in words. */
function periodOf(key: string, lang: string): string {
  if (key.length <= 4) return key
  if (key.length === 9) {
    const tens = Number(key[8]) * 10
    const last = new Date(Date.UTC(Number(key.slice(0, 4)), Number(key.slice(5, 7)), 0)).getUTCDate()
    const [from, to] = [Math.max(tens, 1), Math.min(tens + 9, last)]
    return `${from === to ? from : `${from}–${to}`} ${formatDay(key.slice(0, 7), lang)}`
  }
  const day = formatDay(key.slice(0, 10), lang)
  if (key.length <= 10) return day
  const clock = key
    .slice(11, 17)
    .padEnd(key.length > 15 ? 6 : 4, '0')
    .replace(/\d\d(?=.)/g, '$&:')
  return `${day}, ${key.length > 17 ? `${clock}, part ${key.slice(17)}` : `from ${clock}`}`
}

function writeAtom(pages: Pages, { dir, handle = '' }: Listing, posts: ListedPost[]): void {
  const { settings } = pages
  const path = `${dir}feed.xml`
  const root = rootFrom(path)
  const name = pages.authors.get(handle)?.name
  const id = `urn:waggle:${settings.address}`
  const entries = posts.map((post) => ({
    ...pages.listed(post, handle, root),
    // A renamed post keeps its id, so that feed readers do not show it again.
    id: `${id}:${post.handle ?? handle}:${encodeURIComponent(post.formerly?.[0] ?? post.slug)}`,
    updated: post.updated && post.updated > post.date ? post.updated : post.date,
  }))
  const publicDir = handle ? `authors/${handle}/` : ''
  const xml = pages.theme.render('feed', {
    id: handle ? `${id}:${handle}` : id,
    title: name && !settings.author ? `${name} · ${settings.title}` : settings.title,
    description: handle ? '' : settings.description,
    lang: settings.lang,
    href: pages.publicUrl(publicDir) ?? './',
    self: pages.publicUrl(`${publicDir}feed.xml`) ?? 'feed.xml',
    updated: new Date(Math.max(0, ...entries.map(({ updated }) => Date.parse(updated)))).toISOString(),
    posts: entries,
  })
  pages.site.write(path, xml, 'application/atom+xml; charset=utf-8')
}
