import { type Bytes, bytesOf } from '#base/bytes'
import { unlessFaulty } from '../../base/errors.js'
import { Code } from '../code.js'
import { isLanguage, type Moment, parseDate } from '../dates.js'
import { LIMITS } from '../limits.js'
import { decodeLink } from '../links.js'
import { isSafePath, isSlug, slugify, tagSlug } from '../names.js'
import { composed } from '../paths.js'
import { padded } from '../sniffing.js'
import { decodeText, lineAt, oneLine, shorten, TextError } from '../text.js'
import { decodeEntities } from '../words.js'
import { withoutComments } from './comments.js'
import { commonFields, KEYS, Keys, splitJekyllList } from './common-fields.js'
import { Fields, splitList } from './fields.js'
import { isIndexFile, languageIn, momentIn, nameOf } from './file-name.js'
import { FrontMatter, splitFrontMatter } from './front-matter.js'
import { findHold, type Hold } from './hold.js'
import { NOT_BEFORE, plainKey } from './hold-fields.js'

/** A post as its file describes it. */
export interface Source {
  slug: string
  title: string
  moment?: Moment
  /** It is not published before this instant. `line` is that of the `date` or `embargo` that says so. */
  due?: { date: string; line?: number }
  /** Hugo's `expiryDate`, after which it is not published. */
  expiry?: { date: string; line: number }
  /** It says `publish: true`. */
  isMeant: boolean
  updated?: Moment
  tags: string[]
  summary?: string
  lang?: string
  cover?: string
  coverAlt?: string
  /** The link to the file with its readers' comments. */
  commentsFile?: string
  feedId?: string
  /** Who the file says wrote it. The byline is always the feed's author. */
  authors: { names: string[]; line?: number }
  /** Further names for the byline. */
  with: string[]
  aliases: string[]
  toc?: boolean
  /** Why it must not be published. A date in the future is not here, but in `due`. */
  hold?: Hold
  /** The line that `blog unpublish` adds. A copy of the file that lacks it is older, and stays unpublished. */
  withdrawn?: string
  membersOnly: boolean
  ownFeed: boolean
  /** The whole file. */
  text: string
  /** The file's own bytes, unless it has comments or needs the padding of sniffing.ts. */
  published: Bytes
  /** The published text after the front matter. */
  body: string
  /** The line of the file at which each comment begins that is left out. */
  comments: number[]
  guessedEncoding: boolean
}

/** `path` is the file's place in its author's folder. `zone` is for times that name none. */
export function parseSource(bytes: Bytes, path: string, zone: string): Source {
  if (bytes.length > LIMITS.sourceBytes) throw tooLarge()
  const { text, guessed } = decodeText(bytes)
  // An empty file is most likely a failed save, and must not replace the published text.
  if (text.trim() === '') throw new TextError({ kind: 'emptyFile' })
  const matter = new FrontMatter(text)
  if (!matter.split.format) refuseStrayDraft(text)
  const fields = new Fields(matter)
  const { published, body, comments, hold } = publicForm(bytes, text, matter, path)
  // Only to refuse a value such as `draft: maybe`. The hold has the answer.
  fields.flag('draft')
  const name = nameOf(path)
  const date = (keys: string[]) => fields.parsed(keys, (written) => parseDate(written, zone))
  const isJekyll = matter.fields.has('layout')
  const keys = new Keys(matter.fields)
  const expiry = leniently(keys.text('expirydate'), (text) => parseDate(text, zone))
  const oldPaths = keys
    .list((text) => [text], 'permalink', 'url')
    .filter((path) => /^\/[^/:][^:]*$/.test(path))
  const common = commonFields(keys, isJekyll ? splitJekyllList : splitList)
  const moment =
    date(KEYS.date) ?? momentIn(path, zone) ?? leniently(common.date, (text) => parseDate(text, zone))
  const suffix = isIndexFile(path) ? languageIn(path) : undefined
  const plainSlug = isSlug(name) && name === name.toLowerCase() ? name : slugify(name)
  const further = [...common.taxonomies, ...common.categories].flatMap((tag) => leniently(tag, toName) ?? [])
  return {
    slug: fields.parsed(['slug'], toSlug) ?? (suffix ? `${plainSlug}-${suffix.toLowerCase()}` : plainSlug),
    title:
      fields.text(['title'], LIMITS.title) ??
      headingOf(body) ??
      (oneLine(name.replace(/[-_]+/g, ' ')) || 'Untitled'),
    moment,
    due: dueDate(matter, moment, zone),
    expiry: expiry && { date: expiry.date, line: matter.lineOf('expirydate') },
    isMeant: /^(?:true|yes)$/i.test(String(matter.fields.get('publish'))),
    updated: date(KEYS.updated) ?? leniently(common.updated, (text) => parseDate(text, zone)),
    tags: distinctTags([...fields.list(KEYS.tags, LIMITS.tagsPerPost, toName), ...further]).slice(
      0,
      LIMITS.tagsPerPost,
    ),
    summary: fields.parsed(KEYS.summary, toSummary) ?? leniently(common.summary, toSummary),
    lang: fields.parsed(KEYS.lang, toLanguage) ?? suffix,
    cover: leniently(common.cover, (text) =>
      /^(?:false|true|none)$/i.test(text) ? undefined : text.slice(0, 600),
    ),
    coverAlt: leniently(common.coverAlt, (text) => shorten(text, LIMITS.title)),
    commentsFile: fields.text(['comments_file'], 600),
    feedId: leniently(keys.text('feed_id'), (text) => (isFeedId(text) ? text : undefined)),
    authors: {
      names: common.authors.map(oneLine),
      line: common.authors.length > 0 ? lineOfAuthor(matter) : undefined,
    },
    with: matter.fields.has('with')
      ? fields.list(['with'], LIMITS.tagsPerPost, toName)
      : keys
          .list(splitList, ...KEYS.with)
          .flatMap((name) => leniently(name, toName) ?? [])
          .slice(0, LIMITS.tagsPerPost),
    aliases: [
      ...fields.list(['aliases', 'alias'], LIMITS.aliasesPerPost, toAlias),
      ...[...common.redirects, ...oldPaths].flatMap((path) => leniently(path, toAlias) ?? []),
    ].slice(0, LIMITS.aliasesPerPost),
    toc: fields.flag('toc'),
    membersOnly: fields.flag('members') === true,
    ownFeed: fields.flag('feed') === true,
    hold,
    withdrawn: String(matter.fields.get('withdrawn') ?? '') || undefined,
    text,
    published,
    body,
    comments,
    guessedEncoding: guessed,
  }
}

/** Passes over a value that cannot be read. A theme's `created: yesterday` should not stop the post. */
const leniently = <T>(text: string | undefined, read: (text: string) => T): T | undefined =>
  text && oneLine(text) ? unlessFaulty(() => read(oneLine(text))) : undefined

const toSummary = (text: string) => shorten(text, LIMITS.summary)

const lineOfAuthor = (matter: FrontMatter) =>
  Math.max(...['author', 'authors', 'by', 'byline', 'writer'].map((key) => matter.lineOf(key, true)))

/** A text without its comments, and whatever holds it back. */
export function publicForm(bytes: Bytes, text: string, matter: FrontMatter, path: string) {
  const { text: kept, lines, hold } = withoutComments(text, matter)
  return {
    published: padded(kept === text ? bytes : bytesOf(kept)),
    body: kept === text ? matter.split.body : splitFrontMatter(kept).body,
    comments: lines,
    hold: findHold(text, matter, path) ?? hold,
  }
}

/** The latest of the post's `date` and of fields such as `embargo` and `publishDate`. */
function dueDate(matter: FrontMatter, moment: Moment | undefined, zone: string): Source['due'] {
  const keys = [...matter.fields].filter(
    ([key, value]) => NOT_BEFORE.has(plainKey(key)) && /^\d{4}\D|\d{4}$/.test(String(value)),
  )
  const fields = new Fields(matter)
  const dates = keys.map(([key]) => ({
    key,
    date: fields.parsed([key], (written) => parseDate(written, zone))?.date ?? '',
  }))
  const own = { key: ['date', 'pubdate'].find((key) => matter.fields.has(key)), date: moment?.date ?? '' }
  const { key, date } = dates.reduce<typeof own>(
    (latest, next) => (next.date >= latest.date ? next : latest),
    own,
  )
  return date ? { date, line: key === undefined ? undefined : matter.lineOf(key) } : undefined
}

export const tooLarge = () =>
  new TextError({ kind: 'postTooLarge', values: { megabytes: LIMITS.sourceBytes >> 20 } })

/** The Markdown of a published source. Its front matter is not needed again: the catalogue has it. */
export const bodyOf = (bytes: Bytes): string => splitFrontMatter(decodeText(bytes).text).body

export const LEADING_HEADING = /^\s*(?:# +(.{1,500}?)(?: +#+)?|(\S.{0,499})\n={3,}) *(?:\n|$)/

/** The words of a leading heading, without its emphasis, code marks and links. */
export function headingOf(body: string): string | undefined {
  const [, hashed, underlined] = LEADING_HEADING.exec(body) ?? []
  const words = (hashed ?? underlined ?? '')
    .replace(/\[([^\]]*)\]\([^)]*\)/g, '$1')
    .replace(/(\*{1,3}|`|(?<!\w)_(?!_))(\S(?:.*?\S)??)\1/g, '$2')
  return oneLine(decodeEntities(words)) || undefined
}

/** Without its `---` lines, `draft: true` would be published as text, and the draft with it. */
function refuseStrayDraft(text: string): void {
  const top = text.slice(0, 2000)
  const at = top.search(
    /^[ \t{]{0,3}"?(?:draft|members)"?[ \t]*[:=][ \t]*(?:true|yes)\b|^\s*\{\s*"(?:title|date)"\s*:/im,
  )
  // In a <pre>, or in or below a fence, it is part of an example.
  if (
    at >= 0 &&
    !new Code(text)
      .ranges(/^$/)
      .some(({ kind, start, end }) => start <= at && (kind === 'fence' || (at < end && kind === 'element')))
  )
    throw new TextError({ kind: 'strayMatter' }, lineAt(text, at))
}

function toSlug(text: string): string {
  if (/(?:^|[/\\])\.\.(?:[/\\]|$)/.test(text))
    throw new TextError({ kind: 'slugIsPath', values: { written: text, slug: slugify(text) } })
  return isSlug(composed(text)) ? composed(text) : slugify(text)
}

function toName(text: string): string {
  if (text.length > LIMITS.name)
    throw new TextError({ kind: 'longName', values: { written: shorten(text, 30), limit: LIMITS.name } })
  return composed(text)
}

function toLanguage(text: string): string {
  const tag = text.replace('_', '-')
  if (!isLanguage(tag)) throw new TextError({ kind: 'notLanguage', values: { written: text } })
  return tag
}

export const isFeedId = (id: string): boolean => /^(?!urn:waggle:)[^\p{Cc}\s]{1,500}$/u.test(id)

export const isAlias = (alias: string): boolean => isSafePath(alias.replace(/^\//, ''))

function toAlias(text: string): string {
  const alias = decodeLink(text.replace(/^https?:\/\/[^/]+/, '')).replace(/(?:\/index\.html|\/)+$/, '')
  if (!isAlias(alias)) throw new TextError({ kind: 'notAlias', values: { written: text } })
  return alias
}

export function distinctTags(tags: string[]): string[] {
  const bySlug = new Map<string, string>()
  for (const tag of tags) if (!bySlug.has(tagSlug(tag))) bySlug.set(tagSlug(tag), tag)
  return [...bySlug.values()]
}
