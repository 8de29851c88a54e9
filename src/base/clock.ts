import { sleep } from '#base/turns'

/** What decides whether a post is due, how long a pause lasts and when time is up. Tests bring their own. */
export interface Clock {
  /** Milliseconds since 1970. */
  now(): number
  sleep(ms: number): Promise<void>
  /** Calls `then` once this process has been running for a time, unless the function that it returns is called first. */
  after(ms: number, then: () => void): () => void
}

const SLICE_MS = 1000
const LATE_MS = 500
/** So that time is up in the end even on a machine that is always late. */
const SLICES_FORGIVEN = 20

export const systemClock: Clock = {
  now: () => Date.now(),
  sleep: (ms) => sleep(ms),
  // The time is counted in slices. One that ends late is counted again: the process was paused, and heard no answer.
  after(ms, then) {
    let timer: ReturnType<typeof setTimeout>
    let forgiven = 0
    const wait = (left: number) => {
      const slice = Math.min(left, SLICE_MS)
      const due = performance.now() + slice
      timer = setTimeout(() => {
        if (performance.now() - due > LATE_MS && forgiven++ < SLICES_FORGIVEN) wait(left)
        else if (left > slice) wait(left - slice)
        else then()
      }, slice)
    }
    wait(ms)
    return () => clearTimeout(timer)
  },
}

export const instantOn = (clock: Clock): string => new Date(clock.now()).toISOString()
