import { posix } from 'node:path'
import { isTable } from '../../post/source/common-fields.js'
import { LIQUID_HIGHLIGHT, RAW } from '../../post/tags/tag-table.js'
import { usualFacts } from '../sites/facts.js'
import { above, byFolders, inFolder, matcher } from '../sites/files.js'
import type { Generator, Page, Site } from '../sites/generator.js'
import { byScript, scriptsOf, stringsIn } from '../sites/scripts.js'
import { isSettings, namesIn, readData, textAt, textOf } from '../sites/settings.js'
import { ascii, DATED, placeOf } from '../sites/urls.js'
import { LIQUID_COMMENT } from '../tags/unseen.js'

const CONFIG = /^(?:\.eleventy|eleventy\.config)\.[cm]?[jt]s$/
const DATA = ['11tydata.js', '11tydata.mjs', '11tydata.cjs', '11tydata.json', 'json']

const inputOf = ({ config }: Site) => posix.normalize(textAt(config, 'dir.input', 'input') ?? '.')

export const eleventy: Generator = {
  name: 'Eleventy',
  builtDir: '_site',
  datesByFile: true,
  recognise: byScript(CONFIG),
  facts: ({ config }) => usualFacts(config, textAt(config, 'pathPrefix')),
  mediaDirs: (site) => [inputOf(site)],
  files: (site) => byFolders(inFolder(site.root, inputOf(site))),

  leftOut({ root, config }) {
    const lines = ['.eleventyignore', '.gitignore'].flatMap((name) => textOf(root, name).split('\n'))
    const calls = scriptsOf(root, '.', CONFIG).match(/\.ignores\.add\([^)]*\)/g) ?? []
    return matcher([
      ...lines.filter((line) => !/^[#!]/.test(line)).map((line) => line.trim()),
      ...calls.flatMap(stringsIn),
      textAt(config, 'dir.output'),
    ])
  },

  inherited: ({ root }, { path }) =>
    [path.replace(/\.\w+$/, ''), ...above(path).map((dir) => posix.join(dir, posix.basename(dir)))]
      .flatMap((stem) => DATA.map((ending) => readData(root, `${stem}.${ending}`)))
      .filter(isSettings),

  computed(_, fields) {
    const computed = fields.get('eleventycomputed')
    if (!isTable(computed)) return {}
    const { permalink, draft, eleventyExcludeFromCollections } = computed
    return { permalink, draft, eleventyexcludefromcollections: eleventyExcludeFromCollections }
  },

  // This tag is what puts a file among the posts.
  amend: (_site, _page, { tags }) => ({ tags: tags.filter((tag) => !/^posts?$/.test(tag)) }),
  url,
  oldAnchor: ascii,

  /** The plugin's `outputPath`, or the permalink of a template such as `feed.njk`. */
  feeds(site) {
    const templates = ['', 'feed', 'feeds']
      .map((dir) => posix.join(inputOf(site), dir))
      .flatMap((dir) => namesIn(posix.join(site.root, dir)).map((name) => `${dir}/${name}`))
      .filter((path) => /(?:feed|rss|atom)[^/]*\.(?:njk|liquid)$/.test(path))
    const paths = [
      scriptsOf(site.root, '.', CONFIG),
      ...templates.map((path) => textOf(site.root, path)),
    ].flatMap(
      (text) => text.match(/(?<=\b(?:outputPath|permalink)["']?: *["']?)[\w/.-]+\.(?:xml|rss|atom)\b/g) ?? [],
    )
    return paths.length > 0 ? paths : ['feed.xml', 'feed/feed.xml']
  },

  guid: (_site, _page, own) => own.replace(/\/index\.html$/, '/'),

  dialect: (_, { keys }) =>
    keys.text('templateengineoverride') === 'md'
      ? {}
      : { isLiquid: true, inCode: [RAW, LIQUID_HIGHLIGHT, LIQUID_COMMENT] },
}

function url(_: Site, { file, keys, title, time }: Page): string {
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
