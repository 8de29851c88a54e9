/** Finds what a link means when it is not the exact path: Obsidian links by name, and generators have a folder of files. */

import { disk } from '#base/disk'
import { join, posix } from '#base/paths'
import type { Entry } from '../../formats/entry.js'
import { isMarkdown, isSafePath } from '../../post/names.js'
import { PathMap, pathKey } from '../../post/paths.js'
import { isIndexFile } from '../../post/source/file-name.js'
import { holdInPath } from '../../post/source/hold.js'
import type { Source } from '../../post/source/source.js'
import type { ContentFolder } from './content-folder.js'

/** Folders whose files are there for every post, and those of them that a link with a leading slash means. */
const SHARED =
  /^_?(?:attachments?|assets?|images?|imgs?|media|static|public|resources?|uploads?|figures?|anh[aä]nge?|附件)$/
const WEB_ROOT = /^(?:static|public)\/$/

const nameIn = (path: string) => path.slice(path.lastIndexOf('/') + 1)

/** A post's path as a link may give it, without the ending or `/index`. */
const stemOf = (path: string) => pathKey(path).replace(/(?:\/index)?(?:\.(?:md|markdown|html))?\/?$/, '')

function sharedFolders(a: string, b: string): number {
  const [ours, theirs] = [a, b].map((path) => pathKey(path).split('/').slice(0, -1)) as [string[], string[]]
  const differs = ours.findIndex((name, i) => name !== theirs[i])
  return differs < 0 ? ours.length : differs
}

const nearest = (paths: string[], from: string) =>
  paths.toSorted(
    (a, b) =>
      sharedFolders(b, from) - sharedFolders(a, from) ||
      a.split('/').length - b.split('/').length ||
      (a < b ? -1 : 1),
  )[0]

function groupBy(paths: string[], keysOf: (path: string) => string[]): Map<string, string[]> {
  const groups = new Map<string, string[]>()
  for (const path of paths)
    for (const key of new Set(keysOf(path))) if (!groups.get(key)?.push(path)) groups.set(key, [path])
  return groups
}

type Names = Pick<Source, 'slug' | 'title' | 'aliases'>

/** A Markdown file that is not public. `text` is in the form of `pathKey`. */
export interface HeldNote {
  path: string
  text: string
}

/** `file` is to be published, and `isSure` if the link's own kind says where to look. `others` are only worth naming. */
export type Found = { file?: string; isSure?: boolean; others: string[] }

/** Each list is made when it is first needed, which for most posts is never. */
export class Lookup {
  private files?: Map<string, string[]>
  private markdown?: string[]
  private byName?: Map<string, string[]>
  private byTitle?: Map<string, string[]>
  private byAddress?: Map<string, string[]>
  private readonly names = new Map<string, Names | undefined>()
  /** The folders that belong to one post. */
  private readonly postFolders = new Set<string>()

  private entries?: { all: Entry[]; byPath: PathMap<Entry> }

  /** `listUnfetched` gives the published posts that a sparse folder has no file of. */
  constructor(
    private readonly folder: ContentFolder,
    private readonly listUnfetched: () => Entry[] = () => [],
  ) {}

  private get unfetched() {
    const all = this.entries?.all ?? this.listUnfetched()
    this.entries ??= { all, byPath: PathMap.of(all) }
    return this.entries
  }

  unfetchedAt(path: string): Entry | undefined {
    return this.unfetched.byPath.get(path)
  }

  private posts(): string[] {
    return [...this.folder.posts(), ...this.unfetched.all.map(({ path }) => path)].sort()
  }

  /** Every file of this name, in any folder. */
  namesakes(path: string): string[] {
    return this.byFileName().get(pathKey(nameIn(path))) ?? []
  }

  /** Every Markdown file, whether it is a post or not. */
  get notes(): string[] {
    this.markdown ??= [...this.byFileName().values()].flat().filter(isMarkdown)
    return this.markdown
  }

  private byFileName(): Map<string, string[]> {
    this.files ??= groupBy(this.filesBelow(''), (path) => [pathKey(nameIn(path))])
    return this.files
  }

  /**
   * The one file whose path ends as `written` does, in the post's own folder or a shared one, or for a wiki link in any.
   * A file that may be another post's is never taken: it is in that post's folder, or a post that is held back names it.
   */
  file(written: string, from: string, kind: 'wiki' | 'rooted' | 'plain', held: () => HeldNote[]): Found {
    const wanted = `/${pathKey(written).replace(/^(?:\.\.\/|@\/)+/, '')}`
    const all = this.namesakes(wanted).filter(
      (path) => !isMarkdown(path) && `/${pathKey(path)}`.endsWith(wanted),
    )
    const above = (path: string) => pathKey(path).slice(0, -wanted.length + 1)
    const apart = (path: string) => path.split('/').slice(sharedFolders(path, from), -1)
    const stem = stemOf(from)
    const own = all.filter((path) => [`${stem}/`, `${stem}.assets/`].includes(above(path)))
    const likely = all.filter(
      (path) => kind === 'wiki' || apart(above(path)).every((name) => SHARED.test(name)),
    )
    const isAnothers = (path: string) =>
      holdInPath(path) ||
      [...this.postFolders].some((dir) => path.startsWith(dir) && !from.startsWith(dir)) ||
      held().some(
        (note) =>
          note.path !== from &&
          (note.text.includes(nameIn(wanted)) ||
            sharedFolders(path, note.path) > sharedFolders(from, note.path) ||
            apart(pathKey(path)).some(
              (name) => !SHARED.test(name) && name.startsWith(nameIn(stemOf(note.path))),
            )),
      )
    // In a folder that has the post's name, another post's mention of `image.png` is about its own.
    const isInOwn = (path: string) =>
      own.includes(path) &&
      !this.notes.some((note) => note !== from && sharedFolders(note, path) > sharedFolders(from, path))
    const open = own.some(isInOwn) ? own.filter(isInOwn) : likely.filter((path) => !isAnothers(path))
    const [file] = open
    if (!file || open.length > 1) return { others: all }
    const isSure = kind === 'wiki' || own.includes(file) || (kind === 'rooted' && WEB_ROOT.test(above(file)))
    return { file, isSure, others: [] }
  }

  private filesBelow(dir: string): string[] {
    return disk.entries(join(this.folder.dir, dir)).flatMap((entry) => {
      const path = dir + entry.name
      if (isIndexFile(path)) this.postFolders.add(dir)
      if (!isSafePath(path)) return []
      return entry.kind === 'folder' ? this.filesBelow(`${path}/`) : entry.kind === 'file' ? path : []
    })
  }

  /** The post whose name, or else whose slug, title or alias, is the last part of `path`. */
  post(path: string): string | undefined {
    const name = nameIn(stemOf(path))
    if (/^(?:index|readme|\.*)$/.test(name)) return undefined
    this.byName ??= groupBy(this.posts(), (post) => [nameIn(stemOf(post))])
    const named = this.byName.get(name) ?? this.titled(name)
    const sameEnd = (post: string) =>
      sharedFolders(
        ...([stemOf(post), stemOf(path)].map((stem) => `${stem.split('/').reverse().join('/')}/`) as [
          string,
          string,
        ]),
      )
    const best = Math.max(0, ...named.map(sameEnd))
    return nearest(
      named.filter((post) => sameEnd(post) === best),
      posix.normalize(path),
    )
  }

  private namesOf(path: string): Names | undefined {
    if (!this.names.has(path)) {
      const source = this.unfetchedAt(path) ?? this.folder.tryHead(path)?.source
      this.names.set(
        path,
        source && { slug: source.slug, title: source.title, aliases: source.aliases ?? [] },
      )
    }
    return this.names.get(path)
  }

  private titled(name: string): string[] {
    this.byTitle ??= groupBy(this.posts(), (path) => {
      const { slug = '', title = '', aliases = [] } = this.namesOf(path) ?? {}
      return [slug, slug.replace(/^\d{4}-\d\d-\d\d-/, ''), title, ...aliases.map(nameIn)].map(pathKey)
    })
    return this.byTitle.get(name) ?? []
  }

  /** The post that has this slug, or this alias. */
  postAt(address: string): string | undefined {
    this.byAddress ??= groupBy(this.posts(), (path) => {
      const source = this.namesOf(path)
      return source ? [source.slug, ...source.aliases] : []
    })
    return this.byAddress.get(address)?.[0]
  }
}
