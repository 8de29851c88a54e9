import type { Entry } from '../../formats/entry.js'
import { marksOfEntry, type Withdrawal } from '../../formats/withdrawn.js'
import type { SyncState } from '../content/sync-state.js'

/** The list of what an author has unpublished, as it changes. */
export class Withdrawals {
  constructor(
    public all: Withdrawal[],
    private readonly state: SyncState,
  ) {}

  /** With `mayReturn`, this machine publishes the post again if its file comes back, as after a prune. */
  add(entry: Entry, at: string, mayReturn = false): Withdrawal {
    const withdrawal = { at, marks: marksOfEntry(entry), date: entry.date }
    this.all.push(withdrawal)
    if (mayReturn) this.state.letReturn(withdrawal)
    return withdrawal
  }

  /** For a post that is published again. If its text is another now, the one that was unpublished stays withdrawn. */
  end(entry: Entry): void {
    if (this.all.length === 0) return
    const ended = new Set(marksOfEntry(entry))
    this.all = this.all.flatMap((withdrawal) => {
      if (!withdrawal.marks.some((mark) => ended.has(mark))) return withdrawal
      const marks = this.state.mayReturn(withdrawal)
        ? []
        : withdrawal.marks.filter((mark) => !ended.has(mark))
      return marks.length > 0 ? { ...withdrawal, marks } : []
    })
  }
}
