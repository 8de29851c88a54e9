/** The addresses that the old site really had, which correct the guesses and tell how many arrive. */

import { existsSync, readdirSync, statSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { UsageError } from '../base/errors.js'
import { decodeLink } from '../post/links.js'
import { encodePath, isSafePath, slugify } from '../post/names.js'
import { decodeEntities } from '../post/words.js'
import type { OldBlog, OldPost } from './convert/model.js'
import { textOf } from './sites/settings.js'

/** Lists, which the new blog has at addresses of its own. */
const LIST =
  /^(?:\/[\w-]+){0,2}?\/(?:tags?|categor(?:y|ies)|authors?|archives?|series|search|404)(?:\/|$)|\/page\/?\d+$|\.(?:xml|json|txt)$|^(?:\/[\w-]+)?(?:\/\d{4}(?:\/\d\d){0,2})?$(?<=^|\d)/

export const bareUrl = (url: string): string =>
  decodeLink(url.replace(/^https?:\/\/[^/]+|[?#].*/g, '')).replace(/(?:\/index)?\.html$|\/+$/, '')

function urlsIn(file: string, depth = 0): string[] {
  const text = textOf(dirname(file), basename(file))
  const urls = /<loc>/.test(text)
    ? [...text.matchAll(/<loc>\s*(?:<!\[CDATA\[)?([^<\]\s]+)/g)].map(([, url = '']) => decodeEntities(url))
    : (text.match(/^(?:https?:\/)?\/\S*/gm) ?? [])
  if (!text.includes('<sitemapindex') || depth > 0) return urls
  // The parts of an index are looked for beside it, never fetched.
  return urls.flatMap((url) => {
    const parts = bareUrl(url).split('/').filter(isSafePath)
    const found = [2, 1].map((count) => join(dirname(file), ...parts.slice(-count))).find(existsSync)
    return found ? urlsIn(found, 1) : []
  })
}

export class Sitemap {
  /** By the bare form, each path from the site's base. */
  private readonly paths: Map<string, string>
  private readonly unclaimed = new Map<string, string[]>()
  private readonly arriving = new Set<string>()
  /** The names of tags, and of the files that are not imported or are drafts. */
  private readonly tags = new Set<string>()
  private readonly leftBehind = new Set<string>()

  private constructor(urls: string[], site?: URL) {
    const base = site?.pathname.replace(/\/$/, '') ?? ''
    const paths = urls
      .map((url) => url.replace(/^https?:\/\/[^/]+/, ''))
      .map((path) => (path.startsWith(`${base}/`) ? path.slice(base.length) : path))
    this.paths = new Map(
      paths.map((path) => [bareUrl(path), path] as const).filter(([bare]) => !LIST.test(bare)),
    )
  }

  /** The one that the user names, or else that of a built site. */
  static find(given: string | undefined, { root, builtDir }: OldBlog, site?: URL): Sitemap | undefined {
    const built = builtDir && join(root, builtDir)
    const source = given ?? (built && existsSync(join(built, 'index.html')) ? built : undefined)
    if (source === undefined) return undefined
    const isFolder = statSync(source, { throwIfNoEntry: false })?.isDirectory()
    const file = isFolder
      ? ['sitemap.xml', 'sitemap-index.xml'].map((name) => join(source, name)).find(existsSync)
      : source
    const pages = () =>
      readdirSync(source, { recursive: true })
        .map(String)
        .filter((path) => path.endsWith('.html'))
    const urls = file ? urlsIn(file) : pages().map((path) => `/${encodePath(path.replaceAll('\\', '/'))}`)
    if (given !== undefined && urls.length === 0)
      throw new UsageError(
        `${given} lists no address. Give the old site's sitemap.xml, with any files that it names beside it, or the built site's folder.`,
      )
    return new Sitemap(urls, site)
  }

  /** Notes which addresses no post is known to have. */
  async compare(old: OldBlog): Promise<void> {
    const left = new Set(this.paths.keys())
    const leave = (path: string) =>
      this.leftBehind.add(slugify(basename(path.replace(/(?:\/_?index)?\.\w+$/, ''))))
    for await (const { urls, tags, draft } of old.posts(leave)) {
      for (const url of urls) left.delete(bareUrl(url))
      for (const url of draft ? urls : []) leave(`${bareUrl(url)}.md`)
      for (const tag of tags) this.tags.add(slugify(tag))
    }
    for (const path of left) {
      const name = slugify(basename(path))
      if (!this.unclaimed.get(name)?.push(path)) this.unclaimed.set(name, [path])
    }
  }

  has({ urls }: OldPost): boolean {
    return urls.some((url) => this.paths.has(bareUrl(url)))
  }

  /** A post that is not where its settings say gets the one free address that ends in its name or title. */
  correct(post: OldPost): OldPost {
    if (post.draft || this.has(post)) return post
    const names = [post.slug, basename(bareUrl(post.urls[0] ?? '')), post.title].filter(Boolean).map(slugify)
    const found = names.map((name) => this.unclaimed.get(name) ?? []).find(({ length }) => length > 0) ?? []
    const [only, second] =
      found.length > 1 ? found.filter((path) => path.includes(`/${post.date?.slice(0, 4)}/`)) : found
    if (!only || second) return post
    const url = this.paths.get(only) as string
    const isIdItsUrl = post.guid !== undefined && decodeLink(post.guid) === decodeLink(post.urls[0] ?? '')
    return { ...post, urls: [url, ...post.urls], guid: isIdItsUrl ? url : post.guid }
  }

  arrives(url: string): void {
    this.arriving.add(bareUrl(url))
  }

  /** `others` were the addresses of what is no post, or a draft now. */
  get result(): { total: number; arriving: number; others: number; missing: string[] } {
    const all = [...this.paths.keys()]
    // A folder that has pages below it is a list too.
    const folders = new Set(
      all.flatMap((path) => path.split('/').map((_, i, parts) => parts.slice(0, i).join('/'))),
    )
    for (const path of this.arriving) folders.add(`/${path.split('/')[1]}`)
    const nameOf = (path: string) => slugify(basename(path))
    const rest = all.filter(
      (path) => !this.arriving.has(path) && !folders.has(path) && !this.tags.has(nameOf(path)),
    )
    const missing = rest.filter((path) => !this.leftBehind.has(nameOf(path)))
    const arriving = all.filter((path) => this.arriving.has(path)).length
    return {
      total: arriving + missing.length,
      arriving,
      others: rest.length - missing.length,
      missing: missing.map((path) => this.paths.get(path) as string),
    }
  }
}
