/** A list's pages by date: years, months, runs of ten days and days, as far down as it has many posts. */

import { formatDay } from '../post/dates.js'
import type { ListedPost, Listing } from './model.js'
import type { Pages } from './pages.js'
import { hrefTo, rootFrom } from './paths.js'
import type { Piece } from './timeline/piece-store.js'
import { pieceName } from './timeline/piece-store.js'
import { DAY_KEY, inOrder, MONTH_KEY } from './timeline/timeline.js'

export const archiveDir = (dir: string, key: string): string => `${dir}archive/${key && `${pieceName(key)}/`}`

/** An author's or a tag's few posts need none. */
export const hasArchive = async ({ dir, timeline }: Listing): Promise<boolean> =>
  dir === '' || (await timeline.root()).parts !== undefined

/** Writes the pages that the last `save` of the timeline has touched. */
export async function writeArchive(pages: Pages, listing: Listing): Promise<void> {
  const { timeline, dir } = listing
  const hasPage = (key: string) => key.length <= DAY_KEY
  const dirty = new Map([...timeline.changed].filter(([key]) => hasPage(key)))
  for (const key of [...timeline.reshaped].filter(hasPage)) {
    for (const side of ['older', 'newer'] as const) {
      const next = await timeline.neighbour(key, side)
      if (next !== undefined && !dirty.has(next)) dirty.set(next, await timeline.pieceAt(next))
    }
  }
  if (!listing.isRenamed && (await keepsItsMonths(pages, listing))) dirty.delete('')
  const isWanted = await hasArchive(listing)
  for (const [key, piece] of dirty) {
    const shown =
      piece?.parts && key.length === DAY_KEY ? { posts: (await timeline.all(piece)).sort(inOrder) } : piece
    if (shown && isWanted) await writeArchivePage(pages, listing, key, shown)
    else pages.site.remove(`${archiveDir(dir, key)}index.html`)
  }
}

/** The first page lists only years and months, and writing it means reading every year. */
async function keepsItsMonths(pages: Pages, listing: Listing): Promise<boolean> {
  const { timeline, tag } = listing
  const before = timeline.saved?.before
  if (!before?.parts || [...timeline.reshaped].some((key) => key.length <= MONTH_KEY)) return false
  const nameIn = async (root: Piece<ListedPost>) => pages.nameOf(listing, await timeline.newest(root))
  return !tag || (await nameIn(before)) === (await nameIn(await timeline.root()))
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
  const name = pages.nameOf(listing, listing.tag ? await timeline.newest(piece) : undefined)
  const period = key === '' ? pages.t('archive') : periodOf(key, pages.settings.lang)
  const data = { period, periods, older, newer, archive: key === '' ? undefined : linkTo('').href }
  pages.writeGrowing(path, 'archive', { title: name ? `${name}: ${period}` : period }, (root) => ({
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
  return formatDay(key, lang)
}
