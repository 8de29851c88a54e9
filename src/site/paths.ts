/** The one home of where things are in a site. Folders end in a slash, and nothing begins with one. */

import { contentTypeOf, DOWNLOAD } from '../post/content-types.js'
import { digest, encodePath, PAGES, tagSlug } from '../post/names.js'
import type { SiteSettings } from './model.js'

export const READERS_WORKER = 'sw.js'

/**
 * Only a web server is asked for `/favicon.ico`, and a host answers with this. At the root of a site on Swarm, it would
 * add a node of the manifest above `feed.xml`, to be paid for with every post.
 */
export const faviconPath = ({ staticHost }: Pick<SiteSettings, 'staticHost'> = {}): string =>
  staticHost ? 'favicon.ico' : 'look/favicon.ico'

const RESERVED =
  /^(?:archive|authors|catalogue|data|posts|search|signed|tags|theme|avatar|profile\.md|404\.html|index\.(?:html|md)|feed\.xml|robots\.txt|sitemap.*\.xml|blog\.json|posts\.json)$/i

export const isReservedName = (name: string): boolean => RESERVED.test(name)

type Site = Pick<SiteSettings, 'author' | 'single'>

export const homePostDir = (handle: string, slug: string): string =>
  handle === PAGES ? `${slug}/` : `posts/${handle}/${slug}/`

export const postDir = (site: Site, handle: string, slug: string): string =>
  site.single ? '' : site.author ? `posts/${slug}/` : homePostDir(handle, slug)

export const authorDir = (site: Site, handle: string): string => (site.author ? '' : `authors/${handle}/`)

export const catalogueDir = (site: Site, handle: string): string =>
  site.author ? 'catalogue/' : `data/authors/${handle}/`

export const isCataloguePiece = (path: string): boolean => /^(?:catalogue|data\/authors)\//.test(path)

export const tagDir = (tag: string): string => `tags/${tagSlug(tag)}/`

/** A static host would serve an author's .html or .svg as such, so there it gets a name that is never run. */
export const servedName = (site: SiteSettings, name: string): string =>
  site.staticHost && contentTypeOf(name) === DOWNLOAD ? `${name}.bin` : name

/** The relative way from a page back to the site's root. */
export const rootFrom = (path: string): string => '../'.repeat(path.split('/').length - 1) || './'

/** A link from `root` to a path. */
export const hrefTo = (root: string, path: string): string => root + encodePath(path)

/** The paths of the pages that forward from an alias. Unless the admin says otherwise, they stay in the author's folder. */
export function aliasPages(
  site: Pick<SiteSettings, 'author' | 'rootAliases'>,
  handle: string,
  alias: string,
): string[] {
  const pageAt = (path: string) => (/\.html?$/i.test(path) ? path : `${path}/index.html`)
  const rooted = alias.startsWith('/')
  const path = rooted ? alias.slice(1) : alias
  const [first = '', second, third] = path.split('/')
  const free = !isReservedName(first)
  if (handle === PAGES && !site.author) return free ? [pageAt(path)] : []

  const folder = site.author ? 'posts/' : `posts/${handle}/`
  const own =
    rooted && first === 'posts' && second
      ? path.slice(second === handle && third ? 7 + handle.length : 6)
      : path
  const granted = rooted && (site.author || site.rootAliases.includes(handle))
  // `posts/x` alone is no author's page, and it is where Hugo keeps a post. Nor is a year anybody's handle.
  const atRoot =
    granted && (free || (!site.author && first === 'posts' && second && (!third || /^\d{4}$/.test(second))))
  const paths = [...(atRoot ? [path] : []), ...(atRoot && own.includes('/') ? [] : [folder + own])]
  return paths.map(pageAt)
}

/** What only the aggregator reads of the homepage. */
export const isInternal = (path: string): boolean =>
  /^(?:\/$|data\/|theme\/|(?:(?:tags\/[^/]+\/)?index\.html|sitemap\.xml)\.json$)/.test(path)

/** The claims on a page that forwards. */
export const aliasRecord = (path: string): string => `data/aliases/${digest(path, 16)}.json`
