import { describe, expect, test } from 'vitest'
import { PLAIN_IMPORTS } from '../../dist/problems/plain/imports.js'
import { plainSentences } from '../../dist/problems/plain/sentences.js'
import { SEE_TERMINAL } from '../../dist/problems/plain/setting.node.js'
import { PLAIN, plainWords } from '../../dist/problems/plain/words.js'
import { batchWarnings, whyUnusable } from '../../dist/swarm/bee/postage.js'
import { asInBrowser } from '../support/as-in-browser.js'
import { JARGON, OF_PAYING } from '../support/jargon.js'

const FILE = 'content/alice/media/bee.png'
const TERMINAL = 'It failed. Run "blog publish --prune", or move .blog/store/ away.'
const VALUES = {
  ...Object.fromEntries(
    ['written', 'key', 'value', 'tag', 'label', 'slug', 'handle', 'folder'].map((name) => [name, 'x']),
  ),
  ...Object.fromEntries(
    ['words', 'line', 'what', 'names', 'description', 'fence', 'day', 'by'].map((name) => [name, 'x']),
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

describe('in a browser', async () => {
  const { plainWords } = await asInBrowser('problems/plain/words.ts')
  const { plainSentences } = await asInBrowser('problems/plain/sentences.ts')
  const ELSEWHERE = /computer|machine|this folder|empty folder|window|command/i

  test.each(Object.keys(PLAIN).filter((kind) => !(kind in PLAIN_IMPORTS)))('%s names no computer', (kind) => {
    const values = { ...VALUES, why: WHY[kind] ?? VALUES.why }
    expect(plainWords({ kind, file: FILE, values })).not.toMatch(ELSEWHERE)
  })

  test.each([
    ["This machine's clock is ahead. Check its time.", "This device's clock is ahead. Check its time."],
    [
      'The link is cut short. Copy all of it, in quotes, or ask.',
      'The link is cut short. Copy all of it, or ask.',
    ],
    ['It failed. Run "blog check".', 'It failed. Tell the admin if it happens again.'],
    [
      'You have been removed from this blog. Your key and your posts stay yours: "blog push --bee <url>" moves them.',
      'You have been removed from this blog. Your writing stays yours. Download it under Backup.',
    ],
    [
      'The admin has frozen your feed, so nothing of yours is taken for now.',
      'The admin has paused your publishing. You can go on writing drafts. Ask the admin when you can publish again.',
    ],
    ['That key is unknown. Use an empty folder.', 'That key is unknown. Tell the admin if it happens again.'],
    ['"My folder" is scheduled for the same address.', '"My folder" is scheduled for the same address.'],
    [
      'The key is missing. Restore it with "blog key import jo <file>".',
      'The key is missing. Sign out, and sign in again with your recovery code.',
    ],
  ])('%s', (message, plain) => expect(plainSentences(message)).toBe(plain))
})
