import type { Layout } from '../formats/config.js'
import type { Entry } from '../formats/entry.js'
import { contentTypeOf } from '../post/content-types.js'
import type { Address } from '../swarm/chunks/chunk.js'
import { type Version, versionsOf } from './destinations.js'
import type { SiteLook } from './look/look.js'
import type { Timeline } from './timeline/timeline.js'

/** Everything besides posts, authors and the theme that a site's pages depend on. */
export interface SiteSettings extends SiteLook {
  /** The homepage shows everybody. An author's own site shows `author` alone. */
  author?: string
  /** The site's feed manifest. */
  address: Address
  title: string
  description: string
  lang: string
  timezone: string
  /** The blog's public URL, ending in a slash. */
  url?: string
  /** A public gateway, for links to the authors' own sites. */
  gateway?: string
  menu: { title: string; url: string }[]
  /** `list` if not given, as on an author's own site. */
  layout?: Layout
  remoteImages: boolean
  /** Posts have a form for comments. It is sent to the host at `commentsAt`, or else to whoever serves the page. */
  comments?: boolean
  commentsAt?: string
  /** The authors whose aliases may lie outside `posts/<handle>/`. */
  rootAliases: string[]
  /** The paths at which an earlier site had its feed. */
  feedAliases?: string[]
  /** For a host that chooses content types from file names. */
  staticHost?: boolean
  /** The site is one post, on a feed of its own. */
  single?: boolean
}

/** What a list shows of a post. An author's own catalogue has `files` and no `handle` or `thumbnail`. */
export type ListedPost = Pick<
  Entry,
  | 'slug'
  | 'title'
  | 'date'
  | 'day'
  | 'updated'
  | 'tags'
  | 'summary'
  | 'minutes'
  | 'lang'
  | 'with'
  | 'formerly'
  | 'feedId'
> &
  Pick<Entry, 'files' | 'cover' | 'coverAlt'> & { handle?: string; thumbnail?: Thumbnail }

export function listedPost(handle: string, entry: Entry, layout?: Layout): ListedPost {
  const { slug, title, date, day, updated, tags, summary, minutes, lang, formerly } = entry
  return {
    handle,
    slug,
    title,
    date,
    day,
    updated,
    tags,
    summary,
    minutes,
    lang,
    with: entry.with,
    formerly,
    feedId: entry.feedId,
    thumbnail: thumbnailOf(entry, layout),
  }
}

export const HTML = 'text/html; charset=utf-8'

/** A list of posts with a front page, further pages, an archive and perhaps an Atom feed. */
export interface Listing {
  /** Whether its author's name may have changed. */
  isRenamed?: boolean
  timeline: Timeline<ListedPost>
  /** The folder of the front page. */
  dir: string
  /** Whose posts these are, or which tag's. Neither for the whole blog. */
  handle?: string
  tag?: string
}

/** What a list shows of a post's cover. */
export interface Thumbnail {
  name: string
  alt?: string
  /** Only the magazine shows covers large, so only its lists store these. */
  large?: { width: number; height: number; versions: Version[] }
}

export function thumbnailOf(
  { files, cover, coverAlt }: Pick<Entry, 'files' | 'cover' | 'coverAlt'>,
  layout?: Layout,
): Thumbnail | undefined {
  const file = cover === undefined ? undefined : files?.find(({ path }) => path === cover)
  const name = file?.sizes?.[0]?.name ?? file?.name
  if (!file || !name || !contentTypeOf(name).startsWith('image/')) return undefined
  const { width, height } = file
  const large =
    layout === 'magazine' && width && height ? { width, height, versions: versionsOf(file) } : undefined
  return { name, alt: coverAlt, large }
}
