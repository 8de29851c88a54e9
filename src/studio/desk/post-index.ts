import { join } from 'node:path'
import { setImmediate as nextTurn } from 'node:timers/promises'
import { ContentFolder } from '../../author/content/content-folder.js'
import type { Memo } from '../../author/look/glance.js'
import { localPlan, localStep } from '../../author/look/local-plan.js'
import { scheduledFor } from '../../author/schedule.js'
import { unlessFaulty } from '../../base/errors.js'
import type { Blog } from '../../folder/blog.js'
import { stampOf } from '../../folder/files.js'
import { PAGES } from '../../post/names.js'
import type { Problem } from '../../problems/problem.js'
import { type ListedFile, listed } from './post-state.js'

interface Known {
  listed: ListedFile
  /** In lower case, for searching, and the state of the file that they are from. */
  words: string
  stamp: string
  due?: number
}

const SEARCHED_BYTES = 20_000
const FRESH_MS = 1500
/** Every post in the folder with its state. A file is read again only when it, or what is published of it, has changed. */
export class PostIndex {
  private known = new Map<string, Known>()
  private readonly memo: Memo = new Map()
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
    for (const handle of handles) {
      const folder = new ContentFolder(blog, handle)
      // A conflict copy beside an index.md is no post, and has to be found all the same.
      const copies: string[] = []
      const skipped = ({ file = '' }: Problem) =>
        /\(conflict .*\)\.md$/.test(file) && copies.push(file.slice(folder.shown('').length))
      const steps = await localPlan(folder, { memo: this.memo, skipped })
      for (const path of copies) steps.push(await localStep(folder, path))
      for (const step of steps) {
        if (!step.file) continue
        const { path } = step.file
        const [post, stamp] = [listed(folder, path, step), stampOf(join(folder.dir, path))]
        const before = this.known.get(folder.shown(path))
        const text = () =>
          unlessFaulty(() => folder.readBytes(path).toString('utf8', 0, SEARCHED_BYTES)) ?? ''
        const words = before?.stamp === stamp ? before.words : `${post.title}\n${text()}`.toLowerCase()
        found.set(folder.shown(path), { listed: post, words, stamp, due: scheduledFor(folder, step) })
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
