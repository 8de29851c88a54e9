/** What this machine last saw of each post: the base that plan/changes.ts compares both sides with. */

import { stringOf } from '#base/bytes'
import { disk } from '#base/disk'
import { join } from '#base/paths'
import type { Blog } from '../../folder/blog.js'
import { privateDir, readIfThere } from '../../folder/files.js'
import {
  type Base,
  journalLine,
  PROFILE_KEY,
  parseJournal,
  type Revision,
  returnKey,
  sameRevision,
} from '../../formats/journal.js'
import type { Withdrawal } from '../../formats/withdrawn.js'
import type { Table } from '../../swarm/store/local-store.js'

export class SyncState {
  private readonly bases: Table<Base>
  private readonly synced: Table<true>
  /** Slugs whose base has changed since the journal was last written. */
  private readonly unwritten: Table<true>
  private readonly pending: Map<string, Base | undefined>
  private readonly journal: string
  /** This machine has no record of the feed, like a CI runner. */
  readonly isFirstContact: boolean
  /** It has neither published nor pulled yet, though it may have had the key imported. */
  readonly isBlank: boolean

  constructor(
    private readonly blog: Blog,
    private readonly handle: string,
  ) {
    const { store } = blog
    this.bases = store.table(`base/${handle}`)
    this.unwritten = store.table(`unwritten/${handle}`)
    this.synced = store.table('synced')
    this.journal = join(blog.dir, '.blog', 'seen', `${handle}.jsonl`)
    const journal = this.synced.get(handle) ? undefined : readIfThere(this.journal)
    // A sparse folder notes each post as it fetches it, so a file with no record is never that post.
    const isNew = !this.synced.get(handle) && !blog.isSparse
    this.isFirstContact = isNew && !journal
    this.pending = parseJournal(journal ? stringOf(journal) : '')
    this.isBlank = isNew && this.pending.size === 0
  }

  get(slug: string): Base | undefined {
    return this.pending.has(slug) ? this.pending.get(slug) : this.bases.get(slug)
  }

  set(slug: string, version: Revision | undefined, shown?: Revision): void {
    const base = this.get(slug)
    if (sameRevision(base?.version, version) && sameRevision(base?.shown, shown)) return
    this.pending.set(slug, version && { version, shown })
  }

  slugs(): string[] {
    return [...new Set([...this.bases.entries().map(([slug]) => slug), ...this.pending.keys()])].filter(
      (slug) => this.get(slug) && (slug === PROFILE_KEY || !slug.startsWith(' ')),
    )
  }

  letReturn(withdrawal: Withdrawal): void {
    this.pending.set(returnKey(withdrawal), { version: [] })
  }

  mayReturn(withdrawal: Withdrawal): boolean {
    return this.get(returnKey(withdrawal)) !== undefined
  }

  /** Forgets everything, for a feed that has no site yet. Otherwise its files would look unpublished on purpose. */
  forgetAll(): void {
    for (const slug of this.slugs()) this.pending.set(slug, undefined)
  }

  /** Call within the transaction that commits the feed update. */
  save(): void {
    for (const [slug, base] of this.pending) {
      this.bases.set(slug, base)
      this.unwritten.set(slug, true)
    }
    this.pending.clear()
    if (!this.synced.get(this.handle)) this.synced.set(this.handle, true)
  }

  /** Copies the changes to the journal, which outlives the store. Call only once they have been delivered. */
  writeJournal(): void {
    const slugs = this.unwritten.entries().map(([slug]) => slug)
    privateDir(this.blog.dir, 'seen')
    disk.append(this.journal, slugs.map((slug) => journalLine(slug, this.bases.get(slug))).join(''))
    if (slugs.length === 0) return
    this.blog.store.transaction(() => {
      for (const slug of slugs) this.unwritten.set(slug, undefined)
    })
  }
}
