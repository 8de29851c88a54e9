// Light nodes, slow misses and lost peers, on a clock that skips the waits.
import { cpSync } from 'node:fs'
import { afterEach, beforeAll, beforeEach, describe, expect, test } from 'vitest'
import { Folder, page, slugsOf, titlesIn } from '../support/folder.js'
import { A, B, beeError } from '../support/proxy.js'
import { brokenUpdates } from '../support/site.js'
import { SlowNetwork } from '../support/slow-network.js'

let net
let node
let blog
let fresh
beforeAll(async () => {
  const first = new SlowNetwork()
  const live = await first.blog(await first.node(), ['alice', 'bob']).finally(() => first.close())
  fresh = () => first.copyWith(live)
})
beforeEach(async () => {
  ;({ net, node, blog } = await fresh())
})
afterEach(() => net.close())

const aMinuteLater = () => {
  net.clock.ahead += 200_000
}
const isUpload = ({ method, path }) => method === 'POST' && path === '/chunks'

test("the author's own light node shows a post at once, and nothing is called gone", async () => {
  const { url } = await blog.json('post', 'alice', 'One', 'Text')
  expect(await (await fetch(url)).text()).toContain('<title>One')
  expect((await blog.json('aggregate')).authors[0]).toEqual({ handle: 'alice', state: 'ok', posts: 1 })
  expect(titlesIn(await page(node.url, blog.home))).toEqual(['One'])
  expect(await blog.json('status')).toMatchObject({ problems: [], node: { ready: true, mode: 'light' } })
  expect(await blog.json('check')).toMatchObject({ lost: 0, unreachable: 0, unverified: 2 })
  aMinuteLater()
  expect(await blog.json('check')).toMatchObject({ lost: 0, unverified: 0 })
  await blog.json('post', 'alice', 'Two', 'Text')
  expect(node.pinned.size).toBe(1)
})

test('where the node keeps no pinned copy, the update that it has just confirmed is still believed', async () => {
  node.intercept = ({ headers }) => (headers['swarm-pin'] ? beeError(400, 'no pins here') : undefined)
  await blog.json('post', 'alice', 'One', 'Text')
  expect((await blog.json('aggregate')).authors[0]).toMatchObject({ state: 'ok', posts: 1 })
  expect((await blog.json('status')).problems).toEqual([])
  expect((await blog.json('check')).lost).toBe(0)
})

describe.each([3, 21, 31, 60])('when a miss takes %i s', (miss) => {
  const misses = async (folder, ...args) => {
    aMinuteLater()
    const { seconds } = await net.clock.timed(() => folder.json(...args))
    // A lookup takes a second.
    return Math.ceil((seconds - 2) / miss)
  }

  test('a post and an aggregate wait for two in a row, and a status for one', async () => {
    net.missMs = miss * 1000
    expect(await misses(blog, 'post', 'alice', 'One', 'Text')).toBe(2)
    expect(await misses(blog, 'status')).toBe(1)
    expect(await misses(blog, 'aggregate')).toBe(2)
    expect(await misses(blog, 'aggregate')).toBe(1)
    await blog.json('post', 'bob', 'Two', 'Text')
    const runner = net.join(new Folder(), await net.node())
    for (const name of ['blog.config.json', '.blog/keys/admin.key']) runner.write(name, blog.read(name))
    expect(await misses(runner, 'aggregate')).toBe(2)
    expect(titlesIn(await page(node.behind.url, blog.home))).toEqual(['Two', 'One'])
  })
})

test('an author with a node of their own waits for two, although the list has changed', async () => {
  const author = net.join(new Folder(), await net.node())
  await blog.json('author', 'add', 'cleo', '--card', (await author.json('join', blog.home, 'cleo')).card)
  net.missMs = 60_000
  aMinuteLater()
  expect((await net.clock.timed(() => author.json('post', 'cleo', 'One', 'Text'))).seconds).toBeLessThan(125)
})

describe('an upload that takes longer than the timeout', () => {
  const slowOnce = (outcome) => {
    const { push } = node
    node.push = (request) => {
      if (!isUpload(request)) return push()
      node.push = push
      return outcome
    }
  }

  test.each([15, 45, 100])('and fails after %i s is sent again', async (seconds) => {
    slowOnce({ ms: seconds * 1000, fails: true })
    await blog.json('post', 'alice', 'One', 'Text')
    expect(await brokenUpdates(node, [blog.feeds.alice])).toEqual([])
  })

  test.each([
    ['in the same run', false],
    ['in a run that was cut short', true],
  ])('and fails %s is sent again in a move, though the old batch has the chunk', async (_, isCut) => {
    await blog.json('post', 'alice', 'One', 'Text')
    aMinuteLater()
    slowOnce({ ms: 100_000, fails: true })
    if (isCut) await node.interrupting(() => blog.exits(1, 'push', '--batch', B), 1)
    await blog.json('push', '--batch', B)
    await node.lose(({ batch }) => batch === A)
    expect(await brokenUpdates(node, [blog.home, blog.index, blog.feeds.alice, blog.feeds.bob])).toEqual([])
  })

  test('and never ends is unverified, and the next run sends it', async () => {
    slowOnce({ ms: 3_000_000, fails: true })
    expect((await blog.exits(1, 'post', 'alice', 'One', 'Text')).error).toContain('unverified')
    expect((await blog.exits(1, 'push')).error).toContain('unverified')
    await net.clock.sleep(3_000_000)
    expect((await blog.json('push')).uploaded).toBeGreaterThan(0)
    expect(await brokenUpdates(node, [blog.feeds.alice])).toEqual([])
  })
})

describe.each([
  ['only light peers', 2, /no full peers/],
  ['no peers', 0, /no peers/],
])('a node with %s', (_, lightPeers, message) => {
  test('is not ready, publishes nothing, and calls nothing lost or repaired', async () => {
    Object.assign(node, { mode: 'full', fullPeers: 0, lightPeers })
    const status = await blog.exits(3, 'status')
    expect(status).toMatchObject({
      node: { ready: false, fullPeers: 0 },
      problems: [expect.stringMatching(message)],
    })
    expect(status.feeds.map(({ name }) => name)).toContain('alice')
    expect((await blog.exits(1, 'post', 'alice', 'One', 'Text')).error).toMatch(message)
    for (const flags of [[], ['--repair']]) {
      const { checked, ...found } = await blog.exits(3, 'check', ...flags)
      expect(found).toMatchObject({ lost: 0, repaired: 0, unreachable: checked })
    }
    node.fullPeers = 8
    await blog.json('publish')
    expect(await brokenUpdates(node, [blog.feeds.alice])).toEqual([])
  })
})

test('what a node confirms after it has lost its last full peer is sent again', async () => {
  node.intercept = (request) => void (isUpload(request) && Object.assign(node, { fullPeers: 0 }))
  await blog.exits(1, 'post', 'alice', 'One', 'Text')
  Object.assign(node, { fullPeers: 8, intercept() {} })
  await blog.json('push')
  expect(await brokenUpdates(node, [blog.feeds.alice])).toEqual([])
})

test('an ultra-light node reads, and says that it cannot upload', async () => {
  const { env } = await net.node({ mode: 'ultra-light' })
  for (const command of [
    'post alice One Text',
    'push',
    'aggregate',
    'postage list',
    'postage buy --size 1GB --days 9 --yes',
  ])
    expect((await blog.exits(1, ...command.split(' '), { env })).error).toMatch(/cannot upload.*Fund it/)
  expect((await blog.exits(3, 'status', { env })).problems).toEqual([
    expect.stringContaining('cannot upload'),
  ])
  expect((await blog.json('read', { env })).authors).toHaveLength(2)
})

test('a machine that is behind does not sign an index again while its node denies it', async () => {
  const other = net.join(new Folder(), await net.node())
  for (const name of ['blog.config.json', '.blog'])
    cpSync(blog.path(name), other.path(name), { recursive: true })
  await other.json('status')
  await blog.json('post', 'alice', 'One', 'Text')
  expect((await other.json('post', 'alice', 'Two', 'Text')).feedIndex).toBe(2)
  const signed = net.nodes.flatMap(({ uploads }) => uploads.filter((upload) => upload.signed))
  expect(new Set(signed.map(({ address }) => address)).size).toBe(signed.length)
  aMinuteLater()
  expect(slugsOf(await blog.json('read'), 'alice')).toEqual(['one', 'two'])
})

describe('a node that stays silent', () => {
  test.each([
    ['altogether', () => true, 1, 6],
    ['about the network', ({ path }) => /^\/(?:chunks|feeds)/.test(path), 3, 76],
  ])('%s: status shows what it knows', async (_, isSilent, code, limit) => {
    blog.writePost('alice/new.md', { title: 'New' })
    node.intercept = (request) => (isSilent(request) ? 'hang' : undefined)
    const { result, seconds } = await net.clock.timed(() => blog.exits(code, 'status'))
    expect(seconds).toBeLessThan(limit)
    expect(result.problems).toEqual([expect.stringContaining('no answer in time')])
    expect(result.feeds[0]).toMatchObject({ name: 'alice', feedIndex: 0, unpublished: ['new'] })
  })

  test('is not called stopped', async () => {
    node.intercept = ({ path }) => (path.startsWith('/chunks/') ? 'hang' : undefined)
    expect((await blog.exits(1, 'post', 'alice', 'One', 'Text')).error).toMatch(/no answer in time \(120 s\)/)
  })
})

test('a full batch does not stop a repair that needs no new slot', async () => {
  await blog.json('post', 'alice', 'One', 'LOST-MARK')
  await node.lose(({ body }) => body.includes('LOST-MARK'))
  node.batches.get(A).filled = 64 - Math.max(...node.stamped(A).values())
  const { lost, repaired } = await blog.json('check', '--repair')
  expect([lost > 0, repaired]).toEqual([true, lost])
  expect(await brokenUpdates(node, [blog.feeds.alice])).toEqual([])
})
