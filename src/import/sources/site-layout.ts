/** Which program made a folder of Markdown, and what its settings say. */

import { existsSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { asFolderUrl, isHttpUrl } from '../../formats/config.js'
import { isSettings, listAt, namesIn, readData, type Settings, textAt, valueAt } from './settings.js'

export type Generator =
  | 'Hugo'
  | 'Zola'
  | 'Jekyll'
  | 'Hexo'
  | 'Eleventy'
  | 'Astro'
  | 'Docusaurus'
  | 'Next.js'
  | 'Obsidian'
  | 'Markdown'

export interface SiteLayout {
  generator: Generator
  root: string
  config: Settings
}

const MARKERS: [Generator, RegExp][] = [
  ['Hugo', /^hugo\.(?:toml|ya?ml|json)$/],
  ['Docusaurus', /^docusaurus\.config\./],
  ['Eleventy', /^(?:\.eleventy|eleventy\.config)\.[cm]?[jt]s$/],
  ['Astro', /^astro\.config\./],
  ['Next.js', /^next\.config\./],
  ['Jekyll', /^_config\.(?:ya?ml|toml)$/],
  ['Hugo', /^(?:config|zola)\.(?:toml|ya?ml|json)$/],
]
/** Where themes for the generators in JavaScript keep the site's title and address. */
const METADATA = /^(?:(?:site-?)?metadata|site(?:[.-]?config)?|consts)\.(?:json|[cm]?[jt]s)$/i

function hugoConfig(root: string, main: Settings): Settings {
  const config = { ...main }
  for (const name of namesIn(join(root, 'config/_default'))) {
    const [key = '', data] = [name.replace(/\.\w+$/, ''), readData(root, `config/_default/${name}`)]
    Object.assign(config, /^(?:hugo|config)$/.test(key) ? data : { [key]: data })
  }
  return config
}

function scriptConfig(root: string, main: Settings): Settings {
  const files = ['_data', 'src/_data', 'data', 'src'].flatMap((dir) =>
    namesIn(join(root, dir)).flatMap((name) => (METADATA.test(name) ? `${dir}/${name}` : [])),
  )
  const homepage = [root, dirname(root)]
    .map((dir) => textAt(readData(dir, 'package.json'), 'homepage'))
    .find(Boolean)
  return Object.assign({ homepage }, ...files.map((name) => readData(root, name)), main)
}

function layoutAt(root: string): SiteLayout | undefined {
  const names = namesIn(root)
  const isSplit = namesIn(join(root, 'config/_default')).some((name) => /^(?:hugo|config)\./.test(name))
  for (const [generator, marker] of MARKERS) {
    const name = names.find((candidate) => marker.test(candidate))
    if (!name && !(generator === 'Hugo' && isSplit)) continue
    const data = name && readData(root, name)
    const config = isSettings(data) ? data : {}
    if (generator === 'Hugo') {
      const all = hugoConfig(root, config)
      if (!existsSync(join(root, textAt(all, 'contentDir') ?? 'content'))) continue
      return { generator: 'base_url' in config ? 'Zola' : generator, root, config: all }
    }
    if (generator !== 'Jekyll') return { generator, root, config: scriptConfig(root, config) }
    const isHexo =
      !('source' in config) && existsSync(join(root, textAt(config, 'source_dir') ?? 'source', '_posts'))
    return { generator: isHexo ? 'Hexo' : generator, root, config }
  }
  return names.includes('.obsidian') ? { generator: 'Obsidian', root, config: {} } : undefined
}

/** `dir` may be the site's folder, one some way inside it, or a repository that has the site in a folder. */
export function findLayout(dir: string): SiteLayout {
  let loose: SiteLayout | undefined
  for (let root = dir, depth = 0; depth < 6; root = dirname(root), depth++) {
    const layout = layoutAt(root)
    // A generator's content is often edited as a vault.
    if (layout && layout.generator !== 'Obsidian') return layout
    loose ??=
      layout ?? (existsSync(join(root, '_posts')) ? { generator: 'Jekyll', root, config: {} } : undefined)
    if (existsSync(join(root, '.git'))) break
  }
  const below = [
    'website',
    'site',
    'www',
    'web',
    'docs',
    'blog',
    ...namesIn(join(dir, 'apps')).map((name) => `apps/${name}`),
  ]
  return (
    loose ??
    below.map((name) => layoutAt(join(dir, name))).find(Boolean) ?? {
      generator: 'Markdown',
      root: dir,
      config: {},
    }
  )
}

/** The site's address with any base path, ending in a slash. */
export function siteUrl({ generator, config }: SiteLayout): string | undefined {
  const url = ['url', 'baseURL', 'base_url', 'site', 'siteUrl', 'website', 'homepage']
    .map((key) => textAt(config, key))
    .find((value) => value && isHttpUrl(value))
  const base =
    generator === 'Hugo' ? undefined : textAt(config, 'baseurl', 'base', 'root', 'pathPrefix', 'basePath')
  return (
    url &&
    asFolderUrl(
      base && /^\/?[\w.-]+/.test(base) && !isHttpUrl(base)
        ? new URL(base.replace(/^\/?/, '/'), url).href
        : url,
    )
  )
}

/** What the site says of itself. */
export function siteFacts(layout: SiteLayout) {
  const { generator, config } = layout
  const own = generator === 'Hugo' ? valueAt(config, 'languages', defaultLanguage(layout)) : undefined
  const home = /^(?:Hugo|Zola)$/.test(generator) ? readData(layout.root, 'content/_index.md') : undefined
  const names = [
    'languageCode',
    'locale',
    'lang',
    'language',
    'default_language',
    'i18n.defaultLocale',
    'defaultContentLanguage',
  ]
  return {
    title: textAt(config, 'title', 'name') ?? textAt(own, 'title') ?? textAt(home, 'title'),
    description:
      textAt(config, 'description', 'params.description', 'tagline', 'subtitle') ??
      textAt(own, 'params.description', 'description') ??
      textAt(home, 'description'),
    lang:
      textAt(own, 'languageCode', 'locale') ??
      names.flatMap((name) => listAt(config, ...name.split('.'))).find((value) => typeof value === 'string'),
    timezone: textAt(config, 'timezone'),
    url: siteUrl(layout),
  }
}

export const defaultLanguage = ({ config }: SiteLayout): string =>
  (textAt(config, 'defaultContentLanguage', 'default_language') ?? 'en').toLowerCase()
