import { statSync, symlinkSync } from 'node:fs'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { Folder, slugsOf } from '../support/folder.js'
import { Forger } from '../support/forger.js'
import { startNode } from '../support/node.js'

let node
let env
beforeAll(async () => {
  node = await startNode()
  env = { BEE_URL: node.url }
})
afterAll(() => node.close())

const SECRET = '634fb5a872396d9693e5c9f9d7233cfa93f395c093371017ff44aa9ae6564cdd'
const OWNER = '8d3766440f0d7b949a5e32995d09619a7f86e632'
const withPassword = (password) => ({ env: { BLOG_KEY_PASSWORD: password } })

test.each(['scrypt', 'pbkdf2'])('a %s keystore written by ethereumjs-wallet is imported', async (kdf) => {
  const file = new URL(`../fixtures/keystore-${kdf}.json`, import.meta.url).pathname
  expect(
    (await new Folder().exits(1, 'key', 'import', 'alice', file, withPassword('wrong'))).error,
  ).toContain('password does not open')
  expect((await new Folder().json('key', 'import', 'alice', file, withPassword('pässword'))).owner).toBe(
    OWNER,
  )
})

test('a key is exported only with a password, never over a file, and never replaced', async () => {
  const folder = new Folder()
  await folder.json('key', 'import', 'alice', '-', { input: `0x${SECRET}\r\n` })
  expect((await folder.exits(2, 'key', 'export', 'alice', 'k.json')).error).toContain('BLOG_KEY_PASSWORD')
  await folder.exits(2, 'key', 'export', 'alice', 'content/alice/k.json', withPassword('x'))
  await folder.json('key', 'export', 'alice', 'k.json', withPassword('x'))
  await folder.exits(1, 'key', 'export', 'alice', 'k.json', withPassword('y'))
  expect(JSON.parse(folder.read('k.json'))).toMatchObject({
    version: 3,
    address: OWNER,
    crypto: { kdf: 'scrypt', cipher: 'aes-128-ctr' },
  })
  expect(folder.read('k.json')).not.toContain(SECRET)
  expect(statSync(folder.path('k.json')).mode & 0o777).toBe(0o600)
  expect((await folder.exits(1, 'key', 'import', 'alice', '11'.repeat(32))).error).toContain('never replaced')
})

test('no error shows a key, even a mistyped one', async () => {
  const folder = await Folder.blog()
  const almost = SECRET.slice(1)
  folder.write('broken.json', `{"key": ${SECRET}`)
  for (const args of [
    ['key', 'import', 'bob', almost],
    ['key', 'import', SECRET, 'file'],
    ['key', 'import', 'bob', 'broken.json'],
    ['post', 'bob', 'Title', { env: { BLOG_KEY_BOB: almost } }],
  ]) {
    const { code, stdout, stderr } = await folder.run('--json', ...args)
    expect(code).not.toBe(0)
    expect(stdout + stderr).not.toContain(SECRET.slice(8, 24))
  }
})

test('a card admits one key to one blog, and one feed can serve several blogs', async () => {
  const [first, second] = [await Folder.blog([], env), await Folder.blog([], env)]
  const alice = new Folder(env)
  const one = await alice.json('join', first.home, 'alice')
  const two = await alice.json('join', second.index, 'alice')
  expect(two.feedManifest).toBe(one.feedManifest)
  const refusal = async (blog, handle, card) =>
    (await blog.exits(1, 'author', 'add', handle, '--card', card)).error
  const [prefix, payload, signature] = one.card.split('.')
  const renamed = Buffer.from(
    Buffer.from(payload, 'base64url').toString().replace('Alice', 'Admin'),
  ).toString('base64url')
  expect(await refusal(second, 'alice', one.card)).toContain('another blog')
  expect(await refusal(first, 'bob', one.card)).toContain('for the handle "alice"')
  expect(await refusal(first, 'alice', [prefix, renamed, signature].join('.'))).toContain(
    'signature does not match',
  )
  expect(await refusal(first, 'alice', one.card.slice(0, 60))).toContain('cut short')

  await first.json('author', 'add', 'alice', '--card', one.card.replace(/.{70}/g, '$&\r\n'))
  await second.json('author', 'add', 'alice', '--card', two.card)
  await alice.json('post', 'alice', 'Both', 'Text')
  for (const blog of [first, second]) expect(slugsOf(await blog.json('read'), 'alice')).toEqual(['both'])

  const { card } = await new Folder(env).json('join', first.home, 'alice')
  expect(await refusal(first, 'alice', card)).toContain('--replace')
  await first.json('author', 'add', 'alice', '--card', card, '--replace')
  expect(slugsOf(await first.json('read'), 'alice')).toEqual(['both'])

  const other = await new Folder(env).json('join', first.home, 'alice')
  await first.json('author', 'add', 'alice', '--card', other.card, '--replace', '--fresh')
  expect(slugsOf(await first.json('read'), 'alice')).toEqual([])
})

test('an admin who holds the key rotates it in one step', async () => {
  const blog = await Folder.blog(['alice'])
  await blog.json('post', 'alice', 'Kept', 'Text')
  const { feedManifest, admitted } = await blog.json('key', 'rotate', 'alice')
  expect(admitted).toBe(true)
  expect((await blog.json('read')).authors).toMatchObject([{ feedManifest, posts: [{ slug: 'kept' }] }])
  expect((await blog.json('publish')).chunks).toBe(0)
})

test("pull writes nothing outside the author's folder, whatever a thief has published", async () => {
  const [folder, outside] = [new Folder(env), new Folder()]
  await folder.json('key', 'import', 'eve', SECRET)
  folder.write('content/eve/keep.txt', '')
  symlinkSync(outside.dir, folder.path('content/eve/link'))
  const eve = Forger.inFolder(node, folder, 'eve')
  const paths = [
    '../../escaped.md',
    '/tmp/escaped.md',
    '..\\..\\escaped.md',
    'C:/escaped.md',
    '.git/escaped.md',
    'link/escaped.md',
    'keep.txt/escaped.md',
  ]
  await eve.publish([
    ...paths.map((path, n) => eve.entry(`p${n}`, 'x', { path })),
    eve.entry('file', 'x', { files: [{ path: '../../templates/post.eta', name: 'x', ref: eve.file('x') }] }),
    eve.entry('good', 'Good', { path: 'good.md' }),
  ])
  expect((await folder.exits(3, 'pull', 'eve')).problems).toHaveLength(paths.length + 1)
  expect(Object.keys(folder.files('')).filter((path) => !path.startsWith('.blog/'))).toEqual([
    'blog.config.json',
    'content/eve/good.md',
    'content/eve/keep.txt',
  ])
  expect(outside.files('')).toEqual({})
})
