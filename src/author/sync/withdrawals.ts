import type { Entry } from '../../formats/entry.js'
import { marksOf, type Withdrawal } from '../../formats/withdrawn.js'
import { nowhere } from '../../swarm/chunks/chunk.js'
import { writeFile } from '../../swarm/chunks/file-writer.js'
import type { PostFile } from '../content/content-folder.js'
import type { SyncState } from './sync-state.js'

/** What an author has unpublished, and whether a file is a copy from before then. */
export class Withdrawals {
  private readonly byMark = new Map<string, Withdrawal>()

  constructor(
    stored: Withdrawal[],
    private readonly state: SyncState,
  ) {
    for (const withdrawal of stored) this.keep(withdrawal)
  }

  get all(): Withdrawal[] {
    return [...new Set(this.byMark.values())]
  }

  /** `acknowledged` says that no file here is left over from the post, so whichever comes later is meant. */
  add(entry: Entry, at: string, acknowledged: boolean): void {
    const withdrawal = { at, marks: marksOf(entry) }
    this.keep(withdrawal)
    if (acknowledged) this.state.acknowledge(withdrawal)
  }

  private keep(withdrawal: Withdrawal): void {
    for (const mark of withdrawal.marks) this.byMark.set(mark, withdrawal)
  }

  /** For a post that is published again. */
  end(entry: Entry): void {
    if (this.byMark.size === 0) return
    for (const mark of this.find(marksOf(entry))?.marks ?? []) this.byMark.delete(mark)
  }

  find(marks: string[]): Withdrawal | undefined {
    return marks.map((mark) => this.byMark.get(mark)).find(Boolean)
  }

  /** Whether another machine has unpublished this post, and this one has yet to hear of it. */
  forbids(entry: Entry): boolean {
    const withdrawal = this.find(marksOf(entry))
    return withdrawal !== undefined && !this.state.hasAcknowledged(withdrawal)
  }

  /** The withdrawal that a file is older than. */
  outdating(file: PostFile): Withdrawal | undefined {
    const withdrawal = this.byMark.size > 0 ? this.find(marksOfFile(file)) : undefined
    if (!withdrawal || this.state.hasAcknowledged(withdrawal)) return undefined
    const { withdrawn, moment } = file.source
    return withdrawn === withdrawal.at || (moment && moment.date > withdrawal.at) ? undefined : withdrawal
  }
}

export const marksOfFile = ({ source: { slug, title, moment, published } }: PostFile): string[] =>
  marksOf({ slug, title, date: moment?.date, source: writeFile(nowhere, published) })
