/** One file of a site, as a post. */

import { readFileSync, statSync } from 'node:fs'
import { join, posix } from 'node:path'
import { type Moment, parseDate, wallTime } from '../../post/dates.js'
import { commonFields, Keys } from '../../post/source/common-fields.js'
import { languageIn } from '../../post/source/file-name.js'
import { FrontMatter } from '../../post/source/front-matter.js'
import type { Hold } from '../../post/source/hold.js'
import { holdsBack } from '../../post/source/hold-fields.js'
import { indexingIn } from '../../post/source/indexing.js'
import { headingOf, publicForm } from '../../post/source/source.js'
import { fence } from '../../post/tags/tag-table.js'
import { decodeText, TextError } from '../../post/text.js'
import type { WhyHidden } from '../../problems/imports.js'
import { holdWords } from '../../problems/problem.js'
import { languageTag, type Note, type OldPost } from '../convert/model.js'
import type { Page, SiteFile, WhySkipped } from '../sites/generator.js'
import { withYamlMatter } from '../sites/other-matter.js'
import { DATED, fromBase } from '../sites/urls.js'
import { convertTags } from '../tags/convert-tags.js'
import { withOldAnchors } from '../tags/old-anchors.js'
import type { AuthorFiles } from './author-files.js'
import { fieldsOf, whyHidden } from './fields.js'
import type { FoundSite } from './find-site.js'

/** What is worked out once for all the posts of a site. */
export interface Reading {
  site: FoundSite
  authors: AuthorFiles
  /** Of the posts that name nobody. */
  author?: string
  zone: string
  lang: string
  hasFeed: boolean
  hides?(page: Page): WhyHidden | undefined
}

const dayIn = (path = '') =>
  /(?:^|\/)(\d{4})[-/](\d\d?)[-/](\d\d?)(?:[-_/. ]|$)/
    .exec(path)
    ?.slice(1)
    .map((part) => part.padStart(2, '0'))
    .join('-')

function momentOf(written: string | undefined, zone: string): Moment | undefined {
  try {
    return written ? parseDate(written, zone) : undefined
  } catch (error) {
    if (error instanceof TextError) return undefined
    throw error
  }
}

function dayOfFile(file: string, zone: string): string {
  const { birthtimeMs, mtimeMs } = statSync(file)
  return wallTime(new Date(Math.min(birthtimeMs || mtimeMs, mtimeMs)).toISOString(), zone).slice(0, 10)
}

/** A page that is only there for its template to fill. */
const isShell = (body: string) =>
  /\{%-?\s*for\s/.test(body) ||
  !/\p{L}/u.test(body.replace(/\{[{%][\s\S]*?[%}]\}|<!--[\s\S]*?-->|<[^>]*>|^(?:import|#+) .*/gm, ''))

/** Why a file that is no post is no standalone page either. */
function whyNoPage({ file, matter }: Page): WhySkipped | undefined {
  const isNested = file.role === 'either' && /\/./.test(file.inner.replace(/\/(?:index|page)\.\w+$/, ''))
  if (isNested) return 'noPost'
  return isShell(matter.split.body) ? 'listPage' : undefined
}

/** The post, or why the file is none. */
export function readPost(reading: Reading, file: SiteFile, origin: string): OldPost | WhySkipped {
  const { root, generator } = reading.site
  const name = posix.basename(file.inner.replace(/(?:\/(?:index|page))?\.\w+$/, '')).replace(DATED, '')
  const bare = {
    ...{ id: file.path, origin, file: join(root, file.path) },
    ...{ title: name, slug: name, date: dayIn(file.path), authors: [], tags: [], urls: [], isPage: false },
  }
  const bytes = readFileSync(bare.file)
  let matter: FrontMatter
  let hold: Hold | undefined
  try {
    const { text: written } = decodeText(bytes)
    const text = withYamlMatter(generator.withYamlMatter?.(written) ?? written)
    matter = new FrontMatter(text)
    hold = publicForm(bytes, text, matter, file.path).hold
  } catch (error) {
    if (!(error instanceof TextError)) throw error
    if (file.role === 'page') return 'noPost'
    const body = (note: Note) => {
      note({ kind: 'unreadablePost', values: { cause: error.message } })
      return fence(bytes.toString())
    }
    return { ...bare, draft: true, body }
  }
  if (file.path.endsWith('.html') && !matter.split.format) return 'notBuilt'
  // Such a tag becomes a comment here.
  if (hold?.reason.kind === 'hidingTag') hold = undefined
  return withMatter(reading, bare, { file, matter, hold })
}

/** `bare` is what the file's name says. */
function withMatter(
  reading: Reading,
  bare: Omit<OldPost, 'draft' | 'body'> & { file: string },
  { file, matter, hold }: { file: SiteFile; matter: FrontMatter; hold?: Hold },
): OldPost | WhySkipped {
  const { site, zone, author } = reading
  const { generator } = site
  const fields = fieldsOf(site, file, matter.fields)
  const keys = new Keys(fields)
  const common = commonFields(keys, generator.splitList)
  const title = keys.text('title') ?? headingOf(matter.split.body) ?? bare.title
  const written = common.date ?? bare.date ?? dayIn(keys.text('url', 'permalink', 'path'))
  const date = momentOf(written, zone) ? written : (bare.date ?? written)
  const isPost = file.role === 'post' || (file.role === 'either' && date !== undefined)
  const page: Page = { file, matter, keys, common, title, isPost, time: timeOf(reading, date) }
  const skipped = generator.skips?.(page) ?? (isPost ? undefined : whyNoPage(page))
  if (skipped) return skipped

  const hidden =
    file.hidden ??
    whyHidden(keys, Date.now()) ??
    reading.hides?.(page) ??
    (holdsBack('members', fields.get('members') ?? '', 'table') ? 'forMembers' : undefined)
  const lang = languageTag(common.lang ?? file.locale ?? (languageIn(`a.${file.lang}.md`) && file.lang))
  const isTranslation = lang && lang.split('-')[0] !== reading.lang.split('-')[0]
  const slug = keys.text('slug')?.replace(/\/+$/, '').split('/').at(-1) || bare.slug
  const post: OldPost = {
    ...bare,
    ...addressesOf(reading, page),
    earlierIds: [`${file.path} ${written}`, `${bare.origin} ${written}`],
    title,
    slug: isTranslation && file.lang ? `${slug}-${file.lang}` : slug,
    date,
    fileDate: generator.datesByFile && isPost ? dayOfFile(bare.file, zone) : undefined,
    updated: common.updated,
    authors: reading.authors.named(common.authors.length === 0 && author ? [author] : common.bylines),
    tags: [...common.tags, ...common.taxonomies, ...common.categories],
    summary: common.summary,
    cover: common.cover,
    coverAlt: common.coverAlt,
    indexing: indexingIn(keys, fields),
    lang: isTranslation || common.lang ? lang : undefined,
    draft: hidden !== undefined || hold !== undefined,
    isPage: !isPost,
    body(note) {
      // That a draft stays a draft needs no word.
      if (hidden && hidden !== 'draft' && hidden !== 'inDrafts')
        note({ kind: 'wasHidden', values: { why: hidden } })
      if (!hidden && hold) note({ kind: 'wouldBeHeld', values: { cause: holdWords(hold.reason).cause } })
      const unused = [...keys.unused].filter((key) => matter.fields.has(key) && !ACCOUNTED_FOR.test(key))
      if (unused.length > 0) note({ kind: 'keysDropped', values: { keys: unused } })
      return bodyOf(site, page, note)
    },
  }
  return { ...post, ...generator.amend?.(site, page, post) }
}

const ACCOUNTED_FOR = /^(?:members|publish|dg-publish|url|permalink|path|slug)$/

function timeOf({ site, zone }: Reading, date?: string): string {
  const moment = momentOf(date, zone)
  if (!moment) return ''
  return site.generator.keepsWrittenDay ? `${moment.day}T00:00:00` : wallTime(moment.date, zone).slice(0, 19)
}

function addressesOf({ site, hasFeed }: Reading, page: Page): Pick<OldPost, 'urls' | 'guid'> {
  const { generator } = site
  const own = [{}, ...(page.file.alsoAs ?? [])]
    .flatMap((as) => generator.url(site, { ...page, file: { ...page.file, ...as } }) || [])
    .map(fromBase)
  const [url] = own
  const written = page.keys.list((text) => [text], 'aliases', 'alias')
  const aliases = generator.aliases?.(written, page, url ?? '/') ?? written
  const guid = url && hasFeed && page.isPost ? fromBase(generator.guid?.(site, page, url) ?? url) : undefined
  return {
    urls: [...own, ...aliases, ...page.common.redirects].map((path) =>
      /^\/|^https?:/.test(path) ? path : posix.join('/', path),
    ),
    // As a feed has it, without escaping an escape again.
    guid: guid && encodeURI(guid.toWellFormed()).replace(/%25(?=[\da-f]{2})/gi, '%'),
  }
}

async function bodyOf(site: FoundSite, page: Page, note: Note): Promise<string> {
  const { generator, config } = site
  const template = {
    // Settings are not filled in wholesale: a site's config can hold its API keys.
    known: { 'page.title': page.title, 'site.title': config.title, 'site.repository': config.repository },
    isMdx: /\.mdx$/i.test(page.file.path),
    isHtml: page.file.path.endsWith('.html'),
    ...generator.dialect?.(site, page),
  }
  const markdown = await convertTags(page.matter.split.body, template, note)
  return generator.oldAnchor ? withOldAnchors(markdown, generator.oldAnchor) : markdown
}
