/*
 * What this machine last knew each post to be, so that two machines can share a feed.
 *
 * With the local files, the published entry and this base, a publish can tell who changed what: only we did
 * (publish it), only they did (leave it), or both (stop, and keep both texts).
 */
import type { Entry, Profile } from '../../post/entry.js'
import type { Address } from '../../swarm/chunk.js'
import type { LocalStore, Table } from '../../swarm/local-store.js'
import { PROFILE_FILE } from './profile.js'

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
  [entry.path, entry.source],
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
  private readonly pending = new Map<string, Base | undefined>()
  /** This machine has no record of the feed: a CI runner, or a folder whose store was deleted. */
  readonly isFirstContact: boolean

  constructor(
    store: LocalStore,
    private readonly handle: string,
  ) {
    this.bases = store.table(`base/${handle}`)
    this.synced = store.table('synced')
    this.isFirstContact = !this.synced.get(handle)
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
    return this.bases.entries().map(([slug]) => slug)
  }

  /** Call within the transaction that commits the feed update. */
  save(): void {
    for (const [slug, base] of this.pending) this.bases.set(slug, base)
    this.pending.clear()
    this.synced.set(this.handle, true)
  }
}
