// Swarm's gateway serves a file as HTML for its name or its first bytes.
import { afterEach, beforeEach, expect, test } from 'vitest'
import { sniffingGateway } from '../support/browser.js'
import { Folder } from '../support/folder.js'
import { Forger } from '../support/forger.js'
import { A, FaultyNode } from '../support/proxy.js'
import { siteIn } from '../support/site.js'

const PAGE = '<!DOCTYPE html><script>alert(1)</script>'
const FILES = {
  'demo.html': '<p>Demo',
  'a.HTM.txt': 'Text',
  'notes.txt': `\uFEFF ${PAGE}`,
  'a.png': PAGE,
  'long.zip': PAGE.padEnd(9000),
}

let node
let gateway
let blog
beforeEach(async () => {
  node = await FaultyNode.start()
  gateway = await sniffingGateway(node.url)
  blog = await Folder.blog(['alice'], { ...node.env, BATCH_ID: A })
})
afterEach(() => Promise.all([gateway.close(), node.close()]))

/** The files of a site that the gateway serves as HTML, less its own pages. */
async function passingForPages(address) {
  const found = []
  for (const path of Object.keys(await siteIn(node.behind.store, address))) {
    const { headers } = await fetch(`${gateway.origin}/bzz/${address}/${path}`)
    if (headers.get('content-type').includes('html') && !/(?:^|\/)(?:index|404)\.html$/.test(path))
      found.push(path)
  }
  return found
}

test("no file of an author's passes for a page, and each is pulled as it was", async () => {
  for (const [name, text] of Object.entries(FILES)) blog.write(`content/alice/${name}`, text)
  const links = Object.keys(FILES).map((name) => `[file](${name})`)
  blog.writePost('alice/a.md', { title: PAGE, feed: true }, links.join(' '))
  blog.write('content/alice/b.md', `${PAGE}\n\nText`)
  blog.writePost('alice/_profile.md', { name: PAGE })
  await blog.json('publish')
  await blog.json('aggregate')
  const { feedManifest } = await blog.json('history', 'alice/posts/a')
  const asset = await blog.json('asset', 'set', 'alice', 'demo', 'content/alice/notes.txt')
  for (const address of [blog.home, blog.index, blog.feeds.alice, feedManifest])
    expect(await passingForPages(address)).toEqual([])
  expect((await fetch(`${gateway.origin}/bzz/${asset.feedManifest}/`)).headers.get('content-type')).toContain(
    'plain',
  )

  const written = blog.files('content/alice')
  blog.remove('content')
  await blog.json('pull', 'alice')
  expect(blog.files('content/alice')).toEqual(written)
  expect((await blog.json('publish')).authors[0].changed).toBe(false)
})

test('the aggregator sees to it for an author who does not', async () => {
  const forger = Forger.inFolder({ url: node.url, batch: A }, blog, 'alice')
  const attached = (name, text) => ({ name, path: name, ref: forger.file(text) })
  const files = Object.entries(FILES).map((file) => attached(...file))
  const author = { name: 'Alice', avatar: attached('me.png', PAGE) }
  await forger.publish([forger.entry('a', PAGE, { title: PAGE, files })], { author })
  expect((await blog.json('aggregate')).authors).toEqual([{ handle: 'alice', state: 'ok', posts: 1 }])
  expect(await passingForPages(blog.home)).toEqual([])
  expect((await siteIn(node.behind.store, blog.home))['posts/alice/a/long.zip'].trimStart()).toBe(
    FILES['long.zip'],
  )
})

test.each([
  [{}, []],
  [
    { gateway: 'https://gateway.example/' },
    [/^https:\/\/gateway.example\/bzz\/\w{64}\/$/, /\/posts\/alice\/a\/$/],
  ],
])('with %j and no url, the sitemap has only web addresses', async (settings, patterns) => {
  blog.configure(settings)
  await blog.json('post', 'alice', 'A', 'Text')
  await blog.json('aggregate')
  const sitemap = (await siteIn(node.behind.store, blog.home))['sitemap.xml']
  expect([...sitemap.matchAll(/<loc>(.*?)</g)].map(([, url]) => url)).toEqual(
    patterns.map((p) => expect.stringMatching(p)),
  )
})
