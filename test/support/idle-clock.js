import { setImmediate } from 'node:timers/promises'

const TICK_MS = 4
const QUIET_TICKS = 3
/** On a slow machine every turn of the event loop is a tick, and a request needs several turns to reach a node. */
const QUIET_TURNS = 20

/**
 * Stands still while there is work to do. When nothing is going on and somebody sleeps, it jumps to the next timer.
 * So `ahead` is how long a command has waited, however fast the machine is.
 */
export class IdleClock {
  start = Date.now()
  ahead = 0
  /** Requests that a node is working on, and those that it will never answer. */
  busy = 0
  hung = 0
  timers = new Set()
  quiet = 0
  ticker = setInterval(() => this.tick(), TICK_MS).unref()

  now = () => Math.round(this.start + this.ahead)
  sleep = (ms) => new Promise((resolve) => this.after(ms, resolve, true))
  after = (ms, then, isSleep = false) => {
    const timer = { at: this.ahead + ms, then, isSleep }
    this.timers.add(timer)
    this.quiet = 0
    return () => this.timers.delete(timer)
  }

  /** Or two posts would have the same date. */
  beforeCommand() {
    this.start += 1000
  }

  count(kind, change) {
    this[kind] += change
    this.quiet = 0
  }

  async tick() {
    const isWaiting = () => this.hung > 0 || [...this.timers].some(({ isSleep }) => isSleep)
    this.quiet = this.busy === 0 && isWaiting() ? this.quiet + 1 : 0
    for (let turn = 0; turn < QUIET_TURNS && this.quiet > QUIET_TICKS; turn++) await setImmediate()
    const timers = [...this.timers].sort((a, b) => a.at - b.at)
    if (this.quiet > QUIET_TICKS && timers[0]) this.ahead = Math.max(this.ahead, timers[0].at)
    for (const timer of timers.filter(({ at }) => at <= this.ahead)) {
      this.quiet = 0
      if (this.timers.delete(timer)) timer.then()
    }
  }

  /** How many seconds `work` has waited, and its result. */
  async timed(work) {
    const before = this.ahead
    const result = await work()
    return { result, seconds: (this.ahead - before) / 1000 }
  }

  stop() {
    clearInterval(this.ticker)
  }
}
