import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { dateAt, makePost, writePosts } from '../../bench/posts.js'
import { violationsOn } from '../support/axe.js'
import { launch, NO_BROWSER, staticHost, watchedPage } from '../support/browser.js'
import { Folder } from '../support/folder.js'
import { soon } from '../support/host.js'
import { picture } from '../support/rich-blog.js'
import { siteOf } from '../support/site.js'

const LAYOUTS = ['list', 'magazine']
const [LAPTOP, PHONE] = [
  { width: 1360, height: 900 },
  { width: 360, height: 700 },
]
const POST = 'posts/alice/wide/'
const blogs = {}

const update = async (blog) => (await blog.json('publish')).chunks + (await blog.json('aggregate')).chunks

beforeAll(async () => {
  const blog = await Folder.blog(['alice'])
  blog.writePost('alice/_profile.md', { name: 'Alice' }, 'Keeps <bees> & hens.')
  blog.write('content/alice/wide.jpg', await picture(1920, 1080).jpeg().toBuffer())
  blog.write('content/alice/strip.jpg', await picture(1200, 300).jpeg().toBuffer())
  writePosts(blog.path('content/alice'), 34)
  const post = (name, at, fields, text) =>
    blog.writePost(`alice/${name}.md`, { title: name, date: dateAt(at), tags: 'bees', ...fields }, text)
  post('wide', 1.002, { cover: 'wide.jpg' }, '## A\n\n## B\n\n## C\n\n## D\n\nText.')
  post('strip', 1.001, { cover: 'strip.jpg' })
  await blog.json('publish')
  blogs.list = blog
  blogs.magazine = blog.copy()
  blogs.magazine.configure({ layout: 'magazine' })
  for (const layout of LAYOUTS) await blogs[layout].json('aggregate')
})

test('a page carries only the styles of its layout and its kind', async () => {
  const [list, magazine] = await Promise.all(LAYOUTS.map((name) => siteOf(blogs[name], blogs[name].home)))
  expect(list['index.html']).toContain('.item{')
  expect(list['index.html']).not.toMatch(/\.tile|srcset/)
  expect(list[`${POST}index.html`]).not.toContain('.item{')
  expect(magazine[`${POST}index.html`]).not.toContain('.covers{')
  const older = Object.keys(magazine).find((path) => path.startsWith('older/'))
  for (const path of ['tags/bees/index.html', 'authors/alice/index.html', older]) {
    expect(magazine[path]).toContain('<div class="covers">')
    expect(magazine[path]).not.toContain('class="tile lead')
  }
  expect(magazine['index.html'].match(/class="tile lead/g)).toHaveLength(1)
})

test('rules for code, tables and callouts go only to the pages that have them', async () => {
  const blog = await Folder.blog(['a'])
  const texts = {
    '.hljs-keyword': '```js\nlet a\n```',
    'th,td{': 'a|b\n-|-\n1|2',
    '.markdown-alert-tip': '> [!NOTE]\n> So.',
    '.footnotes{': 'So.[^1]\n\n[^1]: Why.',
    '.prose li input': '- [x] Done',
  }
  for (const [i, text] of Object.values(texts).entries()) blog.writePost(`a/p${i}.md`, { title: i }, text)
  await update(blog)
  const site = await siteOf(blog, blog.home)
  const rules = Object.keys(texts)
  expect(
    rules.map((_, i) => rules.filter((rule) => site[`posts/a/p${i}/index.html`].includes(rule))),
  ).toEqual(rules.map((rule) => [rule]))
})

test('the card under a post follows a changed bio', async () => {
  const blog = blogs.list.copy()
  const page = async () => (await siteOf(blog, blog.home))[`${POST}index.html`]
  expect(await page()).toContain('Keeps &lt;bees&gt; &amp; hens.')
  blog.writePost('alice/_profile.md', { name: 'Alice' }, `Keeps goats. ${'And more. '.repeat(50)}The end.`)
  await update(blog)
  expect(await page()).toContain('Keeps goats.')
  expect(await page()).not.toMatch(/hens\.|The end\./)
})

test('a post with a cover costs at most a tenth more chunks in the magazine', async () => {
  const costs = { list: 0, magazine: 0 }
  for (const layout of LAYOUTS) {
    const blog = blogs[layout].copy()
    for (let n = 0; n < 10; n++) {
      const { title, tags, body } = makePost(5e6 + n)
      const fields = { title, tags: `[${tags}]`, date: dateAt(1.003 + n / 1000), cover: 'wide.jpg' }
      blog.writePost(`alice/new-${n}.md`, fields, body)
      costs[layout] += await update(blog)
    }
  }
  expect(costs.list).toBeGreaterThan(100)
  expect(costs.magazine).toBeLessThanOrEqual(costs.list * 1.1)
})

describe.skipIf(NO_BROWSER)('in Chromium', () => {
  const hosts = {}
  let browser
  beforeAll(async () => {
    browser = await launch()
    for (const layout of LAYOUTS) {
      await blogs[layout].json('export', 'public')
      hosts[layout] = await staticHost(blogs[layout].path('public'))
    }
  })
  afterAll(() => Promise.all([browser, ...Object.values(hosts)].map((open) => open.close())))

  async function tab(layout, options) {
    const { page } = await watchedPage(browser, options)
    onTestFinished(() => page.context().close())
    return { page, visit: (path) => page.goto(`${hosts[layout].origin}/repo/${path}`) }
  }

  describe.each(LAYOUTS)('the %s', (layout) => {
    test.each([
      ['light', LAPTOP],
      ['dark', PHONE],
    ])('has no axe violation and no sideways scrolling, in %s', async (colorScheme, viewport) => {
      const { page, visit } = await tab(layout, { colorScheme, viewport })
      for (const path of ['', 'tags/bees/', POST]) {
        await visit(path)
        expect(await violationsOn(page)).toEqual([])
        expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(viewport.width)
      }
    })

    test('names the blog once, shows a banner whole, and folds contents on a phone, with no script', async () => {
      const { page, visit } = await tab(layout, { javaScriptEnabled: false, viewport: LAPTOP })
      const styleOf = (selector, name) =>
        page.$eval(selector, (node, key) => getComputedStyle(node)[key], name)
      await visit('')
      expect(await page.locator('h1').allInnerTexts()).toEqual(['Test blog'])
      expect(await styleOf('.brand', 'fontSize')).toBe('0px')
      expect(await styleOf('#alice-strip img', 'objectFit')).toBe('contain')
      await visit(POST)
      const isOpen = () => page.$eval('.toc a', (link) => link.checkVisibility())
      expect(await isOpen()).toBe(true)
      await page.setViewportSize(PHONE)
      expect(await isOpen()).toBe(false)
      await page.click('.toc summary')
      expect(await isOpen()).toBe(true)
    })
  })

  test('a blog with no icon has a favicon that a browser can draw', async () => {
    const { page, visit } = await tab('list')
    await visit('')
    const pixels = await page.evaluate(async () => {
      const image = Object.assign(new Image(), { src: 'favicon.ico' })
      await image.decode()
      const canvas = new OffscreenCanvas(48, 48).getContext('2d')
      canvas.drawImage(image, 0, 0)
      return [0, 24].map((at) => [...canvas.getImageData(at, at, 1, 1).data])
    })
    expect(pixels).toEqual([
      [0, 0, 0, 0],
      [0xe9, 0xa0, 0x20, 255],
    ])
  })

  test('a missing page has the logo and the font, at any depth', async () => {
    const blog = await Folder.blog([])
    blog.write('logo.png', await picture(300, 60).png().toBuffer())
    blog.configure({ logo: 'logo.png', font: 'inter' })
    await blog.json('aggregate')
    await blog.json('export', 'public')
    hosts.own = await staticHost(blog.path('public'))
    const { page, visit } = await tab('own')
    await visit('a/b/c')
    const isDressed = () =>
      document.querySelector('.logo').naturalWidth > 0 &&
      [...document.fonts].some(({ status }) => status === 'loaded')
    await soon(async () => expect(await page.evaluate(isDressed)).toBe(true))
  })

  test.each([
    [PHONE, 1, 480],
    [LAPTOP, 2, 1600],
  ])('the featured cover suits a screen of %o at %ix', async (viewport, deviceScaleFactor, width) => {
    const { page, visit } = await tab('magazine', { viewport, deviceScaleFactor })
    await visit('')
    expect(await page.$eval('.lead img', (image) => image.currentSrc)).toContain(`.${width}.webp`)
  })
})
