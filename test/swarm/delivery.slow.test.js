import { once } from 'node:events'
import { afterEach, beforeEach, describe, expect, test } from 'vitest'
import { WebSocketServer } from 'ws'
import { Folder, page, slugsOf, titlesIn } from '../support/folder.js'
import { liveBlogOn } from '../support/prepared.js'
import { A, B, beeError, FaultyNode, jsonAnswer } from '../support/proxy.js'
import { randomBytes } from '../support/random.js'
import { siteIn } from '../support/site.js'

let node
beforeEach(async () => {
  node = await FaultyNode.start()
})
afterEach(() => node.close())

const liveBlog = () => liveBlogOn(node)

test('push keeps the address, sends every update but no old content, and records the node', async () => {
  const blog = await Folder.blog(['alice'])
  await blog.json('post', 'alice', 'Title', 'FIRST-VERSION')
  blog.write('content/alice/title.md', blog.read('content/alice/title.md').replace('FIRST', 'SECOND'))
  await blog.json('publish')
  await blog.json('aggregate')
  const rehearsed = await blog.json('push', '--bee', node.url, '--dry-run')
  expect(node.uploads).toEqual([])

  expect(await blog.json('push', '--bee', node.url)).toMatchObject({
    home: blog.home,
    uploaded: rehearsed.uploaded,
  })
  expect(node.uploads).toHaveLength(rehearsed.uploaded)
  expect(await page(node.url, blog.home, 'posts/alice/title/')).toContain('SECOND-VERSION')
  expect(node.uploads.some(({ body }) => body.includes('FIRST-VERSION'))).toBe(false)
  expect(node.uploads.filter(({ signed }) => signed)).toHaveLength(3 + 2 + 2)
  expect(JSON.parse(blog.read('blog.config.json'))).toMatchObject({ bee: node.url, batch: A })
  expect((await blog.json('push')).uploaded).toBe(0)
})

test('a dry run says what a publish then does, and does none of it', async () => {
  const blog = await liveBlog()
  blog.writePost('alice/a.md', { date: '2020-01-01' })
  const dry = await node.during(() => blog.json('publish', '--dry-run'))
  expect(dry.uploads).toEqual([])
  expect(dry.result.batch).toMatchObject({ id: A, slots: 64 })
  const real = await node.during(() => blog.json('publish'))
  expect([real.result.chunks, real.uploads.length]).toEqual([dry.result.chunks, dry.result.uploaded])
  expect(real.uploads.map(({ signed }) => signed).indexOf(true)).toBe(real.uploads.length - 1)
})

describe('commands at once in one folder', () => {
  const SPAWN = { spawn: true }

  test('both posts survive, and both aggregates succeed with one update', async () => {
    const blog = await liveBlog()
    const posts = await Promise.all(
      ['x', 'y', 'z'].map((body) => blog.json('post', 'alice', 'Same', body, SPAWN)),
    )
    expect(posts.map(({ feedIndex }) => feedIndex).sort()).toEqual([1, 2, 3])
    expect(slugsOf(await blog.json('read'), 'alice')).toEqual(['same', 'same-2', 'same-3'])
    const runs = await Promise.all([blog.json('aggregate', SPAWN), blog.json('aggregate', SPAWN)])
    expect(runs.map(({ changed }) => changed).sort()).toEqual([false, true])
    expect(titlesIn(await page(node.url, blog.home))).toHaveLength(3)
  })

  test('a killed process leaves no lock behind', async () => {
    const blog = await liveBlog()
    const run = blog.start(['post', 'alice', 'Killed', 'Text'])
    node.intercept = ({ method }) => (method === 'POST' && run.child.kill('SIGKILL') ? 'drop' : undefined)
    expect((await run.done).signal).toBe('SIGKILL')
    node.intercept = () => {}
    expect((await blog.json('post', 'alice', 'Next', 'Text')).stderr).not.toContain('Waiting')
    expect(slugsOf(await blog.json('read'), 'alice')).toEqual(['killed', 'next'])
  })
})

describe('an index is signed only after a definite "not found"', () => {
  test.each([
    [
      'a node with no peers',
      ({ path }) => (path.startsWith('/chunks/') ? beeError(500, 'read chunk failed') : undefined),
      /has no peers/,
    ],
    [
      'a proxy that answers 404 for everything',
      ({ path }) => (/^\/(chunks|feeds)\//.test(path) ? { status: 404, body: '<h1>404' } : undefined),
      /address of a Bee API/,
    ],
    [
      'a lookup that keeps failing',
      ({ path }) => (path.startsWith('/feeds/') ? beeError(503, 'Node is syncing') : undefined),
      /still starting/,
    ],
  ])('%s', async (_, intercept, message) => {
    const blog = await liveBlog()
    blog.remove('.blog/store')
    node.intercept = intercept
    const { result, uploads } = await node.during(() => blog.exits(1, 'post', 'alice', 'Title', 'Text'))
    expect(result.error).toMatch(message)
    expect(uploads).toEqual([])
  })

  test("a small network's 500 counts once /bytes agrees", async () => {
    node.intercept = async ({ path }, forward) => {
      if (path === '/peers') return jsonAnswer(200, { peers: [{ address: B, fullNode: true }] })
      const answer = await forward()
      return path.startsWith('/chunks/') && answer.status === 404
        ? beeError(500, 'read chunk failed')
        : answer
    }
    const blog = await Folder.blog(['alice'], { ...node.env, BATCH_ID: A })
    expect((await blog.json('post', 'alice', 'Title', 'Text')).feedIndex).toBe(1)
  })

  test('a feed that has lost update 0 is not started again', async () => {
    const blog = await liveBlog()
    const zero = node.uploads.filter(({ signed }) => signed)[2]
    await blog.json('post', 'alice', 'One', 'Text')
    await node.lose((upload) => upload === zero)
    blog.remove('.blog/store')
    expect((await blog.json('post', 'alice', 'Two', 'Text')).feedIndex).toBe(2)
    expect(await blog.json('check', '--repair')).toMatchObject({ lost: 1, repaired: 1 })
    expect(titlesIn(await page(node.url, blog.feeds.alice))).toEqual(['Two', 'One'])
  })
})

test.each([
  ['postage use', (blog) => blog.json('postage', 'use', 'bbbb', '--bee', node.url)],
  ['BATCH_ID alone', (blog) => blog.json('aggregate', { env: { BATCH_ID: B } })],
])('after a move by %s on an empty store, the blog is whole without the old batch', async (_, move) => {
  const blog = await liveBlog()
  blog.write('content/alice/big.zip', randomBytes(30_000))
  for (const title of ['One', 'Two']) {
    await blog.json('post', 'alice', title, '[file](big.zip)')
    await blog.json('aggregate')
  }
  const addresses = [blog.home, blog.index, blog.feeds.alice]
  const sites = () => Promise.all(addresses.map((address) => siteIn(node.behind.store, address)))
  const before = await sites()
  blog.remove('.blog/store')
  blog.env = node.env
  await move(blog)
  await node.lose(({ batch }) => batch === A)
  expect(await sites()).toEqual(before)
  expect(await blog.json('check', '--batch', B)).toMatchObject({ lost: 0 })
})

test.each([
  ['all of it is confirmed', (count) => count, 0],
  ['some never sync', (count) => count - 1, 700],
])('a large upload goes through /chunks/stream, and is sent again unless %s', async (_, synced, atLeast) => {
  const blog = await liveBlog()
  // A tag that has stopped is waited for in real time.
  blog.configure({ timeout: atLeast ? 3 : 3600 })
  let received = 0
  let previous
  const sockets = new WebSocketServer({ server: node.server })
  sockets.on('connection', (socket, { headers }) =>
    socket.on('message', async (body) => {
      const request = {
        method: 'POST',
        path: '/chunks',
        headers: { 'swarm-tag': headers['swarm-tag'] },
        body,
      }
      // One at a time, so that the stream is never silent for long.
      previous = Promise.resolve(previous).then(() => node.relay(request))
      await previous
      received++
      socket.send(Buffer.alloc(0))
    }),
  )
  const tag = () => ({
    uid: 7,
    address: '',
    startedAt: '2026-01-01T00:00:00Z',
    split: received,
    stored: 0,
    sent: 0,
    seen: 0,
    synced: Math.max(0, synced(received)),
  })
  node.intercept = ({ path }) => (path.startsWith('/tags') ? jsonAnswer(200, tag()) : undefined)
  blog.write('content/alice/big.zip', randomBytes(3_000_000))
  const { uploads } = await node.during(() => blog.json('post', 'alice', 'Big', '[file](big.zip)'))
  expect(received).toBeGreaterThan(700)
  expect(uploads.length).toBeGreaterThan(atLeast)
  expect(uploads.length).toBeLessThan(atLeast ? 900 : 4)
  expect(
    (await fetch(`${node.url}/bzz/${blog.feeds.alice}/posts/big/big.zip`).then((r) => r.arrayBuffer()))
      .byteLength,
  ).toBe(3_000_000)
  sockets.close()
  await once(sockets, 'close')
})
