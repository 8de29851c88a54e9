import fc from 'fast-check'
import { expect, test } from 'vitest'
import { fatesOf, lostBytes, surplusOf } from '../../dist/studio/desk/files/keeping.js'

const MINUTE = 60_000

/** All that is there after these saves, which come `apartMs` after each other. */
function afterSaving(texts, apartMs = 1) {
  const kept = []
  let passing = []
  for (const [i, text] of texts.entries()) {
    const next = { time: i * apartMs, bytes: Buffer.from(text) }
    const fates = fatesOf(passing, next, () => kept.at(-1)?.bytes)
    kept.push(...passing.filter((_, at) => fates[at] === 'keep'))
    passing = [...passing.filter((_, at) => fates[at] === 'pass'), next]
  }
  return [...kept, ...passing].map(({ bytes }) => String(bytes))
}

const TEXT = 'The bees came home late, and heavy with heather.'
const typing = (text) => [...text].map((_, i) => text.slice(0, i + 1))

test.each([
  ['typing leaves only the last text', typing(TEXT), [TEXT]],
  ['a corrected slip is no version', ['The bese', 'The be', 'The bees came'], ['The bees came']],
  ['select all and a key', [...typing(TEXT), 'x', 'xy'], [TEXT, 'xy']],
  ['select all and a longer paste', [TEXT, `${'z'.repeat(99)}`], [TEXT, 'z'.repeat(99)]],
  [
    'Backspace held down',
    [...typing(TEXT).reverse(), 'To', 'Tomorrow it rains.'],
    [TEXT, 'Tomorrow it rains.'],
  ],
])('%s', (_, saves, left) => {
  expect(afterSaving(saves)).toEqual(left)
})

test('a long sitting leaves a text for every five minutes', () => {
  expect(afterSaving(typing('abcdefghijkl'), MINUTE)).toEqual(['abcde', 'abcdefghij', 'abcdefghijkl'])
})

test('whatever was written is still there, less a slip, after any run of deletions', () => {
  const cuts = fc.array(fc.tuple(fc.nat(), fc.integer({ min: 1, max: 30 })), { minLength: 1, maxLength: 40 })
  fc.assert(
    fc.property(cuts, (all) => {
      const saves = [TEXT.repeat(3)]
      for (const [at, length] of all) {
        const last = saves.at(-1)
        const from = at % (last.length || 1)
        saves.push(last.slice(0, from) + last.slice(from + length))
      }
      const losses = afterSaving(saves).map((left) => lostBytes(Buffer.from(saves[0]), Buffer.from(left)))
      expect(Math.min(...losses)).toBe(0)
    }),
    { seed: 26 },
  )
})

test('a hundred texts stay: the newest, the one before a wipe, and older ones further apart', () => {
  let texts = []
  for (let i = 0; i < 2000; i++) {
    texts.push({ time: i * 5 * MINUTE, size: i === 300 ? 9000 : 1000, i })
    const surplus = surplusOf(texts)
    texts = texts.filter((text) => !surplus.includes(text))
  }
  const left = texts.map(({ i }) => i)
  expect(left).toHaveLength(100)
  expect(left).toEqual(expect.arrayContaining([300, ...Array.from({ length: 20 }, (_, i) => 1980 + i)]))
  expect(left.filter((i) => i < 1000).length).toBeGreaterThan(5)
})

test('large texts are fewer, and three always stay', () => {
  const texts = Array.from({ length: 9 }, (_, time) => ({ time, size: 8 << 20 }))
  expect([surplusOf(texts).length, surplusOf(texts).includes(texts.at(-1))]).toEqual([6, false])
})
