// Counts of chunks and requests. Time and memory are in bench/.
import { cpSync } from 'node:fs'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'
import { meter } from '../../bench/network.js'
import { dateAt, makePost, postText, slugOf, writePosts } from '../../bench/posts.js'
import { Folder } from '../support/folder.js'
import { FaultyNode } from '../support/proxy.js'
import { siteOf } from '../support/site.js'

const COUNT = 1000
let blog
let server

async function blogOf(count) {
  const folder = await Folder.blog(['alice'])
  folder.configure({ url: 'https://blog.example/' })
  writePosts(folder.path('content/alice'), count)
  await costOf(folder)
  return folder
}

const costOf = async (folder) => ({
  author: (await folder.json('publish')).chunks,
  home: (await folder.json('aggregate')).chunks,
})

const add = (folder, seed, fraction) =>
  folder.write(`content/alice/${slugOf(seed)}.md`, postText(makePost(seed), dateAt(fraction)))

/** Its clock stands still, since what a node has said of itself is asked again after some seconds. */
function runnerFor(folder, url) {
  const [runner, now] = [new Folder({ BEE_URL: url }), Date.now()]
  runner.clock.now = () => now
  for (const name of ['blog.config.json', '.blog/keys/admin.key'])
    cpSync(folder.path(name), runner.path(name))
  return runner
}

const aggregateOnRunner = (folder, url) => runnerFor(folder, url).json('aggregate')

beforeAll(async () => {
  blog = await blogOf(COUNT)
  server = await blog.serve()
})
afterAll(() => server?.stop())

test('a new post costs about as many chunks on a blog five times the size', async () => {
  const costs = []
  for (const folder of [await blogOf(COUNT / 5), blog]) {
    add(folder, 1e6, 1.01)
    await costOf(folder)
    add(folder, 1e6 + 1, 1.011)
    costs.push(await costOf(folder))
  }
  const [small, large] = costs
  expect(large.author).toBeLessThanOrEqual(Math.min(150, small.author * 1.3))
  expect(large.home).toBeLessThanOrEqual(Math.min(300, small.home * 1.3))
})

test.each([
  [
    'an edit',
    () =>
      blog.write(`content/alice/${slugOf(700)}.md`, `${blog.read(`content/alice/${slugOf(700)}.md`)}More.\n`),
  ],
  ['a back-dated post', () => add(blog, 2e6, 0.55)],
  ['a removal', () => blog.json('unpublish', 'alice', slugOf(300))],
])('%s leaves the rest of the archive alone', async (_, change) => {
  const before = await siteOf(blog, blog.home)
  await change()
  expect((await costOf(blog)).author).toBeLessThanOrEqual(150)
  const after = await siteOf(blog, blog.home)
  const changed = Object.keys({ ...before, ...after }).filter(
    (path) => before[path] !== after[path] && path.endsWith('.html'),
  )
  expect(changed.length).toBeGreaterThan(0)
  expect(changed.length).toBeLessThanOrEqual(16)
  expect(after['sitemap.xml'].match(/sitemap-[^<]+/g)).toEqual(
    Object.keys(after).filter((path) => path.startsWith('sitemap-')),
  )
})

test('with no local store, aggregating one new post takes at most 500 requests', async () => {
  // The blog was made without a batch, so it is stamped once first.
  await aggregateOnRunner(blog, server.url)
  add(blog, 3e6, 1.012)
  await blog.json('publish')
  const node = await meter(server.url)
  const { changed } = await aggregateOnRunner(blog, node.url).finally(node.close)
  expect(changed).toBe(true)
  expect(node.counts.requests).toBeLessThanOrEqual(500)
  expect(node.counts.uploads).toBeLessThanOrEqual(300)
})

test('with no local store and nothing new, an author costs under three requests', async () => {
  const folder = await Folder.blog(['a', 'b'])
  const own = await folder.serve()
  const requests = async () => {
    await aggregateOnRunner(folder, own.url)
    const node = await meter(own.url)
    await aggregateOnRunner(folder, node.url).finally(node.close)
    expect(node.counts.uploads).toBe(0)
    return node.counts.requests
  }
  const before = await requests()
  for (const handle of 'cdefghij') await folder.json('author', 'add', handle)
  const after = await requests().finally(() => own.stop())
  expect((after - before) / 8).toBeLessThan(3)
})

test('a node that is slow to give its first answer is asked no more than a quick one', async () => {
  const node = await FaultyNode.start()
  onTestFinished(() => node.close())
  const folder = await Folder.blog([...'abc'], node.env)
  await folder.json('aggregate')
  async function requestsAfter(waitMs) {
    const runner = runnerFor(folder, node.url)
    node.intercept = ({ path }) => {
      if (!/^\/(?:feeds|chunks)/.test(path)) return
      runner.clock.expire(waitMs)
      node.intercept = () => {}
    }
    return (await node.during(() => runner.json('aggregate'))).requests.length
  }
  await requestsAfter(0)
  expect(await requestsAfter(1000)).toBe(await requestsAfter(0))
})
