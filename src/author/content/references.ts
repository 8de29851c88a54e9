import { posix } from '#base/paths'
import { unlessFaulty } from '../../base/errors.js'
import { type Entry, isFileName, PROFILE_FILE } from '../../formats/entry.js'
import type { Step } from '../../plan/step.js'
import { extensionOf } from '../../post/content-types.js'
import { classifyLink, decodeLink, literalPath } from '../../post/links.js'
import { ADMIN, digest, isHandle, isMarkdown, PAGES } from '../../post/names.js'
import { composed, PathMap, pathKey, samePath } from '../../post/paths.js'
import type { Reference } from '../../post/render/body.js'
import { withScheme } from '../../post/render/web-addresses.js'
import { isIndexFile } from '../../post/source/file-name.js'
import type { Hold } from '../../post/source/hold.js'
import { decodeText, oneLine, shorten } from '../../post/text.js'
import type { Problem } from '../../problems/problem.js'
import type { LinkFault } from '../../problems/publishing.js'
import { isReservedName } from '../../site/paths.js'
import type { ContentFolder } from './content-folder.js'
import type { HeldNote } from './lookup.js'
import { Survey } from './survey.js'
import { SyncState } from './sync-state.js'

export type Link = NonNullable<Entry['links']>[number]

/** What one link or image of a post turns out to be. It is empty for a link that is left as written. */
export interface Resolved {
  file?: string
  /** The paths that the link may give, for a file that is somewhere else or is missing. */
  as?: string[]
  link?: Link
  problem?: Problem
}

/** A post that a link means. With no `link` it is not published, and `held` may say as what. */
type Target = { link?: Link; held?: Hold['kind'] }

export const shownLink = (href: string): string => shorten(oneLine(decodeLink(href)), 100)

export const brokenLink = (href: string, why: LinkFault): Problem => ({
  kind: 'brokenLink',
  values: { written: shownLink(href), why },
})

/** Works out where links in an author's posts lead on disk. */
export class References {
  private readonly targets = new Map<string, Target | undefined>()
  private readonly steps = new PathMap<Step>()
  private held?: HeldNote[]
  /** Changes when the plan does in a way that a link would show. */
  readonly planMark: string
  /** Whether a link so far leads to a scheduled post, and so will change though no file does. */
  dependsOnTime = false

  /** Links go by `steps`, the plan for this author, where it has their targets. With `drafts` they lead to any post. */
  constructor(
    private readonly folder: ContentFolder,
    private readonly options: { remoteImages: boolean; drafts?: boolean; steps?: Step[] },
    readonly survey = new Survey(folder.blog),
  ) {
    const { steps = [] } = options
    for (const step of steps) if (step.file) this.steps.set(step.file.path, step)
    const odd = steps.filter((step) => step.file && slugToLink(step) !== step.slug)
    this.planMark = digest(JSON.stringify(odd.map((step) => [step.file?.path, slugToLink(step)])), 24)
  }

  resolve({ tag, href }: Pick<Reference, 'tag' | 'href'>, from: string, isWiki = () => false): Resolved {
    const broken = (why: LinkFault) => ({ problem: brokenLink(href, why) })
    const target = classifyLink(href, from)
    const isSite = tag === 'a' && withScheme(href) !== href
    if (target.kind === 'unsafe') return isSite ? {} : broken('unsafe')
    if (
      target.kind === 'web' &&
      tag === 'img' &&
      !(this.options.remoteImages && /^https:/i.test(target.href))
    )
      return broken('remote')
    if (target.kind !== 'local') return {}

    const paths = [...new Set([literalPath(target), target.path])]
    const attached = (file: string, path: string) =>
      this.folder.isInside(file) ? { file, as: [path] } : broken('outside')
    for (const path of paths) {
      const exact = this.folder.find(path)
      if (exact && !isMarkdown(exact)) return attached(exact, path)
    }
    const isAddress = tag === 'a' && target.rooted && !isMarkdown(target.path)
    // `example.com/about` does not mean whatever is called "about" here.
    const isPageOfSite = isSite && href.includes('/')
    const post = tag === 'a' ? this.postAt(target.path, !isAddress && !isPageOfSite) : undefined
    if (post?.link) return { link: post.link }
    if (post && isAddress) return broken('unpublished')
    if (post)
      return { problem: { kind: 'linkToHeld', values: { written: shownLink(href), held: post.held } } }
    if (isAddress && this.isOnBlog(target.path)) return {}
    if (isPageOfSite) return { as: paths }

    const written = classifyLink(href, '') as typeof target
    const others: string[] = []
    for (const pathOf of [literalPath, ({ path }: typeof target) => path]) {
      const kind = isWiki() ? 'wiki' : target.rooted ? 'rooted' : 'plain'
      const found = this.survey
        .lookupIn(this.folder.handle)
        .file(pathOf(written), from, kind, () => this.heldNotes())
      const { file, isSure } = found
      if (file)
        return { problem: isSure ? undefined : foundElsewhere(href, file), ...attached(file, pathOf(target)) }
      others.push(...found.others)
    }
    // An address on the site that the post came from.
    const moved = isAddress ? this.postAt(target.path)?.link : undefined
    if (moved) return { link: moved }
    const files = [...new Set(others)].slice(0, 3)
    if (files.length > 0)
      return { as: paths, problem: { kind: 'namesakes', values: { written: shownLink(href), files } } }
    if (isAddress) return broken('noPage')
    if (isSite && !isWiki()) return { as: paths }
    if (/(?:^|\/)\.[^/]/.test(target.path)) return broken('hidden')
    return { as: paths, ...broken(tag === 'a' ? 'noFile' : 'noPicture') }
  }

  private heldNotes(): HeldNote[] {
    const { folder } = this
    this.held ??= this.survey.lookupIn(folder.handle).notes.flatMap((path) => {
      const step = folder.isPost(path) ? this.stepAt(folder, path) : undefined
      if (path === PROFILE_FILE || (step && slugToLink(step) && !step.hold && !step.file?.post?.membersOnly))
        return []
      const text = unlessFaulty(() => decodeText(folder.readBytes(path)).text) ?? ''
      return { path, text: pathKey(text.replace(/(?:%[\da-f]{2})+/gi, decodeLink)) }
    })
    return this.held
  }

  /** Whether the blog has a page at this path, as far as this machine can tell. */
  private isOnBlog(path: string): boolean {
    const { blog } = this.folder
    const address = path.replace(/(?:^|\/)(?:index\.html)?$/, '')
    const [first = '', handle = ''] = address.split('/')
    const handles = this.survey.handles.filter(isHandle)
    // Of an author who writes elsewhere, a folder here may have only some posts.
    const writesElsewhere = () => !handles.includes(handle) || !blog.keys.has(handle)
    if (
      first === 'posts'
        ? address.split('/').length > 2 && isHandle(handle) && writesElsewhere()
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
  postAt(path: string, byName = true): Target | undefined {
    const key = `${byName} ${path}`
    if (!this.targets.has(key)) this.targets.set(key, this.findPost(path, byName))
    return this.targets.get(key)
  }

  private findPost(path: string, byName: boolean): Target | undefined {
    const [, handle = '', rest = ''] = /^(?:\.\.|posts)\/([^/]+)\/(.+)/.exec(path) ?? []
    const places: [ContentFolder, string][] = [[this.folder, path.replace(/^\.\.\/(?=[^/]+\/?$)/, '')]]
    const isAddress = path.startsWith('posts/')
    if (isHandle(handle) && !isAddress) places.push([this.folder.sibling(handle), rest])
    for (const [folder, inner] of places) {
      const stem = inner.replace(/\/$/, '')
      const candidates = isMarkdown(inner) ? [inner] : [`${stem}.md`, `${stem}/index.md`]
      const lookup = this.survey.lookupIn(folder.handle)
      const found = candidates
        .map((each) => folder.find(each) ?? lookup.unfetchedAt(each)?.path)
        .find(Boolean)
      if (found) return this.linkTo(path, folder, found)
    }
    const other = isHandle(handle) && isAddress ? this.folder.sibling(handle) : undefined
    const addressed = other && this.survey.lookupIn(other.handle).postAt(rest.replace(/\/$/, ''))
    if (addressed) return this.linkTo(path, other, addressed)
    const isSiblings = places.length > 1 && this.survey.handles.includes(handle)
    if (!byName || isSiblings) return undefined
    const named = this.survey.lookupIn(this.folder.handle).post(path)
    return named ? this.linkTo(path, this.folder, named) : this.colleaguesPost(path)
  }

  /** For a bare name or title, as in `[[Wax]]`, that just one other author has published. */
  private colleaguesPost(path: string): Target | undefined {
    if (extensionOf(path) !== '' && !path.includes(' ')) return undefined
    const others = this.survey.handles.filter((handle) => isHandle(handle) && handle !== this.folder.handle)
    const [found, more] = others.flatMap((handle) => {
      const named = this.survey.lookupIn(handle).post(path)
      const target = named ? this.linkTo(path, this.folder.sibling(handle), named) : {}
      return target.link ? target : []
    })
    return more ? undefined : found
  }

  private linkTo(path: string, folder: ContentFolder, found: string): Target {
    const handle = folder.handle === this.folder.handle ? undefined : folder.handle
    const unfetched = this.survey.lookupIn(folder.handle).unfetchedAt(found)
    if (unfetched) return { link: { path, handle, slug: unfetched.slug } }
    if (!folder.isPost(found)) return {}
    const step = this.stepAt(folder, found)
    const slug = this.slugOf(folder, step)
    return slug ? { link: { path, handle, slug } } : { held: step.hold?.kind }
  }

  private stepAt(folder: ContentFolder, path: string): Step {
    const planned = folder.handle === this.folder.handle ? this.steps.get(path) : undefined
    const step = planned ?? this.survey.stepAt(folder, path)
    this.dependsOnTime ||= step.hold?.kind === 'scheduled' || step.file?.post?.expiry !== undefined
    return step
  }

  private slugOf({ blog, handle }: ContentFolder, step: Step): string | undefined {
    if (this.options.drafts) return step.file?.post?.slug
    // A plan of one file knows nothing of what is published, so the journal says whether a post under edit is.
    const edited = step.hold?.kind === 'unfinished' && !step.entry ? step.file?.unfinished?.slug : undefined
    return slugToLink(step) ?? (edited && new SyncState(blog, handle).get(edited) ? edited : undefined)
  }

  /** The post's versions in other languages, less those that are held back. */
  translationsOf(path: string): Entry['translations'] {
    const { folder } = this
    const shown = folder.versionsOf(path).flatMap((other) => {
      const slug = !samePath(other, path) && this.slugOf(folder, this.stepAt(folder, other))
      return slug ? { slug, lang: folder.tryPost(other)?.source.lang } : []
    })
    return shown.length > 0 ? shown : undefined
  }
}

/** Where a post is once the plan is applied. A link to one that is held back is plain text, unless it is being edited. */
function slugToLink({ action, slug, entry, hold }: Step): string | undefined {
  if (hold) return hold.isPublic ? entry?.slug : undefined
  return action === 'publish' ? slug : entry?.slug
}

export const foundElsewhere = (href: string, found: string): Problem => ({
  kind: 'foundElsewhere',
  values: { written: shownLink(href), found },
})

/** What a file is called beside its post's page: its path within the post's own folder, otherwise its own name. */
export function publishedName(file: string, post: string, taken: Set<string>): string {
  const dir = `${posix.dirname(post)}/`
  const name = composed(
    isIndexFile(post) && pathKey(file).startsWith(pathKey(dir))
      ? file
          .split('/')
          .slice(post.split('/').length - 1)
          .join('/')
      : posix.basename(file),
  )
  const free =
    isFileName(name) && !taken.has(pathKey(name))
      ? name
      : `${digest(composed(file), 6)}-${posix.basename(name)}`
  taken.add(pathKey(free))
  return free
}
