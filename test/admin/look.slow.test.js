import { readFileSync, symlinkSync } from 'node:fs'
import fc from 'fast-check'
import sharp from 'sharp'
import { expect, onTestFinished, test } from 'vitest'
import { drawLogo } from '../../dist/folder/look/drawing.js'
import { FONTS } from '../../dist/formats/look.js'
import { accentCss } from '../../dist/site/look/accent.js'
import { Folder, page, ROOT } from '../support/folder.js'
import { raw, soon } from '../support/host.js'
import { A, FaultyNode } from '../support/proxy.js'

const svg = (width, fill = '#c03') =>
  `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} 20"><script>alert(1)</script><rect width="${width}" height="20" fill="${fill}"/></svg>`
const logoIn = (html) => /<img class="logo" src="([^"]*)"/.exec(html)?.[1]

async function blogWith(settings, env) {
  const blog = await Folder.blog(['alice'], env)
  blog.write('brand/logo.svg', svg(100))
  blog.configure(settings)
  await blog.json('post', 'alice', 'Hello', 'Text')
  return blog
}

async function exported(blog) {
  await blog.json('aggregate')
  await blog.json('export', 'out')
  return blog.files('out')
}

function contrast(...colours) {
  const [low, high] = colours
    .map((hex) => hex.match(/\w\w/g).map((part) => Number.parseInt(part, 16) / 255))
    .map((parts) => parts.map((part) => (part <= 0.04045 ? part / 12.92 : ((part + 0.055) / 1.055) ** 2.4)))
    .map(([red, green, blue]) => 0.2126 * red + 0.7152 * green + 0.0722 * blue + 0.05)
    .sort()
  return high / low
}

test("any accent is legible on the theme's colours, in light and dark", () => {
  const theme = readFileSync(`${ROOT}/templates/style.css`, 'utf8')
  const legible = (number) => {
    const accent = accentCss(`#${number.toString(16).padStart(6, '0')}`)
    for (const scheme of [0, 1]) {
      const colour = (css, name) => [...css.matchAll(new RegExp(`--${name}: ?(#\\w{6})`, 'g'))][scheme][1]
      const [link, honey, onHoney, mark] = ['link', 'honey', 'on-honey', 'mark'].map((name) =>
        colour(accent, name),
      )
      const [paper, tint, soft] = ['paper', 'tint', 'soft'].map((name) => colour(theme, name))
      for (const pair of [
        [link, paper],
        [link, tint],
        [link, mark],
        [soft, mark],
        [onHoney, honey],
      ])
        expect(contrast(...pair)).toBeGreaterThanOrEqual(4.5)
    }
  }
  fc.assert(fc.property(fc.nat(0xffffff), legible), {
    numRuns: 500,
    examples: [[0], [0xffffff], [0xffff00], [0x777777]],
  })
})

test('the pages have the look, by relative links, and no SVG is served', async () => {
  const blog = await blogWith({
    logo: './brand/logo.svg',
    image: 'brand/logo.svg',
    accent: '#1F6FEB',
    footer: '© <Hive>',
    footerLinks: [{ title: 'Imprint', url: '/imprint/' }],
    hideFromMenu: ['tags', 'authors'],
  })
  const files = await exported(blog)
  const html = String(files['posts/alice/hello/index.html'])
  expect(html).toMatch(/<img class="logo" src="\.\.\/\.\.\/\.\.\/look\/[^>]* alt="Test blog"><\/a>/)
  expect(html).not.toContain('image/svg')
  expect(html).toContain('© &lt;Hive&gt;')
  expect(html).toContain('<a href="../../../imprint/">Imprint</a>')
  expect(/<nav.*?<\/nav>/s.exec(html)[0].match(/(?<=>)\w+(?=<)/g)).toEqual(['Archive', 'Search'])
  const pictures = Object.keys(files).filter((path) => path.startsWith('look/'))
  const formats = await Promise.all(
    pictures.map(async (path) => (await sharp(files[path]).metadata()).format),
  )
  expect(formats).toEqual(['png', 'webp', 'jpeg'])
  expect((await sharp(files['favicon.ico'].subarray(22)).metadata()).width).toBe(48)
  expect(Object.values(files).join()).not.toContain('alert(1)')

  expect((await blog.json('aggregate')).changed).toBe(false)
  blog.write('brand/logo.svg', svg(20))
  expect(String((await exported(blog))['index.html'])).toContain('alt="">Test blog</a>')
})

test('a font comes with its licence and the letters of the language, and the default loads nothing', async () => {
  const blog = await blogWith({})
  expect(Object.keys(await exported(blog)).filter((path) => path.startsWith('look/'))).toEqual([])
  for (const font of FONTS) {
    blog.configure({ font, lang: 'uk' })
    const files = await exported(blog)
    const faces = [
      ...String(files['authors/index.html']).matchAll(/font-display:swap;src:url\(\.\.\/(.*?)\)/g),
    ]
    expect(faces.map(([, path]) => String(files[path].subarray(0, 4)))).toEqual(Array(8).fill('wOF2'))
    expect(String(files[`look/${font}-licence.txt`])).toContain('Open Font License')
  }
})

test('a bad value is refused with its cause and its fix', async () => {
  const blog = await blogWith({})
  const [config, elsewhere] = [blog.read('blog.config.json'), new Folder()]
  blog.write('broken.png', 'no picture')
  elsewhere.write('private.svg', svg(20))
  symlinkSync(elsewhere.path('private.svg'), blog.path('linked.svg'))
  for (const [settings, words] of [
    [{ accent: 'red' }, '"accent" is not a colour written as #rrggbb'],
    [{ font: 'Arial' }, 'system, inter, nunito'],
    [{ hideFromMenu: ['about'] }, 'archive, authors, tags, search'],
    [{ logo: '../logo.png' }, "in the blog's folder, such as look/logo.png"],
    [{ icon: '.blog/keys/admin.key' }, '"icon" is not the path of a PNG'],
    [{ logo: 'gone.png' }, '"logo" is gone.png, and the blog\'s folder has no such file'],
    [{ image: 'broken.png' }, 'broken.png cannot be read as a picture'],
    [{ logo: 'linked.svg' }, 'Put a copy in its place'],
  ]) {
    blog.write('blog.config.json', config)
    blog.configure(settings)
    expect((await blog.run('aggregate')).stderr).toContain(words)
  }
})

test("a mirror and the admin's other machine get the look, and that follows a new logo, and keeps one of its own", async () => {
  const node = await FaultyNode.start()
  onTestFinished(() => node.close())
  const env = { ...node.env, BATCH_ID: A }
  const first = await blogWith({ logo: 'brand/logo.svg', accent: '#1f6feb' }, env)
  await first.json('aggregate')
  const mirror = await new Folder(env).serve('host', first.home)
  onTestFinished(() => mirror.stop())
  await soon(async () => {
    const logo = await raw(mirror, logoIn((await raw(mirror, '/')).text).slice(1))
    expect(logo.text).toMatch(/^RIFF/)
    expect((await raw(mirror, '/favicon.ico')).text).toContain('PNG')
  })

  const second = new Folder(env)
  await second.json('key', 'import', 'admin', first.path('.blog/keys/admin.key'))
  await second.json('pull', 'admin')
  expect(second.read('brand/logo.svg')).toBe(svg(100))
  expect((await second.json('aggregate')).changed).toBe(false)

  first.write('brand/logo.svg', svg(100, 'blue'))
  await first.json('aggregate')
  const blue = logoIn(await page(node.url, first.home))
  expect((await second.json('aggregate')).changed).toBe(false)
  expect(second.read('brand/logo.svg')).toBe(svg(100, 'blue'))

  second.remove('brand')
  await second.json('aggregate')
  expect(logoIn(await page(node.url, first.home))).toBe(blue)

  second.write('brand/logo.svg', svg(100, 'green'))
  first.write('brand/logo.svg', svg(100, 'pink'))
  await first.json('aggregate')
  expect((await second.json('aggregate')).stderr).toContain('brand/logo.svg differs from the published one')
  expect(second.read('brand/logo.svg')).toBe(svg(100, 'green'))
})

test('a preview shows the logo, and follows its file', async () => {
  const blog = await blogWith({ logo: 'brand/logo.svg' })
  const preview = await blog.serve('preview')
  onTestFinished(() => preview.stop())
  const front = async () => (await fetch(preview.url)).text()
  const first = logoIn(await front())
  expect((await fetch(new URL(first, preview.url))).headers.get('content-type')).toBe('image/webp')
  blog.write('brand/logo.svg', svg(20))
  await soon(async () => expect(await front()).toContain('alt="">Test blog</a>'))
})

test('a backup has the pictures, wherever in the folder they are', async () => {
  const env = { BLOG_KEY_PASSWORD: 'correct horse' }
  const blog = await blogWith({ logo: 'brand/logo.svg', icon: 'look/icon.svg' }, env)
  const [safe, restored] = [new Folder(), new Folder(env)]
  blog.write('look/icon.svg', svg(20))
  await blog.json('backup', safe.path('blog.waggle'))
  await restored.json('restore', safe.path('blog.waggle'))
  expect([restored.read('brand/logo.svg'), restored.read('look/icon.svg')]).toEqual([svg(100), svg(20)])
})

test.each([
  [
    'dark words beside a bright mark',
    '<circle cx="10" cy="10" r="10" fill="orange"/><path d="M30 0v20M50 0v20M70 0v20" stroke="#111" stroke-width="2"/>',
    100,
    'dark',
  ],
  ['a dark disc', '<circle cx="10" cy="10" r="10" fill="#111"/>', 20, 'dark'],
  ['white words', '<path d="M30 0v20M50 0v20" stroke="#fff" stroke-width="2"/>', 100, 'light'],
  [
    'a dark badge with white words',
    '<rect width="100" height="20" rx="9"/><path d="M20 10h60" stroke="#fff" stroke-width="5"/>',
    100,
    undefined,
  ],
])('the paper on which a logo of %s would vanish', async (_, shapes, width, paper) => {
  const drawing = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} 20">${shapes}</svg>`
  expect((await drawLogo(Buffer.from(drawing))).vanishesIn).toBe(paper)
})

test('links in the config may lack their scheme', async () => {
  const footerLinks = ['www.example.com', 'me@example.com', 'about.html'].map((url) => ({ title: 'To', url }))
  const html = String((await exported(await blogWith({ footerLinks })))['index.html'])
  expect(html.match(/[^"]+(?=">To<)/g)).toEqual([
    'https://www.example.com',
    'mailto:me@example.com',
    './about.html',
  ])
})

test('a layout.eta copied from the last release still makes the blog, and what it passes over is named', async () => {
  const blog = await blogWith({ logo: 'brand/logo.svg', image: 'brand/logo.svg', footer: 'Ours' })
  blog.write('templates/layout.eta', readFileSync(`${ROOT}/test/fixtures/layout-0.4.0.eta`))
  const { stderr } = await blog.json('aggregate')
  expect(stderr).toContain('layout.eta has no place for "logo", "icon", "footer", the "noindex" of posts')
  expect(stderr).toContain('"image" is not used yet')
  expect(String((await exported(blog))['posts/alice/hello/index.html'])).toMatch(
    /<style>:root.*<h1[^>]*>Hello/s,
  )
})
