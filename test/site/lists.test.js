// Lists, feeds and the theme's words.
import { readdirSync, readFileSync } from 'node:fs'
import { parseFeed } from '@rowanmanning/feed-parser'
import { beforeAll, describe, expect, test } from 'vitest'
import { Folder, ROOT, titlesIn } from '../support/folder.js'
import { picture } from '../support/rich-blog.js'
import { siteOf } from '../support/site.js'

const DAY_POSTS = 60
let blog
let site
async function build() {
  await blog.json('publish')
  const { chunks } = await blog.json('aggregate')
  site = await siteOf(blog, blog.home)
  return chunks
}
beforeAll(async () => {
  blog = await Folder.blog(['alice'])
  blog.configure({ url: 'https://blog.example/b/' })
  for (let n = 1; n <= DAY_POSTS; n++)
    blog.writePost(`alice/part-${n}.md`, { title: `${n}`, date: '2024-07-01', tags: 'C++' })
  blog.write('content/alice/top.png', await picture(1000, 500).png().toBuffer())
  blog.write('content/alice/in.png', await picture(20, 10).png().toBuffer())
  const text =
    '> [!NOTE]\n> ]]> & <b>bold</b>[^1]\n\n## a\n## b\n## c\n## d\n\n![](in.png) [x](part-1.md)\n\n- [x] e\n\n[^1]: f'
  blog.writePost(
    'alice/rich.md',
    { title: 'R', date: '2024-08-01', cover: 'top.png', with: '[Bob B, Guest]', updated: '2024-08-02' },
    text,
  )
  await build()
})
const NEWEST_FIRST = ['R', ...Array.from({ length: DAY_POSTS }, (_, i) => String(DAY_POSTS - i))]
const linkOf = (path, rel) =>
  new URL(
    new RegExp(`<a href="([^"]+)" rel="${rel}"`).exec(site[path])?.[1] ?? '/none/',
    `http://s/${path}`,
  ).pathname.slice(1)

test('posts of one day are in their natural order everywhere, on full pages', () => {
  for (const dir of ['', 'authors/alice/', 'tags/c-plus-plus/']) {
    const pages = []
    for (let at = dir; at !== 'none/'; at = linkOf(`${at}index.html`, 'next'))
      pages.push(titlesIn(site[`${at}index.html`]))
    expect(pages.flat()).toEqual(NEWEST_FIRST.slice(dir.startsWith('tags') ? 1 : 0))
    expect(Math.min(...pages.map(({ length }) => length))).toBeGreaterThan(10)
  }
  expect(titlesIn(site['archive/2024-07-01/index.html'])).toEqual(NEWEST_FIRST.slice(1))
  expect(Object.values(site).join()).not.toContain(', part ')
  expect(['prev', 'next'].map((rel) => linkOf('posts/alice/part-10/index.html', rel))).toEqual([
    'posts/alice/part-9/',
    'posts/alice/part-11/',
  ])
})

test('a feed has the full text, with whole addresses', () => {
  const { items } = parseFeed(site['feed.xml'])
  expect(items.map(({ title }) => title)).toEqual(NEWEST_FIRST.slice(0, 20))
  expect(items[0].id).toBe(`urn:waggle:${blog.home}:alice:rich`)
  expect(items[0].content).toContain('<b>bold</b>')
  expect(
    items[0].content.match(/(?<=(?:src|href)="https:\/\/blog.example\/b\/posts\/alice\/)[^"#]*(?=")/g),
  ).toEqual(['rich/top.png.480.webp', 'rich/in.png', 'part-1/'])
})

test('a list shows covers, all tags have a page, and a co-author is linked once they have joined', async () => {
  expect(site['index.html']).toContain('<img src="./posts/alice/rich/top.png.480.webp"')
  expect(site['tags/index.html']).toContain('href="../tags/c-plus-plus/" rel="tag"><bdi>C++')
  await blog.json('author', 'add', 'bob', '--name', 'Bob B')
  await build()
  for (const path of ['index.html', 'posts/alice/rich/index.html'])
    expect(site[path]).toMatch(/authors\/bob\/" rel="author"><bdi>Bob B<\/bdi><\/a>, <bdi>Guest/)
})

test('the posts that a feed has already cost no further chunk, however long they are', async () => {
  const costs = []
  for (const n of [1, 2, 3, 4]) {
    blog.writePost(
      `bob/p${n}.md`,
      { date: `2025-01-0${n}` },
      Array.from({ length: n % 3 === 1 ? 1 : 30_000 }, (_, i) => `*${n}${i % 9}*`).join(' '),
    )
    costs.push(await build())
  }
  expect(costs[3]).toBeLessThan(costs[0] + 15)
})

describe("the theme's words", () => {
  const wordsIn = (name) => JSON.parse(readFileSync(`${ROOT}/templates/lang/${name}`))
  const english = wordsIn('en.json')

  test.each(readdirSync(`${ROOT}/templates/lang`).filter((name) => name !== 'en.json'))(
    '%s has all of them, and says who made them',
    (name) => {
      const { _about, ...words } = wordsIn(name)
      const slots = (all) =>
        Object.entries(all).map(([key, word]) => [key, String(word.other ?? word).match(/\{\w+\}/g)])
      expect(slots(words)).toEqual(slots(english))
      expect(_about).toContain('Model-translated')
    },
  )

  test('no English is left on a page in Japanese, and a blog can change a word', async () => {
    blog.configure({ lang: 'ja', title: '蜂' })
    blog.write('templates/lang/ja.json', '{ "archive": "<倉>" }')
    for (const n of [1, 2, 3, 4]) await blog.json('unpublish', 'bob', `p${n}`)
    await build()
    const shown = Object.entries(site)
      .filter(([path]) => path.endsWith('.html'))
      .map(([, html]) =>
        html
          .replace(/<(style|script).*?<\/\1>/gs, '')
          .replace(/<[^>]*?(?:(?:aria-label|placeholder)="([^"]*)"[^>]*)?>/g, ' $1 '),
      )
    const words = new Set(shown.join().match(/\b[A-Za-z]{4,}\b/g))
    expect([...words].sort()).toEqual([
      'Alice',
      'Atom',
      'Guest',
      'JavaScript',
      'Markdown',
      'Swarm',
      'Text',
      'Waggle',
      'alice',
      'bold',
    ])
    expect(site['index.html']).toContain('&lt;倉&gt;')
    blog.write('templates/lang/ja.json', '{ "archive": 1 }')
    expect((await blog.exits(1, 'aggregate')).error).toContain('templates/lang/ja.json')
  })
})
