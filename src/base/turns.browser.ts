import type { Turns } from './turns.js'

// A timer would wait 4 ms at least, and far longer in a hidden tab. A message does neither.
const { port1, port2 } = new MessageChannel()
const waiting: (() => void)[] = []
port1.onmessage = () => waiting.shift()?.()

const turns: Turns = {
  nextTurn: () => new Promise((resolve) => turns.onNextTurn(resolve)),
  onNextTurn(then) {
    waiting.push(then)
    port2.postMessage(0)
  },
  sleep: (ms, signal) =>
    new Promise((resolve, reject) => {
      signal?.throwIfAborted()
      const stop = () => {
        clearTimeout(timer)
        reject(signal?.reason)
      }
      const timer = setTimeout(() => {
        signal?.removeEventListener('abort', stop)
        resolve()
      }, ms)
      signal?.addEventListener('abort', stop, { once: true })
    }),
  allowManyListeners() {},
}

export const { nextTurn, onNextTurn, sleep, allowManyListeners } = turns
