import { existsSync } from 'node:fs'
import { join, posix } from 'node:path'
import picomatch from 'picomatch'
import { HUGO_ESCAPE, HUGO_HIGHLIGHT } from '../../post/tags/tag-table.js'
import { above, foldersOf, unmatched } from '../sites/files.js'
import type { Fields, Generator, Page, Site, SiteFile } from '../sites/generator.js'
import { fromJson } from '../sites/other-matter.js'
import { factsWithHome, fromDraftSections, sections, sectionsAbove } from '../sites/sections.js'
import {
  configIn,
  isSettings,
  listAt,
  namesIn,
  readData,
  type Settings,
  textAt,
  valueAt,
} from '../sites/settings.js'
import { fill, placeOf } from '../sites/urls.js'
import { balancing } from '../tags/blocks.js'

export const hugo: Generator = {
  name: 'Hugo',
  builtDir: 'public',
  keepsWrittenDay: true,

  recognise(root) {
    const split = namesIn(join(root, 'config/_default'))
    const own = configIn(root, /^hugo\.(?:toml|ya?ml|json)$/)
    const isSplit = split.some((name) => /^(?:hugo|config)\./.test(name))
    const config = own ?? (isSplit ? {} : configIn(root, /^config\.(?:toml|ya?ml|json)$/))
    if (!config) return undefined
    for (const name of split) {
      const [key, data] = [name.replace(/\.\w+$/, ''), readData(root, `config/_default/${name}`)]
      Object.assign(config, /^(?:hugo|config)$/.test(key) ? data : { [key]: data })
    }
    return existsSync(join(root, contentDir(config)))
      ? { config, sign: own || isSplit ? 'own' : 'common' }
      : undefined
  },

  facts(site) {
    const { config } = site
    const own = valueAt(config, 'languages', defaultLanguage(config))
    const facts = factsWithHome(site, own)
    const code = textAt(own, 'languageCode', 'locale') ?? textAt(config, 'languageCode')
    return {
      ...facts,
      lang: code ?? facts.lang ?? textAt(config, 'defaultContentLanguage'),
      author: facts.author ?? textAt(config, 'params.author', 'params.author.name'),
    }
  },

  files(site) {
    const { config } = site
    const files = sections(site, contentDir(config))
    const isIndex = (path: string) => /\/index\.[\w.-]+$/.test(path)
    const bundles = new Set(files.flatMap(({ path }) => (isIndex(path) ? posix.dirname(path) : [])))
    bundles.delete(contentDir(config))
    return files.map((file) => {
      // The other files of a bundle are its resources.
      const owners = above(file.path).filter((dir) => bundles.has(dir))
      if (owners.length > (isIndex(file.path) ? 1 : 0)) return { ...file, skipped: 'notBuilt' }
      const own = valueAt(config, 'languages', file.lang ?? '')
      const isOff =
        listAt(config, 'disableLanguages').includes(file.lang) || valueAt(own, 'disabled') === true
      return { ...file, locale: textAt(own, 'languageCode'), hidden: isOff ? 'languageOff' : undefined }
    })
  },

  leftOut({ root, config }) {
    const ignored = listAt(config, 'ignoreFiles').flatMap(compiled)
    const mounts = listAt(config, 'module', 'mounts')
      .filter((mount) => textAt(mount, 'target')?.startsWith('content'))
      .map((mount) =>
        unmatched(textAt(mount, 'source') ?? 'content', [
          ...listAt(mount, 'files'),
          ...listAt(mount, 'includeFiles'),
          ...listAt(mount, 'excludeFiles').map(
            (glob) => `!${String(glob).includes('/') ? '' : '**/'}${glob}`,
          ),
        ]),
      )
    return (path) =>
      ignored.some((pattern) => pattern.test(join(root, path))) || mounts.some((test) => test(path))
  },

  /** A file may begin with JSON. */
  withYamlMatter(text) {
    if (!/^\s*\{\s*"/.test(text)) return text
    const withoutStrings = text.replace(/"(?:\\.|[^"\\])*"/g, (string) => ' '.repeat(string.length))
    const end = balancing(withoutStrings, 0, /\{|(\})/g)?.end ?? text.length
    return `---\n${fromJson(text.slice(0, end))}---\n${text.slice(end)}`
  },

  inherited: (site, file) => [
    ...[...sectionsAbove(site, file), site.config]
      .flatMap((table) => listAt(table, 'cascade'))
      .filter(isSettings)
      .filter((cascade) => reaches(cascade, file)),
    ...fromDraftSections(site, file),
  ],

  computed: ({ config }, fields) =>
    Object.fromEntries(
      ['date', 'publishdate', 'expirydate', 'lastmod'].map((key) => [key, dateFor(config, fields, key)]),
    ),

  url,

  aliases: (aliases, { file }, own) => [
    ...aliases.map((path) => (/^\/|^https?:/.test(path) ? path : posix.join(posix.dirname(own), path))),
    // Newer versions put an alias below its language.
    ...aliases.flatMap((path) =>
      path.startsWith('/') && own.startsWith(`/${file.lang}/`) ? `/${file.lang}${path}` : [],
    ),
  ],

  feeds({ config }, posts) {
    if (listAt(config, 'disableKinds').some((kind) => /^rss$/i.test(String(kind)))) return []
    const name = `${textAt(config, 'outputFormats.RSS.baseName') ?? 'index'}.xml`
    return posts.flatMap(({ inner, lang }) => {
      const section = foldersOf(inner.replace(/\/index\.\w+$/, '')).slice(0, 1)
      return ['', ...section].map((dir) => `${prefixOf(config, lang)}/${urlPath(config, dir)}/${name}`)
    })
  },

  dialect: () => ({ inCode: [HUGO_ESCAPE, HUGO_HIGHLIGHT] }),
}

const contentDir = (config: Settings) => textAt(config, 'contentDir') ?? 'content'
const defaultLanguage = (config: Settings) => (textAt(config, 'defaultContentLanguage') ?? 'en').toLowerCase()

const prefixOf = (config: Settings, lang = defaultLanguage(config)) =>
  lang !== defaultLanguage(config) || valueAt(config, 'defaultContentLanguageInSubdir') === true
    ? `/${lang}`
    : ''

function compiled(pattern: unknown): RegExp[] {
  try {
    return [new RegExp(String(pattern))]
  } catch {
    return []
  }
}

function reaches(cascade: Settings, { inner }: SiteFile): boolean {
  const target = valueAt(cascade, '_target') ?? valueAt(cascade, 'target')
  const page = {
    path: `/${inner.replace(/(?:\/index)?\.\w+$/, '')}`,
    kind: 'page',
    environment: 'production',
  }
  return Object.entries(page).every(([key, value]) => {
    const glob = textAt(target, key)
    return !glob || picomatch(glob, { nocase: true })(value)
  })
}

/** A site may say which keys hold its dates, and in which order. */
function dateFor(config: Settings, fields: Fields, key: string) {
  return listAt(config, 'frontmatter', key)
    .map((name) => fields.get(name === ':default' ? key : String(name).toLowerCase()))
    .find((value) => value !== undefined)
}

function urlPath(config: Settings, text: string): string {
  const path = text
    .trim()
    .replace(/[^\p{L}\p{M}\p{N}\s./_+~@-]/gu, '')
    .replace(/-*\s[\s-]*/g, '-')
  return valueAt(config, 'disablePathToLower') === true ? path : path.toLowerCase()
}

function url({ config }: Site, page: Page): string {
  const { file, keys } = page
  const { dir, name } = placeOf(file)
  const [prefix, own, slug] = [prefixOf(config, file.lang), keys.text('url'), keys.text('slug')]
  const section = dir.split('/')[1] || '/'
  const pattern = [valueAt(config, 'languages', file.lang ?? defaultLanguage(config)), config]
    .flatMap((table) => [
      valueAt(table, 'permalinks', 'page', section),
      valueAt(table, 'permalinks', section),
    ])
    .find((value) => typeof value === 'string')
  const title = page.title.replaceAll('/', '-')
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
  if (own) return (own.startsWith('/') ? '' : `${prefix}/`) + fill(own, page, tokens)
  const path = urlPath(config, pattern ? fill(pattern, page, tokens) : `${dir}/${slug ?? name}`).replace(
    /\/$/,
    '',
  )
  const isUgly = valueAt(config, 'uglyURLs') === true || valueAt(config, 'uglyURLs', section) === true
  return `${prefix}/${path}${path.endsWith('.html') ? '' : isUgly ? '.html' : '/'}`
}
