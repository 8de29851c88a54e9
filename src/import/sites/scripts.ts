/** What the generators that are set up in JavaScript have in common. No script is ever run. */

import { existsSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { languageIn } from '../../post/source/file-name.js'
import { byFolders, filesBelow, foldersOf, inFolder } from './files.js'
import type { Page, Recognised, Site, SiteFile } from './generator.js'
import { configIn, namesIn, readData, textAt, textOf } from './settings.js'
import { placeOf } from './urls.js'

/** Where themes keep the site's title and address. */
const METADATA = /^(?:(?:site-?)?metadata|site(?:[.-]?config)?|consts)\.(?:json|[cm]?[jt]s)$/i

/** Knows a site by the name of its script. */
export const byScript =
  (name: RegExp) =>
  (root: string): Recognised | undefined => {
    const main = configIn(root, name)
    if (!main) return undefined
    const themes = ['_data', 'src/_data', 'data', 'src'].flatMap((dir) =>
      namesIn(join(root, dir)).flatMap((each) =>
        METADATA.test(each) ? [readData(root, `${dir}/${each}`)] : [],
      ),
    )
    const homepage = [root, dirname(root)]
      .map((dir) => textAt(readData(dir, 'package.json'), 'homepage'))
      .find(Boolean)
    return { sign: 'own', config: Object.assign({ homepage }, ...themes, main) }
  }

export const stringsIn = (script = '') =>
  [...script.matchAll(/["'`]([^"'`\n]+)["'`]/g)].map(([, text = '']) => text)
const LIST = String.raw`(\[(?:"[^"]*"|'[^']*'|[^\]])*\]|"[^"]*"|'[^']*')`
export const listIn = (script: string, key: string) =>
  stringsIn(new RegExp(`\\b${key}\\s*:\\s*${LIST}`).exec(script)?.[1])

export const scriptsOf = (root: string, dir: string, name: RegExp) =>
  namesIn(join(root, dir))
    .filter((each) => name.test(each))
    .map((each) => textOf(root, `${dir}/${each}`).replace(/^\s*\/\/.*/gm, ''))
    .join('\n')

const PAGES = ['src/pages', 'pages', 'src/app', 'app']

/** The files of a framework that leaves it to the site's own code which are posts. */
export function collections({ root }: Site): SiteFile[] {
  const dirs = ['src/content', 'src/data', 'content', 'data', ...PAGES].filter((dir) =>
    existsSync(join(root, dir)),
  )
  const loose = ['_posts', 'posts', 'blog', 'src/posts', 'src/blog'].flatMap((dir) => filesBelow(root, dir))
  const files = [
    ...dirs.flatMap((dir) => inFolder(root, dir)),
    ...loose.map((path) => ({ path, inner: path.replace(/^src\/|^_/, '') })),
  ]
  return byFolders(files, [], true).map((file) => {
    // A folder in brackets only groups routes.
    const inner = file.inner.replace(/(?<![^/])\([^/]*\)\//g, '')
    const lang = foldersOf(inner).find((name) => languageIn(`a.${name}.md`))
    return { ...file, inner, lang: lang?.toLowerCase() }
  })
}

/** The address that such code gives a page, which mostly follows the folders. `slugOf` makes a path fit for a URL. */
export function routedUrl(
  { root }: Site,
  { file, keys, isPost }: Page,
  slugOf = (path: string) => path,
): string {
  const { path } = placeOf(file)
  if (/(?:^|\/)(?:pages|app)\//.test(file.path)) return `${slugOf(path)}/`
  const pages = PAGES.map((dir) => join(root, dir))
  const isRoute = (name: string) =>
    pages.some((dir) => namesIn(join(dir, name)).some((each) => each.startsWith('[')))
  const others = pages
    .flatMap(namesIn)
    .filter((name) => !/^\[|^(?:tags?|categor\w+|authors?|page|api|docs|og)$/.test(name) && isRoute(name))
  const likely = isPost ? ['blog', 'posts', 'post', 'articles', ...(others.length === 1 ? others : [])] : []
  const [collection = '', ...rest] = path.split('/')
  const [folder, name] = rest.length > 0 ? [collection, rest.join('/')] : ['', collection]
  const route = [folder || [], likely, ''].flat().find(isRoute) ?? folder
  return `${route}/${keys.text('slug') ?? slugOf(name)}/`
}

/** The feeds that have a route, such as `src/pages/blog/rss.xml.js`. */
export const routedFeeds = ({ root }: Site): string[] =>
  PAGES.flatMap((pages) =>
    ['', ...namesIn(join(root, pages))].flatMap((dir) =>
      namesIn(join(root, pages, dir)).flatMap(
        (name) => /^(?:rss|feed|atom)\.xml(?=\.|$)/.exec(name)?.map((feed) => `${dir}/${feed}`) ?? [],
      ),
    ),
  )
