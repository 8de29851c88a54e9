import { statSync } from 'node:fs'
import { join } from 'node:path'
import { setImmediate as nextTurn } from 'node:timers/promises'
import { ContentFolder } from '../../author/content/content-folder.js'
import { References } from '../../author/content/references.js'
import { ScanCache } from '../../author/content/scan-cache.js'
import { unfinishedEdit } from '../../author/content/unfinished.js'
import { postsAt } from '../../author/site/published-site.js'
import { BlogError } from '../../base/errors.js'
import type { Blog } from '../../folder/blog.js'
import { stampOf } from '../../folder/files.js'
import { authorFeed } from '../../folder/own-feeds.js'
import type { Entry } from '../../formats/entry.js'
import { type Address, nowhere } from '../../swarm/chunks/chunk.js'
import { unlessLost } from '../../swarm/chunks/errors.js'
import { writeFile } from '../../swarm/chunks/file-writer.js'
import { FeedLog } from '../../swarm/feeds/feed-log.js'
import { Swarm } from '../../swarm/store/swarm.js'

export type PostState = 'draft' | 'ready' | 'scheduled' | 'published' | 'changed'

export interface ListedFile {
  handle: string
  path: string
  title: string
  state: PostState
  /** Its own date, or else when it was saved. */
  date: string
  /** Why it cannot be published as it is. */
  fault?: string
}

interface Known {
  stamp: string
  listed: ListedFile
  /** In lower case, for searching. */
  words: string
  due?: number
}

const FRESH_MS = 1500
const SEARCHED_CHARACTERS = 20_000

/** The posts of an author that readers can see, by path, as far as this machine knows. */
export async function liveEntries(blog: Blog, handle: string): Promise<Map<string, Entry>> {
  const log = new FeedLog(blog.store, authorFeed(blog, handle))
  const root = (blog.node ? log.get(log.seen) : log.head())?.root
  const last = catalogues.get(`${blog.dir} ${handle}`)
  if (last && last.root === root) return last.entries
  const all = await postsAt(new Swarm({ store: blog.store }), root, handle)
    .of(handle)
    .all()
    .catch(unlessLost)
  const entries = new Map(all?.map((entry) => [entry.path.normalize(), entry]))
  if (all) catalogues.set(`${blog.dir} ${handle}`, { root, entries })
  return entries
}

const catalogues = new Map<string, { root?: Address; entries: Map<string, Entry> }>()

/** `cache` can tell that a file is as published without reading it. */
export function describeFile(
  folder: ContentFolder,
  path: string,
  entry?: Entry,
  cache?: ScanCache,
): Omit<Known, 'stamp'> {
  const { handle } = folder
  const saved = new Date(
    statSync(join(folder.dir, path), { throwIfNoEntry: false })?.mtimeMs ?? 0,
  ).toISOString()
  try {
    const bytes = folder.readBytes(path)
    const words = (title: string) =>
      `${title}\n${bytes.toString('utf8', 0, SEARCHED_CHARACTERS)}`.toLowerCase()
    const isUnfinished = unfinishedEdit(folder, path) !== undefined
    if (entry && !isUnfinished && cache?.isCurrent(entry))
      return {
        listed: { handle, path, title: entry.title, state: 'published', date: entry.date },
        words: words(entry.title),
      }
    const file = folder.readPost(path, bytes)
    const { title, moment, published, due } = file.source
    const hold = folder.heldBack(file)
    const isSame = entry?.members ? file.source.membersOnly : entry?.source === writeFile(nowhere, published)
    const unsent =
      isUnfinished || (hold && hold.kind !== 'scheduled') ? 'draft' : hold ? 'scheduled' : 'ready'
    const state = entry ? (isSame && !isUnfinished ? 'published' : 'changed') : unsent
    const fault = hold?.kind === 'sign' ? `Held back: ${hold.why}.` : undefined
    const waits = !entry && !isUnfinished && due && due.date > saved && !file.source.hold
    return {
      listed: { handle, path, title, state, date: moment?.date ?? entry?.date ?? saved, fault },
      words: words(title),
      due: waits ? Date.parse(due.date) : undefined,
    }
  } catch (error) {
    if (!(error instanceof BlogError)) throw error
    const title = entry?.title ?? path
    return {
      listed: { handle, path, title, state: entry ? 'changed' : 'draft', date: saved, fault: error.message },
      words: title.toLowerCase(),
    }
  }
}

/** Every post in the folder with its state. A file is read again only when it, or what is published of it, has changed. */
export class PostIndex {
  private known = new Map<string, Known>()
  private scan?: { at: number; sorted: Promise<Known[]> }

  /** For after a change that the next list has to show. */
  doubt(): void {
    this.scan = undefined
  }

  private all(blog: Blog, handles: string[]): Promise<Known[]> {
    if (!this.scan || Date.now() - this.scan.at > FRESH_MS) {
      const scan = {
        at: Number.POSITIVE_INFINITY,
        sorted: this.read(blog, handles).finally(() => (scan.at = Date.now())),
      }
      this.scan = scan
    }
    return this.scan.sorted
  }

  private async read(blog: Blog, handles: string[]): Promise<Known[]> {
    const found = new Map<string, Known>()
    const notes = stampOf(join(blog.dir, '.blog', 'unfinished'))
    for (const handle of handles) {
      const folder = new ContentFolder(blog, handle)
      const [entries, cache] = [
        await liveEntries(blog, handle),
        new ScanCache(blog, folder, new References(folder, blog.config)),
      ]
      const copies: string[] = []
      for (const path of [
        ...folder.posts((path) => /\(conflict .*\)\.md$/.test(path) && copies.push(path)),
        ...copies,
      ]) {
        const [key, entry] = [`${handle}/${path}`, entries.get(path.normalize())]
        const before = this.known.get(key)
        const file = `${stampOf(join(folder.dir, path))} ${entry?.source} ${entry?.members?.version}`
        const isSettled = before?.listed.state === 'published' || before?.stamp === file + notes
        const isKnown = before?.stamp.startsWith(file) && isSettled && before.listed.state !== 'scheduled'
        found.set(
          key,
          before && isKnown ? before : { stamp: file + notes, ...describeFile(folder, path, entry, cache) },
        )
        // Saving must not wait for a long list.
        if (found.size % 200 === 0) await nextTurn()
      }
    }
    this.known = found
    return [...found.values()].sort((a, b) => (a.listed.date < b.listed.date ? 1 : -1))
  }

  /** Newest first, but matches in a title before those in a text. `counts` are of all that match the words. */
  async search(
    blog: Blog,
    handles: string[],
    { query = '', state, limit = 50 }: { query?: string; state?: string; limit?: number },
  ) {
    const terms = query.normalize().toLowerCase().split(/\s+/).filter(Boolean)
    const matching = (await this.all(blog, handles))
      .filter(({ words }) => terms.every((term) => words.includes(term)))
      .map(({ listed }) => listed)
    const counts = { draft: 0, ready: 0, scheduled: 0, published: 0, changed: 0 }
    for (const post of matching) counts[post.state]++
    const wanted = matching.filter((post) => !state || post.state === state)
    const inTitle = ({ title }: ListedFile) => terms.every((term) => title.toLowerCase().includes(term))
    const posts = [...wanted.filter(inTitle), ...wanted.filter((post) => !inTitle(post))]
    return { posts: posts.slice(0, limit), total: posts.length, counts }
  }

  /** Whether a post that was scheduled has reached its date. */
  async hasDue(blog: Blog, handles: string[]): Promise<boolean> {
    return (await this.all(blog, handles)).some(({ due }) => due !== undefined && due <= blog.clock.now())
  }
}
