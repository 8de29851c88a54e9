/*
 * What the import has to know of a site generator. Each is one file in generators/, and one line in its list.
 *
 * Only the members without a `?` are needed. Paths of files are from the site's root, and addresses from its base.
 */

import type { commonFields, Keys } from '../../post/source/common-fields.js'
import type { FrontMatter, Value } from '../../post/source/front-matter.js'
import type { WhyHidden } from '../../problems/imports.js'
import type { OldPost } from '../convert/model.js'
import type { Dialect } from '../tags/convert-tags.js'
import type { Settings } from './settings.js'

export interface Generator {
  /** As the report has it. */
  name: string
  /** Its settings, if this folder is the root of one of its sites. */
  recognise(root: string): Recognised | undefined
  /** What the site says of itself. */
  facts(site: Site): Facts
  /** Where it writes the site. */
  builtDir?: string
  /** Folders of static files and files of authors, beside the usual ones. */
  mediaDirs?(site: Site): (string | undefined)[]
  authorFiles?(site: Site): string[]
  /** Whether a link may give a file's name alone, wherever it is. */
  findsByName?: boolean

  /** The files that it makes pages of, and whether their place says that they are posts. */
  files(site: Site): SiteFile[]
  /** The files that the site's settings keep out of its build. */
  leftOut?(site: Site): (path: string) => boolean
  /** Why a file is no post after all, to judge by its text. */
  skips?(page: Page): WhySkipped | undefined
  /** Why the site did not show a post, beside the signs that all generators share. */
  hides?(site: Site, files: SiteFile[]): (page: Page) => WhyHidden | undefined

  /** Rewrites a form of front matter that only it reads. */
  withYamlMatter?(text: string): string
  /** The front matter that a file gets from elsewhere, the most specific first. */
  inherited?(site: Site, file: SiteFile): Settings[]
  /** The fields that it works out from the others, which then replace them. */
  computed?(site: Site, fields: Fields, file: SiteFile): Record<string, Value | undefined>
  /** How it makes a list of a line such as `tags: a, b`. */
  splitList?(text: string): string[]
  /** Whether an undated post had the date of its file. */
  datesByFile?: boolean
  /** Whether a URL has the day as it is written, and not as the site's time zone has it. */
  keepsWrittenDay?: boolean
  /** Corrects what the shared reading makes of a post. */
  amend?(site: Site, page: Page, post: OldPost): Partial<OldPost>

  /** A page's address. It ends in a slash if links on the page are relative to the page itself. */
  url(site: Site, page: Page): string | undefined
  /** The addresses that its `aliases` stand for. Without this, each is from the site's base. */
  aliases?(aliases: string[], page: Page, url: string): string[]
  /** The id that it gave a heading, if it makes them in another way than we do. */
  oldAnchor?(text: string): string
  /** The addresses of the feeds that had these posts. */
  feeds?(site: Site, posts: SiteFile[]): string[]
  /** The id of a post's entry in those feeds, if that is not its address. */
  guid?(site: Site, page: Page, url: string): string

  /** Its template language, and its own tags. */
  dialect?(site: Site, page: Page): Dialect
}

export interface Site {
  root: string
  config: Settings
}

export interface Recognised {
  config: Settings
  /**
   * How sure that is. `own` is a file that only this generator has, and wins over `common`, such as `config.toml`. A
   * `faint` sign, such as `_posts/`, counts only if no folder further up has a better one.
   */
  sign: 'own' | 'common' | 'faint'
}

export interface Facts {
  title?: string
  description?: string
  lang?: string
  timezone?: string
  /** With any base path, ending in a slash. */
  url?: string
  /** Who wrote the posts that name nobody. */
  author?: string
}

export type WhySkipped = 'listPage' | 'noPost' | 'notBuilt' | 'otherMarkup'

export interface SiteFile {
  path: string
  /** From the folder that URLs start at, without a language or a collection's folder. */
  inner: string
  /** As its name or its folder has it, and as the settings spell that language out. */
  lang?: string
  locale?: string
  /** Where another language has it too, since its folder lies inside that one's. */
  alsoAs?: { inner: string; lang: string }[]
  /** `either` is a post if it has a date. */
  role: 'post' | 'page' | 'either'
  /** Why the site had no post of it, if that is so. */
  skipped?: WhySkipped
  /** Why the site did not show it. */
  hidden?: WhyHidden
}

/** Front matter by its keys in lower case. */
export type Fields = Map<string, Value>

/** A file that has been read. */
export interface Page {
  file: SiteFile
  matter: FrontMatter
  /** With what it inherits. A key that nobody reads here is reported. */
  keys: Keys
  common: ReturnType<typeof commonFields>
  title: string
  /** On the site's clock, as 2025-03-04T15:30:00. Empty if it has no date. */
  time: string
  isPost: boolean
}
