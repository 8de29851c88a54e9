// Captions, galleries and cards, from a post's file to its page.
import sharp from 'sharp'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { violationsOn } from '../support/axe.js'
import { launch, NO_BROWSER, watchedPage } from '../support/browser.js'
import { Folder } from '../support/folder.js'
import { siteOf } from '../support/site.js'

const PICTURES = {
  wide: [900, 600],
  tall: [600, 900],
  square: [600, 600],
  small: [200, 150],
  strip: [900, 200],
  badge: [90, 20],
}
const POSTS = {
  caption: '![A hive](small.png "Bees & <b>wasps</b>")',
  linked: '[![](small.png "May")](https://a.example/?a&b)',
  player: '![](song.mp3 "A song")',
  listed: '- ![](small.png "May")',
  imported: '<figure>\n\n![](small.png "Tip")\n\n<figcaption>May</figcaption>\n\n</figure>',
  inline: 'See ![](small.png "Tip")',
  named: '![](old-hive.png "old-hive")\n\n![](small.png "IMG_0142")\n\n![](small.png "Small")',
  gallery:
    '![](wide.png "Swarming in the orchard") ![A tree](tall.png)\n[![Us](square.png)](https://a.example)\n![](wide.png) ![](wide.png) ![](wide.png)',
  four: '![](wide.png) ![](tall.png) ![](small.png) ![](small.png) ![](strip.png)',
  mixed: '![](small.png "May") ![](song.mp3 "A song")',
  badges: '[![a](badge.png "Build")](https://a.example) [![b](badge.png)](https://b.example)',
  sized: '![](wide.png =200x) ![](tall.png)',
  remote: '![a](https://a.example/a.png) ![b](https://a.example/b.png)',
  apart: '![](wide.png)\n\n![](tall.png)',
  bare: 'https://www.youtube.com/watch?v=abc&t=3',
  titled: '[On *bees* & <wasps>](youtu.be/abc)',
  toot: '[YouTube](https://a.example/@ann/109876543210987654)',
  frame: '<iframe src="https://www.youtube-nocookie.com/embed/abc?start=30" title="A talk"></iframe>',
  sentence: 'See https://youtu.be/abc\n\n- https://youtu.be/abc',
  dressed:
    '[https://youtu.be/abc](https://a.example)\n\n<p class="card card-video"><a href="https://a.example"><span class="card-title">YouTube</span></a></p>',
  files: '[Report 2026.pdf](media/report-2026.pdf)\n\n[Plan](media/plan.docx)\n\nOr [this](media/plan.docx).',
  sites:
    '[a](example.com) [b](example.com/bare) [c](example.com/small.png) [d](example.com:8080/a) [e](notes.org) [f](bees.net) [g](setup.py)',
  empty: '- &nbsp;\n- [ ] &nbsp;\n\n> &nbsp;\n\nHoneydew[^1]\n\n&nbsp;\n\n[^1]: &nbsp;',
}

let [blog, site, published, server, browser] = []
beforeAll(async () => {
  blog = await Folder.blog(['ann'])
  for (const [name, [width, height]] of Object.entries({ ...PICTURES, 'old-hive': PICTURES.small })) {
    const create = { width, height, channels: 3, background: '#c93' }
    blog.write(`content/ann/${name}.png`, await sharp({ create }).png().toBuffer())
  }
  blog.write('content/ann/media/report-2026.pdf', Buffer.alloc(1_234_567, 'pdf'))
  blog.write('content/ann/media/plan.docx', Buffer.alloc(20_400, 'docx'))
  for (const name of ['song.mp3', 'notes.org']) blog.write(`content/ann/${name}`, name)
  blog.writePost('ann/bees.net.md', { title: 'Net', slug: 'net' })
  for (const [title, body] of Object.entries(POSTS)) blog.writePost(`ann/${title}.md`, { title }, body)
  blog.writePost(
    'ann/all.md',
    { title: 'All' },
    [POSTS.gallery, POSTS.bare, POSTS.toot, POSTS.files].join('\n\n'),
  )
  published = await blog.run('publish')
  await blog.json('aggregate')
  site = await siteOf(blog, blog.home)
  server = await blog.serve()
})
afterAll(() => Promise.all([server?.stop(), browser?.close()]))

const urlOf = (path) => `${server.url}/bzz/${blog.home}/${path}`
const textOf = (slug) => /<article[^>]*>(.*)<\/article>/s.exec(site[`posts/ann/${slug}/index.html`])[1].trim()
/** With only the source and the title of each picture. */
const briefOf = (slug) => textOf(slug).replace(/ (?:alt|loading|width|height|srcset|sizes)="[^"]*"|\n/g, '')
const card = (kind, link, title, about) =>
  `<p class="card card-${kind}"><a ${link}><span class="card-title" dir="auto">${title}</span><br><small dir="auto">${about}</small></a></p>`
const figure = (shown, caption) => `<figure><p>${shown}</p><figcaption>${caption}</figcaption></figure>`
const SMALL = '<img src="./small.png">'
const SONG = '<audio controls preload="none" src="./song.mp3"></audio>'

test.each([
  ['caption', figure(SMALL, 'Bees &amp; &lt;b&gt;wasps&lt;/b&gt;')],
  ['linked', figure(`<a href="https://a.example/?a&amp;b">${SMALL}</a>`, 'May')],
  ['player', figure(SONG, 'A song')],
  ['listed', `<ul><li>${figure(SMALL, 'May')}</li></ul>`],
  ['mixed', figure(SMALL, 'May') + figure(SONG, 'A song')],
  ['imported', figure('<img src="./small.png" title="Tip">', 'May')],
  ['inline', '<p>See <img src="./small.png" title="Tip"></p>'],
  [
    'named',
    `<p><img src="./old-hive.png" title="old-hive"></p><p><img src="./small.png" title="IMG_0142"></p>${figure(SMALL, 'Small')}`,
  ],
  [
    'bare',
    card(
      'video',
      'href="https://www.youtube.com/watch?v=abc&amp;t=3"',
      'youtube.com/watch?v=abc&amp;t=3',
      'YouTube · youtube.com',
    ),
  ],
  [
    'titled',
    card(
      'video',
      'href="https://youtu.be/abc"',
      'On <em>bees</em> &amp; &lt;wasps&gt;',
      'YouTube · youtu.be',
    ),
  ],
  [
    'toot',
    card('post', 'href="https://a.example/@ann/109876543210987654"', 'YouTube', 'Mastodon · a.example'),
  ],
  [
    'frame',
    card('video', 'href="https://www.youtube.com/watch?v=abc&amp;t=30"', 'A talk', 'YouTube · youtube.com'),
  ],
  [
    'files',
    card('file', 'href="./report-2026.pdf"', 'Report 2026.pdf', 'PDF · 1.2 MB') +
      card('file', 'href="./plan.docx" download="plan.docx"', 'Plan', 'DOCX · 20 kB') +
      '<p>Or <a href="./plan.docx" download="plan.docx">this</a>.</p>',
  ],
])('the post "%s" has its HTML', (slug, html) => {
  expect(briefOf(slug)).toBe(html)
})

test.each(['badges', 'sized', 'remote', 'apart', 'sentence', 'dressed'])(
  'the post "%s" has no gallery, caption or card, and no styles for them',
  (slug) => {
    expect(site[`posts/ann/${slug}/index.html`]).not.toMatch(/gallery|<figure|class="card|\.card/)
  },
)

test('a gallery leaves no picture alone but a strip, and enlarges none', () => {
  const rows = textOf('four').split('<div class="gallery-row" ').slice(1)
  expect(rows.map((row) => row.match(/(?<=max-width:)\d+px|(?<=flex-grow:)[\d.]+/g))).toEqual([
    ['1300px', '69.23', '30.77'],
    ['400px', '50', '50'],
    ['900px', '100'],
  ])
})

test('a picture in a gallery asks for its share of the width, and keeps a link of its own', () => {
  expect(
    textOf('gallery')
      .match(/(?<= sizes=")[^"]*/g)
      .slice(2, 5),
  ).toEqual([
    '(max-width: 30rem) 32vw, (max-width: 46rem) 32vw, 14rem',
    '(max-width: 30rem) 100vw, (max-width: 46rem) 33vw, 14rem',
    '(max-width: 30rem) 50vw, (max-width: 46rem) 33vw, 14rem',
  ])
  expect(
    textOf('gallery')
      .match(/(?<=<a href=")[^"]*/g)
      .slice(0, 3),
  ).toEqual(['./wide.png', './tall.png', 'https://a.example'])
})

test('a link with no scheme leads to the web, unless a file or a post has its name', () => {
  expect(textOf('sites').match(/<a[^>]*>/g)).toEqual([
    '<a href="https://example.com">',
    '<a href="https://example.com/bare">',
    '<a href="https://example.com/small.png">',
    '<a href="https://example.com:8080/a">',
    '<a href="./notes.org" download="notes.org">',
    '<a href="../../../posts/ann/net/">',
    '<a>',
  ])
  expect(published.stderr.match(/sites\.md.*/g)).toEqual([
    expect.stringContaining('"setup.py" leads to no file'),
  ])
})

test('a published file that is gone does not turn into a site', async () => {
  const copy = blog.copy()
  copy.remove('content/ann/notes.org')
  const { code, stderr } = await copy.run('publish')
  expect([code, stderr]).toEqual([3, expect.stringMatching(/sites\.md.*notes\.org/)])
})

test('an attachment is served whole, with its type', async () => {
  for (const [name, type] of [
    ['report-2026.pdf', 'application/pdf'],
    ['plan.docx', 'application/octet-stream'],
  ]) {
    const response = await fetch(urlOf(`posts/ann/files/${name}`))
    expect(response.headers.get('content-type')).toBe(type)
    expect((await response.text()) === blog.read(`content/ann/media/${name}`)).toBe(true)
  }
})

test('a copied style sheet is followed by the styles of galleries, and those by custom.css', async () => {
  const copy = blog.copy()
  copy.write('templates/style.css', 'body { color: red }')
  copy.write('templates/custom.css', '.card { color: blue }')
  await copy.json('aggregate')
  expect((await siteOf(copy, blog.home))['posts/ann/all/index.html']).toMatch(
    /<style>body\{color:red\}\.gallery\{.*\.card\{color:blue\}<\/style>/,
  )
})

describe.skipIf(NO_BROWSER)('in Chromium', () => {
  beforeAll(async () => {
    browser = await launch()
  })

  test.each([
    [1280, 'light', [3, 3]],
    [360, 'dark', [3, 1, 2]],
  ])(
    'at %i pixels, a gallery has full and even rows, and no card asks anybody',
    async (width, colorScheme, counts) => {
      const { page, requests, errors } = await watchedPage(browser, {
        viewport: { width, height: 900 },
        colorScheme,
      })
      await page.goto(urlOf('posts/ann/all/'), { waitUntil: 'networkidle' })
      const column = await page.locator('.gallery').boundingBox()
      const boxes = await page.$$eval('.gallery img', (images) =>
        images.map((image) => image.getBoundingClientRect().toJSON()),
      )
      const rows = [...new Set(boxes.map(({ top }) => top))].map((top) =>
        boxes.filter((box) => box.top === top),
      )
      expect(rows.map((row) => row.length)).toEqual(counts)
      for (const row of rows) {
        expect(row.at(-1).right - row[0].left).toBeCloseTo(column.width, 0)
        for (const { height } of row) expect(Math.abs(height - row[0].height)).toBeLessThan(1)
      }
      expect(boxes.map((box) => (box.width / box.height).toFixed(1))).toEqual([
        '1.5',
        '0.7',
        '1.0',
        '1.5',
        '1.5',
        '1.5',
      ])
      expect(requests.filter((url) => !url.startsWith(server.url))).toEqual([])
      expect([errors, await violationsOn(page)]).toEqual([[], []])
    },
  )

  test('search finds a caption and shows it, and shows no sign for an empty item', async () => {
    const { page } = await watchedPage(browser)
    const excerptFor = async (word) => {
      await page.goto(urlOf(`search/?q=${word}`))
      return page.locator('p:has(mark)').first().textContent()
    }
    expect(await excerptFor('orchard')).toContain('Swarming in the orchard')
    expect(await excerptFor('honeydew')).toMatch(/^Honeydew$/)
    await page.goto(urlOf('posts/ann/empty/'))
    expect((await page.innerText('article')).replace(/\s/g, '')).toBe('Honeydew1Footnotes↩')
  })
})
