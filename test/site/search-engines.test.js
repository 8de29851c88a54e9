// Canonical addresses, noindex, robots.txt and structured data.
import { beforeAll, expect, test } from 'vitest'
import { indexingOf } from '../../dist/post/source/indexing.js'
import { Folder } from '../support/folder.js'
import { siteOf } from '../support/site.js'

const FIRST = 'https://first.example/original/'
const TITLE = '</script><!-- "x"'

test.each([
  ...[
    'canonical',
    'canonical_url',
    'canonicalURL',
    'canonicalUrl',
    'originalArticleURL',
    'metadata:\n  canonical',
    'seo:\n  canonical',
  ].map((key) => [`${key}: ${FIRST}`, { canonical: FIRST }]),
  ...[
    'noindex: true',
    'noIndex: yes',
    'robotsNoIndex: true',
    'robots: noindex, nofollow',
    'robots: [nofollow, noindex]',
    'robots: none',
    'robots:\n  index: false',
    'params:\n  noindex: true',
    'params:\n  seo:\n    noindex: true',
    'metadata:\n  robots:\n    index: false',
    'robots: false',
    'head:\n  - tag: meta\n    attrs: {name: robots, content: noindex}',
  ].map((matter) => [matter, { noindex: true }]),
  ['sitemap: false', { unmapped: true }],
  ['sitemap:\n  disable: true', { unmapped: true }],
  ['canonical: javascript:alert(1)', { unusable: 'javascript:alert(1)' }],
  ['canonical: /relative/', { unusable: '/relative/' }],
  ['canonical_url: false', {}],
  ['canonical_url:', {}],
  ['noindex: false', {}],
  ['robots: index, max-image-preview:none', {}],
  ['robots: [', {}],
])('%j asks for %j', (matter, asked) => {
  expect(indexingOf(`---\n${matter}\n---\nText`)).toEqual(asked)
})

let blog
let site
async function build() {
  await blog.json('publish')
  await blog.json('aggregate')
  site = await siteOf(blog, blog.home)
}
const write = (slug, fields) => blog.writePost(`a/${slug}.md`, { title: slug, date: '2024-01-02', ...fields })
const mapped = () => site['sitemap.xml'].match(/(?<=posts\/a\/)\w+/g)
beforeAll(async () => {
  blog = await Folder.blog(['a'])
  blog.configure({ url: 'https://blog.example/' })
  write('one', { canonical_url: FIRST })
  write('two', { noindex: true })
  write('three', { title: `'${TITLE}'`, with: '[Guest]', canonical: 'https://blog.example/posts/a/three' })
  await build()
})

test('robots.txt names the sitemap', () => {
  expect(site['robots.txt']).toBe('User-agent: *\nAllow: /\n\nSitemap: https://blog.example/sitemap.xml\n')
})

test('no title breaks out of the structured data', () => {
  const [, json] = /ld\+json">([^<]*)<\/script>\n/.exec(site['posts/a/three/index.html'])
  expect(JSON.parse(json)).toMatchObject({
    '@type': 'BlogPosting',
    headline: TITLE,
    datePublished: '2024-01-02T00:00:00Z',
    author: [{ '@type': 'Person' }, { name: 'Guest' }],
  })
})

test('the head and the sitemap follow what a post asks for', async () => {
  const NOINDEX = '<meta name="robots" content="noindex">'
  expect(site['posts/a/one/index.html']).toContain(`<link rel="canonical" href="${FIRST}">`)
  expect(site['posts/a/two/index.html']).toContain(NOINDEX)
  expect((await siteOf(blog, blog.feeds.a))['posts/two/index.html']).toContain(NOINDEX)
  expect(mapped()).toEqual(['three'])
  write('two')
  write('three', { robots: 'noindex' })
  await build()
  expect(site['posts/a/two/index.html']).not.toContain(NOINDEX)
  expect(mapped()).toEqual(['two'])
})

test('an import keeps both', async () => {
  blog.write(
    'old/moved.md',
    `---\ntitle: Moved\ndate: 2020-01-02\ncanonicalURL: ${FIRST}\nrobots: noindex\n---\nText`,
  )
  await blog.json('import', 'old', '--author', 'a')
  await build()
  expect(site['posts/a/moved/index.md']).toMatch(/canonical: "?https:\/\/first.*\nnoindex: true/)
})

test('a canonical address that cannot be used is named, with its line', async () => {
  blog.write('content/a/bare.md', '---\ntitle: Bare\ncanonical: first.example/bare\n---\nText')
  expect((await blog.run('publish')).stderr).toContain(
    'content/a/bare.md:3: the canonical address "first.example/bare" is not a whole web address',
  )
})

test("an import keeps Ghost's canonical address", async () => {
  const posts = [
    { id: '1', title: 'Haunted', slug: 'haunted', status: 'published', published_at: '2020-01-02T00:00:00Z' },
  ].map((post) => ({ ...post, html: '<p>Text</p>', canonical_url: FIRST }))
  blog.write('ghost.json', JSON.stringify({ db: [{ meta: { version: '5.0.0' }, data: { posts } }] }))
  await blog.json('import', 'ghost.json', '--author', 'a')
  await build()
  expect(site['posts/a/haunted/index.html']).toContain(`<link rel="canonical" href="${FIRST}">`)
})
