/** The text files of a site, and what their folders and the site's patterns say of them. */

import { readdirSync } from 'node:fs'
import { join, posix } from 'node:path'
import picomatch from 'picomatch'
import type { SiteFile } from './generator.js'
import { namesIn } from './settings.js'

export const MARKDOWN = /\.(?:md|markdown|mdx|mdown|mkd|mkdn)$/i
export const OTHER_MARKUP = /\.(?:rst|adoc|asciidoc|org|textile)$/
const NEVER = /^(?:\.|(?:node_modules|_site|_includes|_layouts|_data|vendor)$)/
export const BLOG = /^_?(?:blogs?|posts?|news|articles?|writings?|journal|essays)$/i
export const NO_BLOG =
  /^_?(?:docs?|documentation|versioned_docs|guides?|manual|reference|api|authors?|people|team|tags|categories|snippets|partials|scaffolds|templates|archetypes|themes)$/i

export function filesBelow(root: string, dir: string): string[] {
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

export const foldersOf = (path: string) => path.split('/').slice(0, -1)
export const hasUnderscore = (path: string) => /(?:^|\/)_/.test(path)

/** The folders above a file, nearest first. */
export const above = (path: string) =>
  path.split('/').map((_, i, all) => all.slice(0, all.length - 1 - i).join('/'))

export const inFolder = (root: string, dir: string) =>
  filesBelow(root, dir).map((path) => ({ path, inner: posix.relative(dir, path) }))

/** For the generators that know no posts: the folders' names decide, or else a date. */
export function byFolders<T extends { inner: string }>(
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

/** A pattern stands for a file or for a whole folder. */
export function matcher(patterns: unknown[]): (path: string) => boolean {
  const globs = patterns
    .filter((each) => typeof each === 'string')
    .map((each) => each.replace(/^\.?\/|\/+$/g, ''))
    .filter(Boolean)
  return picomatch(
    globs.flatMap((glob) => [glob, `${glob}/**`]),
    { dot: true },
  )
}

/** Of the files in `dir`, those that the patterns do not take. One with `!` takes away. */
export function unmatched(dir: string, patterns: unknown[]): (path: string) => boolean {
  const globs = patterns.map(String)
  const wanted = globs.filter((glob) => !glob.startsWith('!'))
  const isWanted = matcher(wanted)
  const isRefused = matcher(
    globs.filter((glob) => glob.startsWith('!')).map((glob) => glob.replace(/^! */, '')),
  )
  return (path) => {
    const inner = posix.relative(dir, path)
    return !inner.startsWith('../') && (isRefused(inner) || (wanted.length > 0 && !isWanted(inner)))
  }
}
