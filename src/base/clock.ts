import { setTimeout as sleep } from 'node:timers/promises'

/** What decides whether a post is due, how long a pause lasts and when time is up. Tests bring their own. */
export interface Clock {
  /** Milliseconds since 1970. */
  now(): number
  sleep(ms: number): Promise<void>
  /** Calls `then` after a time, unless the function that it returns is called first. */
  after(ms: number, then: () => void): () => void
}

const LONGEST_TIMER_MS = 2 ** 31 - 1

export const systemClock: Clock = {
  now: () => Date.now(),
  sleep: (ms) => sleep(ms),
  after(ms, then) {
    const timer = setTimeout(then, Math.min(ms, LONGEST_TIMER_MS))
    return () => clearTimeout(timer)
  },
}

export const instantOn = (clock: Clock): string => new Date(clock.now()).toISOString()
