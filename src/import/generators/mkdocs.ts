/** MkDocs, with the blog plugin of its Material theme. */

import { posix } from 'node:path'
import type { Tags } from 'yaml'
import { decodeLink } from '../../post/links.js'
import { encodePath } from '../../post/names.js'
import { isTable } from '../../post/source/common-fields.js'
import type { Syntax } from '../../post/tags/tag-parser.js'
import { usualFacts } from '../sites/facts.js'
import { above, byFolders, inFolder, matcher } from '../sites/files.js'
import type { Generator, Page, Site, SiteFile } from '../sites/generator.js'
import {
  isSettings,
  listAt,
  namesIn,
  once,
  readData,
  type Settings,
  textAt,
  valueAt,
} from '../sites/settings.js'
import { MONTHS, withoutAccents } from '../sites/urls.js'
import { PYTHON_MARKDOWN, withPlainFences } from '../tags/python-markdown.js'

export const mkdocs: Generator = {
  name: 'MkDocs',
  builtDir: 'site',
  keepsWrittenDay: true,

  recognise(root) {
    const name = namesIn(root).find((each) => /^mkdocs\.ya?ml$/.test(each))
    if (!name) return undefined
    const own = readData(root, name, ENV)
    const parent = textAt(own, 'INHERIT')
    const config = merged(parent && readData(root, parent, ENV), own)
    // Without a blog it may only be the manual of a project whose blog is made by something else.
    return { config, sign: blogsOf({ root, config }).length > 0 ? 'own' : 'common' }
  },

  facts: ({ config }) => ({
    url: usualFacts(config).url,
    title: textAt(config, 'site_name'),
    description: textAt(config, 'site_description'),
    lang: textAt(config, 'theme.language', 'theme.locale'),
    author: textAt(config, 'site_author'),
  }),

  mediaDirs: (site) => [docsOf(site)],
  authorFiles: (site) => blogsOf(site).map(({ authors }) => posix.join(docsOf(site), authors)),

  files(site) {
    const all = inFolder(site.root, docsOf(site))
    const isDraft = ignoring(textAt(site.config, 'draft_docs'))
    const files = blogsOf(site).length > 0 ? all.map((file) => placed(site, file)) : byFolders(all)
    return files.map((file) => ({ ...file, hidden: isDraft(file.inner) ? 'draft' : undefined }))
  },

  leftOut(site) {
    const isExcluded = ignoring(`/templates/\n${textAt(site.config, 'exclude_docs') ?? ''}`)
    return (path) => isExcluded(posix.relative(docsOf(site), path))
  },

  inherited: metaAbove,

  computed(site, fields, file) {
    const date = fields.get('date')
    // The lists of a .meta.yml are added to a post's own.
    const lists = ['authors', 'categories', 'tags'].flatMap((key) => {
      const added = metaAbove(site, file).flatMap((meta) => listAt(meta, key).map(String))
      return added.length > 0 ? [[key, [...new Set([fields.get(key) ?? [], added].flat())]]] : []
    })
    return {
      ...Object.fromEntries(lists),
      ...(isTable(date) && { date: date.created, updated: date.updated }),
    }
  },

  url(site, page) {
    const blog = blogOf(site, page.file.inner)
    return urlOf(site, blog ? `${posix.join(blog.dir, postPath(blog.options, page))}.md` : page.file.inner)
  },

  oldAnchor: (text) =>
    withoutAccents(text)
      .replace(/[^\w\s-]/g, '')
      .trim()
      .toLowerCase()
      .replace(/[-\s]+/g, '-'),

  feeds: (site) =>
    pluginsOf(site, 'rss').flatMap((options) =>
      ['created', 'updated'].map(
        (kind) => textAt(options, `feeds_filenames.rss_${kind}`) ?? `feed_rss_${kind}.xml`,
      ),
    ),

  dialect: (site, { file }) => ({
    syntaxes: [...PYTHON_MARKDOWN, linksToDocs(site, file)],
    prepare: withPlainFences,
  }),
}

/** `!ENV [NAME, default]` has its default, since the environment is not that of the old build. */
const ENV: Tags = [
  { tag: '!ENV', resolve: () => null },
  { tag: '!ENV', collection: 'seq', resolve: ({ items }) => (items.length > 1 ? items.at(-1) : null) },
]

function merged(parent: unknown, own: unknown): Settings {
  const all = isSettings(parent) ? { ...parent } : {}
  for (const [key, value] of Object.entries(isSettings(own) ? own : {}))
    all[key] = isSettings(value) ? merged(all[key], value) : value
  return all
}

const docsOf = ({ config }: Site) => posix.join(textAt(config, 'docs_dir') ?? 'docs', '.')

/** The options of each use of a plugin. They are given in a list or in a map. */
const pluginsOf = ({ config }: Site, name: string): unknown[] =>
  listAt(config, 'plugins')
    .flatMap((entry) => (isSettings(entry) ? Object.entries(entry) : [[entry, {}]]))
    .flatMap(([key, options]) => (key === name || key === `material/${name}` ? [options] : []))

/** Paths are from the folder of the docs. */
const blogsOf = (site: Site) =>
  pluginsOf(site, 'blog').map((options) => {
    const dir = posix.join(textAt(options, 'blog_dir') ?? 'blog', '.')
    const pathAt = (key: string, usual: string) =>
      posix.join((textAt(options, key) ?? usual).replace('{blog}', dir), '.')
    return {
      options,
      dir,
      posts: pathAt('post_dir', '{blog}/posts'),
      authors: pathAt('authors_file', '{blog}/.authors.yml'),
    }
  })

const blogOf = (site: Site, inner: string) =>
  blogsOf(site).find(({ posts }) => !posix.relative(posts, inner).startsWith('../'))

function placed(site: Site, file: { path: string; inner: string }): SiteFile {
  const dirs = blogsOf(site).map(({ dir }) => dir)
  const { dir, name } = posix.parse(file.inner)
  if (/^(?:index|README)$/.test(name) && (dir === '' || dirs.includes(dir)))
    return { ...file, role: 'page', skipped: 'listPage' }
  if (blogOf(site, file.inner)) return { ...file, role: 'post' }
  const isPage = dir === '' && (dirs.includes('.') || name === 'about')
  return { ...file, role: 'page', skipped: isPage ? undefined : 'noPost' }
}

/** Lines as in a .gitignore: the last that matches counts. */
function ignoring(lines = ''): (path: string) => boolean {
  const rules = lines
    .split('\n')
    .map((line) => line.replace(/(?:^|\s)#.*/, '').trim())
    .filter(Boolean)
    .map((line) => {
      const glob = line.replace(/^!/, '')
      return { ignores: glob === line, matches: matcher([/\/./.test(glob) ? glob : `**/${glob}`]) }
    })
  return (path) => rules.findLast(({ matches }) => matches(path))?.ignores ?? false
}

function metaAbove(site: Site, { path }: SiteFile): Settings[] {
  const name = textAt(pluginsOf(site, 'meta')[0], 'meta_file') ?? '.meta.yml'
  return above(path)
    .map((dir) => once(site, `meta ${dir}`, () => readData(site.root, posix.join(dir, name))))
    .filter(isSettings)
}

function urlOf({ config }: Site, file: string): string {
  const path = `/${file}`.replace(/\.\w+$/, '').replace(/\/README$/, '/index')
  return valueAt(config, 'use_directory_urls') === false ? `${path}.html` : `${path.replace(/\/index$/, '')}/`
}

/** As pymdownx.slugs.slugify, which leaves the case alone unless it is told otherwise. */
function slugify(options: unknown, kind: 'post' | 'categories', text: string): string {
  const own = valueAt(options, `${kind}_slugify`)
  const words = text
    .normalize()
    .replace(/<\/?[^>]*>/g, '')
    .trim()
    .replace(/[^\p{L}\p{N}_ -]/gu, '')
  const keepsCase = isSettings(own) && !/^(?:lower|fold)/.test(textAt(own, 'kwds.case') ?? '')
  return (keepsCase ? words : words.toLowerCase()).replaceAll(
    ' ',
    textAt(options, `${kind}_slugify_separator`) ?? '-',
  )
}

/** In a pattern of Unicode's, such as `yyyy/MM/dd`. */
function formatted(time: string, pattern: string): string {
  const [year = '', month = '', day = ''] = time.split(/\D/)
  const name = (MONTHS[Number(month) - 1] ?? '').replace(/^./, (letter) => letter.toUpperCase())
  const fields: Record<string, string | number> = {
    ...{ yy: year.slice(2), d: Number(day), dd: day },
    ...{ M: Number(month), MM: month, MMM: name.slice(0, 3), MMMM: name },
  }
  return pattern.replace(
    /'([^']*)'|[yY]+|M+|d+/g,
    (field, literal) => literal ?? String(fields[field] ?? year),
  )
}

function postPath(options: unknown, { file, keys, title, time, common }: Page): string {
  const categories = common.categories.slice(0, Number(valueAt(options, 'post_url_max_categories') ?? 1))
  const values: Record<string, string> = {
    categories: categories.map((name) => slugify(options, 'categories', name)).join('/'),
    date: formatted(time, textAt(options, 'post_url_date_format') ?? 'yyyy/MM/dd'),
    file: posix.parse(file.inner).name,
    slug: keys.text('slug') ?? slugify(options, 'post', title),
  }
  const format = textAt(options, 'post_url_format') ?? '{date}/{slug}'
  return format.replace(/\{(\w+)\}/g, (_, name) => values[name] ?? '').replace(/\/+$/, '')
}

/** A link names a page's file. For a page that is no post it becomes its address, since the page may stay behind. */
const linksToDocs = (site: Site, from: SiteFile): Syntax => ({
  pattern: /(?<=\]\(|\]:[ \t]{1,9})[^\s():<#]+\.md(?=[\s#)]|$)/dg,
  becomes({ source }) {
    const inner = posix.join(source.startsWith('/') ? '.' : posix.dirname(from.inner), decodeLink(source))
    if (inner.startsWith('../') || blogOf(site, inner)) return source
    const base = new URL(usualFacts(site.config).url ?? 'https://site').pathname.replace(/\/$/, '')
    return base + encodePath(urlOf(site, inner))
  },
})
