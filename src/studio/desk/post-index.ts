import { stringOf } from '#base/bytes'
import { nextTurn } from '#base/turns'
import { ContentFolder } from '../../author/content/content-folder.js'
import type { Memo } from '../../author/look/glance.js'
import { localPlan, localStep, localVersions } from '../../author/look/local-plan.js'
import { scheduledFor } from '../../author/schedule.js'
import { unlessFaulty } from '../../base/errors.js'
import type { Blog } from '../../folder/blog.js'
import type { Entry } from '../../formats/entry.js'
import { plainWords } from '../../problems/plain/words.js'
import type { Problem } from '../../problems/problem.js'
import { originalOf, textOf, toDocument } from './document.js'
import { stampAt } from './files/disk.js'
import { failuresIn } from './files/record.js'
import { type ListedFile, listed, listedWithoutFile } from './post-state.js'

interface Known {
  listed: ListedFile
  /** In lower case, for searching, and the state of the file that they are from, if there is one. */
  words: string
  stamp: string
  /** When it goes out by itself, and under which slug. */
  due?: number
  slug: string
  live?: Entry
  /** Read when they are first asked for. */
  tags?: string[]
}

const SEARCHED_BYTES = 20_000
const FRESH_MS = 1500

export const termsOf = (query: string): string[] =>
  query.normalize().toLowerCase().split(/\s+/).filter(Boolean)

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
      const failureOf = failuresIn(folder)
      const withoutFile = (path: string, live: Entry, isGone: boolean) => {
        const { slug, title, summary, tags } = live
        const words = `${title}\n${summary}\n${tags.join(' ')}`.toLowerCase()
        const post = listedWithoutFile(folder, path, live, isGone)
        found.set(`${handle} ${slug}`, { listed: post, words, stamp: '', slug, live, tags })
      }
      const planned = new Set(steps.map(({ live }) => live?.slug))
      for (const live of blog.isSparse ? (await localVersions(folder)).live.values() : [])
        if (!planned.has(live.slug)) withoutFile(live.path, live, false)
      for (const step of steps) {
        const { file, entry, live, slug } = step
        if (!file || file.isUnfetched) {
          if (entry && live) withoutFile(entry.path, live, !file)
          continue
        }
        const { path } = file
        const [post, stamp] = [listed(folder, path, step, failureOf(path)), stampAt(folder, path)]
        if (originalOf(path) !== path) post.fault ??= plainWords({ kind: 'conflictCopy' })
        const before = this.known.get(folder.shown(path))
        const text = () =>
          unlessFaulty(() => stringOf(folder.readBytes(path), 'utf8', 0, SEARCHED_BYTES)) ?? ''
        const words = before?.stamp === stamp ? before.words : `${post.title}\n${text()}`.toLowerCase()
        const tags =
          post.state === 'published' ? live?.tags : before?.stamp === stamp ? before.tags : undefined
        const due = post.isLate ? 0 : scheduledFor(folder, step)
        found.set(folder.shown(path), { listed: post, words, stamp, due, slug, live, tags })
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
    const terms = termsOf(query)
    const matching = (await this.all(blog, handles))
      .filter(({ words }) => terms.every((term) => words.includes(term)))
      .map(({ listed }) => listed)
    const counts = { draft: 0, ready: 0, review: 0, scheduled: 0, published: 0, changed: 0 }
    for (const post of matching) counts[post.state]++
    const wanted = matching.filter((post) => !state || post.state === state)
    const inTitle = ({ title }: ListedFile) => terms.every((term) => title.toLowerCase().includes(term))
    const posts = [...wanted.filter(inTitle), ...wanted.filter((post) => !inTitle(post))]
    return { posts: posts.slice(0, limit), total: posts.length, counts }
  }

  /** The posts that go out by themselves. One that is late is due from the beginning of time. */
  async scheduled(blog: Blog, handles: string[]) {
    return (await this.all(blog, handles)).flatMap(({ listed, due, slug }) =>
      due === undefined ? [] : { ...listed, due, slug },
    )
  }

  /** The published post that had this path, if no file is that post any more. */
  async goneFrom(blog: Blog, handles: string[], handle: string, path: string): Promise<Entry | undefined> {
    this.doubt()
    const all = await this.all(blog, handles)
    return all.find(({ listed, stamp }) => !stamp && listed.handle === handle && listed.path === path)?.live
  }

  /** Each tag once for each post that has it. */
  async tags(blog: Blog, handles: string[]): Promise<string[]> {
    return (await this.all(blog, handles)).flatMap((known) => {
      const { handle, path } = known.listed
      const text = () => textOf(unlessFaulty(() => new ContentFolder(blog, handle).readBytes(path))) ?? ''
      known.tags ??= toDocument(text(), 'UTC').fields?.tags ?? []
      return known.tags
    })
  }
}
