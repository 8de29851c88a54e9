import { statSync } from 'node:fs'
import { Bee, EthAddress, Topic } from '@ethersphere/bee-js'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { Folder, MISSING, page, ShellFolder, slugsOf, titlesIn } from '../support/folder.js'
import { siteOf } from '../support/site.js'

describe('authors post, the admin aggregates, readers read', () => {
  let blog
  let server
  beforeAll(async () => {
    blog = await ShellFolder.blog(['alice', 'bob'])
    server = await blog.serve()
    await blog.json('post', 'alice', 'First', 'Words', 'as', '**arguments**', '--tags', 'one, two')
    await blog.json('post', 'bob', 'Second', { input: 'Piped *in*.' })
    blog.write('notes.md', '---\nsummary: From a file\n---\nFile body')
    await blog.json('post', 'alice', '<script>alert(1)</script>', '--file', 'notes.md')
    // The aggregator has only Swarm to go by.
    blog.remove('content')
    await blog.json('aggregate')
  })
  afterAll(() => server.stop())

  test('the running server shows the homepage, newest first, with titles as text', async () => {
    const response = await fetch(server.url)
    expect(response.url).toBe(`${server.url}/bzz/${blog.home}/`)
    const html = await response.text()
    expect(titlesIn(html)).toEqual(['&lt;script&gt;alert(1)&lt;/script&gt;', 'Second', 'First'])
    expect(html).toContain('From a file')
  })

  test("posts are on the homepage and on their author's own site", async () => {
    expect(await page(server.url, blog.home, 'posts/alice/first/')).toContain(
      'Words as <strong>arguments</strong>',
    )
    expect(await page(server.url, blog.feeds.bob, 'posts/second/')).toContain('Piped <em>in</em>.')
    expect(await page(server.url, blog.feeds.bob, 'posts/second/index.md')).toMatch(/^---\ntitle: Second\n/)
    expect(titlesIn(await page(server.url, blog.home, 'authors/bob/'))).toEqual(['Second'])
    expect(titlesIn(await page(server.url, blog.home, 'tags/two/'))).toEqual(['First'])
  })

  test('with nothing new, nothing is written', async () => {
    const size = () => statSync(blog.path('.blog/store/chunks.dat')).size
    const before = size()
    expect(await blog.json('aggregate')).toMatchObject({
      changed: false,
      chunks: 0,
      feedIndex: 1,
      authors: [
        { handle: 'alice', state: 'ok', posts: 2 },
        { handle: 'bob', state: 'ok', posts: 1 },
      ],
    })
    expect(size()).toBe(before)
  })

  test.each(['home', 'index'])(
    'a stranger reads it from the %s address, and no file is left behind',
    async (which) => {
      const stranger = new ShellFolder({ BEE_URL: server.url })
      const result = await stranger.json('read', blog[which])
      expect(slugsOf(result, 'alice')).toEqual(['first', 'script-alert-1-script'])
      expect(result.authors[0].posts[1]).toMatchObject({
        title: 'First',
        tags: ['one', 'two'],
        date: expect.stringMatching(/Z$/),
      })
      expect(stranger.files('')).toEqual({})
    },
  )

  test("plain bee-js, used as in Swarm's guide, reads authors.json and reaches every feed", async () => {
    const bee = new Bee(server.url)
    const { reference } = await bee
      .makeFeedReader(Topic.fromString('blog-index'), new EthAddress(blog.owner))
      .downloadReference()
    const authors = JSON.parse((await bee.downloadFile(reference)).data.toUtf8())
    expect(authors.map(({ name }) => name)).toEqual(['Alice', 'Bob'])
    for (const { topic, owner, feedManifest, name } of authors) {
      const { feedIndex } = await bee
        .makeFeedReader(Topic.fromString(topic), new EthAddress(owner))
        .download()
      expect(feedIndex.toBigInt()).toBeGreaterThan(0n)
      expect((await bee.createFeedManifest(server.batch, Topic.fromString(topic), owner)).toHex()).toBe(
        feedManifest,
      )
      expect((await bee.downloadFile(feedManifest)).data.toUtf8()).toContain(name)
    }
    const home = await bee
      .makeFeedReader(Topic.fromString('blog-home'), new EthAddress(blog.owner))
      .downloadReference()
    expect(home.feedIndex.toBigInt()).toBe(1n)
  })

  test('another folder uses the server as its node, and goes on after losing its store', async () => {
    const other = await Folder.blog(['dora'], { BEE_URL: server.url })
    const { url } = await other.json('post', 'dora', 'Remote', 'Hello')
    expect(await (await fetch(url)).text()).toContain('<p>Hello</p>')
    await other.json('aggregate')
    other.remove('.blog/store')
    expect(await other.json('aggregate')).toMatchObject({ changed: false, uploaded: 0 })
    other.remove('.blog/store')
    expect(await other.json('post', 'dora', 'Again', 'More')).toMatchObject({ feedIndex: 2 })
    other.remove('.blog/store')
    expect(await other.json('aggregate')).toMatchObject({ changed: true, feedIndex: 2 })
    expect(titlesIn(await page(server.url, other.home))).toEqual(['Again', 'Remote'])
  })
})

describe('blog post', () => {
  let blog
  beforeAll(async () => {
    blog = await ShellFolder.blog(['alice'])
  })

  test('a repeated title gets a new slug, even when the first file is gone', async () => {
    const slugs = []
    for (const body of ['one', 'one']) slugs.push((await blog.json('post', 'alice', 'Same', body)).slug)
    blog.remove('content/alice/same.md')
    slugs.push((await blog.json('post', 'alice', 'Same', 'three')).slug)
    expect(slugs).toEqual(['same', 'same-2', 'same-3'])
    expect((await siteOf(blog, blog.feeds.alice))['posts/same/index.html']).toContain('<p>one</p>')
  })

  test('with no body it publishes the existing file of that title, and nothing else', async () => {
    blog.writePost('alice/my-trip.md', { title: 'A long journey' }, 'Written by hand.')
    blog.writePost('alice/other.md', { title: 'Not yet' })
    expect((await blog.json('post', 'alice', 'A long journey')).slug).toBe('my-trip')
    const site = await siteOf(blog, blog.feeds.alice)
    expect(site['posts/my-trip/index.html']).toContain('Written by hand.')
    expect(site['posts/other/index.html']).toBeUndefined()
  })

  test('with no body and no file it publishes the title alone, although its input is never closed', async () => {
    expect(await blog.json('post', 'alice', 'Only a title', { input: null })).toMatchObject({
      slug: 'only-a-title',
    })
  })

  test('drafts, future posts and files that no post mentions never reach the store', async () => {
    expect(await blog.json('post', 'alice', 'Secret', 'DRAFT-MARK', '--draft')).toMatchObject({
      chunks: 0,
      feedIndex: null,
    })
    blog.writePost('alice/later.md', { date: '2999-01-01' }, 'FUTURE-MARK')
    blog.writePost('alice/bundle/index.md', { title: 'Bundle' }, '[notes](used.txt)')
    blog.write('content/alice/bundle/used.txt', 'USED-MARK')
    blog.write('content/alice/bundle/private.txt', 'PRIVATE-MARK')
    await blog.json('publish')
    const stored = blog.read('.blog/store/chunks.dat')
    expect(stored.match(/[A-Z]+-MARK/g)).toEqual(['USED-MARK'])
    expect(stored).not.toContain(blog.read('.blog/keys/alice.key').trim())
  })
})

test('nothing is unpublished by accident', async () => {
  const blog = await Folder.blog(['alice'])
  const server = await blog.serve()
  for (const slug of ['a', 'b', 'c']) blog.writePost(`alice/${slug}.md`, { title: slug })
  await blog.json('publish')
  blog.remove('content/alice/a.md')
  const reported = await blog.json('publish')
  expect(reported.chunks).toBe(0)
  expect(reported.stderr).toContain('content/alice/a.md is missing')
  expect(slugsOf(await blog.json('read'), 'alice')).toEqual(['a', 'b', 'c'])

  await blog.json('unpublish', 'alice', 'b')
  await blog.json('publish', '--prune')
  await blog.json('aggregate')
  expect(slugsOf(await blog.json('read'), 'alice')).toEqual(['c'])
  expect(await page(server.url, blog.home, 'posts/alice/b/')).toContain(MISSING)
  expect(blog.read('content/alice/b.md')).toContain('draft: true')

  await blog.json('author', 'remove', 'alice')
  await blog.json('aggregate')
  expect((await blog.json('author', 'list')).authors).toEqual([])
  expect(await page(server.url, blog.home, 'posts/alice/c/')).toContain(MISSING)
  await server.stop()
})
