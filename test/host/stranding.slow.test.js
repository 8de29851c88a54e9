import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'
import { Folder, SIGNAL_CLOCK, slugsOf } from '../support/folder.js'
import { inFrontOf, invited, raw, soon } from '../support/host.js'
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

test('so does each link that "history" prints', async () => {
  const eve = await invited(admin, host, 'eve')
  await eve.json('post', 'eve', 'Earlier', 'Text')
  await eve.json('post', 'eve', 'Later', 'Text')
  const links = (await eve.run('history', 'eve')).stdout.match(/http\S+/g)
  const pages = await Promise.all(links.map(async (link) => (await raw(host, new URL(link).pathname)).text))
  expect(pages.map((text) => ['Earlier', 'Later'].filter((title) => text.includes(title)))).toEqual([
    ['Earlier', 'Later'],
    ['Earlier'],
    [],
  ])
})

test('on a line too slow for large requests a file goes in small ones, and resumes after a break', async () => {
  const [file, line] = [randomBytes(400_000), { left: Number.POSITIVE_INFINITY, carried: 0 }]
  const proxy = await inFrontOf(host, ({ url, body }) => {
    if (!url.includes('/write')) return undefined
    if (body.length > 40_000) return 408
    if (line.carried > line.left) return 400
    line.carried += body.length
  })
  onTestFinished(proxy.close)
  const fay = await invited(admin, proxy, 'fay')
  fay.write('content/fay/big.zip', file)
  Object.assign(line, { left: 350_000, carried: 0 })
  await fay.exits(1, 'post', 'fay', 'Big', '[file](big.zip)')
  Object.assign(line, { left: Number.POSITIVE_INFINITY, carried: 0 })
  expect((await fay.run('publish')).stdout).toContain('fay: 1 added')
  expect(line.carried).toBeLessThan(file.length)
  await answers('/posts/fay/big/', 200)
  expect((await raw(host, '/posts/fay/big/big.zip')).bytes.equals(file)).toBe(true)
})

test('the same command finishes a post that was cut short, and makes no second one', async () => {
  const gus = await invited(admin, host, 'gus')
  await node.interrupting(() => gus.exits(1, 'post', 'gus', 'Once', 'Text'))
  expect((await gus.json('post', 'gus', 'Once', 'Text')).slug).toBe('once')
  expect(slugsOf(await new Folder(node.env).json('read', admin.home), 'gus')).toEqual(['once'])
})

test("a client's own X-Forwarded-For does not renew its allowance", async () => {
  const other = await (await Folder.blog([], SIGNAL_CLOCK)).serve('host')
  onTestFinished(() => other.stop('SIGKILL'))
  process.kill(other.pid, 'SIGALRM')
  const statuses = new Set()
  for (let i = 0; i < 250; i++) {
    const headers = { 'x-forwarded-for': `203.0.113.${i}` }
    statuses.add((await raw(other, `/.waggle/hello?challenge=${'0'.repeat(32)}`, { headers })).status)
  }
  expect([...statuses]).toEqual([200, 429])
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
