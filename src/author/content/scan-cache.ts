import type { Blog } from '../../folder/blog.js'
import { engineVersion } from '../../folder/theme-files.js'
import type { Entry } from '../../formats/entry.js'
import { revisionOf } from '../../formats/journal.js'
import { digest } from '../../post/names.js'
import type { Table } from '../../swarm/store/local-store.js'
import type { ContentFolder } from './content-folder.js'
import type { References } from './references.js'

/** Remembers which files gave which entry, so that a publish need not open the ones that have not changed. */
export class ScanCache {
  private readonly table: Table<string>
  private readonly pending = new Map<string, string>()
  private readonly salt: string

  constructor(
    blog: Blog,
    private readonly folder: ContentFolder,
    private readonly references: References,
  ) {
    this.table = blog.store.table(`scan/${folder.handle}`)
    this.salt = `${engineVersion()} ${blog.config.timezone} ${blog.config.remoteImages}`
  }

  /** Whether the files on disk would give this very entry again. */
  isCurrent(entry: Entry): boolean {
    const recorded = this.table.get(entry.slug)
    if (!recorded || recorded !== this.fingerprint(entry)) return false
    if (JSON.stringify(this.references.translationsOf(entry.path)) !== JSON.stringify(entry.translations))
      return false
    return (entry.links ?? []).every(({ path, slug }) => this.references.postAt(path)?.link?.slug === slug)
  }

  /** `since` is when the files began to be read. One that has changed near or after then is not remembered. */
  remember(entry: Entry, since: number): void {
    const fingerprint = this.fingerprint(entry, since)
    if (fingerprint) this.pending.set(entry.slug, fingerprint)
  }

  save(): void {
    for (const [slug, fingerprint] of this.pending) this.table.set(slug, fingerprint)
  }

  private fingerprint(entry: Entry, since = Date.now()): string | undefined {
    const stamps = revisionOf(entry).map(([path]) => this.folder.stamp(path, since))
    return stamps.includes(undefined)
      ? undefined
      : digest(this.salt + stamps.join() + JSON.stringify(entry), 24)
  }
}
