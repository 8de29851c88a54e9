import { expect, test } from 'vitest'
import { emptySpread, percentFull, roomIn } from '../../dist/swarm/bee/room.js'
import { seeded } from '../support/random.js'

test.each([8, 16])('the room in a batch of %i slots a bucket is what random chunks find', (slots) => {
  const random = seeded(slots)
  const fitted = Array.from({ length: 21 }, () => {
    const buckets = new Uint8Array(1 << 16)
    let count = 0
    while (++buckets[Math.floor(random() * buckets.length)] < slots) count++
    return count
  })
  const median = fitted.sort((a, b) => a - b)[10]
  expect(roomIn(emptySpread(), slots).chunksLeft / median).toBeCloseTo(1, 0.6)
})

test('half a megabyte hardly fills the 100 MB batch, and one full bucket does', () => {
  const spread = (...kinds) => new Map([[0, 65_000], ...kinds])
  expect(percentFull(roomIn(spread([1, 140]), 8))).toBe('under 1% full')
  expect(roomIn(spread([8, 1]), 8)).toMatchObject({ chunksLeft: 0, full: 1 })
})
