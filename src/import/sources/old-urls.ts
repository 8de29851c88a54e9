/** The address that each generator gives a page, and the ids that it gives to headings. */

import { hash } from 'node:crypto'
import { join, posix } from 'node:path'
import { anchorOf } from '../../post/render/anchors.js'
import type { Keys } from '../../post/source/common-fields.js'
import { namesIn, textAt, valueAt } from './settings.js'
import type { SiteFile } from './site-files.js'
import type { Generator } from './site-layout.js'
import { defaultLanguage, type SiteLayout } from './site-layout.js'

export interface UrlParts {
  file: SiteFile
  keys: Keys
  title: string
  /** On the site's clock, as 2025-03-04T15:30:00. */
  time: string
  categories: string[]
  isPost: boolean
}

const DATED = /^\d{4}-\d\d?-\d\d?[-_](?=.)/
const MONTHS = 'january february march april may june july august september october november december'.split(
  ' ',
)
const JEKYLL_STYLES: Record<string, string> = {
  date: '/:categories/:year/:month/:day/:title:output_ext',
  pretty: '/:categories/:year/:month/:day/:title/',
  ordinal: '/:categories/:year/:y_day/:title:output_ext',
  none: '/:categories/:title:output_ext',
}

const withoutAccents = (text: string) =>
  text
    .normalize('NFKD')
    .replace(/[\u0300-\u036f]/g, '')
    .normalize()
const dashed = (text: string, other: RegExp) =>
  text.replace(other, '-').replace(/-+/g, '-').replace(/^-|-$/g, '')
const ascii = (text: string) => dashed(withoutAccents(text).toLowerCase().replaceAll('ß', 'ss'), /[^a-z\d]+/g)
const hexoSlug = (text: string) => dashed(withoutAccents(text), /[\s!-/:-@[-`{-~]+/g)
const hugoPath = (text: string) =>
  text
    .trim()
    .replace(/[^\p{L}\p{M}\p{N}\s./_+~@-]/gu, '')
    .replace(/-*\s[\s-]*/g, '-')
const githubPath = (text: string) => text.split('/').map(anchorOf).join('/')

/** Only for the generators whose ids are not ours. */
export const OLD_ANCHORS: Partial<Record<Generator, (text: string) => string>> = {
  Hexo: hexoSlug,
  Zola: ascii,
  Eleventy: ascii,
}

function fill(pattern: string, { time, keys }: UrlParts, tokens: Record<string, string | undefined>): string {
  const [year = '', month = '', day = '', hour = '00', minute = '00', second = '00'] =
    time.match(/\d+/g) ?? []
  const ordinal = String((Date.parse(time.slice(0, 10)) - Date.UTC(Number(year), 0, 0)) / 86_400_000)
  const name = MONTHS[Number(month) - 1]
  const all: typeof tokens = {
    ...{
      year,
      month,
      day,
      hour,
      minute,
      second,
      i_month: String(Number(month)),
      i_day: String(Number(day)),
      short_year: year.slice(2),
    },
    ...{
      y_day: ordinal.padStart(3, '0'),
      yearday: ordinal,
      monthname: name,
      long_month: name,
      short_month: name?.slice(0, 3),
    },
    ...{
      2006: year,
      '06': year.slice(2),
      '01': month,
      '02': day,
      1: String(Number(month)),
      2: String(Number(day)),
    },
    ...tokens,
  }
  const known = Object.keys(all).sort((a, b) => b.length - a.length)
  return pattern.replace(
    new RegExp(`:(${known.join('|')}|\\w+)(?:\\[[^\\]]*\\])?`, 'g'),
    (_, token) => all[token] ?? keys.text(token) ?? '',
  )
}

/** The folders and the name of a page, where `a/index.md` is called `a`. */
function placeOf({ inner }: SiteFile) {
  const whole = inner.replace(/\.\w+$/, '')
  const path = whole.replace(/\/(?:index|page)$/, '')
  return { whole, path, dir: posix.dirname(`/${path}`), name: posix.basename(path) }
}

function jekyll({ config }: SiteLayout, parts: UrlParts): string {
  const { file, keys } = parts
  const { whole, name } = placeOf(file)
  const style = textAt(config, 'permalink') ?? 'date'
  const own = keys.text('permalink')
  const collection = /^_([^/]+)\//.exec(whole)?.[1]
  const [, above] = /^(.*?)(?<![^/])_(?:posts|drafts)\//.exec(whole) ?? []
  const written = keys.text('slug') ?? name.replace(DATED, '')
  const tokens = {
    categories: [...new Set([...(above?.split('/') ?? []), ...parts.categories])].join('/').toLowerCase(),
    slugified_categories: parts.categories.map(ascii).join('/'),
    title: dashed(written, /[^\p{L}\p{M}\p{N}._~!$&'()+,;=@]+/gu),
    slug: dashed(written.toLowerCase(), /[^\p{L}\p{M}\p{N}]+/gu),
    name: dashed(name.toLowerCase(), /[^\p{L}\p{M}\p{N}]+/gu),
    path: whole.replace(/^_[^/]+\//, ''),
    collection: above === undefined ? collection : 'posts',
    output_ext: '.html',
  }
  const ofCollection = textAt(config, `collections.${tokens.collection}.permalink`)
  if (own ?? ofCollection ?? above !== undefined)
    return fill(own ?? ofCollection ?? JEKYLL_STYLES[style] ?? style, parts, tokens)
  return whole
    .replace(/^_/, '')
    .replace(/(?<!\/index)$/, /^pretty$|\/$/.test(style) ? '/' : '.html')
    .replace(/\/index$/, '/')
}

function hexo({ config }: SiteLayout, parts: UrlParts): string {
  const { file, keys } = parts
  const { whole } = placeOf(file)
  const own = keys.text('permalink')
  if (own || !parts.isPost) return own ?? `${whole}.html`.replace(/index\.html$/, '')
  const naming = (textAt(config, 'new_post_name') ?? ':title')
    .replace(/\.\w+$/, '')
    .replace(/[^\w:/-]/g, '\\$&')
  const slug =
    new RegExp(
      `^${naming.replace(/:(i_month|i_day|[a-z]+)/g, (_, token) => (token === 'title' ? '(.+)' : /year|month|day/.test(token) ? '\\d+' : '[^/]+'))}$`,
    ).exec(whole)?.[1] ?? whole
  const mapped = (name: string) => hexoSlug(textAt(config, `category_map.${name}`) ?? name)
  const seconds = Date.parse(`${parts.time}Z`) / 1000
  return fill(textAt(config, 'permalink') ?? ':year/:month/:day/:title/', parts, {
    title: slug,
    name: posix.basename(slug),
    post_title: hexoSlug(parts.title).toLowerCase(),
    category:
      parts.categories.map(mapped).join('/') || (textAt(config, 'default_category') ?? 'uncategorized'),
    lang: keys.text('lang') ?? textAt(config, 'permalink_defaults.lang'),
    hash: hash('sha1', slug + seconds).slice(0, 12),
  })
}

function hugo(layout: SiteLayout, parts: UrlParts): string {
  const { config } = layout
  const { file, keys } = parts
  const { dir, name } = placeOf(file)
  const lang = file.lang ?? defaultLanguage(layout)
  const isPrefixed =
    lang !== defaultLanguage(layout) || valueAt(config, 'defaultContentLanguageInSubdir') === true
  const [prefix, own, slug] = [isPrefixed ? `/${lang}` : '', keys.text('url'), keys.text('slug')]
  const section = dir.split('/')[1] || '/'
  const pattern = [valueAt(config, 'languages', lang), config]
    .flatMap((table) => [
      valueAt(table, 'permalinks', 'page', section),
      valueAt(table, 'permalinks', section),
    ])
    .find((value) => typeof value === 'string')
  const title = parts.title.replaceAll('/', '-')
  const tokens = {
    section,
    sections: dir,
    title,
    slug: slug ?? title,
    filename: name,
    contentbasename: name,
    slugorfilename: slug ?? name,
    slugorcontentbasename: slug ?? name,
  }
  if (own) return (own.startsWith('/') ? '' : `${prefix}/`) + fill(own, parts, tokens)
  const path = hugoPath(pattern ? fill(pattern, parts, tokens) : `${dir}/${slug ?? name}`).replace(/\/$/, '')
  const isUgly = valueAt(config, 'uglyURLs') === true || valueAt(config, 'uglyURLs', section) === true
  return `${prefix}/${valueAt(config, 'disablePathToLower') === true ? path : path.toLowerCase()}${path.endsWith('.html') ? '' : isUgly ? '.html' : '/'}`
}

function zola(layout: SiteLayout, { file, keys }: UrlParts): string {
  const { dir, name } = placeOf(file)
  const slug = keys.text('slug') ?? name.replace(/^\d{4}-\d\d-\d\d(?:T[\d:Z+-]+)?\s*[-_]\s*(?=.)/, '')
  const isKept = /^(?:safe|off)$/.test(textAt(layout.config, 'slugify.paths') ?? '')
  const prefix = file.lang && file.lang !== defaultLanguage(layout) ? file.lang : ''
  return `${keys.text('path') ?? `${prefix}${dir}/${isKept ? slug.replaceAll(' ', '_') : ascii(slug) || slug}`}/`
}

function docusaurus({ config }: SiteLayout, { file, keys }: UrlParts): string {
  const { path } = placeOf(file)
  const [, before = '', day, text = ''] = /^(.*)(\d{4}[-/]\d\d?[-/]\d\d?)[-/]?(.*)$/.exec(path) ?? []
  return `${textAt(config, 'blog.routeBasePath') ?? 'blog'}/${keys.text('slug') ?? (day ? `${day.replaceAll('-', '/')}/${before}${text}` : path)}`
}

function eleventy(_: SiteLayout, { file, keys, title, time }: UrlParts): string {
  const { dir, name } = placeOf(file)
  const slug = name.replace(DATED, '')
  const stem = posix.basename(dir) === slug ? dir : `${dir}/${slug}`
  const values: Record<string, string | undefined> = {
    'page.fileSlug': slug,
    'page.filePathStem': `${dir}/${slug}`,
    title,
  }
  const own = keys.text('permalink')?.replace(/\{\{\s*([\w.]+)([^}]*)\}\}/g, (_, variable, filters) => {
    const [year = '', month = '', day = ''] = time.split(/\D/)
    const format = /["']([^"']*%Y[^"']*)["']/.exec(filters)?.[1]
    const value =
      format?.replace('%Y', year).replace('%m', month).replace('%d', day) ??
      values[variable] ??
      keys.text(variable) ??
      ''
    return /slug/.test(filters) ? ascii(value) : value
  })
  return own && !own.includes('{') ? own : `${stem}/`
}

/** Astro and Next.js leave the address to the site's own code, which mostly follows the folders. */
function routed({ generator, root }: SiteLayout, { file, keys, isPost }: UrlParts): string {
  const { path } = placeOf(file)
  const [collection = '', ...rest] = path.split('/')
  const isEntry = generator === 'Astro' && !file.path.startsWith('src/pages/')
  const isStarlight = file.path.startsWith('src/content/docs/')
  const slug = keys.text('slug')
  if (isStarlight || /(?:^|\/)(?:pages|app)\//.test(file.path))
    return `${(isStarlight && slug) || (isEntry ? githubPath(path) : path)}/`
  const pages = ['src/pages', 'pages', 'app', 'src/app'].map((dir) => join(root, dir))
  const isRoute = (name: string) =>
    pages.some((dir) => namesIn(join(dir, name)).some((each) => each.startsWith('[')))
  const others = pages
    .flatMap(namesIn)
    .filter((name) => !/^\[|^(?:tags?|categor\w+|authors?|page|api|docs|og)$/.test(name) && isRoute(name))
  const likely = isPost ? ['blog', 'posts', 'post', 'articles', ...(others.length === 1 ? others : [])] : []
  const [folder, name] = rest.length > 0 ? [collection, rest.join('/')] : ['', collection]
  const route = [folder || [], likely, ''].flat().find(isRoute) ?? folder
  return `${route}/${slug ?? (isEntry ? githubPath(name) : name)}/`
}

const asWritten = (_: SiteLayout, { file, keys }: UrlParts) => {
  const { dir, name } = placeOf(file)
  return (
    keys.text('url', 'permalink', 'path') ??
    `${dir.replace(/^(?:\/src)?(?:\/(?:content|pages|app|data))?(?=\/|$)/, '')}/${keys.text('slug') ?? name}/`
  )
}

const RULES: Record<Generator, (layout: SiteLayout, parts: UrlParts) => string | undefined> = {
  Jekyll: jekyll,
  Hexo: hexo,
  Hugo: hugo,
  Zola: zola,
  Docusaurus: docusaurus,
  Eleventy: eleventy,
  Astro: routed,
  'Next.js': routed,
  Markdown: asWritten,
  Obsidian: (_, { keys }) => keys.text('permalink'),
}

/** From the site's base. It ends in a slash if links on the page are relative to the page itself. */
export function oldUrl(layout: SiteLayout, parts: UrlParts): string | undefined {
  const url = RULES[layout.generator](layout, parts)
  return url && `/${url.replace(/^https?:\/\/[^/]+/, '')}`.replace(/\/{2,}/g, '/')
}
