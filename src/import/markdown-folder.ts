import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { basename, join, relative, sep } from 'node:path'
import { isLanguage } from '../post/dates.js'
import { slugify } from '../post/names.js'
import { fence } from '../post/render/template-tags.js'
import { commonFields, isTable, Keys, splitJekyllList } from '../post/source/common-fields.js'
import { splitList } from '../post/source/fields.js'
import { FrontMatter } from '../post/source/front-matter.js'
import { holdsBack } from '../post/source/hold-fields.js'
import { headingOf, publicForm } from '../post/source/source.js'
import { decodeText, TextError } from '../post/text.js'
import type { OldAuthor, OldBlog, OldPost } from './model.js'
import { convertShortcodes } from './shortcodes.js'
import { CONTENT_DIRS, defaultUrl, findLayout, type SiteLayout } from './site-layout.js'

const NOT_CONTENT = /^(?:\.|(?:node_modules|_site|_includes|_layouts|_data|vendor)$)/
const BUILD_OUTPUT = /^(?:public|dist|themes|static|archetypes)$/
const NOT_A_POST = /^(?:readme|license|licence|changelog|contributing|code_of_conduct|404)\./i
const MARKDOWN = /\.(?:md|markdown|mdx|mdown|mkd)$/i

function filesBelow(dir: string, top = true): string[] {
  return readdirSync(dir, { withFileTypes: true })
    .filter(
      ({ name }) => !NOT_CONTENT.test(name) && !(top && (BUILD_OUTPUT.test(name) || NOT_A_POST.test(name))),
    )
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((entry) =>
      entry.isDirectory()
        ? filesBelow(join(dir, entry.name), false)
        : entry.isFile()
          ? [join(dir, entry.name)]
          : [],
    )
}

/** `undefined` if the folder has no Markdown. `own` is the blog that is imported into, which may lie inside it. */
export function markdownFolder(dir: string, own: string): OldBlog | undefined {
  const layout = findLayout(dir)
  const { root, config, generator } = layout
  const usual =
    dir === root ? (CONTENT_DIRS[generator] ?? []).map((name) => join(root, name)).filter(existsSync) : []
  const all = (usual.length > 0 ? usual : [dir])
    .flatMap((start) => filesBelow(start))
    .filter((file) => !file.startsWith(join(own, 'content') + sep))
  if (!all.some((file) => MARKDOWN.test(file))) return undefined
  const setting = (...keys: string[]) =>
    keys.map((key) => config[key]).find((value): value is string => typeof value === 'string' && value !== '')
  return {
    kind: generator,
    title: setting('title'),
    url: [setting('url'), setting('baseurl', 'base_url')].find((url) => url?.startsWith('http')),
    root,
    mediaDirs: ['static', 'public', 'assets', '', 'src', 'content'].map((name) => join(root, name)),
    *posts(skipped) {
      for (const file of all) {
        const origin = relative(dir, file).split(sep).join('/')
        if (/\.(?:rst|adoc|org|textile)$|_posts\/.*\.html$/.test(origin))
          skipped(origin, 'is not Markdown, and is not imported.')
        else if (!MARKDOWN.test(file)) continue
        else if (/^_index\./.test(basename(file)) || /^(?:content\/|src\/)?index\.\w+$/.test(origin))
          skipped(origin, 'is a list page, and is not imported.')
        else yield readPost(layout, file, origin, dir === root)
      }
    },
  }
}

const dayIn = (path = '') =>
  /(?:^|\/)(\d{4})[-/](\d\d?)[-/](\d\d?)(?:[-_/]|$)/
    .exec(path)
    ?.slice(1)
    .map((part) => part.padStart(2, '0'))
    .join('-')

function readPost(layout: SiteLayout, file: string, origin: string, isWholeSite: boolean): OldPost {
  const { generator, config } = layout
  const dirs = relative(layout.root, file).split(sep)
  const id = dirs.join('/')
  const stem = (dirs.pop() as string).replace(MARKDOWN, '')
  const [, plain = stem, suffix] =
    generator === 'Hugo' || generator === 'Zola' ? (/^(.+)\.([a-z]{2}(?:-[a-z]{2})?)$/i.exec(stem) ?? []) : []
  const name = /^(?:index|page)$/.test(plain) ? (dirs.pop() ?? plain) : plain
  const fileDay = dayIn([...dirs, name].join('/'))
  const nameSlug = name.replace(/^\d{4}-\d\d?-\d\d?[-_](?=.)/, '')
  const base = {
    id,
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
  let text: string
  try {
    text = decodeText(bytes).text
    matter = new FrontMatter(text)
  } catch (error) {
    if (!(error instanceof TextError)) throw error
    const body: OldPost['body'] = (note) => {
      note(`${error.message} All of the file is kept in a draft.`)
      return fence(bytes.toString())
    }
    return { ...base, draft: true, body }
  }

  const keys = new Keys(matter.fields)
  const common = commonFields(keys, generator === 'Jekyll' ? splitJekyllList : splitList)
  const { categories, authors: names, summary, cover, coverAlt, updated } = common
  const title = keys.text('title') ?? headingOf(matter.split.body) ?? nameSlug
  const ownSlug = keys.text('slug')?.replace(/\/+$/, '').split('/').at(-1)
  const ownUrl = keys.text('url', 'permalink', 'path')
  const date = common.date ?? fileDay ?? dayIn(ownUrl)
  const parts = {
    dirs,
    name,
    slug: ownSlug ?? nameSlug,
    titleSlug: slugify(title),
    day: /^\d{4}-\d\d-\d\d/.exec(date ?? '')?.[0] ?? fileDay,
    categories,
  }
  const url = ownUrl && !/[{:]|^false$/.test(ownUrl) ? `/${ownUrl}` : defaultUrl(layout, parts, ownSlug)
  const siteAuthor = [config.author, isTable(config.params) && config.params.author]
    .map((author) => (isTable(author) ? author.name : author))
    .find((author) => typeof author === 'string')
  const { hold } = publicForm(bytes, text, matter, id)
  keys.all('draft', 'published', 'members')
  const isForMembers = holdsBack('members', matter.fields.get('members') ?? '', 'table')
  const lang = common.lang ?? suffix

  return {
    ...base,
    title,
    slug: suffix ? `${parts.slug}-${suffix}` : parts.slug,
    date,
    updated,
    authors: (names.length > 0 ? names : siteAuthor ? [siteAuthor] : []).map(
      (author): OldAuthor => ({ name: author }),
    ),
    tags: [...common.tags, ...common.taxonomies, ...categories].filter(
      (tag) => generator !== 'Eleventy' || !/^posts?$/.test(tag),
    ),
    summary,
    cover,
    coverAlt,
    lang: lang && isLanguage(lang) ? lang : undefined,
    draft: hold !== undefined || isForMembers || (generator === 'Astro' && name.startsWith('_')),
    isPage:
      isWholeSite &&
      generator !== 'Markdown' &&
      !date &&
      dirs.every((dir) => /^(?:content|src|pages|_pages)$/.test(dir)),
    urls: [
      suffix && !ownUrl ? `/${suffix}${url}` : url,
      ...keys.list((text) => [text], 'aliases'),
      ...common.redirects,
    ].map((path) => path.replace(/(?<!:)\/{2,}/g, '/')),
    body(note) {
      if (hold?.kind === 'sign')
        note(
          `it is a draft, since ${hold.why.split('. ', 1)[0]}${hold.line ? ` (line ${hold.line})` : ''}. Remove "draft: true" to publish it.`,
        )
      if (keys.unused.size > 0)
        note(`the front matter keys ${[...keys.unused].join(', ')} have no equivalent.`)
      // Settings are not filled in wholesale: a site's config can hold its API keys.
      const known = { 'page.title': title, 'site.title': config.title, 'site.repository': config.repository }
      return convertShortcodes(
        matter.split.body,
        { known, liquid: generator === 'Jekyll' || generator === 'Eleventy', mdx: /\.mdx$/i.test(file) },
        note,
      )
    },
  }
}
