import { cpSync, statSync } from 'node:fs'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { parseRecoveryCode, recoveryCodeOf } from '../../dist/formats/disk/recovery-code.js'
import { Signer } from '../../dist/swarm/chunks/signer.js'
import { Folder, page } from '../support/folder.js'
import { keyOf, raw, serving, soon } from '../support/host.js'
import { A, B, FaultyNode } from '../support/proxy.js'

let node
let admin
let host
beforeAll(async () => {
  node = await FaultyNode.start()
  admin = await Folder.blog([], { ...node.env, BATCH_ID: A })
  host = await admin.serve('host')
})
afterAll(async () => {
  await host.stop()
  await node.close()
})

/** An author with one post, and `next`: an empty folder but for her code. */
async function writer(handle) {
  const [first, next] = [new Folder(), new Folder()]
  const { link } = await admin.json('author', 'invite', handle, '--url', host.url)
  Object.assign(first, await first.json('join', link, '--name', 'Her Name'))
  first.write(`content/${handle}/notes.txt`, 'Notes')
  first.writePost(`${handle}/first.md`, { title: 'First' }, '[Notes](notes.txt)')
  await first.json('publish')
  const code = recoveryCodeOf(keyOf(first))
  next.write('code.txt', code)
  return { first, next, link, code }
}

const isShown = (path, text = '') =>
  soon(async () =>
    expect(await raw(host, path)).toMatchObject({ status: 200, text: expect.stringContaining(text) }),
  )

test('with her code and the URL she goes on through the host, and then through her own node', async () => {
  const { first, next } = await writer('ana')
  expect((await next.run('key', 'import', 'ana', 'code.txt')).stdout).toContain('blog pull https://')
  expect((await next.exits(1, 'pull')).error).toContain('blog pull https://')
  expect((await next.json('pull', host.url)).posts).toBe(1)
  expect(next.read('content/ana/first.md')).toBe(first.read('content/ana/first.md'))
  await next.json('post', 'ana', 'Second', 'Text')
  await isShown('/posts/ana/second/', 'Her Name')

  const own = await FaultyNode.start(node.behind)
  own.batches.clear()
  own.batches.set(B, node.batches.get(B))
  expect((await next.json('push', '--bee', own.url)).batchId).toBe(B)
  await next.json('post', 'ana', 'Third', 'Text')
  expect(JSON.parse(next.read('blog.config.json')).host).toBeUndefined()
  expect(await page(own.url, first.feedManifest, 'posts/first/notes.txt')).toBe('Notes')
  expect(await page(own.url, first.feedManifest, 'posts/third/')).toContain('<title>Third')
  await own.close()
})

test('any address on the host will do, and a wrong handle is corrected', async () => {
  const { code, link } = await writer('ben')
  for (const url of [link, `${host.url}/.waggle/studio/#/posts`, `${host.url}/posts/ben/first/?from=mail`]) {
    const next = new Folder()
    await next.json('key', 'import', 'me', '-', { input: code })
    expect((await next.json('pull', url)).restored).toMatchObject([{ name: 'ben', posts: 1 }])
    expect(JSON.parse(next.read('blog.config.json'))).toMatchObject({
      host: `${host.url}/`,
      address: admin.home,
      title: 'Test blog',
    })
  }
})

test('her link works again with her key, also as the browser showed it', async () => {
  const { next, link } = await writer('cy')
  expect((await next.exits(1, 'join', link)).error).toContain('recovery code')
  await next.json('key', 'import', 'cy', 'code.txt')
  expect((await next.run('join', link.replace('/join#', '/studio/#'))).stdout).toContain('blog pull')
  expect((await next.json('pull')).posts).toBe(1)
  await next.json('post', 'cy', 'Second', 'Text')
  await isShown('/posts/cy/second/', 'Her Name')
  await isShown('/posts/cy/first/')
})

test('a copy of her files and journal needs only the code, and publishes only what she changes', async () => {
  const { first, next } = await writer('dee')
  for (const name of ['blog.config.json', 'content', '.blog/seen'])
    cpSync(first.path(name), next.path(name), { recursive: true })
  next.writePost('dee/first.md', { title: 'First' }, 'Changed.')
  expect((await next.exits(1, 'publish')).error).toContain('blog key import')
  expect((await next.exits(1, 'key', 'import', 'dea', 'code.txt')).error).toContain('knows this key as "dee"')
  expect((await next.json('key', 'import', 'code.txt')).name).toBe('dee')
  await next.json('publish')
  await isShown('/posts/dee/first/', 'Changed.')
})

test('each wrong turn says what to do', async () => {
  const { next } = await writer('eli')
  const fault = async (code, ...args) => (await next.exits(code, ...args)).error
  expect(await fault(1, 'pull', host.url)).toContain('blog key import')
  expect(await fault(2, 'key', 'import', 'code.txt')).toContain('Give your handle too')
  await next.json('key', 'import', 'eli', 'code.txt')
  for (const rest of [[], ['eli']])
    expect(await fault(2, 'join', host.url, ...rest)).toContain('"blog pull <')
  const other = await serving((_, response) => response.writeHead(404).end())
  expect(await fault(1, 'pull', `${other.url}/a/b`)).toContain("No blog's host answers")
  other.close()

  const stranger = new Folder()
  await stranger.json('key', 'import', 'eli', recoveryCodeOf(Signer.generate()))
  expect((await stranger.exits(1, 'pull', host.url)).error).toContain('not that of an author')

  await admin.json('author', 'remove', 'eli')
  expect(await fault(1, 'pull', host.url)).toContain('--bee')
  expect((await next.json('pull', 'eli', '--bee', node.url)).posts).toBe(1)
})

test('a code is exported for an author alone, and imported from a note in any encoding', async () => {
  const folder = await Folder.blog(['fay'])
  const { owner } = await folder.json('key', 'export', 'code.txt', '--recovery-code')
  expect(parseRecoveryCode(folder.read('code.txt')).owner).toBe(owner)
  if (process.platform !== 'win32') expect(statSync(folder.path('code.txt')).mode & 0o777).toBe(0o600)
  await folder.exits(1, 'key', 'export', 'fay', 'code.txt', '--recovery-code')
  for (const args of [['admin', 'other.txt'], ['fay', 'content/fay/code.txt'], ['fay']])
    await folder.exits(2, 'key', 'export', ...args, '--recovery-code')

  const note = `\uFEFFMy café blog:\r\n${folder.read('code.txt').trim().toLowerCase()}\r\nKeep it safe\r\n`
  const utf16 = () => Buffer.from(note, 'utf16le')
  for (const bytes of [note, utf16(), utf16().swap16(), Buffer.from(note.slice(1), 'latin1')]) {
    const next = new Folder()
    next.write('note.txt', bytes)
    expect((await next.json('key', 'import', 'fay', 'note.txt')).owner).toBe(owner)
  }
})
