import { hash } from 'node:crypto'
import { existsSync } from 'node:fs'
import { join, posix } from 'node:path'
import { encodePath } from '../../post/names.js'
import type { Rule, Syntax } from '../../post/tags/tag-parser.js'
import {
  asCode,
  destination,
  linkText,
  linkTo,
  parseArguments,
  RAW,
  type Table,
} from '../../post/tags/tag-table.js'
import { usualFacts } from '../sites/facts.js'
import { foldersOf, hasUnderscore, inFolder, matcher } from '../sites/files.js'
import type { Generator, Page, Site, SiteFile } from '../sites/generator.js'
import { configIn, listAt, textAt, valueAt } from '../sites/settings.js'
import { dashed, fill, placeOf, withoutAccents } from '../sites/urls.js'

const slugize = (text: string) => dashed(withoutAccents(text), /[\s!-/:-@[-`{-~]+/g)

export const hexo: Generator = {
  name: 'Hexo',
  builtDir: 'public',
  datesByFile: true,

  /** Jekyll's settings have the same name, and call the folder `source`. */
  recognise(root) {
    const config = configIn(root, /^_config\.ya?ml$/)
    if (!config || 'source' in config) return undefined
    return existsSync(join(root, textAt(config, 'source_dir') ?? 'source', '_posts'))
      ? { config, sign: 'own' }
      : undefined
  },

  facts: ({ config }) => usualFacts(config, textAt(config, 'root')),
  mediaDirs: ({ config }) => [textAt(config, 'source_dir')],
  files,
  // It needs no line before the front matter.
  withYamlMatter: (text) => (/^\w+:.*\n(?:.*\n){0,50}?---/.test(text) ? `---\n${text}` : text),
  url,
  oldAnchor: slugize,

  feeds({ config }) {
    const [paths, types] = [listAt(config, 'feed', 'path'), listAt(config, 'feed', 'type')]
    return paths.length > 0
      ? paths.map(String)
      : (types.length > 0 ? types : ['atom']).map((type) => `${type}.xml`)
  },

  guid({ config }, _, own) {
    const isOff = (key: string) => valueAt(config, 'pretty_urls', key) === false
    if (own.endsWith('/index.html')) return isOff('trailing_index') ? own.replace(/index\.html$/, '') : own
    return isOff('trailing_html') ? own.replace(/\.html$/, '') : own
  },

  dialect({ root }, { file }) {
    const folder = file.path.replace(/\.\w+$/, '')
    const assets = existsSync(join(root, folder)) ? posix.basename(folder) : '.'
    return { inCode: [RAW], syntaxes: [HEXO_CODE], tags: hexoTags(assets) }
  },
}

export const HEXO_CODE: Syntax = {
  pattern:
    /\{%\s*code(?:block)?\b(?:[^%]*?lang:(?<args>[\w#+-]+))?[^%]*%\}(?<inner>[\s\S]*?)\{%\s*endcode(?:block)?\s*%\}/dg,
  becomes: asCode,
}

/** Its arguments have no names: a target, perhaps after some classes, and then a label among sizes and flags. */
const byTarget =
  (convert: (target: string, label: string) => string, isTarget = /^/): Rule =>
  ({ written }) => {
    const words = Object.values(parseArguments(written)).map(String)
    const at = words.findIndex((word) => isTarget.test(word))
    const label = words.slice(at + 1).filter((word) => !/^(?:\d+|true|false)$/.test(word))
    return convert(words[at] ?? '', label.join(' '))
  }

/** `assets` is the folder of the post's own files. */
export const hexoTags = (assets: string): Table => ({
  asset_img: byTarget((file, label) => `!${linkTo(label, `${assets}/${file}`)}`, /\.\w+$|^https?:/),
  asset_link: byTarget((file, label) => linkTo(label || file, `${assets}/${file}`)),
  asset_path: byTarget((file) => destination(`${assets}/${file}`)),
  post_link: byTarget((post, label) => `[${linkText(label || post)}](post:${encodePath(post)})`),
  post_path: byTarget((post) => `post:${encodePath(post)}`),
})

function files({ root, config }: Site): SiteFile[] {
  const source = textAt(config, 'source_dir') ?? 'source'
  const [isExcluded, isIgnored] = [
    matcher([...listAt(config, 'exclude'), ...listAt(config, 'skip_render')]),
    matcher(listAt(config, 'ignore')),
  ]
  const all = inFolder(root, source)
  const crowded = (dir?: string) => all.filter(({ inner }) => inner.startsWith(`${dir}/`)).length > 1
  return all.map(({ path, inner }) => {
    const [, kind, rest = inner] = /^_(posts|drafts)\/(.*)/.exec(inner) ?? []
    const file = { path, inner: rest, role: kind ? 'post' : 'page' } as const
    if (hasUnderscore(rest) || isExcluded(inner) || isIgnored(path)) return { ...file, skipped: 'notBuilt' }
    if (kind) return { ...file, hidden: kind === 'drafts' ? 'inDrafts' : undefined }
    const isPage = !inner.includes('/') || (/^[^/]+\/index\./.test(inner) && !crowded(foldersOf(inner)[0]))
    return { ...file, skipped: /^index\./.test(inner) ? 'listPage' : isPage ? undefined : 'noPost' }
  })
}

function url({ config }: Site, page: Page): string {
  const { file, keys } = page
  const { whole } = placeOf(file)
  const own = keys.text('permalink')
  if (own || !page.isPost) return own ?? `${whole}.html`.replace(/index\.html$/, '')
  const naming = (textAt(config, 'new_post_name') ?? ':title')
    .replace(/\.\w+$/, '')
    .replace(/[^\w:/-]/g, '\\$&')
  const slug =
    new RegExp(
      `^${naming.replace(/:(i_month|i_day|[a-z]+)/g, (_, token) => (token === 'title' ? '(.+)' : /year|month|day/.test(token) ? '\\d+' : '[^/]+'))}$`,
    ).exec(whole)?.[1] ?? whole
  const mapped = (name: string) => slugize(textAt(config, `category_map.${name}`) ?? name)
  const seconds = Date.parse(`${page.time}Z`) / 1000
  return fill(textAt(config, 'permalink') ?? ':year/:month/:day/:title/', page, {
    title: slug,
    name: posix.basename(slug),
    post_title: slugize(page.title).toLowerCase(),
    category:
      page.common.categories.map(mapped).join('/') || (textAt(config, 'default_category') ?? 'uncategorized'),
    lang: keys.text('lang') ?? textAt(config, 'permalink_defaults.lang'),
    hash: hash('sha1', slug + seconds).slice(0, 12),
  })
}
