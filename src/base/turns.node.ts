import { setMaxListeners } from 'node:events'
import * as timers from 'node:timers/promises'
import type { Turns } from './turns.js'

const turns: Turns = {
  nextTurn: () => timers.setImmediate(),
  onNextTurn: (then) => void setImmediate(then),
  sleep: (ms, signal) => timers.setTimeout(ms, undefined, { signal }),
  allowManyListeners: (signal) => setMaxListeners(0, signal),
}

export const { nextTurn, onNextTurn, sleep, allowManyListeners } = turns
