// A folder of notes from another program, dropped into content/.
import { readFileSync } from 'node:fs'
import { beforeAll, expect, test } from 'vitest'
import { Folder, ROOT } from '../support/folder.js'
import { picture } from '../support/rich-blog.js'
import { siteOf } from '../support/site.js'

const png = await picture(1000, 500).png().toBuffer()
const FILES = {
  'attachments/Hive One.png': png,
  'static/images/logo.png': png,
  'notes/photo.PNG': png,
  'drafts/secret.png': png,
  'trip/own.png': png,
  'taxes/secret.pdf': 'Mine',
  'notes/phone.heic': readFileSync(`${ROOT}/test/fixtures/phone.heic`),
  'notes/film.mp4': Buffer.from(
    '\0\0\0\x0cftypisom\0\0\0\x1dmoov\0\0\0\x15udta\0\0\0\x0d\xa9xyzPLACE',
    'latin1',
  ),
  'Other Note.md': '---\ntitle: Second\naliases: [Bee notes]\n---\n## My Part',
  'held.md': '---\ndraft: true\n---\nText',
  'trip/index.md': 'English',
  'trip/index.de.md': 'Deutsch',
  'flat.md': '---\nslug: same\n---\nEnglish',
  'flat.fr.md': '---\nslug: same\n---\nFrançais',
  'next.js.md': 'No language',
  'notes/note.md': [
    '[[other note#My Part]] [[Bee notes|alias]] [[Second]] [old](/blog/other-note/) [here](/posts/alice/trip/) [ok](/archive/)',
    '![[hive one.png|300]] ![](/images/logo.png) ![](Photo.png) ![](phone.heic) ![](film.mp4)',
  ].join('\n\n'),
  'faults.md':
    '---\nauthor: Guest Writer\n---\n[[held]]\n\n[[nowhere]]\n\n![[secret.png]]\n\n![](own.png)\n\n[a](/no/such/)\n\n$\\frac{a$\n\n[r](secret.pdf)',
}
let blog
let stderr
let site
beforeAll(async () => {
  blog = await Folder.blog(['alice'])
  for (const [name, content] of Object.entries(FILES)) blog.write(`content/alice/${name}`, content)
  ;({ stderr } = await blog.json('publish'))
  await blog.json('aggregate')
  site = await siteOf(blog, blog.home)
})
const articleOf = (slug) => /<article.*<\/article>/s.exec(site[`posts/alice/${slug}/index.html`])[0]
const urlsIn = (html) => [...html.matchAll(/ (?:href|src)="(?:\.+\/)*([^"]*)"/g)].map(([, url]) => url)

test('links and pictures are found by name, in any case, and in a folder of attachments', () => {
  const other = 'posts/alice/other-note/'
  expect(urlsIn(articleOf('note'))).toEqual([
    ...[`${other}#my-part`, other, other, other, 'posts/alice/trip/', 'archive/'],
    ...['Hive%20One.png', 'logo.png', 'photo.PNG', 'phone.heic.1200.webp', 'film.mp4'],
  ])
  expect(articleOf('note')).toContain('width="300" height="150"')
  expect(site['posts/alice/note/film.mp4']).toMatch(/udta.{4}free\0{5}$/s)
})

test('what is not understood is named with its line, and a guess publishes nothing private', () => {
  const lines = [...stderr.matchAll(/^warning: content\/alice\/(\S+):(\d+): /gm)].map(
    ([, file, line]) => `${file} ${line}`,
  )
  expect(lines.sort()).toEqual([2, 4, 6, 8, 10, 12, 14, 16].map((line) => `faults.md ${line}`).sort())
  expect(Object.keys(site).filter((path) => /secret|own\.png/.test(path))).toEqual([])
})

test('the versions of a post in other languages link to each other', () => {
  const versionsOf = (slug) =>
    [...site[`posts/alice/${slug}/index.html`].matchAll(/alice\/([^/]+)\/" hreflang="(\w+)"/g)].map((found) =>
      found.slice(1),
    )
  expect(['trip', 'trip-de', 'same', 'next.js'].map(versionsOf)).toEqual([
    [['trip-de', 'de']],
    [['trip', 'en']],
    [['same-fr', 'fr']],
    [],
  ])
  expect(articleOf('trip-de')).toContain('lang="de"')
})

test('unpublishing a post names the links to it, and the next publish takes them out', async () => {
  expect((await blog.json('unpublish', 'alice', 'other-note')).stderr).toMatch(
    /notes\/note.md:1: it links to alice\/other-note/,
  )
  await blog.json('unpublish', 'alice', 'trip-de')
  expect((await blog.json('publish')).authors[0].updated).toEqual(['note', 'trip'])
})

test("init takes the machine's time zone, so a post of today goes out", async () => {
  const local = new Folder({ TZ: 'Pacific/Kiritimati' })
  expect((await local.json('init')).stderr).toContain('Pacific/Kiritimati')
  await local.json('author', 'add', 'alice')
  local.writePost('alice/a.md', { date: new Date(Date.now() + 14 * 3_600_000).toISOString().slice(0, 10) })
  expect((await local.json('publish')).authors[0].added).toEqual(['a'])
})

test('a translation of what is not public, a template and an expired post are held', async () => {
  const other = await Folder.blog(['alice'])
  for (const [name, fields] of Object.entries({
    a: { draft: true },
    b: { members: true },
    c: { date: '2999-01-01' },
  })) {
    other.writePost(`alice/${name}/index.md`, fields)
    other.write(`content/alice/${name}/index.fr.md`, 'Texte')
  }
  other.write('content/alice/Templates/daily.md', '# {{title}}')
  other.writePost('alice/gone.md', { expiryDate: '2020-01-01' })
  other.writePost('alice/kept.md', { excerpt_separator: '<!--more-->' })
  const [{ added, held }] = (await other.exits(3, 'publish')).authors
  expect([added, held]).toEqual([['kept'], ['a', 'a-fr', 'b-fr', 'c', 'c-fr', 'daily', 'gone']])
})

test("a name finds the one colleague's post that has it, and never a draft", async () => {
  const group = await Folder.blog(['alice', 'bob', 'cleo'])
  group.writePost('bob/wax.md', { title: 'On wax' })
  group.writePost('bob/secret.md', { title: 'Secret', draft: true })
  for (const handle of ['bob', 'cleo']) group.writePost(`${handle}/hello.md`, { title: 'Hello' })
  group.writePost('alice/a.md', { title: 'A' }, '[[On wax]] [[wax]] [[Secret]] [[Hello]]')
  const { stderr: warned } = await group.json('publish')
  await group.json('aggregate')
  const page = (await siteOf(group, group.home))['posts/alice/a/index.html']
  const links = /<article.*<\/article>/s.exec(page)[0].match(/(?<=href=")[^"]*/g)
  expect(links).toEqual(['../../../posts/bob/wax/', '../../../posts/bob/wax/'])
  expect(warned.match(/"\w+"(?= leads to no file)/g)).toEqual(['"Secret"', '"Hello"'])
})
