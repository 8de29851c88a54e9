// The planner's rules as a table. A text's reference is the text itself, so no store is needed.
import { describe, expect, test } from 'vitest'
import { plan } from '../../dist/plan/plan.js'

const NOW = '2025-06-01T00:00:00.000Z'
const [PAST, FUTURE] = ['2025-01-01T00:00:00.000Z', '2030-01-01T00:00:00.000Z']
const DRAFT = { hold: { kind: 'draft', reason: { kind: 'flag', values: { key: 'draft', value: 'true' } } } }
const GUESS = { hold: { kind: 'sign', reason: { kind: 'mergeMarkers' } } }
const FAULT = { post: undefined, fault: { kind: 'emptyFile' } }

const slugOf = (path) =>
  path
    .normalize()
    .toLowerCase()
    .replace(/^.*\/|\.md$/g, '')
    .replace(/\W+/g, '-')
const file = (path, text, post = {}, facts = {}) => ({
  path,
  refs: [text],
  marks: { text: [text], names: [slugOf(path)] },
  post: { slug: slugOf(path), title: 'Title', aliases: [], ...post },
  ...facts,
})
const entry = (path, source, fields) => ({
  path,
  source,
  slug: slugOf(path),
  title: 'T',
  date: PAST,
  ...fields,
})
const gone = (...marks) => ({ at: NOW, marks })

/** By default this machine has last seen the posts as they are published. */
function decide({ published = [], seen = published, request, ...view }, goal) {
  const revision = ({ path, source, files = [] }) => [[path, source], ...files.map((f) => [f.path, f.ref])]
  const steps = plan(
    {
      ...{ handle: 'alice', now: NOW, timezone: 'UTC', hasFolder: true, isFirstContact: false },
      ...{ files: [], withdrawn: [], unsent: new Set(), published, ...view },
      seen: new Map(seen.map((each) => [each.slug, { version: revision(each) }])),
    },
    { goal, ...request },
  )
  return steps.map(({ action, reason }) => `${action} ${reason.kind}`).join(', ')
}
const table = (goal, rows) =>
  test.each(rows)('%s', (_, view, expected) => expect(decide(view, goal)).toBe(expected))

const [ONE, TWO] = [entry('a.md', '1'), entry('a.md', '2')]
const CI = { seen: [], isFirstContact: true }
const withPicture = (text, ref) => entry('a.md', text, { files: [{ path: 'p.png', ref }] })

describe('who changed a post', () => {
  const rows = [
    ['nobody', { files: [file('a.md', '1')], published: [ONE] }, 'keep unchanged', 'keep unchanged'],
    ['a new file', { files: [file('a.md', '1')] }, 'publish new', 'keep unchanged'],
    ['this machine', { files: [file('a.md', '2')], published: [ONE] }, 'publish edited', 'keep unchanged'],
    [
      'another',
      { files: [file('a.md', '1')], published: [TWO], seen: [ONE] },
      'leave behind',
      'fetch behind',
    ],
    [
      'both',
      { files: [file('a.md', '3')], published: [TWO], seen: [ONE] },
      'merge changedOnBothSides',
      'merge changedOnBothSides',
    ],
    [
      'both, alike',
      { files: [file('a.md', '2')], published: [TWO], seen: [ONE] },
      'keep unchanged',
      'keep unchanged',
    ],
    [
      'the text here and a picture there',
      {
        files: [file('a.md', '2', {}, { attachments: { 'p.png': 'old' } })],
        published: [withPicture('1', 'new')],
        seen: [withPicture('1', 'old')],
      },
      'merge changedOnBothSides',
      'fetch behind',
    ],
    [
      'only the line ends',
      { files: [file('a.md', '', {}, { refs: ['crlf', '1'] })], published: [ONE], seen: [] },
      'keep unchanged',
      'keep unchanged',
    ],
    [
      'only the case and Unicode form of the name',
      { files: [file('CAFE\u0301.md', '1')], published: [entry('café.md', '1')] },
      'keep unchanged',
      'keep unchanged',
    ],
    ['a file that is gone', { published: [ONE] }, 'leave missing', 'fetch notHere'],
    ['a post from elsewhere', { published: [ONE], seen: [] }, 'leave foreign', 'fetch notHere'],
    [
      'a rollback past its start',
      { files: [file('a.md', '1')], seen: [ONE] },
      'leave rolledBack',
      'retire retired',
    ],
    [
      'another, while a comment is only here',
      { files: [file('a.md', '1', {}, { withComments: '1 and a note' })], published: [TWO], seen: [ONE] },
      'leave behind',
      'merge changedOnBothSides',
    ],
  ]
  test.each(rows)('%s', (_, view, published, pulled) =>
    expect([decide(view, 'publish'), decide(view, 'pull')]).toEqual([published, pulled]),
  )
})

describe('a fresh clone', () => {
  const earlier = (facts) => ({ ...CI, published: [TWO], files: [file('a.md', '1', {}, facts)] })
  table('publish', [
    ['publishes a text that the feed has never had', earlier({}), 'publish edited'],
    ['stops at an earlier version', earlier({ wasPublished: true }), 'refuse earlierVersion'],
    [
      'publishes a revert that git shows',
      earlier({ wasPublished: true, followsPublished: true }),
      'publish edited',
    ],
    [
      'publishes an earlier version that is named',
      { ...earlier({ wasPublished: true }), request: { insist: 'a.md' } },
      'publish edited',
    ],
  ])
})

describe('names', () =>
  table('publish', [
    ['a renamed file is its post', { files: [file('b.md', '1')], published: [ONE] }, 'publish edited'],
    [
      'a copy is another post',
      { files: [file('a.md', '1'), file('b.md', '1')], published: [ONE] },
      'keep unchanged, publish new',
    ],
    [
      'a slug stays with its post',
      { files: [file('0/a.md', '2'), file('a.md', '1')], published: [ONE] },
      'refuse slugTaken, keep unchanged',
    ],
    [
      'two posts may swap their slugs',
      {
        files: [file('a.md', '3', { slug: 'b' }), file('b.md', '4', { slug: 'a' })],
        published: [ONE, entry('b.md', '2')],
      },
      'publish edited, publish edited',
    ],
  ]))

describe('holds', () => {
  const translated = (original, facts, own) => ({
    files: [file('a.md', '1', original, facts), file('a.de.md', '2', own)],
  })
  const unfinished = (match) => ({ unfinished: { match, slug: 'a' } })
  table('publish', [
    ['a draft', { files: [file('a.md', '1', DRAFT)] }, 'hold flag'],
    ['a date to come', { files: [file('a.md', '1', { due: { date: FUTURE } })] }, 'hold scheduled'],
    ['a date that has passed', { files: [file('a.md', '1', { due: { date: PAST } })] }, 'publish new'],
    ['an expiry', { files: [file('a.md', '1', { expiry: { date: PAST } })] }, 'hold expired'],
    ["a file manager's copy", { files: [file('a.md', '1'), file('a 2.md', '2')] }, 'publish new, hold copy'],
    ['a translation of a draft', translated(DRAFT), 'hold flag, hold translation'],
    ...['es-419', 'fil', 'zh-Hant-TW'].map((tag) => [
      `into ${tag}`,
      { files: [file('a.md', '1', DRAFT), file(`a.${tag}.md`, '2')] },
      'hold flag, hold translation',
    ]),
    ...[
      'a.draft.md',
      'a (WIP).md',
      '[draft] a.md',
      'DRAFT a.md',
      'drafts/a.md',
      '2025-03-01-a.md',
      'drafts/2025-03-01 a/index.md',
    ].map((path) => [
      `of ${path}`,
      { files: [file(path, '1', DRAFT), file('a.de.md', '2', { slug: 'b' })] },
      'hold flag, hold translation',
    ]),
    [
      'but not of a rewrite in drafts/, when its original is out',
      { files: [file('a.md', '1'), file('drafts/a.md', '2', DRAFT), file('a.de.md', '3', { slug: 'b' })] },
      'publish new, hold flag, publish new',
    ],
    [
      'nor of the draft of another day',
      { files: [file('2025-03-08-a.md', '1', DRAFT), file('2025-03-01-a.de.md', '2')] },
      'hold flag, publish new',
    ],
    ['of an embargoed post', translated({ due: { date: FUTURE } }), 'hold scheduled, hold scheduled'],
    ['of a post for members', translated({ membersOnly: true }), 'publish new, hold translation'],
    ['of a file that cannot be read', translated({}, FAULT), 'refuse emptyFile, hold translation'],
    ['of a new post in the studio', translated({}, unfinished('own')), 'hold unfinished, hold translation'],
    ['but not one that is meant', translated(DRAFT, {}, { isMeant: true }), 'hold flag, publish new'],
    [
      'nor one whose published original is being edited',
      { ...translated({}, unfinished('own')), published: [entry('a.md', '0')] },
      'hold unfinished, publish new',
    ],
    [
      'unless that edit makes it a draft',
      { ...translated(DRAFT, unfinished('own')), published: [entry('a.md', '0')] },
      'hold unfinished, hold translation',
    ],
    [
      'an unfinished edit that has moved',
      { files: [file('x/b.md', '2', {}, unfinished('same'))], published: [ONE] },
      'hold unfinished',
    ],
    [
      'until it is named',
      { files: [file('a.md', '2', {}, unfinished('own'))], published: [ONE], request: { insist: 'a.md' } },
      'publish edited',
    ],
  ])
})

describe('after an unpublish', () => {
  const after = (files, rest) => ({ files, withdrawn: [gone('a', '1')], ...rest })
  table('publish', [
    ['the old file stays down', after([file('a.md', '1')]), 'hold oldCopy'],
    ['edited too', after([file('a.md', '2')]), 'hold oldCopy'],
    ['and under another name', after([file('b.md', '1')]), 'hold oldCopy'],
    ['the file that it left may return', after([file('a.md', '2', { withdrawn: NOW })]), 'publish new'],
    ['a later post may have the slug', after([file('a.md', '2', { date: FUTURE })]), 'publish new'],
    [
      'the old text does not replace a new one',
      after([file('a.md', '1')], { published: [TWO] }),
      'refuse oldCopy',
    ],
    [
      'a file that was only missing may return',
      { files: [file('a.md', '1')], withdrawn: [{ ...gone('a', '1'), mayReturn: true }] },
      'publish new',
    ],
  ])
})

describe('--prune', () => {
  const B = entry('b.md', '2')
  const pruning = (files, rest) => ({ files, published: [ONE, B], request: { prune: true }, ...rest })
  const b = file('b.md', '2')
  table('publish', [
    ['takes down a post whose file is gone', pruning([b]), 'keep unchanged, remove pruned'],
    ['or is a draft', pruning([file('a.md', '3', DRAFT), b]), 'remove pruned, keep unchanged'],
    ['but not for a guess', pruning([file('a.md', '3', GUESS), b]), 'hold mergeMarkers, keep unchanged'],
    ["nor another machine's", pruning([b], { seen: [B] }), 'keep unchanged, leave foreign'],
    [
      'nor one that may be a file that cannot be read',
      pruning([b, file('c.md', '3', {}, FAULT)]),
      'keep unchanged, refuse emptyFile, leave missing',
    ],
    ['stops if every file is gone', pruning([]), 'refuse allGone, refuse allGone'],
    ['or the folder', pruning([], { published: [ONE], hasFolder: false }), 'refuse allGone'],
    [
      'unless it is forced',
      pruning([], { request: { prune: true, force: true } }),
      'remove pruned, remove pruned',
    ],
  ])
})

describe('what is signed and unsent', () =>
  table('send', [
    ['goes if its file still says so', { files: [file('a.md', '1')], published: [ONE] }, 'keep unchanged'],
    ['not if the file has changed', { files: [file('a.md', '2')], published: [ONE] }, 'takeBack notAsSigned'],
    ['is a draft', { files: [file('a.md', '2', DRAFT)], published: [ONE] }, 'takeBack flag'],
    ['has another name', { files: [file('b.md', '1')], published: [ONE] }, 'takeBack notAsSigned'],
    ['or is gone', { published: [ONE] }, 'takeBack goneUnsent'],
  ]))
