import { stringOf } from '#base/bytes'
import type { Entry } from '../formats/entry.js'
import { LIMITS } from '../post/limits.js'
import { PAGES } from '../post/names.js'
import { readFile } from '../swarm/chunks/file-reader.js'
import type { Pages } from './pages.js'
import { aliasPages, aliasRecord, hrefTo, postDir } from './paths.js'

/**
 * The pages that forward from old addresses. Several posts may claim one address, and a real post may take it
 * and later leave. So the claims are stored, and the page follows from them whatever order they came in.
 */
export class Aliases {
  /** For each page, the post folders that have claimed it (true) or given it up (false). */
  private readonly changes = new Map<string, Map<string, boolean>>()

  constructor(private readonly pages: Pages) {}

  set(handle: string, entry: Entry, claimed: boolean): void {
    const { settings } = this.pages
    const dir = postDir(settings, handle, entry.slug)
    const asFile = handle === PAGES ? [`${entry.slug}.html`] : []
    for (const alias of [...(entry.aliases ?? []), ...(entry.formerly ?? []), ...asFile]) {
      for (const path of aliasPages(settings, handle, alias)) this.changesAt(path).set(dir, claimed)
    }
    if (!claimed) this.changesAt(`${dir}index.html`)
  }

  private changesAt(path: string): Map<string, boolean> {
    const changes = this.changes.get(path) ?? new Map<string, boolean>()
    this.changes.set(path, changes)
    return changes
  }

  async save(): Promise<void> {
    const { site } = this.pages
    for (const [path, changes] of this.changes) {
      const record = aliasRecord(path)
      const stored = await site.get(record)
      const claims = new Set<string>(
        stored && JSON.parse(stringOf(await readFile(site.chunks, stored.ref, LIMITS.jsonBytes))),
      )
      for (const [dir, claimed] of changes) claims[claimed ? 'add' : 'delete'](dir)
      const sorted = [...claims].sort()
      if (sorted.length > 0) site.writeJson(record, sorted)
      else if (stored) site.remove(record)

      const isPost = path.endsWith('/index.html') && (await site.get(path.replace(/html$/, 'md')))
      if (isPost) continue
      const [target] = sorted
      if (target)
        this.pages.write(path, 'redirect', { canonical: false }, (root) => ({ href: hrefTo(root, target) }))
      else site.remove(path)
    }
  }
}
