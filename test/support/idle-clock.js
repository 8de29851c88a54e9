const TICK_MS = 4
const QUIET_TICKS = 3

/**
 * The real time, plus every wait that it has skipped. When nothing is going on and somebody sleeps, it jumps to the
 * next timer. So `ahead` is how long a command has waited, however fast the machine is.
 */
export class IdleClock {
  ahead = 0
  /** Requests that a node is working on, and those that it will never answer. */
  busy = 0
  hung = 0
  timers = new Set()
  quiet = 0
  ticker = setInterval(() => this.tick(), TICK_MS).unref()

  now = () => Date.now() + this.ahead
  sleep = (ms) => new Promise((resolve) => this.after(ms, resolve, true))
  after = (ms, then, isSleep = false) => {
    const timer = { at: this.now() + ms, then, isSleep }
    this.timers.add(timer)
    this.quiet = 0
    return () => this.timers.delete(timer)
  }

  count(kind, change) {
    this[kind] += change
    this.quiet = 0
  }

  tick() {
    const timers = [...this.timers].sort((a, b) => a.at - b.at)
    const isWaiting = this.hung > 0 || timers.some(({ isSleep }) => isSleep)
    this.quiet = this.busy === 0 && isWaiting ? this.quiet + 1 : 0
    if (this.quiet > QUIET_TICKS && timers[0]) this.ahead += Math.max(0, timers[0].at - this.now())
    for (const timer of timers.filter(({ at }) => at <= this.now())) {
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
