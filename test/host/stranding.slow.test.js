import { afterAll, beforeAll, expect, test } from 'vitest'
import { Folder, slugsOf } from '../support/folder.js'
import { invited, raw, soon } from '../support/host.js'
import { FaultyNode } from '../support/proxy.js'
import { randomBytes } from '../support/random.js'

let node
let admin
let host
beforeAll(async () => {
  node = await FaultyNode.start()
  admin = await Folder.blog([], node.env)
  host = await admin.serve('host')
})
afterAll(async () => {
  await host.stop()
  await node.close()
})

const answers = (path, status) => soon(async () => expect((await raw(host, path)).status).toBe(status))

test('with a full quota she cannot post, and can unpublish', async () => {
  const ana = await invited(admin, host, 'ana')
  await ana.json('post', 'ana', 'Regret', 'Text')
  await admin.json('author', 'quota', 'ana', '4KB')
  await ana.json('unpublish', 'ana', 'regret')
  expect(slugsOf(await new Folder(node.env).json('read', admin.home), 'ana')).toEqual([])
  expect((await ana.exits(1, 'post', 'ana', 'More', 'Text')).error).toMatch(/quota/)
})

test('a post from a clock that is three hours fast is shown now', async () => {
  const ben = await invited(admin, host, 'ben')
  ben.clock.ahead = 3 * 3_600_000
  await ben.json('post', 'ben', 'Early', 'Text')
  await answers('/posts/ben/early/', 200)
})

test('the link that "asset set" prints leads to the file', async () => {
  const cy = await invited(admin, host, 'cy')
  const file = randomBytes(20_000)
  cy.write('big.zip', file)
  const { url } = await cy.json('asset', 'set', 'cy', 'big', 'big.zip')
  await answers(new URL(url).pathname, 200)
  expect((await raw(host, new URL(url).pathname)).bytes.equals(file)).toBe(true)
})

test("a hidden post's text leaves its author's signed copy", async () => {
  const di = await invited(admin, host, 'di')
  const { feedManifest } = await di.json('post', 'di', 'Rude', 'RUDE-MARK')
  const feed = async () => (await raw(host, `/.waggle/bzz/${feedManifest}/feed.xml`)).text
  await soon(async () => expect(await feed()).toContain('RUDE-MARK'))
  await admin.json('author', 'hide', 'di', 'rude')
  await soon(async () => expect(await feed()).not.toContain('RUDE-MARK'))
})

test("crawlers are kept out of the host's own routes", async () => {
  expect((await raw(host, '/robots.txt')).text).toContain('Disallow: /.waggle/')
})

test.each([
  ['GET', { range: 'bytes=0-9' }, 206],
  ['GET', { range: 'lines=0-9' }, 200],
  ['HEAD', { range: 'bytes=0-9' }, 200],
  ['GET', { 'if-match': '"other"' }, 412],
  ['GET', { 'if-match': '*' }, 200],
])('%s with %o is answered with %i', async (method, headers, status) => {
  expect((await raw(host, '/', { method, headers })).status).toBe(status)
})
