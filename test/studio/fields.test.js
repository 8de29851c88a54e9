import fc from 'fast-check'
import { expect, test } from 'vitest'
import { asDraft, editField, fieldAs, withFields } from '../../dist/post/source/edit-field.js'
import { FrontMatter } from '../../dist/post/source/front-matter.js'
import { splice } from '../../dist/post/source/splice.js'
import { joined, toDocument, withChanges } from '../../dist/studio/desk/document.js'

const yaml = (matter) => `---\n${matter}\n---\nText\n`
const toml = (matter) => `+++\n${matter}\n+++\nText\n`

test.each([
  [yaml, 'title:   Old words   # why', 'title', 'New words', 'title:   New words   # why'],
  [yaml, "Title: 'It''s old'", 'title', "It's new", "Title: 'It''s new'"],
  [
    yaml,
    'title: >-\n  Old and\n  folded\nx: 1',
    'title',
    'New and folded',
    'title: >-\n  New and\n  folded\nx: 1',
  ],
  [yaml, 'title: Old', 'title', 'Bees: #1', 'title: "Bees: #1"'],
  [yaml, 'title: Old', 'title', 'no', 'title: "no"'],
  [yaml, '# a note\nx: 1', 'slug', 'trip', '# a note\nx: 1\nslug: trip'],
  [yaml, 'slug: trip\n# a note\nx: 1', 'slug', '', '# a note\nx: 1'],
  [yaml, 'tags:\n  - a # first\n  - b', 'tags', ['a', 'c', 'b'], 'tags:\n  - a # first\n  - c\n  - b'],
  [yaml, 'tags: [ "a","b" ] # two', 'tags', ['a', 'b', 'c'], 'tags: [ "a","b","c" ] # two'],
  [yaml, 'tags: a, b', 'tags', ['a', 'b', 'c'], 'tags: a, b, c'],
  [
    toml,
    "title = 'Old' # why\n[extra]\ntitle = 'Old'",
    'title',
    'New',
    "title = 'New' # why\n[extra]\ntitle = 'Old'",
  ],
  [toml, '[extra]\nx = 1', 'members', true, 'members = true\n[extra]\nx = 1'],
])('an edit keeps the style: %#', (wrap, before, key, value, after) => {
  expect(editField(wrap(before), key, value)).toBe(wrap(after))
})

test('a new file has one spelling for each value', () => {
  const fields = {
    title: 'Café',
    date: '4 May 2020',
    tags: ['a b', 'no', 'x/y'],
    lang: undefined,
    members: true,
  }
  expect(withFields('Text\n', fields)).toBe(
    '---\ntitle: "Café"\ndate: 4 May 2020\ntags: [a b, "no", "x/y"]\nmembers: true\n---\n\nText\n',
  )
  expect(withFields(toml('x = 1'), { title: 'A', tags: ['a', 'b'] })).toBe(
    toml('title = "A"\ntags = ["a","b"]\nx = 1'),
  )
})

test.each([
  [yaml('draft: false # why'), yaml('draft: true # why')],
  [toml('[extra]\ndraft = false'), toml('draft = true\n[extra]\ndraft = false')],
  [yaml('draft: false\ntags: [a'), yaml('draft: true\ntags: [a')],
  [yaml('draft:\n  by: me'), yaml('draft: true')],
  ['---\ntitle: Never ends\n', '---\ndraft: true\ntitle: Never ends\n'],
])('%j becomes a draft', (text, after) => {
  expect(asDraft(text)).toBe(after)
})

test('a field that is a table is left alone, with the reason', () => {
  expect(() => editField(yaml('cover:\n  image: a.png\n  alt: A'), 'cover', 'b.png')).toThrow(
    'Change it in the file',
  )
})

test('any title reads back as it was typed, in every style, and no other field changes', () => {
  const files = [
    yaml('title: Old # c\nx: 1'),
    yaml("title: 'Old'\nx: 1"),
    yaml('x: 1'),
    toml('title = "Old"\nx = 1'),
  ]
  const titles = fc
    .stringMatching(/^[!-~é蜂]([ !-~é蜂]{0,12}[!-~])?$/)
    .map((text) => text.replace(/ +/g, ' '))
  const property = fc.property(fc.constantFrom(...files), titles, (file, title) => {
    const { fields, split } = new FrontMatter(editField(file, 'title', title))
    expect([fieldAs(fields, 'title', ''), String(fields.get('x')), split.body]).toEqual([
      title,
      '1',
      'Text\n',
    ])
  })
  fc.assert(property, { seed: 1, numRuns: 1000 })
})

test.each([
  ['mixed line ends', 'a\r\nb\nc\r\nd', 'a\nB\nc\nd', 'a\r\nB\nc\r\nd'],
  ['a new line', 'a\r\nb\r\n', 'new\na\nb\n', 'new\r\na\r\nb\r\n'],
  ['a removed line', 'a\nb\r\nc\r', 'b\nc\n', 'b\r\nc\r'],
  ['a byte-order mark', '\ufeffa\n', 'b\n', '\ufeffb\n'],
])('saving keeps what was not edited, given %s', (_, before, text, after) => {
  expect(String(splice(Buffer.from(before), text))).toBe(after)
})

test('a legacy encoding stays until the text no longer fits it', () => {
  const before = Buffer.from('Un café crème\n', 'latin1')
  expect(splice(before, 'Un thé crème\n')).toEqual(Buffer.from('Un thé crème\n', 'latin1'))
  expect(splice(before, 'Un 茶 crème\n')).toEqual(Buffer.from('Un 茶 crème\n'))
})

test.each([
  ['# A heading\n\nText', '# Another\n\nText'],
  ['---\ntitle: Old\n---', '---\ntitle: Another\n---'],
  ['Only text', '---\ntitle: Another\n---\nOnly text'],
])('the title of %j is changed where it is', (text, after) => {
  const { head, body } = toDocument(text, 'UTC')
  expect(joined(head, body)).toBe(text)
  expect(joined(withChanges(head, { title: 'Another' }, 'UTC'), body)).toBe(after)
})
