import { join } from 'node:path'
import { setImmediate as nextTurn } from 'node:timers/promises'
import { ContentFolder } from '../../author/content/content-folder.js'
import { References } from '../../author/content/references.js'
import { ScanCache } from '../../author/content/scan-cache.js'
import { unfinishedEdits } from '../../author/content/unfinished.js'
import type { Blog } from '../../folder/blog.js'
import { stampOf } from '../../folder/files.js'
import { PAGES } from '../../post/names.js'
import { type Described, describeFile, type ListedFile, liveEntries } from './post-state.js'

type Known = Described & { stamp: string }

const FRESH_MS = 1500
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
    const unfinished = new Set(unfinishedEdits(blog).map(([, { file }]) => file))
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
        const stamp = `${stampOf(join(folder.dir, path))} ${entry?.source} ${entry?.members?.version} ${unfinished.has(folder.shown(path))}`
        const isKnown = before?.stamp === stamp && before.listed.state !== 'scheduled'
        found.set(key, isKnown ? before : { stamp, ...describeFile(folder, path, entry, cache) })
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
    return (await this.all(blog, handles)).some(
      ({ due, listed }) => listed.handle !== PAGES && due !== undefined && due <= blog.clock.now(),
    )
  }
}
