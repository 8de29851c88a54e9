import type { Entry } from '../formats/entry.js'
import type { Address } from '../swarm/chunks/chunk.js'

/** Everything besides posts, authors and the theme that a site's pages depend on. */
export interface SiteSettings {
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
  remoteImages: boolean
  /** The authors whose aliases may lie outside `posts/<handle>/`. */
  rootAliases: string[]
  /** For a host that chooses content types from file names. */
  staticHost?: boolean
  /** The site is one post, on a feed of its own. */
  single?: boolean
}

/** What a list shows of a post. An author's own catalogue leaves `handle` out. */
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
> & { handle?: string }

export function listedPost(handle: string, entry: Entry): ListedPost {
  const { slug, title, date, day, updated, tags, summary, minutes, lang, formerly } = entry
  return { handle, slug, title, date, day, updated, tags, summary, minutes, lang, with: entry.with, formerly }
}

export const HTML = 'text/html; charset=utf-8'
