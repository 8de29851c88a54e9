import { describe, expect, test } from 'vitest'
import { isSlug, slugify, tagSlug } from '../../dist/post/names.js'
import { withFields } from '../../dist/post/source/edit-field.js'
import { parseSource } from '../../dist/post/source/source.js'

const parse = (text, zone = 'UTC', path = 'post.md') => parseSource(Buffer.from(text), path, zone)
const withMatter = (matter, zone) => parse(`---\n${matter}\n---\nBody\n`, zone)

function faultIn(text) {
  try {
    return parse(text)
  } catch (error) {
    return `${error.line}: ${error.message}`
  }
}

describe('files as people save them', () => {
  const CLEAN = '---\ntitle: Café “déjà” – 5 €\ndate: 2020-02-19\ntags: [a, b c]\n---\nBody é\n\nEnd\n'
  const legacy = (text) =>
    Buffer.from(
      text.replace(/[“”–€]/g, (c) => ({ '“': '\x93', '”': '\x94', '–': '\x96', '€': '\x80' })[c]),
      'latin1',
    )

  test.each([
    ['clean', CLEAN],
    ['with a byte-order mark', `\ufeff${CLEAN}`],
    ['in UTF-16LE', Buffer.from(`\ufeff${CLEAN}`, 'utf16le')],
    ['in UTF-16BE', Buffer.from(`\ufeff${CLEAN}`, 'utf16le').swap16()],
    ['in UTF-16 with no mark', Buffer.from(CLEAN, 'utf16le')],
    ['in Windows-1252', legacy(CLEAN)],
    ['with CRLF', CLEAN.replaceAll('\n', '\r\n')],
    ['with CR', CLEAN.replaceAll('\n', '\r')],
    ['with blank lines first', `\n \n${CLEAN}`],
    ['with spaces after its lines', CLEAN.replace(/^(---|\w+:.*)$/gm, '$1  ')],
    ['with capitals in its keys', CLEAN.replace('title', 'Title').replace('date', 'DATE')],
    ['with no space after a colon', CLEAN.replace('date: ', 'date:')],
    ['with tags on one line', CLEAN.replace('[a, b c]', 'a, b c')],
    ['with tags as an indented list', CLEAN.replace(' [a, b c]', '\n\t- a\n\t- b c\n\t- A')],
    [
      'with TOML',
      '+++\ntitle = "Café “déjà” – 5 €"\ndate = 2020-02-19\ntags = ["a", "b c"]\n+++\nBody é\n\nEnd\n',
    ],
  ])('%s', (_, saved) => {
    expect(parse(saved)).toMatchObject({
      title: 'Café “déjà” – 5 €',
      moment: { date: '2020-02-19T00:00:00.000Z', day: '2020-02-19' },
      tags: ['a', 'b c'],
      body: 'Body é\n\nEnd\n',
    })
  })

  test.each([
    [
      Buffer.from('ok\n\xcf\xf0\xe8\xe2\xe5\xf2', 'latin1'),
      /^2: .*encoding cannot be told. Save it as UTF-8/,
    ],
    ['---\ntitle: x\n\nBody', /^1: the front matter never ends/],
    [
      '\n---\ntitle: x\ndate: 03/04/2025\n---\n',
      /^4: "03\/04\/2025" is ambiguous: it could be March or April. Write 2025-03-04 or 2025-04-03/,
    ],
    ['---\ndate: 2025-02-30\n---\n', /^2: .* not a day and time that exists/],
    ['---\ndate: 2025-02-03 10:00 CST\n---\n', /^2: .* is not a date/],
    ['---\ntitle: x\ndraft: maybe\n---\n', /^3: .*Write true or false/],
    ['---\ntitle: x\ntags: [a\n---\n', /^[34]: .*not valid YAML/],
    ['---\ntitle: x\nTitle: y\n---\n', /given twice/],
    ['+++\ntitle = "x"\ndate = \n+++\n', /^3: .*not valid TOML/],
    ['\n', /the file is empty/],
    ['<!-- note -->\n---\ndraft: true\n---\n', /^3: this looks like front matter/],
    ['{\n  "title": "x",\n  "draft": true\n}\n', /^1: this looks like front matter/],
    ['---\nslug: ../x\n---\n', /^2: the slug "..\/x" is a path/],
    ['---\naliases: [../../x]\n---\n', /^2: the alias .* is not a path/],
  ])('%j names its cause', (text, message) => {
    expect(faultIn(text)).toMatch(message)
  })
})

test.each([
  '0xF4EE',
  '1.10',
  'No',
  'null',
  '2020-02-19',
  'Bees: a guide',
  'C# is #1',
  '[WIP] Notes',
  '"Quoted" and more',
  '*Stars*',
  '@home',
  "It's",
])('the title %s stays as written, and survives being written back', (title) => {
  expect(withMatter(`title: ${title}`).title).toBe(title)
  expect(withMatter(`title: ${title}\nextra:\n  nested: 1`).title).toBe(title)
  expect(parse(withFields('Body', { title, tags: [title] }))).toMatchObject({ title, tags: [title] })
})

test.each([
  ['2020-02-19', 'Pacific/Auckland', '2020-02-18T11:00:00.000Z'],
  ['2020-02-19', 'America/Los_Angeles', '2020-02-19T08:00:00.000Z'],
  ['2020-02-19 23:30', 'Europe/Berlin', '2020-02-19T22:30:00.000Z'],
  ['2020-02-19T23:30:00Z', 'Asia/Tokyo', '2020-02-19T23:30:00.000Z'],
  ['2020-02-19 01:00:00 +0530', 'UTC', '2020-02-18T19:30:00.000Z'],
  ['Wed, 19 Feb 2020 10:00:00 GMT', 'Asia/Tokyo', '2020-02-19T10:00:00.000Z'],
  ['February 19th, 2020 at 3:05 pm', 'UTC', '2020-02-19T15:05:00.000Z'],
  ...['19 Feb 2020', '19.02.2020', '02/19/2020', '2020/2/19', '2020年2月19日'].map((text) => [
    text,
    'UTC',
    '2020-02-19T00:00:00.000Z',
  ]),
])('%s in %s is the 19th', (written, zone, date) => {
  expect(withMatter(`date: ${written}`, zone).moment).toEqual({ date, day: '2020-02-19' })
})

test('a time with no zone follows summer time, in TOML too', () => {
  expect(parse('+++\ndate = 2020-07-01T12:00:00\n+++\n', 'Europe/Berlin').moment.date).toBe(
    '2020-07-01T10:00:00.000Z',
  )
})

test('with no front matter, the heading or else the name is the title', () => {
  expect(parse('# A heading\n\nText', 'UTC', '2020/My Trip/index.MD')).toMatchObject({
    title: 'A heading',
    slug: 'my-trip',
  })
  expect(parse('---\n\nAfter a rule\n\n---\n', 'UTC', 'my-notes.markdown')).toMatchObject({
    title: 'my notes',
    body: expect.stringContaining('After a rule'),
  })
})

test.each([
  ['Hello, World!', 'hello-world'],
  ['Café déjà vu', 'cafe-deja-vu'],
  ['Node v20.1.0 is out.', 'node-v20.1.0-is-out'],
  ['こんにちは', 'こんにちは'],
  ['がんばって'.normalize('NFD'), 'がんばって'],
  ['🤔', 'u1f914'],
  ['../..', 'u2e-u2e-u2f-u2e-u2e'],
  ['CON', 'post-con'],
  ['_profile', 'profile'],
])('the slug of %s is %s', (title, slug) => {
  expect(slugify(title)).toBe(slug)
  expect(isSlug(slug)).toBe(true)
})

test('long titles that differ only at the end get distinct, valid slugs', () => {
  const slugs = ['a', 'b'].map((end) => slugify('蜂'.repeat(200) + end))
  expect(new Set(slugs.filter(isSlug)).size).toBe(2)
})

test('tags that differ in symbols stay apart, and those that differ in case do not', () => {
  expect(['C', 'C++', 'C#', '.NET', 'Swarm', 'swarm', 'Web  Dev', '..'].map(tagSlug)).toEqual([
    'c',
    'c-plus-plus',
    'c-sharp',
    'dot-net',
    'swarm',
    'swarm',
    'web-dev',
    'dot',
  ])
})
