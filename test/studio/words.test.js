import { expect, test } from 'vitest'
import { plainSentences, SEE_TERMINAL } from '../../dist/problems/plain/sentences.js'
import { PLAIN, plainWords } from '../../dist/problems/plain/words.js'
import { batchWarnings, whyUnusable } from '../../dist/swarm/bee/postage.js'
import { JARGON, OF_PAYING } from '../support/jargon.js'

const FILE = 'content/alice/media/bee.png'
const TERMINAL = 'It failed. Run "blog publish --prune", or move .blog/store/ away.'
const VALUES = {
  ...Object.fromEntries(
    ['written', 'key', 'value', 'tag', 'label', 'slug', 'handle', 'folder'].map((name) => [name, 'x']),
  ),
  ...Object.fromEntries(
    ['words', 'line', 'what', 'names', 'description', 'fence', 'day'].map((name) => [name, 'x']),
  ),
  ...{ limit: 3, megabytes: 3, count: 3, lines: [4, 9], url: 'https://old.example/', path: '/a/b.png' },
  ...{ months: ['March', 'April'], items: ['a'], keys: ['a'], name: 'b.png', why: 'it is odd' },
  ...{ original: FILE, other: FILE, files: [FILE], copies: [FILE], cause: TERMINAL, reason: TERMINAL },
}
const WHY = { skipped: 'noAuthor', brokenLink: 'noPicture', wasHidden: 'draft' }

test.each(Object.keys(PLAIN))('%s has words for a writer', (kind) => {
  const words = plainWords({ kind, file: FILE, line: 7, values: { ...VALUES, why: WHY[kind] ?? VALUES.why } })
  expect(words).toMatch(/^\S+ \S+/)
  expect(words).not.toMatch(JARGON)
})

test.each([
  ['The post has no title yet. Give it one first.', 'The post has no title yet. Give it one first.'],
  ['content/alice/my trip.md has been moved or deleted.', '"my trip.md" has been moved or deleted.'],
  ['content/bob/a.md:3: the post is too long. Split it.', 'The post is too long. Split it.'],
  [
    'There is nothing at /home/me/content/old--site. Try another.',
    'There is nothing at /home/me/content/old--site. Try another.',
  ],
  [
    'The homepage is not sent yet. Run "blog aggregate".',
    'The homepage is not sent yet. Use "Update the homepage" under Publishing.',
  ],
  ['The site cannot be read. Run "blog check --repair".', `The site cannot be read. ${SEE_TERMINAL}`],
  ['.blog/usage.json is damaged.', `Something is not as it should be. ${SEE_TERMINAL}`],
])('%s', (message, plain) => {
  expect(plainSentences(message, { pays: true })).toBe(plain)
})

test('of a batch that is ending or full, an invited author hears what to ask for, and the payer where to go', async () => {
  const batch = { id: 'ab'.repeat(32), days: 3, used: 99, slots: 100, usable: true, immutable: true }
  const told = async (more, pays) =>
    [
      ...(await batchWarnings({ buckets: async () => [99] }, { ...batch, ...more })),
      whyUnusable({ ...batch, ...more, used: 100 }),
    ].map((message) => plainSentences(message, { pays }))
  const invited = await told({ isQuota: true }, false)
  expect(invited).toEqual([
    "The blog's storage expires in 3.0 days, and the blog with it. Ask the admin to extend the blog's storage.",
    expect.stringMatching(/^Your space is \d+% full\. Ask the admin for more space\.$/),
    'Your space is full. Ask the admin for more space.',
  ])
  expect(invited.join()).not.toMatch(OF_PAYING)
  expect(await told({}, true)).toEqual(
    Array(3).fill(expect.stringMatching(/^Batch .* See to the postage under Publishing\.$/)),
  )
})
