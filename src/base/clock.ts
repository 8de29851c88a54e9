import { setTimeout as sleep } from 'node:timers/promises'

/** What decides whether a post is due, and how long a pause lasts. Tests bring their own. */
export interface Clock {
  /** Milliseconds since 1970. */
  now(): number
  sleep(ms: number): Promise<void>
}

export const systemClock: Clock = { now: () => Date.now(), sleep: (ms) => sleep(ms) }

export const instantOn = (clock: Clock): string => new Date(clock.now()).toISOString()
