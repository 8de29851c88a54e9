/** The files that a generator makes pages of, and whether their place says that they are posts. */

import { existsSync, readdirSync } from 'node:fs'
import { join, posix } from 'node:path'
import { languageIn } from '../../post/source/file-name.js'
import type { WhyHidden } from '../../problems/imports.js'
import { leftOut, matcher } from './left-out.js'
import { listAt, namesIn, readData, type Settings, textAt, valueAt } from './settings.js'
import type { Generator, SiteLayout } from './site-layout.js'

export type WhySkipped = 'listPage' | 'noPost' | 'notBuilt' | 'otherMarkup'

export interface SiteFile {
  /** From the site's root. */
  path: string
  /** From the folder that URLs start at, without a language or a collection's folder. */
  inner: string
  lang?: string
  /** Where another language has it too, since its folder lies inside that one's. */
  alsoAs?: { inner: string; lang: string }[]
  /** `either` is a post if it has a date. */
  role: 'post' | 'page' | 'either'
  /** Why the site had no post of it, if that is so. */
  skipped?: WhySkipped
  /** Why the site did not show it. */
  hidden?: WhyHidden
}

export const MARKDOWN = /\.(?:md|markdown|mdx|mdown|mkd|mkdn)$/i
const OTHER_MARKUP = /\.(?:rst|adoc|asciidoc|org|textile)$/
const NEVER = /^(?:\.|(?:node_modules|_site|_includes|_layouts|_data|vendor)$)/
const NOT_A_POST =
  /^(?:readme|license|licence|changelog|contributing|code_of_conduct|security|claude|agents|404)\.\w+$/i
const BLOG = /^_?(?:blogs?|posts?|news|articles?|writings?|journal|essays)$/i
const NO_BLOG =
  /^_?(?:docs?|documentation|versioned_docs|guides?|manual|reference|api|authors?|people|team|tags|categories|snippets|partials|scaffolds|templates|archetypes|themes)$/i

function filesBelow(root: string, dir: string): string[] {
  if (namesIn(join(root, dir)).length === 0) return []
  return readdirSync(join(root, dir), { withFileTypes: true })
    .filter(({ name }) => !NEVER.test(name))
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((entry) => {
      const path = posix.join(dir, entry.name)
      const isText =
        MARKDOWN.test(path) ||
        OTHER_MARKUP.test(path) ||
        /(?:(?:^|\/)_(?:posts|drafts)|^content)\/.*\.html$/.test(path)
      return entry.isDirectory() ? filesBelow(root, path) : entry.isFile() && isText ? path : []
    })
}

const foldersOf = (path: string) => path.split('/').slice(0, -1)
const hasUnderscore = (path: string) => /(?:^|\/)_/.test(path)

const inFolder = (root: string, dir: string) =>
  filesBelow(root, dir).map((path) => ({ path, inner: posix.relative(dir, path) }))

/** For the generators that know no posts: the folders' names decide, or else a date. */
function byFolders<T extends { inner: string }>(
  files: T[],
  blogs: unknown[] = [],
  topIsEither = false,
): (T & Pick<SiteFile, 'role' | 'skipped'>)[] {
  const isBlog = (name: string) => BLOG.test(name) || blogs.includes(name)
  const hasBlog = files.some(({ inner }) => foldersOf(inner).some(isBlog))
  return files.map((file) => {
    const folders = foldersOf(file.inner.replace(/\/(?:index|page)(\.[\w-]+)*$/, '.md'))
    if (
      /^index\./.test(file.inner) ||
      /(?:^|\/)_index\./.test(file.inner) ||
      (folders.length === 0 && isBlog(foldersOf(file.inner)[0] ?? ''))
    )
      return { ...file, role: 'page', skipped: 'listPage' }
    if (folders.some(isBlog)) return { ...file, role: 'post' }
    if ((folders.length > 0 ? folders : foldersOf(file.inner)).some((name) => NO_BLOG.test(name)))
      return { ...file, role: 'either', skipped: 'noPost' }
    const isPage =
      hasBlog && folders.every((name) => /^_?pages?$/.test(name)) && (folders.length > 0 || !topIsEither)
    return { ...file, role: isPage ? 'page' : 'either' }
  })
}

function jekyll({ root, config }: SiteLayout): SiteFile[] {
  const [isExcluded, isIncluded] = ['exclude', 'include'].map((key) => matcher(listAt(config, key)))
  return inFolder(root, textAt(config, 'source') ?? '').map(({ path, inner: full }) => {
    const inner = full.replace(`${textAt(config, 'collections_dir') ?? '\0'}/`, '')
    const [, above = '', kind, rest = ''] = /^(.*?)(?<![^/])_(posts|drafts)\/(.*)/.exec(inner) ?? []
    const collection = /^_([^/]+)/.exec(inner)?.[1] ?? ''
    const file = { path, inner, role: kind ? 'post' : 'page' } as const
    if (isExcluded?.(full) && !isIncluded?.(full)) return { ...file, skipped: 'notBuilt' }
    if (kind && (hasUnderscore(above) || /(?:^|\/)[_#~]/.test(rest))) return { ...file, skipped: 'notBuilt' }
    if (kind)
      return {
        ...file,
        hidden:
          kind === 'drafts'
            ? 'inDrafts'
            : /(?:^|\/)\d{2,4}-\d\d?-\d\d?-[^/]*$/.test(rest)
              ? undefined
              : 'undatedName',
      }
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

function hexo({ root, config }: SiteLayout): SiteFile[] {
  const source = textAt(config, 'source_dir') ?? 'source'
  const [isExcluded, isIgnored] = [
    matcher([...listAt(config, 'exclude'), ...listAt(config, 'skip_render')]),
    matcher(listAt(config, 'ignore')),
  ]
  const files = inFolder(root, source)
  const crowded = (dir?: string) => files.filter(({ inner }) => inner.startsWith(`${dir}/`)).length > 1
  return files.map(({ path, inner }) => {
    const [, kind, rest = inner] = /^_(posts|drafts)\/(.*)/.exec(inner) ?? []
    const file = { path, inner: rest, role: kind ? 'post' : 'page' } as const
    if (hasUnderscore(rest) || isExcluded(inner) || isIgnored(path)) return { ...file, skipped: 'notBuilt' }
    if (kind) return { ...file, hidden: kind === 'drafts' ? 'inDrafts' : undefined }
    const isPage = !inner.includes('/') || (/^[^/]+\/index\./.test(inner) && !crowded(foldersOf(inner)[0]))
    return { ...file, skipped: /^index\./.test(inner) ? 'listPage' : isPage ? undefined : 'noPost' }
  })
}

/** Hugo and Zola. */
function sections(layout: SiteLayout): SiteFile[] {
  const { root, config, generator } = layout
  const main = textAt(config, 'contentDir') ?? 'content'
  const languages = Object.entries((valueAt(config, 'languages') ?? {}) as Settings)
  const dirs = languages.flatMap(([lang, own]) =>
    textAt(own, 'contentDir') ? [[posix.normalize(`${textAt(own, 'contentDir')}/`), lang] as const] : [],
  )
  dirs.sort((a, b) => b[0].length - a[0].length)
  const paths = new Set([main, ...dirs.map(([dir]) => dir)].flatMap((dir) => filesBelow(root, dir)))
  const bundles = new Set(
    [...paths].flatMap((path) =>
      /\/index\.[\w.-]+$/.test(path) && posix.dirname(path) !== main ? posix.dirname(path) : [],
    ),
  )

  const files = [...paths].map((path) => {
    const [[dir = `${main}/`, ofFolder] = [], ...outer] = dirs.filter(([folder]) => path.startsWith(folder))
    const suffix = /\.([a-z]{2,3}(?:-\w+)?)\.\w+$/i.exec(path)?.[1]
    const isLanguage =
      suffix &&
      (languageIn(`a.${suffix}.md`) ||
        languages.some(([lang]) => lang.toLowerCase() === suffix.toLowerCase()))
    const inner = path.slice(dir.length)
    return {
      path,
      inner: isLanguage ? inner.replace(/\.[\w-]+(?=\.\w+$)/, '') : inner,
      lang: (isLanguage ? suffix : ofFolder)?.toLowerCase(),
      alsoAs: outer.flatMap(([folder, lang]) =>
        isLanguage || folder === dir ? [] : { inner: path.slice(folder.length), lang: lang.toLowerCase() },
      ),
    }
  })
  return byFolders(files, [
    ...listAt(config, 'params', 'mainSections'),
    ...listAt(config, 'mainSections'),
  ]).map((file) => {
    const owners = foldersOf(file.path)
      .map((_, i, all) => all.slice(0, i + 1).join('/'))
      .filter((dir) => bundles.has(dir))
    const isResource = generator === 'Hugo' && owners.length > (/\/index\./.test(file.path) ? 1 : 0)
    if (isResource) return { ...file, skipped: 'notBuilt' }
    const isOff =
      listAt(config, 'disableLanguages').includes(file.lang) ||
      valueAt(config, 'languages', file.lang ?? '', 'disabled') === true
    return { ...file, hidden: isOff ? 'languageOff' : undefined }
  })
}

function docusaurus({ root, config }: SiteLayout): SiteFile[] {
  const dir = posix.normalize(textAt(config, 'blog.path') ?? 'blog')
  const posts = inFolder(root, dir).map(
    (file): SiteFile => ({
      ...file,
      role: 'post',
      skipped: hasUnderscore(file.inner) ? 'notBuilt' : undefined,
    }),
  )
  const others = ['docs', 'src/pages', 'i18n'].flatMap((other) => inFolder(root, other))
  return [...posts, ...others.map((file): SiteFile => ({ ...file, role: 'either', skipped: 'noPost' }))]
}

function eleventy({ root, config }: SiteLayout): SiteFile[] {
  return byFolders(inFolder(root, posix.normalize(textAt(config, 'dir.input', 'input') ?? '.')))
}

/** Astro and Next.js. */
function collections({ root, generator }: SiteLayout): SiteFile[] {
  const dirs = ['src/content', 'src/data', 'content', 'data', 'src/pages', 'pages', 'src/app', 'app'].filter(
    (dir) => existsSync(join(root, dir)),
  )
  const loose = ['_posts', 'posts', 'blog', 'src/posts', 'src/blog'].flatMap((dir) => filesBelow(root, dir))
  const isStarlight = existsSync(join(root, 'src/content/docs'))
  const files = [
    ...dirs.flatMap((dir) => inFolder(root, dir)),
    ...loose.map((path) => ({ path, inner: path.replace(/^src\/|^_/, '') })),
  ]
  return byFolders(files, [], true).map((file) => {
    const inner = (isStarlight ? file.inner.replace(/^docs\//, '') : file.inner).replace(
      /(?<![^/])\([^/]*\)\//g,
      '',
    )
    const lang = foldersOf(inner)
      .find((name) => languageIn(`a.${name}.md`))
      ?.toLowerCase()
    return {
      ...file,
      inner,
      lang,
      hidden: generator === 'Astro' && hasUnderscore(inner) ? 'underscore' : undefined,
    }
  })
}

function vault({ root }: SiteLayout): SiteFile[] {
  const folders = [
    textAt(readData(root, '.obsidian/templates.json'), 'folder'),
    textAt(readData(root, '.obsidian/plugins/templater-obsidian/data.json'), 'templates_folder'),
  ]
  const isTemplate = matcher([...folders, '[Tt]emplates', '**/*.excalidraw.md'])
  return inFolder(root, '').map((file) => ({
    ...file,
    role: 'post',
    skipped: isTemplate(file.path) ? 'noPost' : undefined,
  }))
}

const plain = ({ root }: SiteLayout): SiteFile[] =>
  inFolder(root, '')
    .filter(({ path }) => !/^(?:public|dist|themes|static|archetypes)\//.test(path))
    .map((file) => ({
      ...file,
      role: 'post',
      skipped: /^(?:content\/|src\/)?index\.|(?:^|\/)_index\./.test(file.path) ? 'listPage' : undefined,
    }))

const FINDERS: Record<Generator, (layout: SiteLayout) => SiteFile[]> = {
  Hugo: sections,
  Zola: sections,
  Jekyll: jekyll,
  Hexo: hexo,
  Docusaurus: docusaurus,
  Eleventy: eleventy,
  Astro: collections,
  'Next.js': collections,
  Obsidian: vault,
  Markdown: plain,
}

/** `within` is a folder of the site that the user has named. All that the site showed of it counts as posts. */
export function siteFiles(layout: SiteLayout, within: string): SiteFile[] {
  const isInside = (path: string) => within === '' || path.startsWith(`${within}/`)
  let files = FINDERS[layout.generator](layout).filter(({ path }) => isInside(path))
  if (files.length === 0)
    files = filesBelow(layout.root, within).map((path) => ({ path, inner: path, role: 'post' }))
  const isWhole = within === '' || /^(?:content|source|src|src\/content)$/.test(within)
  const isLeftOut = leftOut(layout)
  return files.flatMap((file): SiteFile | SiteFile[] => {
    if (
      NOT_A_POST.test(within ? file.path.slice(within.length + 1) : file.path) ||
      (/(?:^|\/)404\.\w+$/.test(file.inner) && file.role !== 'post')
    )
      return []
    const skipped = isLeftOut(file.path)
      ? 'notBuilt'
      : !isWhole && file.skipped === 'noPost'
        ? undefined
        : file.skipped
    return {
      ...file,
      role: isWhole ? file.role : 'post',
      skipped: skipped ?? (OTHER_MARKUP.test(file.path) ? 'otherMarkup' : undefined),
    }
  })
}
