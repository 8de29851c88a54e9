/*
 * What this machine last knew each post to be, so that two machines can share a feed.
 *
 * With the local files, the published entry and this base, a publish can tell who changed what: only we did
 * (publish it), only they did (leave it), or both (stop, and keep both texts).
 */
import { appendFileSync } from 'node:fs'
import { join } from 'node:path'
import type { Blog } from '../../folder/blog.js'
import { privateDir, readIfThere } from '../../folder/files.js'
import type { Entry, Profile } from '../../formats/entry.js'
import type { Address } from '../../swarm/chunks/chunk.js'
import type { Table } from '../../swarm/store/local-store.js'
import { PROFILE_FILE } from '../content/profile.js'

/** The files that make up a post or a profile: each one's path in the author's folder, and its reference. */
export type Version = [path: string, ref: Address][]

export interface Base {
  version: Version
  /** The published version that was last written out beside ours as a conflict. */
  shown?: Version
}

/** No slug has a space in it. */
export const PROFILE_KEY = ' profile'

export const versionOf = (entry: Entry): Version => [
  [entry.path, entry.members?.version ?? entry.source],
  ...(entry.files ?? []).map(({ path, ref }): Version[number] => [path, ref]),
]

export const versionOfProfile = ({ source, avatar }: Profile): Version | undefined =>
  source
    ? [[PROFILE_FILE, source], ...(avatar ? [[avatar.path, avatar.ref] as Version[number]] : [])]
    : undefined

export const sameVersion = (a?: Version, b?: Version): boolean =>
  String(a).normalize() === String(b).normalize()

export class SyncState {
  private readonly bases: Table<Base>
  private readonly synced: Table<true>
  /** Slugs whose base has changed since the journal was last written. */
  private readonly unwritten: Table<true>
  private readonly pending = new Map<string, Base | undefined>()
  private readonly journal: string
  /** This machine has no record of the feed, like a CI runner. */
  readonly isFirstContact: boolean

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
    this.isFirstContact = !this.synced.get(handle) && !journal
    for (const line of journal?.toString().split('\n') ?? []) {
      try {
        const [slug, base] = JSON.parse(line)
        this.pending.set(slug, base ?? undefined)
      } catch {
        // A line that a crash cut short. Without it a post can only seem to conflict, which loses nothing.
      }
    }
  }

  get(slug: string): Base | undefined {
    return this.pending.has(slug) ? this.pending.get(slug) : this.bases.get(slug)
  }

  set(slug: string, version: Version | undefined, shown?: Version): void {
    const base = this.get(slug)
    if (sameVersion(base?.version, version) && sameVersion(base?.shown, shown)) return
    this.pending.set(slug, version && { version, shown })
  }

  slugs(): string[] {
    return [...new Set([...this.bases.entries().map(([slug]) => slug), ...this.pending.keys()])].filter(
      (slug) => this.get(slug),
    )
  }

  /** For a feed with no site: nothing was unpublished from it, so everything is to be published. */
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
    this.synced.set(this.handle, true)
  }

  /** Deleting the store must not change what a publish does. Call only once what was saved has been delivered. */
  keepBeyondStore(): void {
    const slugs = this.unwritten.entries().map(([slug]) => slug)
    privateDir(this.blog.dir, 'seen')
    appendFileSync(
      this.journal,
      slugs.map((slug) => `\n${JSON.stringify([slug, this.bases.get(slug)])}`).join(''),
    )
    if (slugs.length === 0) return
    this.blog.store.transaction(() => {
      for (const slug of slugs) this.unwritten.set(slug, undefined)
    })
  }
}
