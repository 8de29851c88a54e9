/** Which program made a folder of Markdown, and so where its posts, files and URLs are. */
import { existsSync, readdirSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { parse as parseToml } from 'smol-toml'
import { parse as parseYaml } from 'yaml'
import { readText } from '../folder/files.js'

export type Generator = 'Hugo' | 'Zola' | 'Jekyll' | 'Eleventy' | 'Astro' | 'Next.js' | 'Markdown'

export interface SiteLayout {
  generator: Generator
  root: string
  /** The site's own settings, with the keys in lower case. */
  config: Record<string, unknown>
}

const MARKERS: [Generator, RegExp][] = [
  ['Hugo', /^hugo\.(?:toml|ya?ml|json)$/],
  ['Jekyll', /^_config\.ya?ml$/],
  ['Eleventy', /^(?:\.eleventy|eleventy\.config)\.[cm]?[jt]s$/],
  ['Astro', /^astro\.config\./],
  ['Next.js', /^next\.config\./],
  ['Hugo', /^(?:config|zola)\.(?:toml|ya?ml)$/],
]

/** Where each keeps its posts. If none of these exists, they may be anywhere. */
export const CONTENT_DIRS: Partial<Record<Generator, string[]>> = {
  Hugo: ['content'],
  Zola: ['content'],
  Astro: ['src/content', 'src/pages', 'src/data'],
  'Next.js': ['_posts', 'posts', 'content', 'data', 'pages', 'app', 'src/content', 'src/pages', 'src/app'],
}

function readSettings(dir: string, name: string): Record<string, unknown> {
  try {
    const text = /\.(?:toml|ya?ml|json)$/.test(name) ? (readText(dir, name) ?? '') : ''
    const settings = name.endsWith('.toml') ? parseToml(text) : parseYaml(text, { logLevel: 'error' })
    return Object.fromEntries(
      Object.entries(settings ?? {}).map(([key, value]) => [key.toLowerCase(), value]),
    )
  } catch {
    // They only improve the guess at old URLs.
    return {}
  }
}

/** `dir` may be the site's folder, or one some way inside it. */
export function findLayout(dir: string): SiteLayout {
  for (let root = dir, depth = 0; depth < 6; root = dirname(root), depth++) {
    const names = readdirSync(root)
    const split = ['hugo.toml', 'config.toml', 'hugo.yaml', 'config.yaml']
      .map((name) => `config/_default/${name}`)
      .find((name) => existsSync(join(root, name)))
    if (split) return { generator: 'Hugo', root, config: readSettings(root, split) }
    for (const [generator, marker] of MARKERS) {
      const name = names.find((candidate) => marker.test(candidate))
      if (!name || (generator === 'Hugo' && !names.includes('content'))) continue
      const config = readSettings(root, name)
      return { generator: 'base_url' in config ? 'Zola' : generator, root, config }
    }
    if (names.includes('_posts')) return { generator: 'Jekyll', root, config: {} }
    if (names.includes('.git')) break
  }
  return { generator: 'Markdown', root: dir, config: {} }
}

export interface UrlParts {
  /** The folders between the site's root and the post, and the post's own name with any date still on it. */
  dirs: string[]
  name: string
  slug: string
  titleSlug: string
  day?: string
  categories: string[]
}

const JEKYLL_STYLES: Record<string, string> = {
  date: '/:categories/:year/:month/:day/:title:output_ext',
  pretty: '/:categories/:year/:month/:day/:title/',
  none: '/:categories/:title:output_ext',
}

/** The path that the generator gives a post unless its front matter says otherwise. */
export function defaultUrl({ generator, config }: SiteLayout, parts: UrlParts, ownSlug?: string): string {
  const dirs = parts.dirs
    .join('/')
    .replace(/^(?:src(?:\/|$))?(?:(?:content|pages|app|data)(?:\/|$))?/, '')
    .replace(/^_posts$/, 'posts')
  const [year = '', month = '', day = ''] = parts.day?.split('-') ?? []
  const fill = (pattern: string, tokens: Record<string, string>) =>
    pattern.replace(
      /:([a-z]+(?:_[a-z]+)?)/g,
      (_, token) => ({ year, month, day, ...tokens })[token as 'year'] ?? '',
    )

  if (generator === 'Jekyll' && parts.dirs.some((dir) => /^_(?:posts|drafts)$/.test(dir))) {
    const style = String(config.permalink ?? 'date')
    const categories = parts.categories.join('/').toLowerCase()
    return fill(JEKYLL_STYLES[style] ?? style, {
      categories,
      title: parts.slug,
      slug: parts.slug,
      output_ext: '.html',
    })
  }
  if (generator === 'Hugo') {
    const [section = ''] = dirs.split('/')
    const patterns = (config.permalinks ?? {}) as Record<string, unknown> & { page?: Record<string, unknown> }
    const pattern = patterns.page?.[section] ?? patterns[section]
    const name = ownSlug ?? parts.name
    const tokens = {
      section,
      sections: dirs,
      slug: ownSlug ?? parts.titleSlug,
      title: parts.titleSlug,
      filename: parts.name,
      contentbasename: parts.name,
    }
    const path =
      typeof pattern === 'string'
        ? fill(pattern, { ...tokens, slugorfilename: name, slugorcontentbasename: name })
        : `/${dirs}/${name}`
    return path.toLowerCase().replaceAll(' ', '-')
  }
  return `/${dirs}/${generator === 'Zola' ? parts.slug : (ownSlug ?? parts.name)}`
}
