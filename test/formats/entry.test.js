import * as v from 'valibot'
import { expect, test } from 'vitest'
import { Entry } from '../../dist/formats/entry.js'
import { LIMITS } from '../../dist/post/limits.js'

const ENTRY = {
  ...{ slug: 'a', title: 'A', date: '2024-02-29T00:00:00.000Z', day: '2024-02-29' },
  ...{ tags: [], summary: '', minutes: 1, path: 'a.md', source: 'a'.repeat(64) },
}

test.each([
  ['2024-02-29T23:59:59.999Z', true],
  ['9999-12-31T00:00:00.000Z', true],
  ['2023-02-29T00:00:00.000Z', false],
  ['2024-04-31T00:00:00.000Z', false],
  ['2024-13-01T00:00:00.000Z', false],
  ['2024-01-00T00:00:00.000Z', false],
  ['2024-01-01T24:00:00.000Z', false],
  ['2024-01-01T00:00:60.000Z', false],
  ['2024-01-01T00:00:00Z', false],
  ['2024-01-01T00:00:00.000+00:00', false],
  ['0999-01-01T00:00:00.000Z', false],
  ['', false],
])('"%s" is an instant: %s', (updated, valid) => {
  expect(v.is(Entry, { ...ENTRY, updated })).toBe(valid)
})

test('only files and links can take an entry past its size limit', () => {
  const many = (count, text) => Array.from({ length: count }, (_, i) => i + text)
  const names = many(LIMITS.tagsPerPost, '語'.repeat(LIMITS.name - 2))
  const largest = v.parse(Entry, {
    ...ENTRY,
    ...{ title: '語'.repeat(LIMITS.title), summary: '語'.repeat(LIMITS.summary), tags: names, with: names },
    aliases: many(LIMITS.aliasesPerPost, `/${'"'.repeat(198)}`.repeat(3)),
    formerly: many(LIMITS.aliasesPerPost, 'a'.repeat(198)),
  })
  expect(Buffer.byteLength(JSON.stringify(largest))).toBeLessThan(LIMITS.entryBytes * 0.75)
  const links = many(2000, 'a'.repeat(100)).map((path) => ({ path, slug: 'a' }))
  expect(v.is(Entry, { ...ENTRY, links })).toBe(false)
})
