import { encodePath } from '../post/names.js'
import type { Pages } from './pages.js'
import { homePostDir } from './paths.js'
import type { Piece } from './timeline/piece-store.js'
import { PieceStore, pieceName } from './timeline/piece-store.js'
import { type Dated, Timeline } from './timeline/timeline.js'

const PIECE_URLS = 200
const XML = 'application/xml; charset=utf-8'

export type Mapped = Dated & { handle: string; updated?: string }

export const sitemapTimeline = (pages: Pages) =>
  new Timeline<Mapped>(
    new PieceStore(pages.site, 'data/sitemap/', pathOf('')),
    pages.settings.timezone,
    PIECE_URLS,
  )

/** A sitemap may only list what is below its own folder, so the pieces lie at the root. */
const pathOf = (key: string) => (key === '' ? 'sitemap.xml' : `sitemap-${pieceName(key)}.xml`)

export function writeRobots(pages: Pages): void {
  const sitemap = pages.publicUrl('sitemap.xml')
  const text = `User-agent: *\nAllow: /\n${sitemap ? `\nSitemap: ${sitemap}\n` : ''}`
  pages.site.write('robots.txt', text, 'text/plain; charset=utf-8')
}

export async function writeSitemap(pages: Pages, timeline: Timeline<Mapped>): Promise<void> {
  const { site, theme, settings } = pages
  const base = settings.url ?? (settings.gateway && `${settings.gateway}bzz/${settings.address}/`)
  // A sitemap has to give whole web addresses, so it is empty until the blog has one.
  if (!base) return void site.write(pathOf(''), theme.render('sitemap', { urls: [] }), XML)
  for (const [key, piece] of timeline.changed) {
    if (!piece?.posts) {
      if (key !== '') site.remove(pathOf(key))
      continue
    }
    const urls = piece.posts.map(({ handle, slug, date, updated }) => ({
      url: base + encodePath(homePostDir(handle, slug)),
      updated: updated ?? date,
    }))
    site.write(
      pathOf(key),
      theme.render('sitemap', { urls: key === '' ? [{ url: base }, ...urls] : urls }),
      XML,
    )
  }
  const root = await timeline.root()
  if (root.parts && timeline.reshaped.size > 0) {
    const sitemaps = (await leafKeys(timeline, root)).map((key) => base + pathOf(key))
    site.write(pathOf(''), theme.render('sitemap', { sitemaps }), XML)
  }
}

/** A part's count tells whether it holds posts, so those pieces are not fetched. */
async function leafKeys(timeline: Timeline<Mapped>, { parts = [] }: Piece<Mapped>): Promise<string[]> {
  const keys = parts.map(async ({ key, count, ref }) =>
    count > PIECE_URLS ? leafKeys(timeline, await timeline.read(ref)) : key,
  )
  return (await Promise.all(keys)).flat()
}
