/*
 * Which of a post's texts are worth keeping, when it is saved twice a second.
 *
 * Each save is kept as a passing text, and the next one takes its place. It stays for good instead if the next one has
 * lost words of it, or if it is the last of its five minutes. A text that is only a little longer than the next stays
 * passing, so that holding Backspace down adds up to a loss too.
 */

import type { Bytes } from '#base/bytes'

const SLOT_MS = 5 * 60_000
/** Less than this is a typing mistake that was corrected. */
const LOSS_BYTES = 12
const KEPT = { texts: 100, bytes: 20 << 20, newest: 20, always: 3 }

/** How much of `before` lies between the first and the last place where `after` differs from it. */
export function lostBytes(before: Bytes, after: Bytes): number {
  const shortest = Math.min(before.length, after.length)
  let [start, end] = [0, 0]
  while (start < shortest && before[start] === after[start]) start++
  while (end < shortest - start && before[before.length - 1 - end] === after[after.length - 1 - end]) end++
  return before.length - start - end
}

interface Text {
  time: number
  bytes: Bytes
}

/** What becomes of each of the `passing` texts once `next` is saved. `settled` gives the last that was kept for good. */
export function fatesOf(passing: Text[], next: Text, settled: () => Bytes | undefined) {
  const longest = passing.toSorted((a, b) => b.bytes.length - a.bytes.length)[0]
  return passing.map((text): 'keep' | 'pass' | 'drop' => {
    if (Math.floor(text.time / SLOT_MS) !== Math.floor(next.time / SLOT_MS)) return 'keep'
    if (lostBytes(text.bytes, next.bytes) < LOSS_BYTES)
      return text === longest && text.bytes.length > next.bytes.length ? 'pass' : 'drop'
    const earlier = text === longest ? settled() : longest?.bytes
    return earlier && lostBytes(text.bytes, earlier) === 0 ? 'drop' : 'keep'
  })
}

/**
 * Those to let go, of texts that are given oldest first. The older they are, the further apart the rest will be.
 * The newest go late, and one that is much longer than the one after it goes last.
 */
export function surplusOf<T extends { time: number; size: number }>(texts: T[]): T[] {
  const [left, now] = [[...texts], texts.at(-1)?.time ?? 0]
  const isOver = () => left.length > KEPT.texts || left.reduce((sum, { size }) => sum + size, 0) > KEPT.bytes
  while (left.length > KEPT.always && isOver()) {
    const worth = left.slice(0, -1).map(({ time, size }, i) => {
      const next = left[i + 1] as T
      const gap = (next.time - (left[i - 1]?.time ?? time - (now - time))) / (now - time + 1)
      return Math.min(gap, 2) + (i >= left.length - KEPT.newest ? 3 : 0) + (size > 2 * next.size ? 6 : 0)
    })
    left.splice(worth.indexOf(Math.min(...worth)), 1)
  }
  return texts.filter((text) => !left.includes(text))
}
