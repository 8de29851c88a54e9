import { isLanguage } from '../../post/dates.js'
import type { Indexing } from '../../post/source/indexing.js'
import type { Problem } from '../../problems/problem.js'
import type { OldComment } from './comments.js'

/** Says what could not be converted. */
export type Note = (problem: Problem) => void

export interface OldAuthor {
  name: string
  /** Their login or slug on the old site. */
  handle?: string
  bio?: string
  /** The handle is tied to a key, and cannot be changed. */
  fixed?: boolean
}

/** A post of the old blog, whichever program made it. */
export interface OldPost {
  /** The same on every import of this post. */
  id: string
  /** What an earlier import may have known it by, each with a space and any date. */
  earlierIds?: string[]
  /** Where it is in the source, for the report. */
  origin: string
  /** Its own file, if it has one: relative links start there. */
  file?: string
  title: string
  slug: string
  /** In a form that front matter accepts. */
  date?: string
  /** When its file was made, where the old program went by that for want of a date. */
  fileDate?: string
  updated?: string
  authors: OldAuthor[]
  tags: string[]
  summary?: string
  cover?: string
  coverAlt?: string
  indexing?: Indexing
  /** HTML. */
  coverCaption?: string
  lang?: string
  draft: boolean
  isPage: boolean
  /** Its paths on the old site. */
  urls: string[]
  /** Its id in the old feed. A path stands for that address on the old site. */
  guid?: string
  /** What `keyIn` finds in a link to it. */
  key?: string
  /** The approved ones. */
  comments?(): OldComment[]
  /** What else links may call it. */
  names?: string[]
  /** Markdown. Converting is the costly part, so it waits until the post is written. */
  body(note: Note): string | Promise<string>
}

export interface OldBlog {
  kind: string
  title?: string
  description?: string
  lang?: string
  url?: string
  /** The zone whose calendar its readers saw. */
  timezone?: string
  /** The paths of its feeds, from the site's base. */
  feeds?: string[]
  /** Its feed is on the platform's own domain, and cannot lead here. */
  feedStays?: boolean
  /** The handle for its posts, where the export names nobody and neither does the user. */
  owner?: string
  /** Further names of the site. */
  otherHosts?: string[]
  /** The `key` of the post that an address means, for the short and odd forms that are not among its `urls`. */
  keyIn?(address: URL, isOnSite: boolean): string | undefined
  /** Where to fetch it, if this is one of the blog's own files on a host of the platform's. */
  ownFile?(address: URL): URL | undefined
  /** Folders in which a link from the root of the old site may be found. */
  mediaDirs: string[]
  /** Whether a link may give a file's name alone, wherever it is. With `ifOnly`, no other may have that name. */
  findsByName?: boolean | 'ifOnly'
  /** Where, below `root`, the generator writes the site. */
  builtDir?: string
  /** No file outside this folder, or the one that the user names, is ever copied. */
  root: string
  /** Can be read more than once, and holds one post at a time. `skipped` hears of whatever is not a post. */
  posts(skipped: (origin: string, problem: Problem) => void): AsyncIterable<OldPost> | Iterable<OldPost>
}

/** A piece of a large string keeps all of that string in memory, unless it is copied. */
export const detach = (text: string): string => Buffer.from(text).toString()

export function pathOfUrl(url: string): string[] {
  const parsed = URL.canParse(url) ? new URL(url) : undefined
  return parsed && parsed.search === '' && parsed.pathname !== '/' ? [parsed.pathname] : []
}

/** `en_us` as `en-US`. */
export function languageTag(written?: string): string | undefined {
  const tag = written?.trim().replace('_', '-') ?? ''
  return isLanguage(tag) ? Intl.getCanonicalLocales(tag)[0] : undefined
}
