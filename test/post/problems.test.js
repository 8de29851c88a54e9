import { expect, test } from 'vitest'
import { grouped } from '../../dist/cli/report.js'
import { parseSource } from '../../dist/post/source/source.js'

test.each([
  ['date: 03/04/2025', 'ambiguousDate', { months: ['March', 'April'], days: ['2025-03-04', '2025-04-03'] }],
  ['toc: maybe', 'notFlag', { key: 'toc', written: 'maybe' }],
  ['aliases: [a, ../b]', 'notAlias', { written: '../b' }],
  ['Title: again', 'keyTwice', { key: 'Title' }],
])('the fault in %j has a kind, values and a line', (field, kind, values) => {
  const parse = () =>
    parseSource(Buffer.from(`---\n${field}\n---\nText`.replace('Title', 'title: a\nTitle')), 'a.md', 'UTC')
  expect(parse).toThrow(
    expect.objectContaining({ problem: { kind, line: 2, values: expect.objectContaining(values) } }),
  )
})

test('a report groups by kind and puts holds first, whatever the words say', () => {
  const many = (count, make) => Array.from({ length: count }, (_, i) => ({ file: `${i}.md`, ...make(i) }))
  expect(
    grouped([
      ...many(6, (i) => ({ kind: 'keysDropped', values: { keys: [`held back ${i}`] } })),
      'A is missing.',
      'B is missing.',
      'B is missing.',
      ...many(2, (i) => ({ kind: 'faulty', values: { cause: `cause ${i}` } })),
      ...many(3, (i) => ({ kind: 'mediaInLfs', values: { path: `${i}.png`, isImage: i === 0 } })),
      { kind: 'emptyFile', file: 'e.md' },
      { kind: 'password', file: 'p.md', line: 2 },
    ]).map((line) => line.slice(0, 36)),
  ).toEqual([
    'p.md:2: held back: it has a password',
    'e.md: the file is empty. Write somet',
    '3 like this: 0.md: the image "0.png"',
    '2 like this: B is missing.',
    'A is missing.',
    '0.md: cause 0',
    '1.md: cause 1',
    '6 like this: 0.md: the front matter ',
  ])
})
