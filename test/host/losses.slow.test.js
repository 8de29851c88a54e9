import { randomBytes } from 'node:crypto'
import { readFileSync, writeFileSync } from 'node:fs'
import { expect, onTestFinished, test } from 'vitest'
import { Folder, slugsOf } from '../support/folder.js'
import { invited, raw, soon } from '../support/host.js'
import { A, B, FaultyNode } from '../support/proxy.js'

const PASSWORD = { env: { BLOG_KEY_PASSWORD: 'correct horse battery' } }
const FILE = randomBytes(9000).toString('hex')

/** A live blog with a running host, and one post with a file by the invited author dana. */
async function hostedBlog() {
  const node = await FaultyNode.start()
  const admin = await Folder.blog([], node.env)
  await admin.json('postage', 'use', A)
  const host = await admin.serve('host')
  onTestFinished(async () => {
    await host.stop()
    await node.close()
  })
  const dana = await invited(admin, host, 'dana')
  dana.write('content/dana/data.zip', FILE)
  const { result, uploads } = await node.during(() => dana.json('post', 'dana', 'First', '[data](data.zip)'))
  await soon(async () => expect((await raw(host, '/')).text).toContain('First'))
  return { node, admin, host, dana, site: result.feedManifest, uploads }
}

/** With no key and no store, from the network alone. */
async function expectReadable({ node, admin, site }) {
  expect(slugsOf(await new Folder(node.env).json('read', admin.home), 'dana')).toEqual(['first'])
  expect((await raw(node, `/bzz/${site}/posts/first/data.zip`)).text).toBe(FILE)
  expect((await raw(node, `/bzz/${admin.home}/`)).text).toContain('First')
}

test('after an expiry, the admin alone brings back the feed of an author who is away', async () => {
  const blog = await hostedBlog()
  const { node, admin, host } = blog
  await host.stop()
  node.batches.delete(A)
  await node.lose(({ batch }) => batch === A)
  await admin.json('postage', 'use', B)
  await expectReadable(blog)
})

test("the admin's check finds and repairs the lost chunks of an invited author", async () => {
  const blog = await hostedBlog()
  const { node, admin, host, uploads } = blog
  await host.stop()
  const lost = uploads.filter(({ body }) => body.includes(FILE.slice(5000, 5100)))
  expect(lost).toHaveLength(1)
  await node.lose(({ address }) => address === lost[0].address)
  admin.clock.ahead = 600_000
  expect((await admin.exits(3, 'check')).lost).toBe(1)
  await admin.json('check', '--repair')
  await expectReadable(blog)
})

test('everybody is told of an expiry, and what to do next', async () => {
  const { node, admin, host, dana } = await hostedBlog()
  node.batches.clear()
  await node.lose(() => true)
  await soon(async () => expect((await raw(host, '/.waggle/health')).text).toMatch(/expired.*postage buy/))
  expect((await dana.exits(1, 'post', 'dana', 'Late', 'Text')).error).toMatch(/expired.*Tell the admin/)
  admin.clock.ahead = 600_000
  const { problems, advice } = await admin.exits(3, 'status')
  expect(problems).toEqual([
    expect.stringMatching(/has expired.*postage buy/),
    expect.stringMatching(/list of authors is no longer on Swarm/),
  ])
  expect(advice).toContainEqual(expect.stringMatching(/dana cannot be read.*run "blog check --repair"/))
})

test('readers and authors are served while a check waits for the network', async () => {
  const { node, admin, host, dana } = await hostedBlog()
  let release
  const released = new Promise((resolve) => (release = resolve))
  const isWaiting = new Promise((resolve) => {
    node.intercept = ({ path }) => (path.startsWith('/stewardship') ? resolve() || released : undefined)
  })
  const { done } = admin.start(['check'])
  await isWaiting
  await dana.json('post', 'dana', 'Meanwhile', 'Text')
  await soon(async () => expect((await raw(host, '/')).text).toContain('Meanwhile'))
  release()
  expect((await done).code).toBe(0)
})

test('what "gc" drops in the middle of an upload is fetched again, and outlasts an expiry', async () => {
  const { node, admin, host, dana, site } = await hostedBlog()
  const file = randomBytes(9000).toString('hex')
  dana.write('content/dana/more.zip', file)
  node.intercept = async ({ path }) => {
    if (!path.startsWith('/soc')) return
    node.intercept = () => {}
    expect((await admin.run('gc', '--yes', { spawn: true })).code).toBe(0)
  }
  await dana.json('post', 'dana', 'Second', '[more](more.zip)')
  await soon(async () => expect((await raw(host, '/')).text).toContain('Second'))
  await host.stop()
  await admin.json('push')
  node.batches.delete(A)
  await node.lose(() => true)
  await admin.json('postage', 'use', B)
  expect((await raw(node, `/bzz/${site}/posts/second/more.zip`)).text).toBe(file)
})

test('a running host moves to the batch that its folder names', async () => {
  const { node, admin, dana } = await hostedBlog()
  await admin.json('postage', 'use', B)
  const { uploads } = await node.during(() => dana.json('post', 'dana', 'Second', 'Text'))
  expect([...new Set(uploads.map(({ batch }) => batch))]).toEqual([B])
})

test('a backup made beside a host brings the blog back on a network that has forgotten it', async () => {
  const blog = await hostedBlog()
  const { node, admin, host } = blog
  admin.writePost('pages/plans.md', { title: 'Plans', draft: true }, 'DRAFT-MARK')
  const { quotas } = await admin.json('author', 'quota', 'dana', '1GB')
  await admin.json('author', 'invite', 'erin', '--url', host.url)
  const file = new Folder().path('blog.backup')
  await admin.json('backup', file, PASSWORD)
  await host.stop()
  expect(readFileSync(file).includes('DRAFT-MARK')).toBe(false)
  node.batches.delete(A)
  await node.lose(() => true)

  const next = new Folder()
  const wrong = await next.exits(1, 'restore', file, { env: { BLOG_KEY_PASSWORD: 'another password' } })
  expect(wrong.error).toMatch(/password/)
  writeFileSync(`${file}.cut`, readFileSync(file).subarray(0, -2000))
  expect((await next.exits(1, 'restore', `${file}.cut`, PASSWORD)).error).toMatch(/damaged|cut short/)
  expect(next.has('.blog')).toBe(false)

  next.write('.gitignore', 'node_modules\n')
  expect((await next.json('restore', file, '--bee', node.url, '--batch', B, PASSWORD)).home).toBe(admin.home)
  await expectReadable(blog)
  expect(next.read('content/pages/plans.md')).toBe(admin.read('content/pages/plans.md'))
  expect((await next.json('author', 'quota', 'dana')).quotas).toMatchObject([{ quota: quotas[0].quota }])
  expect((await next.json('author', 'invites')).invitations.map(({ handle }) => handle)).toContain('erin')
  expect(node.marks).toEqual([])
  expect(next.read('.gitignore')).toBe('node_modules\n.env\n')
})

test.skipIf(process.platform !== 'linux')('a backup names what it leaves out', async () => {
  const blog = await Folder.blog(['alice'])
  blog.write('notes/plan.md', 'Text')
  writeFileSync(Buffer.from(blog.path('content/alice/caf\xe9.md'), 'latin1'), 'Text')
  const { problems, stderr } = await blog.exits(3, 'backup', new Folder().path('blog.backup'), PASSWORD)
  expect(problems).toEqual([expect.stringMatching(/caf.*not UTF-8/)])
  expect(stderr).toContain('not in the backup: notes')
})

test('an author who has lost her key keeps her posts, and edits them under the new one', async () => {
  const { node, admin, host, dana } = await hostedBlog()
  const { link } = await admin.json('author', 'invite', 'dana', '--url', host.url, '--replace')
  const next = new Folder()
  next.clock.sleep = dana.clock.sleep
  await next.json('join', link)
  expect(slugsOf(await new Folder(node.env).json('read', admin.home), 'dana')).toEqual(['first'])
  expect(next.read('content/dana/data.zip')).toBe(FILE)
  next.write('content/dana/first.md', `${next.read('content/dana/first.md')}\nAdded later.\n`)
  await next.json('publish')
  await soon(async () => expect((await raw(host, '/posts/dana/first/')).text).toContain('Added later.'))
})

test('after a second lost key her assets stay, and the first key cannot undo what she has changed', async () => {
  const { node, admin, host, dana } = await hostedBlog()
  dana.write('cv.zip', FILE)
  const asset = await dana.json('asset', 'set', 'dana', 'cv', 'cv.zip')
  const link = async () => (await admin.json('author', 'invite', 'dana', '--url', host.url, '--replace')).link
  const anew = () => Object.assign(new Folder(), { clock: dana.clock })
  const second = anew()
  await second.json('join', await link())
  await second.json('unpublish', 'dana', 'first')

  const last = await link()
  expect((await dana.exits(1, 'post', 'dana', 'Found', 'Text')).error).toMatch(/replaced as lost/)
  expect((await dana.exits(1, 'join', last)).error).toMatch(/replaced as lost/)
  await anew().json('join', last)
  expect(slugsOf(await new Folder(node.env).json('read', admin.home), 'dana')).toEqual([])
  expect((await raw(host, new URL(asset.url).pathname)).text).toBe(FILE)
  await host.stop()
  node.batches.delete(A)
  await node.lose(() => true)
  await admin.json('postage', 'use', B)
  expect((await raw(node, `/bzz/${asset.feedManifest}/`)).text).toBe(FILE)
})

test('the same holds without a host', async () => {
  const node = await FaultyNode.start()
  onTestFinished(() => node.close())
  const env = { ...node.env, BATCH_ID: A }
  const admin = await Folder.blog([], env)
  const [lost, next] = [new Folder(env), new Folder(env)]
  const cardOf = async (folder) => (await folder.json('join', admin.home, 'omar')).card
  await admin.json('author', 'add', 'omar', '--card', await cardOf(lost))
  const shown = async (slug) => {
    await admin.json('aggregate')
    return (await raw(node, `/bzz/${admin.home}/posts/omar/${slug}/`)).text
  }
  await lost.json('post', 'omar', 'Kept', 'KEPT-MARK')
  await lost.json('post', 'omar', 'Regretted', 'REGRET-MARK')
  await lost.json('post', 'omar', 'Twice', 'EARLIER-MARK')
  const card = await cardOf(next)
  await next.json('post', 'omar', 'Twice', 'Later')
  await admin.json('author', 'add', 'omar', '--card', card, '--replace')
  expect(await shown('kept')).toContain('KEPT-MARK')
  const [earlier] = /http\S+index\.md/.exec((await next.json('pull', 'omar')).stderr)
  expect(await (await fetch(earlier)).text()).toContain('EARLIER-MARK')
  next.write('content/omar/kept.md', `${next.read('content/omar/kept.md')}\nAdded later.\n`)
  await next.json('publish')
  await next.json('unpublish', 'omar', 'regretted')
  expect(await shown('kept')).toContain('Added later.')
  expect(await shown('regretted')).not.toContain('REGRET-MARK')
})
