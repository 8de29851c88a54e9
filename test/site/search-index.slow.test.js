import { expect, test } from 'vitest'
import { loadTheme } from '../../dist/folder/theme-files.js'
import { searchIndexOf } from '../../dist/site/home/search.js'
import { Pages } from '../../dist/site/pages.js'
import { COLUMNS, cellOf } from '../../dist/site/search/column.js'
import { decodeDocs, encodeColumns, rowOf } from '../../dist/site/search/piece.js'
import { searchKey } from '../../dist/site/search/search-index.js'
import { Vocabulary } from '../../dist/site/search/vocabulary.js'
import { Theme } from '../../dist/site/theme.js'
import { Website } from '../../dist/swarm/manifests/website.js'
import { tempDir } from '../support/folder.js'
import { MemoryChunks } from '../support/memory.js'
import { pick, seeded } from '../support/random.js'

const SETTINGS = { address: '', title: '', description: '', lang: 'en', menu: [] }
const theme = new Theme(loadTheme(tempDir()).files)
const DAY = 86_400_000

/** A few are common and most are rare. */
function randomTerms(random, count) {
  const words = [
    ...new Set(Array.from({ length: count }, () => Math.imul(2e5 ** random(), 0x9e3779b1) >>> 8)),
  ]
  return {
    words: words.map((word) => word.toString(36)).join(' '),
    levels: words.map((word) => word % 3),
    length: count,
  }
}

const docAt = (time, name, terms) => ({
  key: searchKey(name, new Date(time).toISOString()),
  shown: [name, 'Tïtle\n"1"', '', '', ''],
  terms,
})

async function save(chunks, root, added, removed = []) {
  const site = new Website(chunks, root)
  const index = searchIndexOf(new Pages(site, SETTINGS, new Map(), theme))
  for (const { key } of removed) index.remove(key)
  for (const { key, shown, terms } of added)
    index.add(key, shown, { title: 'title', tags: [], lang: key.endsWith('0') ? 'de' : 'en' }, terms)
  await index.save()
  return site.save()
}

test.each([
  ['no post', []],
  ['a post with no terms', [[]]],
  [
    'every kind of character',
    [
      ['a', 'az9', 'пчела', 'пчёлы', '蜂', '😀', 'c++', '2.8.1'],
      ['a', 'ab', 'é_ü'],
    ],
  ],
  ['one term in the last of 1,024 posts', [...Array(1023).fill(['a']), ['a', 'b']]],
  [
    '100,000 terms in one column',
    [
      Array.from(
        { length: 100_000 },
        (_, i) => `word${String.fromCharCode(256 + (i >> 8), 256 + (i & 255))}`,
      ),
    ],
  ],
  ['random posts', Array.from({ length: 200 }, (_, i) => randomTerms(seeded(i), i * 5 + 1).words.split(' '))],
])('columns give back %s', (_, posts) => {
  const vocabulary = new Vocabulary()
  const docs = posts.map((terms, i) =>
    docAt(
      i,
      `p${i}`,
      Int32Array.from(terms, (term, n) => (vocabulary.idOf(term) << 3) | (n & 7)),
    ),
  )
  const columns = encodeColumns(docs, vocabulary)
  expect(columns).toHaveLength(COLUMNS)
  const cell = cellOf(0, columns)
  const text = ({ key, shown, terms }) => String([key, shown, terms.sort()])
  expect(decodeDocs(docs.map(rowOf), () => cell, vocabulary).map(text)).toEqual(docs.map(text))
})

test.each([1])('after any changes, the index is as if built from nothing (seed %i)', async (seed) => {
  const [random, chunks] = [seeded(seed), new MemoryChunks()]
  let [docs, root, now, made] = [[], undefined, Date.UTC(2020, 0), 0]
  const make = (time, words) => docAt(time, `p${made++}`, randomTerms(random, words))
  const older = (count, words) => Array.from({ length: count }, () => make(now - random() * 900 * DAY, words))
  const newest = (words) => {
    now += pick(random, [0, 1000, DAY, 400 * DAY])
    return [make(now, words)]
  }
  const lastOf = (count) => docs.toSorted((a, b) => (a.key < b.key ? -1 : 1)).slice(-count)
  const steps = [
    () => [[], []],
    () => [older(5, 100), []],
    () => [older(1100, 3), []],
    () => [older(60, 16_000), []],
    ...Array(8).fill(() => [newest(pick(random, [50, 5000, 30_000])), []]),
    ...Array(3).fill(() => [older(1, 500), [pick(random, docs)]]),
    ...[1, 1, 5, 40].map((count) => () => [[], lastOf(count)]),
    () => [[{ ...docs[0], terms: randomTerms(random, 10) }], [docs[0]]],
    () => [[], docs.filter(() => random() < 0.9)],
    () => [[], docs],
  ]
  for (const step of steps) {
    const [added, removed] = step()
    docs = [...docs.filter((doc) => !removed.includes(doc)), ...added]
    root = await save(chunks, root, added, removed)
    expect(root).toBe(await save(new MemoryChunks(), undefined, docs))
  }
})

test('most new posts touch only a few chunks of a large index', async () => {
  const [random, chunks] = [seeded(1), new MemoryChunks()]
  const make = (day) => docAt(Date.UTC(2020, 0) + day * DAY, `p${day}`, randomTerms(random, 700))
  let root = await save(
    chunks,
    undefined,
    Array.from({ length: 2000 }, (_, day) => make(day)),
  )
  const costs = []
  for (let day = 2000; day < 2040; day++) {
    const before = chunks.chunks.size + chunks.reads
    root = await save(chunks, root, [make(day)])
    costs.push(chunks.chunks.size + chunks.reads - before)
  }
  expect(costs.filter((cost) => cost > 40).length).toBeLessThanOrEqual(5)
  expect(Math.max(...costs)).toBeLessThanOrEqual(400)
})
