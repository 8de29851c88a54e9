import { spawnSync } from 'node:child_process'
import { setTimeout as sleep } from 'node:timers/promises'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'
import { Folder, page, slugsOf, titlesIn } from '../support/folder.js'
import { invited, raw, redirecting, serving, soon } from '../support/host.js'
import { A, FaultyNode } from '../support/proxy.js'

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

test('a title that the laptop publishes outlasts the next post', async () => {
  const ben = await invited(admin, host, 'ben')
  laptop.configure({ title: 'A new title' })
  await laptop.json('aggregate')
  await ben.json('post', 'ben', 'Afterwards', 'Text')
  await shows('/', 'Afterwards')
  await shows('/', 'A new title')
})

test('so does a style, and a template is set aside since it is code', async () => {
  const dee = await invited(admin, host, 'dee')
  laptop.write('templates/custom.css', '.from-the-laptop { color: red }')
  laptop.write('templates/404.eta', 'Gone')
  await laptop.json('aggregate')
  await dee.json('post', 'dee', 'In style', 'Text')
  await shows('/', 'In style')
  expect((await raw(host, '/')).text).toContain('.from-the-laptop')
  expect([admin.has('templates/404.eta'), admin.read('templates/404.eta.theirs')]).toEqual([false, 'Gone'])
})

test("the laptop says that a batch chosen there is not the host's", async () => {
  const warnings = []
  for (const folder of [laptop, admin]) warnings.push((await folder.json('postage', 'use', A)).stderr)
  expect(warnings.map((text) => text.includes('keeps its own batch'))).toEqual([true, false])
})

const configOf = (folder) => JSON.parse(folder.read('blog.config.json'))

/** The author's folder still names a domain that now leads to `to`. */
async function leftAtOldDomain(author, to) {
  const old = await redirecting(to.url)
  onTestFinished(old.close)
  author.configure({ host: `${old.url}/`, url: `${old.url}/` })
  return old
}

test('an author follows a permanent redirect to the same blog, and her pages name the new domain', async () => {
  const cy = await invited(admin, host, 'cy')
  const { host: address } = configOf(cy)
  const old = await leftAtOldDomain(cy, host)
  const { feedManifest } = await cy.json('post', 'cy', 'Moved', 'Text')
  expect(configOf(cy).host).toBe(address)
  await shows('/', 'Moved')
  const own = await page(node.url, feedManifest, 'posts/moved/')
  expect([own.includes(address), own.includes(old.url)]).toEqual([true, false])
})

test("she sends nothing to a host that only repeats the blog's greeting", async () => {
  const [flo, greeting, asked] = [await invited(admin, host, 'flo'), await raw(host, '/.waggle/hello'), []]
  const parrot = await serving(({ method }, response) => {
    asked.push(method)
    response.end(greeting.text)
  })
  onTestFinished(parrot.close)
  const old = await leftAtOldDomain(flo, parrot)
  expect((await flo.exits(1, 'post', 'flo', 'Misled', 'Text')).error).toMatch(/does not prove/)
  expect([[...new Set(asked)], configOf(flo).host]).toEqual([['GET'], `${old.url}/`])
})

test('a trial host that its folder takes live uploads to the network from then on', async () => {
  const blog = await Folder.blog()
  const trial = await blog.serve('host')
  onTestFinished(() => trial.stop())
  const gil = await invited(blog, trial, 'gil')
  await gil.json('post', 'gil', 'On trial', 'Text')
  await blog.json('push', '--bee', node.url, '--batch', A)
  await gil.json('post', 'gil', 'Live', 'Text')
  expect(slugsOf(await new Folder(node.env).json('read', blog.home), 'gil')).toEqual(['live', 'on-trial'])
})

test('no join is logged as an author who is unreachable', async () => {
  const hal = await invited(admin, host, 'hal')
  await hal.json('post', 'hal', 'Quietly', 'Text')
  await shows('/', 'Quietly')
  expect(host.output.stderr).toContain('hal has joined')
  expect(host.output.stderr).not.toContain('unreachable')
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

test.skipIf(spawnSync('prlimit', ['--version']).error)(
  'a host that could not write says so, and goes on once it can',
  async () => {
    const blog = await Folder.blog(['ivy'])
    const full = await blog.serve('host', '--interval', '1')
    onTestFinished(() => full.stop())
    const jo = await invited(blog, full, 'jo')
    const limit = (bytes) => spawnSync('prlimit', ['--pid', String(full.pid), `--fsize=${bytes}:`])
    const health = async () => JSON.parse((await raw(full, '/.waggle/health')).text)
    limit(1)
    expect((await jo.exits(1, 'post', 'jo', 'Refused', 'Text')).error).toMatch(/disk is full/)
    await blog.json('post', 'ivy', 'Waiting', 'Text')
    await soon(async () => expect((await health()).problems.join()).toMatch(/cannot be brought up to date/))
    expect((await raw(full, '/')).status).toBe(200)
    limit('unlimited')
    await jo.json('publish')
    await soon(async () =>
      expect(titlesIn((await raw(full, '/')).text).sort()).toEqual(['Refused', 'Waiting']),
    )
    await soon(async () => expect((await health()).problems).toEqual([]))
  },
)
