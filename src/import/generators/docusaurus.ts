import { posix } from 'node:path'
import { usualFacts } from '../sites/facts.js'
import { hasUnderscore, inFolder, unmatched } from '../sites/files.js'
import type { Generator, Site, SiteFile } from '../sites/generator.js'
import { byScript, listIn, scriptsOf } from '../sites/scripts.js'
import { textAt, valueAt } from '../sites/settings.js'
import { placeOf } from '../sites/urls.js'

const CONFIG = /^docusaurus\.config\./
const BLOG_OPTIONS = /(?:\bblog\s*:|plugin-content-blog["'],)[\s\S]*?(?=\b(?:docs|theme|pages|sitemap)\s*:|$)/

const dirOf = ({ config }: Site) => posix.normalize(textAt(config, 'blog.path') ?? 'blog')
const routeOf = ({ config }: Site) => textAt(config, 'blog.routeBasePath') ?? 'blog'

export const docusaurus: Generator = {
  name: 'Docusaurus',
  builtDir: 'build',
  recognise: byScript(CONFIG),
  facts: ({ config }) => usualFacts(config, textAt(config, 'baseUrl')),
  authorFiles: (site) => [
    `${dirOf(site)}/${textAt(site.config, 'blog.authorsMapPath') ?? 'authors.yml'}`,
    `${dirOf(site)}/authors.json`,
  ],

  files: (site) => [
    ...inFolder(site.root, dirOf(site)).map(
      (file): SiteFile => ({
        ...file,
        role: 'post',
        skipped: hasUnderscore(file.inner) ? 'notBuilt' : undefined,
      }),
    ),
    ...['docs', 'src/pages', 'i18n']
      .flatMap((dir) => inFolder(site.root, dir))
      .map((file): SiteFile => ({ ...file, role: 'either', skipped: 'noPost' })),
  ],

  leftOut(site) {
    const options = BLOG_OPTIONS.exec(scriptsOf(site.root, '.', CONFIG))?.[0] ?? ''
    return unmatched(dirOf(site), [
      ...listIn(options, 'include'),
      ...listIn(options, 'exclude').map((glob) => `!${glob}`),
    ])
  },

  url(site, { file, keys }) {
    const { path } = placeOf(file)
    const [, before = '', day, text = ''] = /^(.*)(\d{4}[-/]\d\d?[-/]\d\d?)[-/]?(.*)$/.exec(path) ?? []
    return `${routeOf(site)}/${keys.text('slug') ?? (day ? `${day.replaceAll('-', '/')}/${before}${text}` : path)}`
  },

  feeds: (site) => [`${routeOf(site)}/rss.xml`, `${routeOf(site)}/atom.xml`],

  guid({ config }, _, url) {
    const slash = valueAt(config, 'trailingSlash')
    return slash === undefined ? url : url.replace(/\/*$/, slash ? '/' : '')
  },

  // It reads .md as MDX too.
  dialect: () => ({ isMdx: true }),
}
