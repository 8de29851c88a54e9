import { existsSync } from 'node:fs'
import { join, posix } from 'node:path'
import type { Syntax } from '../../post/tags/tag-parser.js'
import { RAW } from '../../post/tags/tag-table.js'
import { above, matcher } from '../sites/files.js'
import type { Generator } from '../sites/generator.js'
import { factsWithHome, fromDraftSections, sections } from '../sites/sections.js'
import { configIn, listAt, readData, type Settings, textAt, valueAt } from '../sites/settings.js'
import { ascii, placeOf } from '../sites/urls.js'

/** `[text](@/blog/other.md)` */
export const ZOLA_LINK: Syntax = { pattern: /\]\(@\//dg, becomes: () => '](post:' }

/** Shows a shortcode instead of running it. */
const ESCAPE: Syntax = {
  pattern: /\{[{%]\/\*(?<inner>[\s\S]{0,2000}?)\*\/[%}]\}/dg,
  becomes: ({ opening, inner, closing }) => opening.slice(0, 2) + inner + closing.slice(2),
}

const prefixOf = (config: Settings, lang?: string) =>
  lang && lang !== (textAt(config, 'default_language') ?? 'en').toLowerCase() ? lang : ''

export const zola: Generator = {
  name: 'Zola',
  builtDir: 'public',

  recognise(root) {
    const own = configIn(root, /^zola\.toml$/)
    const config = own ?? configIn(root, /^config\.toml$/)
    const isZola = config && (own || 'base_url' in config) && existsSync(join(root, 'content'))
    return isZola ? { config, sign: own ? 'own' : 'common' } : undefined
  },

  facts(site) {
    const facts = factsWithHome(site)
    return {
      ...facts,
      lang: facts.lang ?? textAt(site.config, 'default_language'),
      author: facts.author ?? textAt(site.config, 'extra.author'),
    }
  },

  files: (site) => sections(site, 'content'),
  leftOut: ({ config }) => matcher(listAt(config, 'ignored_content').map((glob) => `**/${glob}`)),
  inherited: fromDraftSections,

  url({ config }, { file, keys }) {
    const { dir, name } = placeOf(file)
    const slug = keys.text('slug') ?? name.replace(/^\d{4}-\d\d-\d\d(?:T[\d:Z+-]+)?\s*[-_]\s*(?=.)/, '')
    const isKept = /^(?:safe|off)$/.test(textAt(config, 'slugify.paths') ?? '')
    const last = isKept ? slug.replaceAll(' ', '_') : ascii(slug) || slug
    return `${keys.text('path') ?? `${prefixOf(config, file.lang)}${dir}/${last}`}/`
  },

  oldAnchor: ascii,

  feeds({ root, config }, posts) {
    const named = [...listAt(config, 'feed_filenames'), ...listAt(config, 'feed_filename')]
    const hasFeed = (dir: string) => {
      const section = readData(root, posix.join('content', dir, '_index.md'))
      return String(valueAt(section, 'generate_feeds') ?? valueAt(section, 'generate_feed')) === 'true'
    }
    const dirs = [...new Set(posts.flatMap(({ inner }) => above(inner)))].filter(
      (dir) => !dir || hasFeed(dir),
    )
    const homes = new Set(posts.map(({ lang }) => prefixOf(config, lang)))
    return [...homes, ...dirs].flatMap((dir) =>
      (named.length > 0 ? named : ['atom.xml']).map((name) => `${dir}/${name}`),
    )
  },

  dialect: () => ({ inCode: [ESCAPE, RAW], syntaxes: [ZOLA_LINK] }),
}
