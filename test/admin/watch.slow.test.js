// Our side of pings, messages and names, where it needs faults that a real node will not make to order.
import { once } from 'node:events'
import { get } from 'node:http'
import { text } from 'node:stream/consumers'
import { setTimeout as sleep } from 'node:timers/promises'
import { afterEach, beforeEach, expect, test, vi } from 'vitest'
import { makeCard } from '../../dist/formats/card.js'
import { Signer } from '../../dist/swarm/chunks/signer.js'
import { Folder, PATIENCE_MS, page, SIGNAL_CLOCK, titlesIn } from '../support/folder.js'
import { envOf } from '../support/network.js'
import { B, beeError } from '../support/proxy.js'
import { standIns } from '../support/stand-in.js'

let net
let node
let watcher
beforeEach(async () => {
  net = await standIns(1)
  node = net.nodes[0]
})
afterEach(() => {
  watcher?.child.kill('SIGKILL')
  return net.stop()
})

const until = (check) => vi.waitFor(check, { timeout: PATIENCE_MS, interval: 100 })
const shows = (url, blog, titles) =>
  until(async () => expect(titlesIn(await page(url, blog.home))).toEqual(titles))

async function watching(blog, interval, env) {
  watcher = blog.start(['aggregate', '--watch', '--interval', String(interval)], { env })
  await until(() => expect(watcher.output.stdout).toContain('/bzz/'))
}

const sendAll = (messages) => {
  for (const socket of node.sockets.clients) for (const message of messages) socket.send(Buffer.from(message))
}

test('a flood of pings is coalesced, and the queue of requests is bounded', async () => {
  const blog = await Folder.blog([], envOf(node))
  await watching(blog, 3600)
  const card = (handle, address = blog.home) =>
    makeCard(Signer.generate(), { blog: address, handle, name: handle, topic: 'x' }, [])
  const cards = Array.from({ length: 105 }, (_, n) => card(`a${n}`))
  const { requests } = await node.during(async () => {
    sendAll([...Array(2000).fill('junk'), card('elsewhere', B), cards[0], ...cards])
    await until(() => expect(watcher.output.stderr).toContain('more are dropped'))
    await sleep(2000)
  })
  const rounds = requests.filter(({ path }) => path === '/stamps').length
  expect(rounds).toBeGreaterThan(0)
  expect(rounds).toBeLessThan(40)
  const waiting = (await blog.json('author', 'requests')).requests.map(({ handle }) => handle)
  expect(waiting.sort()).toEqual(Array.from({ length: 100 }, (_, n) => `a${n}`).sort())
  expect((await blog.json('author', 'reject')).rejected).toBe(100)
})

test('the watcher outlives its node going away, and listens again', async () => {
  const blog = await Folder.blog(['alice'], envOf(node))
  await watching(blog, 3600)
  const { intercept } = node
  node.intercept = () => 'drop'
  sendAll(['ping'])
  await until(() => expect(watcher.output.stderr).toContain('Cannot reach'))
  for (const socket of node.sockets.clients) socket.terminate()
  node.intercept = intercept
  await until(() =>
    expect([...node.sockets.clients].filter(({ readyState }) => readyState === 1)).toHaveLength(2),
  )
  await blog.json('post', 'alice', 'Back', 'Text')
  await shows(node.url, blog, ['Back'])
})

test('a ping that fails does not fail the post, and the poll catches it', async () => {
  const blog = await Folder.blog(['alice'], envOf(node))
  await watching(blog, 1)
  const { intercept } = node
  node.intercept = (request, forward) =>
    request.headers['swarm-postage-batch-id'] === B ? beeError(500, 'no') : intercept(request, forward)
  expect((await blog.json('post', 'alice', 'Unannounced', 'Text')).stderr).toContain('the ping failed')
  await shows(node.url, blog, ['Unannounced'])
})

test('with no full node it polls and says so, and publishes a scheduled post, but no other file, when it is due', async () => {
  const blog = await Folder.blog(['alice'])
  const server = await blog.serve()
  blog.writePost('alice/soon.md', { title: 'Soon', date: new Date(Date.now() + 1_500_000).toISOString() })
  blog.writePost('alice/unfinished.md', { title: 'Unfinished', date: '2020-01-01' })
  await watching(blog, 3600, SIGNAL_CLOCK)
  expect(watcher.output.stderr).toContain('need a full Bee node')
  // Past the post's date, and short of the next poll.
  watcher.child.kill('SIGUSR2')
  await shows(server.url, blog, ['Soon'])
  await server.stop()
})

test('without a node that can do it, each feature says what is needed', async () => {
  const blog = await Folder.blog(['alice'])
  const server = await blog.serve()
  blog.writePost('alice/inner.md', { members: true }, 'BODY-MARK')
  expect((await blog.exits(3, 'publish')).stderr).toMatch(/inner.md: A members-only post needs a Bee node/)
  expect((await blog.exits(3, 'publish', '--bee', server.url)).stderr).toMatch(
    /inner.md: Members-only posts need a real Bee node/,
  )
  expect(blog.read('.blog/store/chunks.dat')).not.toContain('BODY-MARK')
  expect(
    (await new Folder().exits(3, 'join', blog.home, 'bob', '--send', '--bee', server.url)).stderr,
  ).toContain('aggregate --watch')

  const { host, port } = new URL((await blog.json('names', '--bee', server.url)).subdomainUrl)
  const [response] = await once(
    get({ host: '127.0.0.1', port, path: '/archive/', headers: { host } }),
    'response',
  )
  expect(await text(response)).toContain('Archive · Test blog')
  await server.stop()
})

test('a move to another batch says that members-only posts must be published again', async () => {
  const blog = await Folder.blog(['alice'], node.env)
  await blog.json('post', 'alice', 'Inner', { input: '---\nmembers: true\n---\nText' })
  Object.assign(node.batches.get(B), { label: '', immutableFlag: true })
  expect((await blog.exits(3, 'postage', 'use', 'bbbb')).stderr).toContain(
    'alice/inner still depends on another batch',
  )
  expect((await blog.json('publish')).authors[0].updated).toEqual(['inner'])
  await blog.json('check')
  await blog.json('key', 'rotate', 'alice')
  await blog.json('publish')
  expect((await blog.json('read', '--post', 'alice/inner')).markdown).toContain('Text')
})

test.each(['bees.eth', 'bzz://bees.eth/', 'https://bees.eth.limo/about/', 'https://bees.bzz.link'])(
  '%s is resolved by the node',
  async (name) => {
    const blog = await Folder.blog([], envOf(node))
    node.intercept = (request) =>
      request.path === '/bytes/bees.eth' ? node.relay({ ...request, path: `/bytes/${blog.home}` }) : undefined
    expect((await new Folder(node.env).json('read', name)).home).toBe(blog.home)
  },
)
