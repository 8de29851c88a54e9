import { once } from 'node:events'
import { createServer } from 'node:http'
import { setTimeout as sleep } from 'node:timers/promises'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'
import { Folder } from '../support/folder.js'
import { invited, raw, soon } from '../support/host.js'
import { FaultyNode } from '../support/proxy.js'

let node
let admin
let laptop
let host
beforeAll(async () => {
  node = await FaultyNode.start()
  admin = await Folder.blog([], node.env)
  laptop = admin.copy()
  host = await admin.serve('host', '--interval', '1')
})
afterAll(async () => {
  await host.stop()
  await node.close()
})

const shows = (path, text) => soon(async () => expect((await raw(host, path)).text).toContain(text))

test("an invitation from the admin's laptop works at the host", async () => {
  const ana = await invited(laptop, host, 'ana')
  await ana.json('post', 'ana', 'From afar', 'Text')
  await shows('/', 'From afar')
})

test('a title that the laptop publishes outlasts the next post, and reaches the join page', async () => {
  const ben = await invited(admin, host, 'ben')
  laptop.configure({ title: 'A new title' })
  await laptop.json('aggregate')
  await ben.json('post', 'ben', 'Afterwards', 'Text')
  await shows('/', 'Afterwards')
  await shows('/', 'A new title')
  await shows('/.waggle/join', 'A new title')
})

test('an author follows a permanent redirect to the same blog', async () => {
  const cy = await invited(admin, host, 'cy')
  const old = createServer(({ url }, response) =>
    response.writeHead(308, { location: new URL(url, host.url).href }).end(),
  )
  await once(old.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => old.close().closeAllConnections())
  const { host: address } = JSON.parse(cy.read('blog.config.json'))
  cy.configure({ host: `http://127.0.0.1:${old.address().port}/` })
  await cy.json('post', 'cy', 'Moved', 'Text')
  expect(JSON.parse(cy.read('blog.config.json')).host).toBe(address)
  await shows('/', 'Moved')
})

test('a refused link leaves the folder free for the right one', async () => {
  const linkFor = async () => (await admin.json('author', 'invite', 'di', '--url', host.url)).link
  const [replaced, link, di] = [await linkFor(), await linkFor(), new Folder()]
  di.clock.sleep = sleep
  await di.exits(1, 'join', replaced)
  expect((await di.json('join', link)).admitted).toBe(true)
})

test('invitations and quotas outlast the index of the store', async () => {
  const blog = await Folder.blog(['eve'])
  await blog.json('author', 'invite', 'fay', '--url', host.url)
  const { quotas } = await blog.json('author', 'quota', 'eve', '1GB')
  blog.remove('.blog/store/index.mdb')
  expect((await blog.json('author', 'quota', 'eve')).quotas).toEqual(quotas)
  expect((await blog.json('author', 'invites')).invitations).toMatchObject([{ handle: 'fay' }])
})
