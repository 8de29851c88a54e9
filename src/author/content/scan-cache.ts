import type { Blog } from '../../folder/blog.js'
import { engineVersion } from '../../folder/theme-files.js'
import type { Entry } from '../../formats/entry.js'
import { revisionOf } from '../../formats/journal.js'
import { digest } from '../../post/names.js'
import type { Table } from '../../swarm/store/local-store.js'
import type { ContentFolder } from './content-folder.js'
import type { References } from './references.js'

interface Note {
  mark: string
  warnings: string[]
}

/** Remembers which files gave which entry, so that a publish need not open the ones that have not changed. */
export class ScanCache {
  private readonly table: Table<string>
  private readonly pending = new Map<string, string>()
  /** For a post that depends on other files: the state of content/ that it was last seen in, and its warnings then. */
  private readonly notes: Table<Note>
  private readonly pendingNotes = new Map<string, Note>()
  private readonly salt: string

  constructor(
    blog: Blog,
    private readonly folder: ContentFolder,
    private readonly references: References,
    private readonly authorName = '',
  ) {
    this.table = blog.store.table(`scan/${folder.handle}`)
    this.notes = blog.store.table(`scan-notes/${folder.handle}`)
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

  /** The warnings about a post that is current, and otherwise `undefined`. */
  warningsIfCurrent(entry: Entry): string[] | undefined {
    const note = this.notes.get(entry.slug)
    if (note && note.mark === this.markOf(entry)) return note.warnings
    if (!this.isCurrent(entry)) return undefined
    this.note(entry, [])
    return []
  }

  /** `since` is when the files began to be read. One that has changed near or after then is not remembered. */
  remember(entry: Entry, since: number, warnings: string[]): void {
    const fingerprint = warnings.length === 0 && this.fingerprint(entry, since)
    if (fingerprint) this.pending.set(entry.slug, fingerprint)
    this.note(entry, warnings)
  }

  save(): void {
    for (const [slug, fingerprint] of this.pending) this.table.set(slug, fingerprint)
    for (const [slug, note] of this.pendingNotes) this.notes.set(slug, note)
  }

  private note(entry: Entry, warnings: string[]): void {
    const isWanted =
      (warnings.length > 0 || entry.links || entry.translations) && !this.references.dependsOnTime
    const mark = isWanted && this.markOf(entry)
    if (mark) this.pendingNotes.set(entry.slug, { mark, warnings })
  }

  private markOf(entry: Entry): string | undefined {
    const { stamp } = this.references.survey
    return stamp && digest(this.salt + stamp + this.authorName + JSON.stringify(entry), 24)
  }

  private fingerprint(entry: Entry, since = Date.now()): string | undefined {
    const stamps = revisionOf(entry).map(([path]) => this.folder.stamp(path, since))
    return stamps.includes(undefined)
      ? undefined
      : digest(this.salt + stamps.join() + JSON.stringify(entry), 24)
  }
}
