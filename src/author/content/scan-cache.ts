import { engineVersion } from '../../folder/theme-files.js'
import type { Entry } from '../../formats/entry.js'
import { revisionOf } from '../../formats/journal.js'
import { digest } from '../../post/names.js'
import type { Problem } from '../../problems/problem.js'
import type { Table } from '../../swarm/store/local-store.js'
import type { ContentFolder } from './content-folder.js'
import type { References } from './references.js'
import { Survey } from './survey.js'

/** A post's warnings, and the state of content/ in which it had them. */
interface Note {
  mark: string
  warnings: Problem[]
}

/** After the fingerprint of a post that has warnings, which any other file may mend. */
const WARNED = '!'

/** Remembers which files gave which entry, so that a publish need not open the ones that have not changed. */
export class ScanCache {
  private readonly table: Table<string>
  private readonly pending = new Map<string, string>()
  private readonly notes: Table<Note>
  private readonly pendingNotes = new Map<string, Note>()
  private readonly salt: string

  constructor(
    private readonly folder: ContentFolder,
    readonly survey = new Survey(folder.blog),
  ) {
    const { store, config } = folder.blog
    this.table = store.table(`scan/${folder.handle}`)
    this.notes = store.table(`scan-notes/${folder.handle}`)
    this.salt = `${engineVersion()} ${config.timezone} ${config.remoteImages}`
  }

  /** Whether the post's own files are the ones that gave this entry. */
  isUnchanged(entry: Entry): boolean {
    const recorded = this.table.get(entry.slug)
    return !!recorded && recorded.replace(WARNED, '') === this.fingerprint(entry)
  }

  /** For an unchanged post: its warnings, or `undefined` if other files may have changed what it links to. */
  warningsIfCurrent(entry: Entry, references: References, authorName = ''): Problem[] | undefined {
    const note = this.notes.get(entry.slug)
    if (note && note.mark === this.markOf(entry, references, authorName)) return note.warnings
    const isCurrent =
      !this.table.get(entry.slug)?.endsWith(WARNED) &&
      JSON.stringify(references.translationsOf(entry.path)) === JSON.stringify(entry.translations) &&
      (entry.links ?? []).every(({ path, slug }) => references.postAt(path)?.link?.slug === slug)
    if (isCurrent) this.note(entry, [], references, authorName)
    return isCurrent ? [] : undefined
  }

  /** A file that has changed near or after the start of the run is not remembered. */
  remember(entry: Entry, warnings: Problem[], references: References, authorName: string): void {
    const fingerprint = this.fingerprint(entry, this.survey.since)
    if (fingerprint) this.pending.set(entry.slug, fingerprint + (warnings.length > 0 ? WARNED : ''))
    this.note(entry, warnings, references, authorName)
  }

  save(): void {
    for (const [slug, fingerprint] of this.pending) this.table.set(slug, fingerprint)
    for (const [slug, note] of this.pendingNotes) this.notes.set(slug, note)
  }

  private note(entry: Entry, warnings: Problem[], references: References, authorName: string): void {
    const isWanted = (warnings.length > 0 || entry.links || entry.translations) && !references.dependsOnTime
    const mark = isWanted && this.markOf(entry, references, authorName)
    if (mark) this.pendingNotes.set(entry.slug, { mark, warnings })
  }

  private markOf(entry: Entry, { planMark }: References, authorName: string): string | undefined {
    const { stamp } = this.survey
    return stamp && digest(this.salt + stamp + planMark + authorName + JSON.stringify(entry), 24)
  }

  private fingerprint(entry: Entry, since = Date.now()): string | undefined {
    const { folder } = this
    const stamps = revisionOf(entry).map(([path]) => folder.stamp(path, since))
    // A file that was found by its name gives way to a better one of that name.
    const rivals = (entry.files ?? []).flatMap(({ path, as }) =>
      as ? [this.survey.lookupIn(folder.handle).namesakes(path), as.map((each) => folder.find(each))] : [],
    )
    return stamps.includes(undefined)
      ? undefined
      : digest(`${this.salt}${stamps}${rivals}${JSON.stringify(entry)}`, 24)
  }
}
