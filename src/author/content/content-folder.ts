import { existsSync, lstatSync, readdirSync, readFileSync, realpathSync, statSync } from 'node:fs'
import { join, posix, relative, sep } from 'node:path'
import { instantOn } from '../../base/clock.js'
import { BlogError, codeOf, unlessFaulty } from '../../base/errors.js'
import type { Blog } from '../../folder/blog.js'
import { inFile, replaceFile } from '../../folder/files.js'
import { writeDate } from '../../post/dates.js'
import { LIMITS } from '../../post/limits.js'
import { isMarkdown, isSafePath } from '../../post/names.js'
import { isIndexFile, languageIn, withoutLanguage } from '../../post/source/file-name.js'
import { withFields } from '../../post/source/front-matter.js'
import type { Hold } from '../../post/source/hold.js'
import { parseSource, type Source, tooLarge } from '../../post/source/source.js'
import { splice } from '../../post/source/splice.js'
import { TextError } from '../../post/text.js'

/** A file changed this recently could change again without its times moving. */
const SETTLE_MS = 2000

/** Changes whenever the file does. `undefined` unless the file had settled by `since`. */
export function settledStamp(path: string, since: number): string | undefined {
  const stats = statSync(path, { throwIfNoEntry: false })
  const settled = stats && since - stats.ctimeMs > SETTLE_MS
  return settled ? `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}` : undefined
}

/** Enough of a post for its front matter, nearly always. */
const START_BYTES = 1000

const COPY_SUFFIX =
  /(?: ?\(\d+\)| \d+|(?: -)? \(?(?:copy|kopie|copie|copia)(?: \d+)?\)?|-(?:DESKTOP|LAPTOP)-\w+|-[\w’' -]*MacBook[\w -]*)(?=(?:\/index)?\.\w+$)/i

/** One author's folder in content/. Paths are relative to it, with forward slashes. */
export class ContentFolder {
  readonly dir: string
  private contentRoot?: string
  private readonly versions = new Map<string, Map<string, string[]>>()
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
    return posix.join('content', this.handle, path)
  }

  /** Every post. Names that start with a dot or an underscore are not posts. `skipped` hears of what only looks like one. */
  posts(skipped?: (path: string, why: string) => void, folder = '', inPostFolder = false): string[] {
    if (!existsSync(join(this.dir, folder))) return []
    if (skipped && existsSync(join(this.dir, folder, '_posts')))
      skipped(`${folder}_posts/`, 'its name starts with "_". Rename it, or use "blog import"')
    const entries = readdirSync(join(this.dir, folder), { withFileTypes: true }).filter(
      ({ name }) => !/^[._]|^~\$/.test(name),
    )
    const isPostFolder = !inPostFolder && entries.some(({ name }) => isIndexFile(folder + name))
    const found = entries.flatMap((entry) => {
      const path = folder + entry.name
      if (entry.isDirectory()) return this.posts(skipped, `${path}/`, inPostFolder || isPostFolder)
      if (isMarkdown(path) && !inPostFolder && (!isPostFolder || isIndexFile(path))) return path
      if (isMarkdown(path))
        skipped?.(path, "it lies in another post's folder, beside or below an index.md. Move it out")
      else if (/\.mdx$/i.test(path)) skipped?.(path, 'MDX is not read. Convert it with "blog import"')
      else if (entry.isSymbolicLink() && !this.isFile(path))
        skipped?.(path, 'links to folders are not followed. Copy the posts here')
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
      !above.some((dir) => readdirSync(join(this.dir, dir)).some((name) => isIndexFile(`/${name}`)))
    )
  }

  /** The path as it is spelled on disk, whichever Unicode form its names have there. */
  find(path: string): string | undefined {
    if (!isSafePath(path)) return undefined
    if (this.isFile(path)) return path
    let found = ''
    for (const part of path.split('/')) {
      const folder = join(this.dir, found)
      const names =
        /[^ -~]/.test(part) && existsSync(folder) && !this.isFile(found) ? readdirSync(folder) : [part]
      found = posix.join(found, names.find((name) => name.normalize() === part.normalize()) ?? part)
    }
    return this.isFile(found) ? found : undefined
  }

  private isFile(path: string): boolean {
    try {
      return statSync(join(this.dir, path)).isFile()
    } catch {
      return false
    }
  }

  /** Whether a path, with its symlinks followed as far as it exists, is still in content/ and not hidden. */
  isInside(path: string): boolean {
    this.contentRoot ??= join(realpathSync.native(this.blog.dir), 'content')
    let existing = join(this.dir, path)
    while (!existsSync(existing)) existing = join(existing, '..')
    const within = relative(this.contentRoot, realpathSync.native(existing))
    const reachedBlog = existing === this.blog.dir
    return reachedBlog || within === '' || isSafePath(within.split(sep).join('/'))
  }

  private isFolderInside(folder: string): boolean {
    if (!this.foldersInside.has(folder) && this.isInside(folder)) this.foldersInside.add(folder)
    return this.foldersInside.has(folder)
  }

  stamp(path: string, since: number): string | undefined {
    return settledStamp(join(this.dir, path), since)
  }

  readBytes(path: string): Buffer {
    return inFile(this.shown(path), () => {
      if (!isSafePath(path))
        throw new TextError('this name is too long, or has a backslash or control character. Rename it.')
      try {
        const own = lstatSync(join(this.dir, path))
        const stats = own.isSymbolicLink() ? statSync(join(this.dir, path)) : own
        if (!(own.isSymbolicLink() ? this.isInside(path) : this.isFolderInside(posix.dirname(path)))) {
          throw new TextError('this is a link to a file outside content/. Copy the file here instead.')
        }
        if (!stats.isFile()) throw new TextError('this is not a regular file. Remove it.')
        if (stats.size > LIMITS.sourceBytes) throw tooLarge()
        return readFileSync(join(this.dir, path))
      } catch (error) {
        if (error instanceof BlogError) throw error
        throw new TextError(
          `the file cannot be read (${codeOf(error)}). Check that it exists and that you may read it.`,
        )
      }
    })
  }

  readPost(path: string, bytes = this.readBytes(path)): PostFile {
    const source = inFile(this.shown(path), () => parseSource(bytes, path, this.blog.config.timezone))
    const lang = languageIn(path)
    const [first = path, ...others] = lang ? this.versionsOf(path) : []
    if (others.length > 0) source.lang ??= lang
    const original = first === path ? undefined : this.tryPost(first)
    if (original) this.follow(source, original, lang as string)
    return { path, bytes, source }
  }

  /** A translation has its original's date unless it gives one, and is no more public unless it says so. */
  private follow(source: Source, { path, source: original }: PostFile, lang: string): void {
    // Hugo keeps languages apart by a prefix, so their slugs may be the same.
    if (original.slug === source.slug) source.slug += `-${lang.toLowerCase()}`
    if (!source.moment) Object.assign(source, { moment: original.moment, due: source.due ?? original.due })
    const state = original.hold
      ? 'is held back'
      : original.membersOnly && !source.membersOnly
        ? 'is for members'
        : ''
    if (state && !languageIn(path) && !source.isMeant)
      source.hold ??= {
        kind: 'sign',
        reason: { kind: 'translation', values: { original: this.shown(path), isForMembers: !original.hold } },
      }
  }

  /** The files of a post in all its languages, itself included. One with no language in its name comes first. */
  versionsOf(path: string): string[] {
    const dir = posix.dirname(path)
    let known = this.versions.get(dir)
    if (!known) {
      known = new Map()
      for (const name of existsSync(join(this.dir, dir))
        ? readdirSync(join(this.dir, dir)).filter(languageIn).sort()
        : []) {
        const version = posix.join(dir, name)
        const plain = withoutLanguage(version)
        known.set(plain, [...(known.get(plain) ?? (this.isFile(plain) ? [plain] : [])), version])
      }
      this.versions.set(dir, known)
    }
    return known.get(withoutLanguage(path)) ?? [path]
  }

  /** Why a post stays on this machine for now. */
  heldBack({ path, source }: PostFile): Hold | undefined {
    const { hold, due } = source
    const now = instantOn(this.blog.clock)
    if (!hold && source.expiry && source.expiry.date <= now)
      return {
        kind: 'sign',
        line: source.expiry.line,
        reason: { kind: 'expired' },
      }
    if (hold || !due || due.date <= now) return hold ?? this.asCopy(path, source)
    const [then = '', clock = ''] = [due.date, now].map((date) =>
      writeDate(date, this.blog.config.timezone).replace(/\.\d+/, ''),
    )
    return {
      kind: 'scheduled',
      line: due.line,
      reason: { kind: 'scheduled', values: { due: then, now: clock } },
    }
  }

  /** File managers, iCloud and OneDrive name copies in ways that a post may be named too, so the title decides. */
  private asCopy(path: string, { title }: Source): Hold | undefined {
    const original = path.replace(COPY_SUFFIX, '')
    if (original === path || !this.find(original) || this.tryPost(original)?.source.title !== title)
      return undefined
    return { kind: 'sign', reason: { kind: 'copy', values: { original: this.shown(original) } } }
  }

  /** Makes a file a draft that holds its post's date, so that publishing it again puts it back where it was. */
  keepAsDraft(
    { path, source, bytes }: PostFile,
    { date, withdrawn }: { date?: string; withdrawn?: string },
  ): void {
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
    const start = bytes?.subarray(0, bytes.indexOf('\n', START_BYTES) + 1)
    return (start?.length ? unlessFaulty(() => this.readPost(path, start)) : undefined) ?? this.tryPost(path)
  }
}

export interface PostFile {
  path: string
  /** As on disk. `source.published` is what may leave the machine. */
  bytes: Buffer
  source: Source
}
