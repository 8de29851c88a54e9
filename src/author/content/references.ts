import { posix } from 'node:path'
import { type Entry, isFileName } from '../../formats/entry.js'
import { classifyLink, literalPath } from '../../post/links.js'
import { ADMIN, digest, isHandle, isMarkdown, PAGES } from '../../post/names.js'
import type { Reference } from '../../post/render/body.js'
import { isIndexFile } from '../../post/source/file-name.js'
import { HOLD_NAMES, type Hold } from '../../post/source/hold.js'
import { isReservedName } from '../../site/paths.js'
import type { ContentFolder, PostFile } from './content-folder.js'
import { Survey } from './survey.js'
import { unfinishedEdit } from './unfinished.js'

export type Link = NonNullable<Entry['links']>[number]

/** What one link or image of a post turns out to be. Nothing at all is a link that needs no help. */
export type Resolved = { file?: string; as?: string; link?: Link; fault?: string; missing?: string[] }

/** Works out where links in an author's posts lead on disk. */
export class References {
  private readonly targets = new Map<string, Resolved | undefined>()
  /** Whether an answer so far could be another at a later time, with no file changed. */
  dependsOnTime = false

  constructor(
    private readonly folder: ContentFolder,
    private readonly options: { remoteImages: boolean; drafts?: boolean },
    readonly survey = new Survey(folder.blog),
  ) {}

  resolve({ tag, href }: Pick<Reference, 'tag' | 'href'>, from: string, isWiki = () => false): Resolved {
    const target = classifyLink(href, from)
    if (target.kind === 'unsafe') return { fault: 'is a kind of link that is not allowed, and is left out' }
    if (
      target.kind === 'web' &&
      tag === 'img' &&
      !(this.options.remoteImages && /^https:/i.test(target.href))
    ) {
      return {
        fault: 'is on another site, so it is shown as a link. Save it beside the post, or set "remoteImages"',
      }
    }
    if (target.kind !== 'local') return {}

    const exact = this.folder.find(literalPath(target)) ?? this.folder.find(target.path)
    if (exact && !isMarkdown(exact)) return this.attached(exact)
    const isAddress = tag === 'a' && target.rooted && !isMarkdown(target.path)
    const post = tag === 'a' ? this.postAt(target.path, !isAddress) : undefined
    if (post && isAddress && post.fault)
      return { fault: 'leads to a post that is not published. Correct the link' }
    if (post) return post
    if (isAddress && this.isOnBlog(target.path)) return {}
    const written = classifyLink(href, '') as typeof target
    for (const pathOf of [literalPath, ({ path }: typeof target) => path]) {
      const file = this.survey.lookupIn(this.folder.handle).file(pathOf(written), from, isWiki())
      if (file) return { ...this.attached(file), as: pathOf(target) }
    }
    // An address on the site that the post came from.
    const moved = isAddress ? this.postAt(target.path) : undefined
    if (isAddress)
      return moved?.link ? moved : { fault: 'is no page of this blog. Correct the link, or give a whole URL' }
    if (/(?:^|\/)\.[^/]/.test(target.path)) {
      return {
        fault: `is hidden or outside ${this.folder.shown('')}/, and is not published. Copy it beside the post`,
      }
    }
    return {
      missing: [target.path, literalPath(target)],
      fault:
        tag === 'a'
          ? 'leads to no file. Correct the link'
          : 'does not exist. Put it beside the post, or correct the name',
    }
  }

  private attached(file: string): Resolved {
    return this.folder.isInside(file)
      ? { file }
      : { fault: 'is a link to a file outside content/, and is not published' }
  }

  /** Whether the blog has a page at this path, as far as this machine can tell. */
  private isOnBlog(path: string): boolean {
    const { blog } = this.folder
    const address = path.replace(/(?:^|\/)(?:index\.html)?$/, '')
    const [first = '', handle = ''] = address.split('/')
    const handles = this.survey.handles.filter(isHandle)
    if (
      first === 'posts'
        ? address.split('/').length > 2 && isHandle(handle) && !handles.includes(handle)
        : first === '' || isReservedName(first)
    )
      return true
    if (blog.config.menu.some(({ url }) => url.replace(/^\/|\/$/g, '') === address)) return true
    // Only the admin has the standalone pages.
    if (handle === '' && !blog.keys.has(ADMIN)) return true
    const has = (name: string, wanted: string) =>
      handles.includes(name) && this.survey.lookupIn(name).postAt(wanted)
    return !!(
      has(PAGES, first.replace(/\.html$/, '')) ||
      (first === 'posts' && has(handle, address.split('/')[2] ?? '')) ||
      handles.some((name) => has(name, `/${address}`))
    )
  }

  /** The post that a path means: a Markdown file, the way from one post's page to another's, or with `byName` a name. */
  postAt(path: string, byName = true): Resolved | undefined {
    const key = `${byName} ${path}`
    if (!this.targets.has(key)) this.targets.set(key, this.findPost(path, byName))
    return this.targets.get(key)
  }

  private findPost(path: string, byName: boolean): Resolved | undefined {
    const [, handle = '', rest = ''] = /^(?:\.\.|posts)\/([^/]+)\/(.+)/.exec(path) ?? []
    const places: [ContentFolder, string][] = [[this.folder, path.replace(/^\.\.\/(?=[^/]+\/?$)/, '')]]
    const isAddress = path.startsWith('posts/')
    if (isHandle(handle) && !isAddress) places.push([this.folder.sibling(handle), rest])
    for (const [folder, inner] of places) {
      const stem = inner.replace(/\/$/, '')
      const candidates = isMarkdown(inner) ? [inner] : [`${stem}.md`, `${stem}/index.md`]
      const found = candidates.map((candidate) => folder.find(candidate)).find(Boolean)
      if (found) return this.linkTo(path, folder, found)
    }
    const other = isHandle(handle) && isAddress ? this.folder.sibling(handle) : undefined
    const addressed = other && this.survey.lookupIn(other.handle).postAt(rest.replace(/\/$/, ''))
    if (addressed) return this.linkTo(path, other, addressed)
    const isSiblings = places.length > 1 && this.survey.handles.includes(handle)
    const named = byName && !isSiblings && this.survey.lookupIn(this.folder.handle).post(path)
    return named ? this.linkTo(path, this.folder, named) : undefined
  }

  private linkTo(path: string, folder: ContentFolder, found: string): Resolved {
    const file = folder.isPost(found) ? folder.tryPost(found) : undefined
    const held = file && this.holdOn(folder, file)
    const handle = folder.handle === this.folder.handle ? undefined : folder.handle
    return file && !held
      ? {
          link: {
            path,
            handle,
            slug: (!this.options.drafts && unfinishedEdit(folder, found)?.slug) || file.source.slug,
          },
        }
      : {
          fault: `leads to a post that is ${held ? HOLD_NAMES[held.kind] : 'not publishable'}, so it is plain text for now`,
        }
  }

  private holdOn(folder: ContentFolder, file: PostFile): Hold | undefined {
    const hold = this.options.drafts ? undefined : folder.heldBack(file)
    this.dependsOnTime ||= hold?.kind === 'scheduled' || file.source.expiry !== undefined
    return hold
  }

  /** The post's versions in other languages, less those that are held back. */
  translationsOf(path: string): Entry['translations'] {
    const { folder } = this
    const others = folder
      .versionsOf(path)
      .flatMap((other) => (other === path ? [] : (folder.tryPost(other) ?? [])))
    const shown = others.filter((file) => !this.holdOn(folder, file))
    return shown.length > 0 ? shown.map(({ source: { slug, lang } }) => ({ slug, lang })) : undefined
  }
}

/** What a file is called beside its post's page: its path within the post's own folder, otherwise its own name. */
export function publishedName(file: string, post: string, taken: Set<string>): string {
  const dir = `${posix.dirname(post)}/`
  const name = (
    isIndexFile(post) && file.startsWith(dir) ? file.slice(dir.length) : posix.basename(file)
  ).normalize()
  const free =
    isFileName(name) && !taken.has(name.toLowerCase())
      ? name
      : `${digest(file.normalize(), 6)}-${posix.basename(name)}`
  taken.add(free.toLowerCase())
  return free
}
