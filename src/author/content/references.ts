import { posix } from 'node:path'
import { type Entry, isFileName } from '../../formats/entry.js'
import { classifyLink, literalPath } from '../../post/links.js'
import { digest, isHandle, isMarkdown } from '../../post/names.js'
import type { Reference } from '../../post/render/body.js'
import { HOLD_NAMES } from '../../post/source/hold.js'
import { isIndexFile } from '../../post/source/source.js'
import type { ContentFolder } from './content-folder.js'

export type Link = NonNullable<Entry['links']>[number]

/** What one link or image of a post turns out to be. Nothing at all is a link that needs no help. */
export type Resolved = { file?: string; link?: Link; fault?: string; missing?: string[] }

/** Works out where links in an author's posts lead on disk. */
export class References {
  private readonly targets = new Map<string, Resolved>()

  constructor(
    private readonly folder: ContentFolder,
    private readonly options: { remoteImages: boolean; drafts?: boolean },
  ) {}

  resolve({ tag, href }: Pick<Reference, 'tag' | 'href'>, from: string): Resolved {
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

    const file = this.folder.find(literalPath(target)) ?? this.folder.find(target.path)
    if (file && !isMarkdown(file)) {
      return this.folder.isInside(file)
        ? { file }
        : { fault: 'is a link to a file outside content/, and is not published' }
    }
    const post = tag === 'a' ? this.postAt(target.path) : undefined
    if (post) return post
    if (tag === 'a' && target.rooted && !isMarkdown(target.path)) return {}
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

  /** The post that a path means: a Markdown file, or the way from one post's page to another's. */
  postAt(path: string): Resolved | undefined {
    const known = this.targets.get(path)
    if (known) return known
    const [, handle = '', rest = ''] = /^\.\.\/([^/]+)\/(.+)/.exec(path) ?? []
    const places: [ContentFolder, string][] = [[this.folder, path.replace(/^\.\.\/(?=[^/]+\/?$)/, '')]]
    if (isHandle(handle)) places.push([this.folder.sibling(handle), rest])
    for (const [folder, inner] of places) {
      const stem = inner.replace(/\/$/, '')
      const candidates = isMarkdown(inner) ? [inner] : [`${stem}.md`, `${stem}/index.md`]
      const found = candidates.map((candidate) => folder.find(candidate)).find(Boolean)
      if (!found) continue
      const file = folder.isPost(found) ? folder.tryPost(found) : undefined
      const held = file && !this.options.drafts ? folder.heldBack(file) : undefined
      const other = folder.handle === this.folder.handle ? undefined : folder.handle
      const resolved =
        file && !held
          ? { link: { path, handle: other, slug: file.source.slug } }
          : {
              fault: `leads to a post that is ${held ? HOLD_NAMES[held.kind] : 'not publishable'}, so it is plain text for now`,
            }
      this.targets.set(path, resolved)
      return resolved
    }
    return undefined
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
