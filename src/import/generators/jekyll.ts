import { existsSync } from 'node:fs'
import { join, posix } from 'node:path'
import picomatch from 'picomatch'
import { splitJekyllList } from '../../post/source/common-fields.js'
import { LIQUID_HIGHLIGHT, RAW } from '../../post/tags/tag-table.js'
import { usualFacts } from '../sites/facts.js'
import { BLOG, foldersOf, hasUnderscore, inFolder, matcher, NO_BLOG } from '../sites/files.js'
import type { Generator, Page, Site, SiteFile } from '../sites/generator.js'
import { configIn, isSettings, listAt, once, textAt, textOf, valueAt } from '../sites/settings.js'
import { ascii, DATED, dashed, fill, placeOf } from '../sites/urls.js'
import { LIQUID_COMMENT } from '../tags/unseen.js'

export const jekyll: Generator = {
  name: 'Jekyll',
  builtDir: '_site',

  recognise(root) {
    const config = configIn(root, /^_config\.(?:ya?ml|toml)$/)
    if (config) return { config, sign: 'own' }
    return existsSync(join(root, '_posts')) ? { config: {}, sign: 'faint' } : undefined
  },

  facts: ({ config }) => usualFacts(config, textAt(config, 'baseurl')),
  mediaDirs: ({ config }) => [textAt(config, 'source')],
  files,
  // A file that has no front matter is only copied.
  skips: ({ isPost, matter }) => (isPost || matter.split.format ? undefined : 'notBuilt'),
  splitList: splitJekyllList,

  inherited({ config }, { inner, role }) {
    const type = role === 'post' ? /^(?:posts|drafts)$/ : /^pages$/
    const scopeOf = (entry: unknown) => (textAt(entry, 'scope.path') ?? '').replace(/^\.?\/|\/$/g, '')
    return listAt(config, 'defaults')
      .filter(
        (entry) =>
          (!textAt(entry, 'scope.type') || type.test(textAt(entry, 'scope.type') ?? '')) &&
          (scopeOf(entry) === '' || picomatch([scopeOf(entry), `${scopeOf(entry)}/**`])(inner)),
      )
      .toReversed()
      .sort((a, b) => scopeOf(b).length - scopeOf(a).length)
      .map((entry) => valueAt(entry, 'values'))
      .filter(isSettings)
  },

  url,

  feeds: (site) => [
    textAt(site.config, 'feed.path') ?? 'feed.xml',
    ...ownFeeds(site).map(({ path }) => path),
    ...listAt(site.config, 'feed', 'categories').map((category) => `feed/${category}.xml`),
  ],

  /** jekyll-feed gives `post.id`: the folder of the URL, and the slug as it is written. A site's own template may not. */
  guid(site, page, own) {
    const [feed] = ownFeeds(site)
    return feed && !/\bpost\.id\b/.test(feed.template) ? own : `${posix.dirname(own)}/${slugOf(page)}`
  },

  dialect: () => ({ isLiquid: true, inCode: [RAW, LIQUID_HIGHLIGHT, LIQUID_COMMENT] }),
}

/** The feeds that the site makes with a template of its own. */
const ownFeeds = (site: Site) =>
  once(site, 'feeds', () =>
    [
      'feed.xml',
      'atom.xml',
      'rss.xml',
      'feed/index.xml',
      'blog/feed.xml',
      'blog/atom.xml',
      'blog/rss.xml',
    ].flatMap((name) => {
      const template = textOf(site.root, posix.join(textAt(site.config, 'source') ?? '', name))
      return template ? { template, path: /^permalink: *["']?([^\s"']+)/m.exec(template)?.[1] ?? name } : []
    }),
  )

function files({ root, config }: Site): SiteFile[] {
  const [isExcluded, isIncluded] = ['exclude', 'include'].map((key) => matcher(listAt(config, key)))
  return inFolder(root, textAt(config, 'source') ?? '').map(({ path, inner: full }) => {
    const inner = full.replace(`${textAt(config, 'collections_dir') ?? '\0'}/`, '')
    const [, above = '', kind, rest = ''] = /^(.*?)(?<![^/])_(posts|drafts)\/(.*)/.exec(inner) ?? []
    const collection = /^_([^/]+)/.exec(inner)?.[1] ?? ''
    const file = { path, inner, role: kind ? 'post' : 'page' } as const
    if (isExcluded?.(full) && !isIncluded?.(full)) return { ...file, skipped: 'notBuilt' }
    if (kind && (hasUnderscore(above) || /(?:^|\/)[_#~]/.test(rest))) return { ...file, skipped: 'notBuilt' }
    if (kind === 'drafts') return { ...file, hidden: 'inDrafts' }
    if (kind)
      return /(?:^|\/)\d{2,4}-\d\d?-\d\d?-[^/]*$/.test(rest) ? file : { ...file, hidden: 'undatedName' }
    const isBuilt =
      !hasUnderscore(inner) ||
      isIncluded?.(full) ||
      valueAt(config, 'collections', collection, 'output') === true
    if (!isBuilt) return { ...file, skipped: 'notBuilt' }
    const isPage =
      /^(?:_?pages\/)?[^/]+$|^[^_/][^/]*\/index\.\w+$/.test(inner) &&
      !foldersOf(inner).some((name) => NO_BLOG.test(name) || BLOG.test(name))
    return { ...file, skipped: /^index\./.test(inner) ? 'listPage' : isPage ? undefined : 'noPost' }
  })
}

const STYLES: Record<string, string> = {
  date: '/:categories/:year/:month/:day/:title:output_ext',
  pretty: '/:categories/:year/:month/:day/:title/',
  ordinal: '/:categories/:year/:y_day/:title:output_ext',
  none: '/:categories/:title:output_ext',
}

const slugOf = ({ keys, file }: Page) => keys.text('slug') ?? placeOf(file).name.replace(DATED, '')

function url({ config }: Site, page: Page): string {
  const { file, keys } = page
  const { whole, name } = placeOf(file)
  const style = textAt(config, 'permalink') ?? 'date'
  const own = keys.text('permalink')
  const collection = /^_([^/]+)\//.exec(whole)?.[1]
  const [, above] = /^(.*?)(?<![^/])_(?:posts|drafts)\//.exec(whole) ?? []
  const written = slugOf(page)
  const tokens = {
    categories: [...new Set([...(above?.split('/') ?? []), ...page.common.categories])]
      .join('/')
      .toLowerCase(),
    slugified_categories: page.common.categories.map(ascii).join('/'),
    title: dashed(written, /[^\p{L}\p{M}\p{N}._~!$&'()+,;=@]+/gu),
    slug: dashed(written.toLowerCase(), /[^\p{L}\p{M}\p{N}]+/gu),
    name: dashed(name.toLowerCase(), /[^\p{L}\p{M}\p{N}]+/gu),
    path: whole.replace(/^_[^/]+\//, ''),
    collection: above === undefined ? collection : 'posts',
    output_ext: '.html',
  }
  const ofCollection = textAt(config, `collections.${tokens.collection}.permalink`)
  if (own ?? ofCollection ?? above !== undefined)
    return fill(own ?? ofCollection ?? STYLES[style] ?? style, page, tokens)
  return whole
    .replace(/^_/, '')
    .replace(/(?<!\/index)$/, /^pretty$|\/$/.test(style) ? '/' : '.html')
    .replace(/\/index$/, '/')
}
