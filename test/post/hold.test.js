import { describe, expect, test } from 'vitest'
import { parseSource } from '../../dist/post/source/source.js'
import { holdWords } from '../../dist/problems/problem.js'

const parse = (text, path = 'post.md') => parseSource(Buffer.from(text), path, 'UTC')
const yaml = (fields, body = 'Text') => `---\ntitle: T\n${fields}\n---\n${body}\n`

describe('a sign that the writer meant to hold a post back', () => {
  test.each([
    ...[
      'draft: true',
      'Draft: Yes',
      'drafts: true',
      'is_draft: 1',
      'isDraft: "true"',
      'darft: true',
      'draf: on',
      'entwurf: ja',
      '草稿: true',
    ],
    ...[
      'private: true',
      'Private: for now',
      'privte: true',
      'secret: true',
      'hidden: true',
      'unlisted: yes',
      'wip: true',
      'do-not-publish: true',
    ],
    ...[
      'publish: false',
      'published: off',
      'published: 0',
      'publish: not yet',
      'pubished: no',
      'dg-publish: false',
      'public: false',
    ],
    ...[
      'members_only: true',
      'membersOnly: true',
      'members-only: yes',
      'member: true',
      'memebers: true',
      'password: hunter2',
    ],
    ...['published: flase', 'status: not ready', 'status: Draft v2', 'status: [draft, x]', 'type: draft'],
    ...['categories: [draft]', 'tags: [status/draft]', 'visibility: friends', 'subscribers: true'],
    ...['summary: Hi <!-- x -->', 'summary: Hi %% x %%'],
    ...['status: draft', 'status: In progress', 'state: wip', 'visibility: private', 'status:\n  - draft'],
    ...['tags: [bees, draft]', 'tags: "#wip"', 'params: { draft: true }', '_build: { render: never }'],
  ])('%j', (fields) => {
    const { line, reason } = parse(yaml(fields)).hold
    expect([line, holdWords(reason).fix]).toEqual([3, expect.stringContaining('to publish it')])
  })

  test.each([
    ['+++\ntitle = "T"\n[extra]\ndraft = true\n+++\nText', 4],
    ['+++\ntitle = "T"\n[params.options]\nmembers = true\n+++\nText', 4],
    ['---\ntitle: T\nextra:\n  published: false\n---\nText', 4],
    ['---\ntitle: T\n---\ndraft: true\n\nText', 4],
    ['---\ntitle: T\n---\n\n---\ntags: a\nprivate: yes\n---\nText', 7],
    ['---\ntitle: T\n---\n# Head\n\ndraft:: true', 6],
    ['---\ntitle: T\n---\n<!-- draft -->\nText', 4],
    ['Title: T\nStatus: draft\n\nText', 2],
    ['published = false\n\nText', 1],
    ['#draft\n\nText', 1],
    ['+++\n[[extra.x]]\ndraft = true\n+++\nText', 3],
    ['---\nextra:\n  hidden: true\n---\nText', 3],
    ['DRAFT - do not publish\n\nText', 1],
    ['<!-- draft, do not publish yet -->\n\nText', 1],
    ['A <!-- b <!-- c --> d -->', 1],
    ['5 %% 2 people said so %% and on', 1],
    ['In 2024%% ask first%% and on', 1],
    ['**DO NOT PUBLISH**\n\nText', 1],
    ['---\ntitle: "[WIP] Notes"\n---\nText', 2],
    ['Text\n\n<<<<<<< HEAD\nOurs\n=======\nTheirs\n>>>>>>> main\n', 3],
    ['Text\n\n```\ncode\n```\n>>>>>>> 1a2b3c (Edit)\n', 6],
    ['Text\n\n<!-- never closed\n\nSecret', 3],
    ['Text %% never closed', 1],
    ['One <!-- begins\n\nand ends --> two', 1],
  ])('%j, at line %i', (text, line) => {
    expect(parse(text).hold?.line).toBe(line)
  })

  test.each([
    'drafts/a.md',
    '2024/Drafts/a/index.md',
    'private/a.md',
    'a.draft.md',
    'a_draft.md',
    'DRAFT a.md',
    '[draft] a.md',
    'my drafts/a.md',
    'note (conflicted copy 2024-05-02).md',
    "note (Alice's conflicted copy 2024-05-02).md",
    'note (In Konflikt stehende Kopie von Alice 2024-05-02).md',
    'note.sync-conflict-20240502-101010-ABCDEFG.md',
    'note_conflict-20240502-101010.md',
    'trip (Case Conflict)/index.md',
    'note_REMOTE_1234.md',
    'note.BACKUP.99.md',
    'note.orig.md',
  ])('the path %s', (path) => {
    expect(parse('Text', path).hold?.kind).toBe('sign')
  })

  test.each([
    ...[
      'draft: false',
      'private: no',
      'published: true',
      'published: 2020-01-01',
      'status: published',
      'members: true',
    ].map((fields) => [yaml(fields)]),
    ...[
      'cover_x:\n  hidden: true',
      'hide: [toc]',
      'share: false',
      '# draft: true',
      'tags: [drafting]',
      'tags: [draft]\npublish: true',
    ].map((fields) => [yaml(fields)]),
    [yaml('members: true\nvisibility: members')],
    ['Write this:\n\n```yaml\ndraft: true\n```\n\n    private: true\n\nSecret: more butter\n\n# Draft'],
    ['```\n<<<<<<< HEAD\n=======\n>>>>>>> main\n```\n\nTitle\n=======\n\n>>>>>>> > deep'],
    ['Text', 'the-conflict-in-1914.md'],
    ['Text', 'first-drafts/draft-beer.md'],
  ])('is not seen in %j', (text, path) => {
    expect(parse(text, path).hold).toBeUndefined()
  })

  test.each(['publish_date', 'publishAt', 'embargo', 'published'])('%s in the future schedules it', (key) => {
    expect(parse(yaml(`${key}: 2999-01-01\ndate: 2020-01-01`)).due).toEqual({
      date: '2999-01-01T00:00:00.000Z',
      line: 3,
    })
  })
})

describe('comments are not published', () => {
  test.each([
    ['A <!-- x --> b', 'A  b'],
    ['A\n\n<!--\nx\n\ny\n-->\n\nB\n', 'A\n\n\nB\n'],
    ['%%\nx\n%%\n\nA %%y%%\nB%%z%%', '\nA\nB'],
    ['<!-- x --> A', 'A'],
    ['In 2024%%x%% and %%y2%% on', 'In 2024 and  on'],
    ['100%% sure %%x%%', '100%% sure'],
    ['A[^1]\n\n[^1]: B\n\n    <!-- x -->\n', 'A[^1]\n\n[^1]: B\n\n'],
    ['[//]:#(x)\n{# x #}\nA', 'A'],
    ['- A\n    <!-- x -->\n- B', '- A\n- B'],
    ['> A\n> %% x %%\n> B', '> A\n> B'],
    ['<div>\n<!-- x -->\n</div>', '<div>\n</div>'],
    ['| a |\n|-|\n| `c` <!-- x --> |', '| a |\n|-|\n| `c`  |'],
    ['%%\n```\n%%\nA <!-- x -->', 'A'],
    ['[//]: # (x)\n{% comment %}x{% endcomment %}\n{/* x */}\n{{/* x */}}\nA', 'A'],
    [
      '---\n# x\ntitle: "A # b" # x\nslug: a # x\ntext: |\n  # kept\n---\nA',
      '---\ntitle: "A # b"\nslug: a\ntext: |\n  # kept\n---\nA',
    ],
    ['+++\ntitle = "A" # x\n+++\nA', '+++\ntitle = "A"\n+++\nA'],
  ])('%j', (text, published) => {
    expect(String(parse(text).published)).toBe(published)
    expect(parse(text).hold).toBeUndefined()
  })

  test.each([
    'Use `<!-- x -->` or `%%`.\n\n```html\n<!-- x -->\n%% x %%\n```\n\n    <!-- x -->\n',
    '1. A\n\n   ~~~\n   <!-- x -->\n   ~~~\n',
    '100%% sure, 50%% not, and \\<!-- this --> too\r\n',
    'A\n\n<!--more-->\n\nB',
    'In R, 5 %% 2 is 1 and n %% 2 is 0.',
    '# A {#id}\n\nMatch {/*.js,/lib/*.js} or {# of items}',
    '---\ntitle: Diary #3\ntags: #a\n---\nA',
  ])('%j has none, and goes out byte for byte', (text) => {
    expect(parse(text)).toMatchObject({ published: Buffer.from(text), hold: undefined })
  })
})
