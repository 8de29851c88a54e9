/** The fields that every generator has, under each name that one gives them. `publish` and `import` both read them here. */
import { namesInByline } from './bylines.js'
import { splitList } from './fields.js'
import type { Value } from './front-matter.js'

/** Of each list, the first key that a file has is used. */
export const KEYS = {
  date: ['date', 'pubdate', 'publishdate'],
  /** Themes use these in their own ways, so one that is not a date is passed over. */
  otherDate: ['publishedat', 'pubdatetime', 'published_at', 'created'],
  updated: ['updated', 'lastmod'],
  otherUpdated: ['updateddate', 'last_modified_at', 'modified', 'moddatetime'],
  tags: ['tags', 'tag'],
  summary: ['summary', 'description', 'excerpt'],
  lang: ['lang', 'language'],
  with: ['with', 'coauthors', 'coauthor', 'co-authors', 'co-author', 'co_authors'],
}
const CATEGORIES = ['categories', 'category', 'taxonomies.categories']
export const COVERS =
  'cover image heroimage coverimage cover_image featured_image featuredimage feature_image feature-img featureimage banner images thumbnail index_img extra.cover extra.image params.cover header.image header.overlay_image'.split(
    ' ',
  )
const AUTHORS =
  'author authors by byline writer authorname author_name taxonomies.authors extra.author extra.authors params.author params.authors'.split(
    ' ',
  )

/** Keys such as `layout` say nothing about the post, so an import drops them without a word. */
const PRESENTATION = /^(?:layout|template|type|comments|toc|weight|template_?engine_?override)$/

/** Reads front matter, and keeps the keys that were never read in `unused`, for the import to report. */
export class Keys {
  readonly unused: Set<string>

  constructor(private readonly fields: Map<string, Value>) {
    this.unused = new Set([...fields.keys()].filter((key) => !PRESENTATION.test(key)))
  }

  /** The value of each path that is there. `cover.alt` is the `alt` inside `cover`. */
  all(...paths: string[]): Value[] {
    return paths.flatMap((path) => {
      const dot = path.indexOf('.')
      const [key, inner] = dot < 0 ? [path] : [path.slice(0, dot), path.slice(dot + 1)]
      const outer = this.fields.get(key)
      const value = inner ? (isTable(outer) ? outer[inner] : undefined) : outer
      if (value === undefined || value === null) return []
      this.unused.delete(key)
      return [value]
    })
  }

  text(...paths: string[]): string | undefined {
    const first = (value: Value | undefined): Value | undefined =>
      Array.isArray(value)
        ? first(value[0])
        : isTable(value)
          ? (value.src ?? value.url ?? value.path ?? value.image ?? value.light ?? value.feature)
          : value
    return this.all(...paths)
      .map(first)
      .find((value): value is string => typeof value === 'string' && value.trim() !== '')
  }

  /** Obsidian may write an item as a link: `[[People/Ann]]` is "Ann". */
  list(split: (text: string) => string[], ...paths: string[]): string[] {
    const items = this.all(...paths).flatMap((value) => (typeof value === 'string' ? split(value) : value))
    return items
      .map((item) => (isTable(item) ? (item.name ?? item.key) : item))
      .filter((item): item is string => typeof item === 'string')
      .map((item) => item.replace(/^\[\[(?:[^\]|]*[|/])?([^\]|]+)\]\]$/, '$1'))
  }
}

export const isTable = (value: unknown): value is Record<string, Value> =>
  typeof value === 'object' && value !== null && !Array.isArray(value)

/** `split` makes a list of a line such as `tags: a, b`. Jekyll writes `tags: a b`. */
export function commonFields(keys: Keys, split: (text: string) => string[] = splitList) {
  const bylines = keys.list((text) => [text], ...AUTHORS)
  return {
    date: keys.text(...KEYS.date, ...KEYS.otherDate),
    updated: keys.text(...KEYS.updated, ...KEYS.otherUpdated),
    tags: keys.list(split, ...KEYS.tags),
    taxonomies: keys.list(split, 'taxonomies.tags'),
    categories: keys.list(split, ...CATEGORIES),
    summary: keys.text(...KEYS.summary, 'subtitle'),
    // Obsidian writes `[[hive.png]]`.
    cover: keys.text(...COVERS)?.replace(/^!?\[\[([^|\]]+).*\]\]$/, '$1'),
    coverAlt: keys.text('cover_alt', 'coveralt', 'cover.alt', 'image.alt'),
    lang: keys.text(...KEYS.lang),
    bylines,
    authors: [...new Set(bylines.flatMap(namesInByline))],
    redirects: keys.list((text) => [text], 'redirect_from'),
  }
}

export const splitJekyllList = (text: string): string[] =>
  text.includes(',') ? splitList(text) : text.split(/\s+/)
