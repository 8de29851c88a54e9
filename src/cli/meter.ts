export interface Step {
  label: string
  done: number
  total: number
  unit: string
}

const PAUSE_MS = { terminal: 100, log: 5000 }
/** An estimate from less than this would jump about. */
const MEASURED_MS = 1000

function duration(ms: number): string {
  const seconds = Math.max(1, Math.round(ms / 1000))
  if (seconds < 90) return `${seconds < 20 ? seconds : Math.round(seconds / 5) * 5} s`
  return seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} hours`
}

/** Words the progress of long work, with the time that is left at its pace so far. */
export class Meter {
  private start?: { label: string; done: number; at: number }
  private shownAt = 0

  /** `undefined` if nothing is to be shown now. On a terminal the last line is empty. A log gets one now and then. */
  lineFor({ label, done, total, unit }: Step, now: number, isTerminal: boolean): string | undefined {
    if (this.start?.label !== label || done < this.start.done) this.start = { label, done, at: now }
    const [finished, elapsed, since] = [done === total, now - this.start.at, done - this.start.done]
    const isShort = elapsed < PAUSE_MS.log && (unit !== 'chunks' || total < 500)
    if (!isTerminal && isShort) return undefined
    if (!finished && now - this.shownAt < PAUSE_MS[isTerminal ? 'terminal' : 'log']) return undefined
    this.shownAt = now
    if (finished && isTerminal) return ''
    const hasPace = !finished && elapsed >= MEASURED_MS && since > 0
    const left = hasPace ? `, about ${duration((elapsed / since) * (total - done))} left` : ''
    return `${label}: ${done} of ${total} ${unit}${left}`
  }
}
