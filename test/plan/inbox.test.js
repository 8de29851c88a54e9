// What a publish hands to the inbox, as a table. A text's reference is the text itself.
import { expect, test } from 'vitest'
import { plan } from '../../dist/plan/plan.js'

const [NOW, PAST, FUTURE] = ['2025-06', '2025-01', '2030-01'].map((month) => `${month}-01T00:00:00.000Z`)
const DRAFT = { hold: { kind: 'draft', reason: { kind: 'flag', values: { key: 'draft', value: 'true' } } } }
const LATER = { due: { date: FUTURE } }

const file = (text, post = {}, path = 'a.md') => ({
  path,
  refs: [text],
  marks: { text: [text], names: ['a'] },
  post: { slug: 'a', title: 'Title', aliases: [], ...post },
})
const entry = (source) => ({ path: 'a.md', source, slug: 'a', title: 'T', date: PAST })
const handed = (source, state, more) => ({
  entry: entry(source),
  state,
  isOurs: true,
  hasFile: true,
  ...more,
})

function decide(isReviewed, files, waiting, { published = [], insist, calledOff = [] } = {}) {
  const steps = plan(
    {
      ...{ handle: 'alice', now: NOW, timezone: 'UTC', hasFolder: true, isFirstContact: false },
      ...{ files, withdrawn: [], unsent: new Set(), published },
      seen: new Map(published.map(({ slug, path, source }) => [slug, { version: [[path, source]] }])),
      inbox: { isReviewed, takesScheduled: true, handed: waiting, calledOff },
    },
    { goal: 'publish', insist },
  )
  return steps
    .map(({ action, reason, recalls }) => `${action} ${reason.kind}${recalls ? ' recalls' : ''}`)
    .join(', ')
}

test.each([
  ['a new post', [file('1')], [], {}, 'handIn handedIn'],
  ['an edit', [file('2')], [], { published: [entry('1')] }, 'handIn handedIn'],
  ['a published post', [file('1')], [], { published: [entry('1')] }, 'keep unchanged'],
  ['a draft', [file('1', DRAFT)], [], {}, 'hold flag'],
  ['a members-only post', [file('1', { membersOnly: true })], [], {}, 'refuse notForInbox'],
  ['one that waits', [file('1')], [handed('1', 'review')], {}, 'hold inInbox'],
  ['one that has changed since', [file('2')], [handed('1', 'review')], {}, 'handIn handedIn'],
  ['one that was sent back', [file('1')], [handed('1', 'returned')], {}, 'hold sentBack'],
  ['the same, insisted on', [file('1')], [handed('1', 'returned')], { insist: 'a.md' }, 'handIn handedIn'],
  ['one that is a draft again', [file('2', DRAFT)], [handed('1', 'review')], {}, 'hold flag recalls'],
  [
    'an edit that is undone',
    [file('1')],
    [handed('2', 'review')],
    { published: [entry('1')] },
    'keep unchanged recalls',
  ],
  ['one whose file is gone', [], [handed('1', 'review', { hasFile: false })], {}, 'recall recalled recalls'],
  ["another machine's", [], [handed('1', 'review', { hasFile: false, isOurs: false })], {}, ''],
  [
    "an older copy of another machine's",
    [file('1')],
    [handed('2', 'review', { isOurs: false })],
    {},
    'leave handedElsewhere',
  ],
  [
    'one that another machine has taken back',
    [file('1')],
    [],
    { calledOff: [[['a.md', '1']]] },
    'leave recalledElsewhere',
  ],
  ['the same, edited since', [file('2')], [], { calledOff: [[['a.md', '1']]] }, 'handIn handedIn'],
  [
    "an old draft of another machine's",
    [file('1', DRAFT)],
    [handed('2', 'review', { isOurs: false })],
    {},
    'hold inInbox',
  ],
  ['a second file with its slug', [file('2', {}, 'b/a.md')], [handed('1', 'review')], {}, 'refuse slugTaken'],
])('a contributor, %s', (_, files, waiting, more, expected) =>
  expect(decide(true, files, waiting, more)).toBe(expected),
)

test.each([
  ['a new post', [file('1')], [], 'publish new'],
  ['a scheduled one', [file('1', LATER)], [], 'handIn handedIn'],
  [
    'a copy of one',
    [file('1', LATER), file('2', { ...LATER, slug: 'b' }, 'a copy.md')],
    [],
    'handIn handedIn, hold copy',
  ],
  [
    'a translation of a draft',
    [file('1', DRAFT), file('2', { ...LATER, slug: 'de' }, 'a.de.md')],
    [],
    'hold flag, hold translation',
  ],
  [
    'one that expires before its time',
    [file('1', { ...LATER, expiry: { date: '2029-01-01' } })],
    [],
    'hold expired',
  ],
  ['one that the host has', [file('1', LATER)], [handed('1', 'cleared')], 'hold inInbox'],
  ['one that is wanted now', [file('2')], [handed('1', 'cleared')], 'publish new recalls'],
  ['one from her time as a contributor', [file('1')], [handed('1', 'review')], 'publish new recalls'],
  ['one that is too far on its way to recall', [], [handed('1', 'leaving', { hasFile: false })], ''],
])('an author, %s', (_, files, waiting, expected) => expect(decide(false, files, waiting)).toBe(expected))
