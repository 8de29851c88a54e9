/** Finds what a link means when it is not the exact path: Obsidian links by name, and macOS and Windows ignore case. */

import { readdirSync } from 'node:fs'
import { join, posix } from 'node:path'
import { isMarkdown, isSafePath } from '../../post/names.js'
import { isIndexFile } from '../../post/source/file-name.js'
import { holdInPath } from '../../post/source/hold.js'
import type { Source } from '../../post/source/source.js'
import type { ContentFolder } from './content-folder.js'

const ATTACHMENTS = /attach|asset|image|\bimg|media|static|public|resource|upload|figure|anh[aä]ng|附件/

const fold = (text: string) => text.normalize().toLowerCase()
const nameIn = (path: string) => path.slice(path.lastIndexOf('/') + 1)

/** A post's path as a link may give it, without the ending or `/index`. */
const stemOf = (path: string) => fold(path).replace(/(?:\/index)?(?:\.(?:md|markdown|html))?\/?$/, '')

function sharedFolders(a: string, b: string): number {
  const [ours, theirs] = [a, b].map((path) => fold(path).split('/').slice(0, -1)) as [string[], string[]]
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

/** Each list is made when it is first needed, which for most posts is never. */
export class Lookup {
  private files?: Map<string, string[]>
  private byName?: Map<string, string[]>
  private byTitle?: Map<string, string[]>
  private byAddress?: Map<string, string[]>
  private readonly names = new Map<string, Names | undefined>()
  /** The folders that belong to one post. */
  private readonly postFolders = new Set<string>()

  constructor(private readonly folder: ContentFolder) {}

  /**
   * The nearest file whose path ends as `written` does. A guess never reaches a private folder, or another post's. Only a
   * wiki link means a file `anywhere`: any other means one in a folder of attachments, or the same path in another case.
   */
  file(written: string, from: string, anywhere: boolean): string | undefined {
    this.files ??= groupBy(this.filesBelow(''), (path) => [fold(nameIn(path))])
    const wanted = `/${fold(written).replace(/^(?:\.\.\/|@\/)+/, '')}`
    const isOpen = (path: string) =>
      [...this.postFolders].every((dir) => !path.startsWith(dir) || from.startsWith(dir))
    const own = fold(from.replace(/\.\w+$/, '/'))
    const isLikely = (path: string) => {
      const above = fold(path).slice(0, -wanted.length + 1)
      return (
        anywhere ||
        ['', own].includes(above) ||
        fold(path) === fold(posix.join(posix.dirname(from), written)) ||
        ATTACHMENTS.test(above)
      )
    }
    return nearest(
      (this.files.get(nameIn(wanted)) ?? []).filter(
        (path) => `/${fold(path)}`.endsWith(wanted) && isOpen(path) && isLikely(path),
      ),
      from,
    )
  }

  private filesBelow(dir: string): string[] {
    return readdirSync(join(this.folder.dir, dir), { withFileTypes: true }).flatMap((entry) => {
      const path = dir + entry.name
      if (isIndexFile(path)) this.postFolders.add(dir)
      if (!isSafePath(path) || holdInPath(path)) return []
      return entry.isDirectory()
        ? this.filesBelow(`${path}/`)
        : entry.isFile() && !isMarkdown(path)
          ? path
          : []
    })
  }

  /** The post whose name, or else whose slug, title or alias, is the last part of `path`. */
  post(path: string): string | undefined {
    const name = nameIn(stemOf(path))
    if (/^(?:index|readme|\.*)$/.test(name)) return undefined
    this.byName ??= groupBy(this.folder.posts(), (post) => [nameIn(stemOf(post))])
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
      const source = this.folder.tryHead(path)?.source
      this.names.set(path, source && { slug: source.slug, title: source.title, aliases: source.aliases })
    }
    return this.names.get(path)
  }

  private titled(name: string): string[] {
    this.byTitle ??= groupBy(this.folder.posts(), (path) => {
      const { slug = '', title = '', aliases = [] } = this.namesOf(path) ?? {}
      return [slug, slug.replace(/^\d{4}-\d\d-\d\d-/, ''), title, ...aliases.map(nameIn)].map(fold)
    })
    return this.byTitle.get(name) ?? []
  }

  /** The post that has this slug, or this alias. */
  postAt(address: string): string | undefined {
    this.byAddress ??= groupBy(this.folder.posts(), (path) => {
      const source = this.namesOf(path)
      return source ? [source.slug, ...source.aliases] : []
    })
    return this.byAddress.get(address)?.[0]
  }
}
