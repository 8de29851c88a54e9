import { existsSync, readFileSync, statSync } from 'node:fs'
import { join, posix, relative, sep } from 'node:path'
import { isTimeZone, type Moment, parseDate, wallTime } from '../../post/dates.js'
import { fence } from '../../post/render/template-tags.js'
import { commonFields, Keys, splitJekyllList, splitNames } from '../../post/source/common-fields.js'
import { splitList } from '../../post/source/fields.js'
import { languageIn } from '../../post/source/file-name.js'
import { FrontMatter } from '../../post/source/front-matter.js'
import type { Hold } from '../../post/source/hold.js'
import { holdsBack } from '../../post/source/hold-fields.js'
import { headingOf, publicForm } from '../../post/source/source.js'
import { decodeText, TextError } from '../../post/text.js'
import { holdWords } from '../../problems/problem.js'
import { languageTag, type OldBlog, type OldPost } from '../convert/model.js'
import { convertShortcodes } from '../convert/shortcodes.js'
import { AuthorFiles } from './author-files.js'
import { Inherited, whyHidden } from './inherited.js'
import { OLD_ANCHORS, oldUrl } from './old-urls.js'
import { withYamlMatter } from './other-matter.js'
import { textAt, textOf } from './settings.js'
import { MARKDOWN, type SiteFile, siteFiles, type WhySkipped } from './site-files.js'
import { findLayout, type SiteLayout, siteFacts } from './site-layout.js'

interface Site {
  layout: SiteLayout
  inherited: Inherited
  authors: AuthorFiles
  zone: string
  lang?: string
  /** In a vault: whether only the notes that say so were published. */
  isOptIn: boolean
}

/** `undefined` if the folder has no Markdown. `own` is the blog that is imported into, which may lie inside it. */
export function markdownFolder(dir: string, own: string): OldBlog | undefined {
  const layout = findLayout(dir)
  const { root, generator, config } = layout
  const within = dir.startsWith(root + sep) ? relative(root, dir).split(sep).join('/') : ''
  const files = siteFiles(layout, within).filter(
    ({ path }) => !join(root, path).startsWith(join(own, 'content') + sep),
  )
  if (!files.some(({ path }) => MARKDOWN.test(path) || path.endsWith('.html'))) return undefined
  const facts = siteFacts(layout)
  const site: Site = {
    layout,
    inherited: new Inherited(layout),
    authors: new AuthorFiles(layout),
    zone: facts.timezone && isTimeZone(facts.timezone) ? facts.timezone : 'UTC',
    lang: languageTag(facts.lang),
    isOptIn:
      generator === 'Obsidian' && files.some(({ path }) => OPT_IN.test(textOf(root, path).slice(0, 4000))),
  }
  const folders = [
    'static',
    'public',
    'assets',
    '',
    'src',
    'content',
    'source',
    textAt(config, 'source') ?? '',
    textAt(config, 'dir.input') ?? '',
  ]
  return {
    kind: generator,
    ...facts,
    root,
    mediaDirs: [...new Set(folders)].map((name) => join(root, name)),
    builtDir: {
      Hugo: 'public',
      Zola: 'public',
      Hexo: 'public',
      Jekyll: '_site',
      Eleventy: '_site',
      Astro: 'dist',
      Docusaurus: 'build',
      'Next.js': 'out',
    }[generator as string],
    findsByName: generator === 'Obsidian',
    *posts(skipped) {
      for (const file of files) {
        const origin = relative(dir, join(root, file.path)).split(sep).join('/')
        const post = file.skipped ?? readPost(site, file, origin)
        if (typeof post === 'string') skipped(origin, { kind: post })
        else yield post
      }
    },
  }
}

const OPT_IN = /^(?:dg-)?publish: *["']?true/m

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

/** The post, or why the file is none. */
function readPost(site: Site, source: SiteFile, origin: string): OldPost | WhySkipped {
  const { layout, zone } = site
  const { generator, config } = layout
  const file = join(layout.root, source.path)
  const name = posix.basename(source.inner.replace(/(?:\/(?:index|page))?\.\w+$/, ''))
  const fileDay = dayIn(source.path)
  const nameSlug = name.replace(/^\d{4}-\d\d?-\d\d?[-_](?=.)/, '')
  const base = {
    id: source.path,
    origin,
    file,
    title: nameSlug,
    slug: nameSlug,
    date: fileDay,
    authors: [],
    tags: [],
    isPage: false,
    urls: [],
  }

  const bytes = readFileSync(file)
  let matter: FrontMatter
  let sign: Hold | undefined
  try {
    const text = withYamlMatter(decodeText(bytes).text, generator)
    matter = new FrontMatter(text)
    sign = publicForm(bytes, text, matter, source.path).hold
  } catch (error) {
    if (!(error instanceof TextError)) throw error
    if (source.role === 'page') return 'noPost'
    const body: OldPost['body'] = (note) => {
      note({ kind: 'unreadablePost', values: { cause: error.message } })
      return fence(bytes.toString())
    }
    return { ...base, draft: true, body }
  }

  if (source.path.endsWith('.html') && !matter.split.format) return 'notBuilt'
  const fields = site.inherited.fill(source, matter.fields)
  const keys = new Keys(fields)
  const common = commonFields(keys, generator === 'Jekyll' ? splitJekyllList : splitList)
  const title = keys.text('title') ?? headingOf(matter.split.body) ?? nameSlug
  const written = common.date ?? fileDay ?? dayIn(keys.text('url', 'permalink', 'path'))
  const date = momentOf(written, zone) ? written : (fileDay ?? written)
  const isPost = source.role === 'post' || (source.role === 'either' && date !== undefined)
  if (!isPost) {
    const isNested =
      source.role === 'either' && /\/./.test(source.inner.replace(/\/(?:index|page)\.\w+$/, ''))
    // Jekyll only copies a file that has no front matter.
    if (generator === 'Jekyll' && !matter.split.format) return 'notBuilt'
    if (isNested || isShell(matter.split.body)) return isNested ? 'noPost' : 'listPage'
  }

  if (
    generator === 'Obsidian' &&
    /^\s*(?:!\[\[[^\]]*\.base\b[^\]]*\]\]\s*|```(?:dataview|base|query)[^`]*```\s*)+$/.test(matter.split.body)
  )
    return 'listPage'

  const moment = momentOf(date, zone)
  const time = !moment
    ? ''
    : generator === 'Hugo'
      ? `${moment.day}T00:00:00`
      : wallTime(moment.date, zone).slice(0, 19)
  const [url, ...otherUrls] = [{}, ...(source.alsoAs ?? [])].map((as) =>
    oldUrl(layout, { file: { ...source, ...as }, keys, title, time, categories: common.categories, isPost }),
  )
  const siteAuthor = textAt(
    config,
    'author',
    'author.name',
    'params.author',
    'params.author.name',
    'extra.author',
  )
  const names = common.authors.length > 0 ? common.authors : siteAuthor ? splitNames(siteAuthor) : []
  // Such a tag becomes a comment here.
  const hold = sign?.reason.kind === 'hidingTag' ? undefined : sign
  const hidden =
    source.hidden ??
    whyHidden(keys, Date.now()) ??
    (site.isOptIn && !OPT_IN.test(matter.split.matter) ? 'notChosen' : undefined) ??
    (holdsBack('members', fields.get('members') ?? '', 'table') ? 'forMembers' : undefined)
  const lang = languageTag(
    common.lang ??
      textAt(config, `languages.${source.lang}.languageCode`) ??
      (languageIn(`a.${source.lang}.md`) && source.lang),
  )
  const isTranslation = lang && lang.split('-')[0] !== (site.lang ?? 'en').split('-')[0]
  const slug = keys.text('slug')?.replace(/\/+$/, '').split('/').at(-1) || nameSlug
  const aliases = keys.list((text) => [text], 'aliases', 'alias')
  // Newer versions of Hugo put an alias below its language.
  if (generator === 'Hugo' && url?.startsWith(`/${source.lang}/`))
    aliases.push(...aliases.filter((path) => path.startsWith('/')).map((path) => `/${source.lang}${path}`))
  const unused = [...keys.unused].filter(
    (key) => matter.fields.has(key) && !/^(?:members|publish|dg-publish|url|permalink|path|slug)$/.test(key),
  )

  return {
    ...base,
    earlierIds: [`${source.path} ${written}`, `${origin} ${written}`],
    title,
    slug: isTranslation && source.lang ? `${slug}-${source.lang}` : slug,
    date,
    fileDate: /^(?:Obsidian|Hexo|Eleventy)$/.test(generator) && isPost ? dayOfFile(file, zone) : undefined,
    updated: common.updated,
    authors: names.map((each) => site.authors.named(each)),
    tags: [...common.tags, ...common.taxonomies, ...common.categories].filter(
      (tag) => generator !== 'Eleventy' || !/^posts?$/.test(tag),
    ),
    summary: common.summary,
    cover: common.cover,
    coverAlt: common.coverAlt,
    lang: isTranslation || common.lang ? lang : undefined,
    draft: hidden !== undefined || hold !== undefined,
    isPage: !isPost,
    names: generator === 'Obsidian' ? aliases : undefined,
    urls: [
      url ?? [],
      otherUrls.flatMap((other) => other ?? []),
      generator === 'Obsidian' ? [] : aliases,
      common.redirects,
    ]
      .flat()
      .map((path) =>
        /^\/|^https?:/.test(path)
          ? path
          : posix.join(generator === 'Hugo' ? posix.dirname(url ?? '/') : '/', path),
      ),
    body(note) {
      // That a draft stays a draft needs no word.
      if (hidden && hidden !== 'draft' && hidden !== 'inDrafts')
        note({ kind: 'wasHidden', values: { why: hidden } })
      if (!hidden && hold) note({ kind: 'wouldBeHeld', values: { cause: holdWords(hold.reason).cause } })
      if (unused.length > 0) note({ kind: 'keysDropped', values: { keys: unused } })
      const dialect = {
        // Settings are not filled in wholesale: a site's config can hold its API keys.
        known: { 'page.title': title, 'site.title': config.title, 'site.repository': config.repository },
        liquid:
          generator === 'Jekyll' ||
          (generator === 'Eleventy' && keys.text('templateengineoverride') !== 'md'),
        mdx: /\.mdx$/i.test(file) || generator === 'Docusaurus',
        wiki: generator === 'Obsidian',
        html: file.endsWith('.html'),
        assets:
          generator === 'Hexo' && existsSync(file.replace(/\.\w+$/, ''))
            ? posix.basename(source.path).replace(/\.\w+$/, '')
            : undefined,
        oldAnchor: OLD_ANCHORS[generator],
      }
      return convertShortcodes(matter.split.body, dialect, note)
    },
  }
}
