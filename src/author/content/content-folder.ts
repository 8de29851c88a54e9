import { type Bytes, findBytes } from '#base/bytes'
import { disk } from '#base/disk'
import { join, posix, relative, sep } from '#base/paths'
import type { Facts } from '../../base/disk.js'
import { BlogError, codeOf, unlessFaulty } from '../../base/errors.js'
import type { Blog } from '../../folder/blog.js'
import { inFile, privateDir, replaceFile } from '../../folder/files.js'
import { copiedFrom } from '../../plan/holds.js'
import { shownPath } from '../../plan/view.js'
import { LIMITS } from '../../post/limits.js'
import { isMarkdown, isSafePath } from '../../post/names.js'
import { type PathKey, PathMap, pathKey, samePath } from '../../post/paths.js'
import { refusePointer } from '../../post/pointers.js'
import { withFields } from '../../post/source/edit-field.js'
import { byFamily, familyOf, isIndexFile, languageIn, withoutLanguage } from '../../post/source/file-name.js'
import { parseSource, type Source, tooLarge } from '../../post/source/source.js'
import { splice } from '../../post/source/splice.js'
import { TextError } from '../../post/text.js'
import type { Problem } from '../../problems/problem.js'
import type { Skipped } from '../../problems/publishing.js'

/** A file changed this recently could change again without its times moving. */
const SETTLE_MS = 2000

/** Changes whenever the file does. `undefined` unless the file had settled by `since`. */
export function settledStamp(path: string, since: number): string | undefined {
  const stats = disk.factsOf(path)
  const settled = stats && since - stats.changedAt > SETTLE_MS
  return settled ? `${stats.id} ${stats.size} ${stats.savedAt} ${stats.changedAt}` : undefined
}

/** Enough of a post for its front matter, nearly always. */
const START_BYTES = 1000

/** What is in one folder: its files by any spelling of their names, and its translations grouped by post. */
interface Listing {
  names: string[]
  spellings?: PathMap<string>
  families?: Map<PathKey, string[]>
}

/** One author's folder in content/. Paths are relative to it, with forward slashes. */
export class ContentFolder {
  readonly dir: string
  private contentRoot?: string
  private kin?: Map<PathKey, string[]>
  private readonly listings = new Map<string, Listing>()
  private readonly foldersInside = new Set<string>()

  constructor(
    readonly blog: Blog,
    readonly handle: string,
  ) {
    this.dir = join(blog.dir, 'content', handle)
  }

  sibling(handle: string): ContentFolder {
    return new ContentFolder(this.blog, handle)
  }

  /** A path as the user knows it. */
  shown(path: string): string {
    return shownPath(this.handle, path)
  }

  /** Every post. Names that start with a dot or an underscore are not posts. `skipped` hears of what only looks like one. */
  posts(skipped?: (problem: Problem) => void, folder = '', inPostFolder = false): string[] {
    const skip = (path: string, why: Skipped) =>
      skipped?.({ kind: 'skipped', file: this.shown(path), values: { why } })
    if (skipped && disk.exists(join(this.dir, folder, '_posts'))) skip(`${folder}_posts/`, 'underscore')
    const entries = disk.entries(join(this.dir, folder)).filter(({ name }) => !/^[._]|^~\$/.test(name))
    const isPostFolder = !inPostFolder && entries.some(({ name }) => isIndexFile(folder + name))
    const found = entries.flatMap((entry) => {
      const path = folder + entry.name
      if (entry.kind === 'folder') return this.posts(skipped, `${path}/`, inPostFolder || isPostFolder)
      if (isMarkdown(path) && !inPostFolder && (!isPostFolder || isIndexFile(path))) return path
      if (isMarkdown(path)) skip(path, 'inPostFolder')
      else if (/\.mdx$/i.test(path)) skip(path, 'mdx')
      else if (entry.kind === 'link' && !this.has(path)) skip(path, 'linkedFolder')
      return []
    })
    return found.sort()
  }

  /** Whether `posts` would list this Markdown file. */
  isPost(path: string): boolean {
    const parts = path.split('/')
    const above = parts.slice(0, isIndexFile(path) ? -2 : -1).map((_, i) => parts.slice(0, i + 1).join('/'))
    return (
      !parts.some((part) => part.startsWith('_')) &&
      !above.some((dir) => disk.names(join(this.dir, dir)).some((name) => isIndexFile(`/${name}`)))
    )
  }

  /** A spelling of the path under which the disk has that file. */
  find(path: string): string | undefined {
    if (!isSafePath(path)) return undefined
    if (this.has(path)) return path
    let found = '.'
    for (const part of path.split('/')) {
      const listing = this.listing(found)
      if (!listing.spellings) {
        listing.spellings = new PathMap()
        for (const name of listing.names) listing.spellings.set(name, name)
      }
      found = posix.join(found, listing.spellings.get(part) ?? part)
    }
    return found !== path && this.has(found) ? found : undefined
  }

  /** Whether the disk takes this very spelling for a file. */
  has(path: string): boolean {
    return this.stats(path)?.kind === 'file'
  }

  /** Keeps the published spelling of a name: `Café.md` stays so though this disk lists it as `café.md`. */
  spelledLike(path: string, spelling = path): string {
    if (spelling === path || !samePath(spelling, path)) return path
    return this.stats(this.find(spelling) ?? spelling)?.id === this.stats(path)?.id ? spelling : path
  }

  private stats(path: string): Facts | undefined {
    try {
      return disk.factsOf(join(this.dir, path))
    } catch {
      return undefined
    }
  }

  private listing(dir: string): Listing {
    const listing = this.listings.get(dir) ?? {
      names: this.stats(dir)?.kind === 'folder' ? disk.names(join(this.dir, dir)).sort() : [],
    }
    this.listings.set(dir, listing)
    return listing
  }

  /** Whether a path, with its symlinks followed as far as it exists, is still in content/ and not hidden. */
  isInside(path: string): boolean {
    this.contentRoot ??= join(disk.realPath(this.blog.dir), 'content')
    let existing = join(this.dir, path)
    while (!disk.exists(existing)) existing = join(existing, '..')
    const within = relative(this.contentRoot, disk.realPath(existing))
    const reachedBlog = existing === this.blog.dir
    return reachedBlog || within === '' || isSafePath(within.split(sep).join('/'))
  }

  private isFolderInside(folder: string): boolean {
    if (!this.foldersInside.has(folder) && this.isInside(folder)) this.foldersInside.add(folder)
    return this.foldersInside.has(folder)
  }

  stamp(path: string, since: number): string | undefined {
    return (
      settledStamp(join(this.dir, path), since) ??
      settledStamp(join(this.dir, this.find(path) ?? path), since)
    )
  }

  readBytes(path: string): Bytes {
    return inFile(this.shown(path), () => {
      if (!isSafePath(path)) throw new TextError({ kind: 'unsafeName' })
      try {
        const own = disk.ownFactsOf(join(this.dir, path))
        const stats = own?.kind === 'link' ? disk.factsOf(join(this.dir, path)) : own
        if (!stats) throw new TextError({ kind: 'unreadableFile', values: { code: 'ENOENT' } })
        if (!(own?.kind === 'link' ? this.isInside(path) : this.isFolderInside(posix.dirname(path)))) {
          throw new TextError({ kind: 'linkOutside' })
        }
        if (stats.kind !== 'file') throw new TextError({ kind: 'irregularFile' })
        if (stats.size > LIMITS.sourceBytes) throw tooLarge()
        return disk.read(join(this.dir, path))
      } catch (error) {
        if (error instanceof BlogError) throw error
        throw new TextError({ kind: 'unreadableFile', values: { code: codeOf(error) } })
      }
    })
  }

  readPost(path: string, bytes = this.readBytes(path)): PostFile {
    const source = inFile(this.shown(path), () => {
      refusePointer(path, bytes)
      return parseSource(bytes, path, this.blog.config.timezone)
    })
    const lang = languageIn(path)
    const [first = path, ...others] = lang ? this.versionsOf(path) : []
    if (others.length > 0) source.lang ??= lang
    const original = first === path ? undefined : this.tryPost(first)?.source
    // Hugo keeps languages apart by a prefix, so their slugs may be the same.
    if (original?.slug === source.slug) source.slug += `-${lang?.toLowerCase()}`
    if (original && !source.moment)
      Object.assign(source, { moment: original.moment, due: source.due ?? original.due })
    return { path, bytes, source }
  }

  /** The files of a post in all its languages, itself included. One with no language in its name comes first. */
  versionsOf(path: string): string[] {
    const plain = withoutLanguage(path)
    const others = this.familyOf(path).filter(
      (other) => languageIn(other) && samePath(withoutLanguage(other), plain),
    )
    const original = others.length > 0 && this.find(plain)
    return others.length === 0 ? [path] : original ? [original, ...others] : others
  }

  /** The other files that a post's holds depend on: what it may be a translation or a copy of, and its translations. */
  relativesOf(path: string): string[] {
    const { stem, hasLanguage } = familyOf(path)
    if (hasLanguage) this.kin ??= byFamily(this.posts(), (post) => post)
    const kin = (hasLanguage && this.kin?.get(pathKey(stem))) || []
    const found = [...kin, this.find(copiedFrom(path)) ?? path, ...this.familyOf(path)]
    return [...new Set(found)].filter((other) => other !== path)
  }

  private familyOf(path: string): string[] {
    const dir = posix.dirname(path)
    const listing = this.listing(dir)
    if (!listing.families) {
      listing.families = new Map()
      for (const name of listing.names.filter((each) => isMarkdown(each) && familyOf(each).hasLanguage)) {
        const key = pathKey(familyOf(posix.join(dir, name)).stem)
        listing.families.set(key, [...(listing.families.get(key) ?? []), posix.join(dir, name)])
      }
    }
    return listing.families.size > 0 ? (listing.families.get(pathKey(familyOf(path).stem)) ?? []) : []
  }

  /** Where a file goes that is deleted or replaced. Returns its new place. */
  moveToTrash(path: string, { keep = false } = {}): string {
    const trash = privateDir(this.blog.dir, `trash/${this.handle}`)
    const name = (time: number) =>
      `${new Date(time).toISOString().replace(/\W/g, '')}-${posix.basename(path).slice(-60)}`
    let time = this.blog.clock.now()
    while (disk.exists(join(trash, name(time)))) time++
    disk.copy(join(this.dir, path), join(trash, name(time)))
    if (!keep) disk.remove(join(this.dir, path))
    return `.blog/trash/${this.handle}/${name(time)}`
  }

  /** Makes a file a draft that holds its post's date, so that publishing it again puts it back where it was. */
  keepAsDraft(path: string, { date, withdrawn }: { date?: string; withdrawn?: string }): void {
    const { source, bytes } = this.readPost(path)
    const draft = source.hold?.kind === 'draft' ? undefined : true
    const text = withFields(source.text, { date: source.moment ? undefined : date, withdrawn, draft })
    if (text !== source.text) replaceFile(join(this.dir, path), splice(bytes, text))
  }

  /** For looking at other posts, whose faults are reported in their own turn. */
  tryPost(path: string): PostFile | undefined {
    return unlessFaulty(() => this.readPost(path))
  }

  /** What a post is called and when it is from, without going through a long text. */
  tryHead(path: string): PostFile | undefined {
    const bytes = unlessFaulty(() => this.readBytes(path))
    const start = bytes?.subarray(0, findBytes(bytes, '\n', START_BYTES) + 1)
    return (start?.length ? unlessFaulty(() => this.readPost(path, start)) : undefined) ?? this.tryPost(path)
  }
}

export interface PostFile {
  path: string
  /** As on disk. `source.published` is what may leave the machine. */
  bytes: Bytes
  source: Source
}
