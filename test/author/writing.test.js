import { readFileSync, renameSync, symlinkSync } from 'node:fs'
import { SaxesParser } from 'saxes'
import sharp from 'sharp'
import { beforeAll, describe, expect, test } from 'vitest'
import { withoutLocation } from '../../dist/post/location.js'
import { Folder, ShellFolder, slugsOf } from '../support/folder.js'
import { picture, richBlog } from '../support/rich-blog.js'
import { siteOf } from '../support/site.js'

const wellFormed = (xml) => new SaxesParser({ xmlns: true }).write(xml).close()

async function homepage(blog, ...flags) {
  await blog.json('publish', ...flags)
  await blog.json('aggregate')
  return siteOf(blog, blog.home)
}

describe('a post with everything', () => {
  let site
  beforeAll(async () => {
    const blog = await richBlog()
    blog.configure({ url: 'https://blog.example/sub' })
    blog.writePost(
      'bob/control.md',
      { title: '"Bell \\a & <more>"', date: '2026-12-10' },
      'Text \x01\x0b with a note[^1] ]]>\n\n[^1]: Note',
    )
    site = await homepage(blog)
  })

  test.each([
    ['strikethrough', '<del>a deletion</del>'],
    ['a footnote', /<sup><a href="#(fn-\w+-1)"[\s\S]*<li id="\1">/],
    ['an alert', 'class="markdown-alert markdown-alert-caution"'],
    ['heading levels that never skip', /<h2 id="starts-at-level-one">[\s\S]*<h3 id="skips-levels">/],
    ['a table of contents', /aria-label="Contents"[\s\S]*href="#code-and-maths"/],
    ['highlighted code', '<span class="hljs-keyword">export</span>'],
    ['maths', /<math display="block"[\s\S]*<mfrac>/],
    ['prices that are not maths', 'It costs $5 or $10.'],
    [
      'links to Markdown files',
      /href="..\/..\/..\/posts\/alice\/who-holds-the-keys\/#main"[\s\S]*href="..\/..\/..\/posts\/bob\/how-blogs-die\/"/,
    ],
    ['a cover in several sizes', /width="2000" height="800" srcset=".\/cover.jpg.480.webp 480w, .*1600w"/],
    [
      'a lazy image with an odd name',
      'src="./caf%C3%A9%E2%80%94%E5%9B%B3%20%231.png" alt="An odd name" loading="lazy" width="600" height="120"',
    ],
    ['a remote image as a link', '<a href="https://third-party.example/pixel.png">Remote</a>'],
    ['a canonical link', '<link rel="canonical" href="https://blog.example/sub/posts/alice/everything/">'],
    ['an Open Graph image', '"og:image" content="https://blog.example/sub/posts/alice/everything/cover.jpg"'],
  ])('has %s', (_, expected) => {
    expect(site['posts/alice/everything/index.html']).toMatch(expected)
  })

  test('bold works next to Japanese punctuation, and C, C++ and C# have three pages', () => {
    expect(site['posts/carol/こんにちは/index.html']).toContain('働き蜂は<strong>「8の字ダンス」</strong>で')
    expect(Object.keys(site).filter((path) => /^tags\/c.*html$/.test(path))).toHaveLength(3)
  })

  test('two posts with [^1] share no id', () => {
    const ids = ['alice/everything', 'bob/control'].flatMap((post) =>
      site[`posts/${post}/index.html`].match(/id="fn-[^"]*"/g),
    )
    expect(new Set(ids).size).toBe(6)
  })

  test('feeds and the sitemap are well-formed, with absolute links', () => {
    for (const path of ['feed.xml', 'authors/bob/feed.xml', 'sitemap.xml']) {
      wellFormed(site[path])
      expect(site[path]).toContain('https://blog.example/sub/posts/bob/control/')
      expect(site[path]).not.toMatch(/href="(?!https:)/)
    }
    expect(site['authors/bob/feed.xml']).not.toContain('/posts/alice/')
  })
})

describe('photos lose their location', () => {
  const exif = {
    IFD0: { Make: 'Camera' },
    IFD3: { GPSLatitudeRef: 'N', GPSLatitude: '51/1 30/1 3230/100', GPSMapDatum: 'SECRET-PLACE' },
  }
  const xmp =
    '<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"><rdf:Description xmlns:exif="http://ns.adobe.com/exif/1.0/" exif:GPSLatitude="SECRET-PLACE"/></rdf:RDF></x:xmpmeta>'
  const photo = (format) =>
    picture(1200, 600)
      .withMetadata({ orientation: 6 })
      .withExifMerge(exif)
      .withXmp(xmp)
      .toFormat(format)
      .toBuffer()
  const metadataOf = async (bytes) => {
    const { exif = '', xmp = '' } = await sharp(bytes).metadata()
    return `${exif} ${xmp}`
  }

  test.each(['jpeg', 'png', 'webp', 'avif'])('a %s keeps its pixels', async (format) => {
    const original = await photo(format)
    const cleaned = withoutLocation(original)
    expect((await metadataOf(original)).match(/SECRET-PLACE/g)).toHaveLength(2)
    expect((await metadataOf(cleaned)) + cleaned).not.toContain('SECRET-PLACE')
    expect(
      (await sharp(cleaned).rotate().raw().toBuffer()).equals(
        await sharp(original).rotate().raw().toBuffer(),
      ),
    ).toBe(true)
    expect((await sharp(cleaned).metadata()).autoOrient).toEqual({ width: 600, height: 1200 })
    expect(withoutLocation(cleaned).equals(cleaned)).toBe(true)
  })

  test('nothing stored has it, whatever the file is called, and the file on disk is left alone', async () => {
    const blog = await Folder.blog(['alice'])
    const original = await photo('jpeg')
    for (const name of ['photo.JPG', 'photo.dat']) blog.write(`content/alice/${name}`, original)
    await blog.json('post', 'alice', 'Photo', '![A photo](photo.JPG) [again](photo.dat)')
    expect(blog.read('.blog/store/chunks.dat')).not.toContain('SECRET-PLACE')
    expect((await siteOf(blog, blog.feeds.alice))['posts/photo/index.html']).toContain(
      'width="600" height="1200"',
    )
    expect(readFileSync(blog.path('content/alice/photo.JPG')).equals(original)).toBe(true)
  })
})

test('nothing outside content/ is published through a link or a symlink, and each is reported with its line', async () => {
  const [blog, outside] = [await Folder.blog(['alice']), new Folder()]
  outside.write('secret.txt', 'OUTSIDE-MARK')
  outside.write('post.md', 'OUTSIDE-MARK')
  blog.write('.env', 'X=OUTSIDE-MARK')
  blog.writePost('alice/draft.md', { draft: true }, 'OUTSIDE-MARK')
  symlinkSync(outside.path('secret.txt'), blog.path('content/alice/file.txt'))
  symlinkSync(outside.dir, blog.path('content/alice/folder'))
  symlinkSync(blog.path('.blog/keys/alice.key'), blog.path('content/alice/key.txt'))
  symlinkSync(outside.path('post.md'), blog.path('content/alice/linked.md'))
  const links = [
    'file.txt',
    'folder/secret.txt',
    'key.txt',
    '../../.env',
    '..%2F..%2F.env',
    'draft.md',
    'nothing.md',
    `file://${outside.path('secret.txt')}`,
  ]
  blog.write(
    'content/alice/post.md',
    [...links.map((link) => `[x](${link})`), `![x](${outside.path('post.md')})`].join('\n'),
  )
  const { stderr, problems } = await blog.exits(3, 'publish')
  expect(
    [...stderr.matchAll(/warning: content\/alice\/post.md:(\d+)/g)].map((match) => Number(match[1])),
  ).toEqual([1, 2, 3, 4, 5, 6, 7, 8, 9])
  expect(problems).toEqual([expect.stringContaining('linked.md: this is a link to a file outside')])
  expect(blog.read('.blog/store/chunks.dat')).not.toMatch(
    new RegExp(`OUTSIDE-MARK|${blog.read('.blog/keys/alice.key').trim()}`),
  )
})

test("one bad file stops that post only, its published version stays, and the machine's zone plays no part", async () => {
  const blog = await ShellFolder.blog(['alice'], { TZ: 'Pacific/Kiritimati' })
  blog.configure({ timezone: 'UTC' })
  blog.writePost('alice/a.md', { date: '2020-02-19' }, 'Good version')
  blog.write('content/alice/undated.MARKDOWN', 'No front matter')
  await blog.json('publish')
  const dates = async () =>
    Object.fromEntries((await blog.json('read')).authors[0].posts.map(({ slug, date }) => [slug, date]))
  const before = await dates()
  blog.writePost('alice/a.md', { date: '03/04/2025' }, 'Bad version')
  blog.writePost('alice/b.md', { slug: 'undated' })
  blog.write('content/alice/undated.MARKDOWN', 'Edited')
  expect((await blog.exits(3, 'publish', '--prune')).problems).toEqual([
    expect.stringContaining('a.md:2:'),
    expect.stringContaining('b.md: content/alice/undated.MARKDOWN has the slug'),
  ])
  expect(await dates()).toEqual({ ...before, a: '2020-02-19T00:00:00.000Z' })
  const site = await siteOf(blog, blog.feeds.alice)
  expect(site['posts/a/index.html']).toMatch(/19 February 2020[\s\S]*Good version/)
  expect(site['posts/undated/index.html']).toContain('Edited')
})

test("a renamed post's old addresses lead to it and its feed id stays, until it is removed", async () => {
  const blog = await Folder.blog(['alice'])
  blog.writePost('alice/first.md', { title: 'Post', aliases: '[/2019/old.html]' })
  blog.writePost('alice/other.md', { date: '2020-01-01' }, '[link](third.md)')
  const idIn = (site) => /<entry.*\n<id>(.*)</.exec(site['feed.xml'])[1]
  const id = idIn(await homepage(blog))
  renameSync(blog.path('content/alice/first.md'), blog.path('content/alice/third.md'))
  await blog.json('publish')
  blog.writePost('alice/third.md', { title: 'Post', slug: 'last', aliases: '[/2019/old.html]' })
  blog.configure({ rootAliases: ['alice'] })
  const renamed = await homepage(blog)
  const old = ['posts/alice/first/index.html', 'posts/alice/third/index.html', '2019/old.html']
  for (const path of old) expect(renamed[path]).toMatch(/url=[./]+posts\/alice\/last\/"/)
  expect(renamed['posts/alice/other/index.html']).toContain('posts/alice/last/">link')
  expect([idIn(renamed), slugsOf(await blog.json('read'), 'alice')]).toEqual([id, ['last', 'other']])

  await blog.json('export', 'public')
  await blog.json('unpublish', 'alice', 'last')
  expect(
    Object.keys(await homepage(blog)).filter((path) => /first|third|last|2019|aliases/.test(path)),
  ).toEqual([])
  expect((await blog.json('export', 'public')).posts).toBe(1)
  expect(
    ['2019', 'posts/alice/first', 'posts/alice/last', 'posts/alice/other'].map((path) =>
      blog.has(`public/${path}`),
    ),
  ).toEqual([false, false, false, true])
})

test('any template can be replaced, and an error names the template and the line', async () => {
  const blog = await Folder.blog(['alice'])
  await blog.json('post', 'alice', 'Title', 'Text')
  blog.write('templates/post.eta', '<%~ include("mine") %>')
  blog.write('templates/mine.eta', '\ufeffMine: <%= it.post.title %>')
  expect((await homepage(blog))['posts/alice/title/index.html']).toBe('Mine: Title')
  for (const [source, message] of [
    ['one\ntwo\n<%= it.post.no.such %>', /templates\/mine.eta:3: Cannot read/],
    ['one\n<%= it.post.title', /templates\/mine.eta:2: unclosed tag/],
    ['<%= 1 %>\n<% if ( { %>\n<% } %>', /templates\/mine.eta:[23]: Unexpected/],
    ['\n<%~ include("absent") %>', /templates\/mine.eta:2: there is no template "absent.eta"/],
  ]) {
    blog.write('templates/mine.eta', source)
    expect((await blog.exits(1, 'aggregate')).error).toMatch(message)
  }
})

test("a theme's copy of the search script for an earlier index gives way to the built-in one", async () => {
  const blog = await Folder.blog(['alice'])
  blog.write('templates/search.js', 'decodeCell(column, found)')
  expect((await blog.json('aggregate')).stderr).toMatch(/templates\/search.js was written for an earlier/)
  expect((await homepage(blog))['search/index.html']).toContain('recent.bin')
  blog.write('templates/search.js', '// Mine')
  expect((await homepage(blog))['search/index.html']).toContain('// Mine')
})

test('a post that opens with a list is summed up by it, not by a paragraph far below', async () => {
  const blog = await Folder.blog(['alice'])
  await blog.json('post', 'alice', 'Release', '## Changes\n\n- Faster\n- *Smaller*\n\nChecksums follow.')
  expect((await homepage(blog))['index.html']).toContain('>Faster · Smaller<')
})
