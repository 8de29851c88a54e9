import { beforeAll, expect, test } from 'vitest'
import { Folder } from '../support/folder.js'

const PASSWORD = { BLOG_KEY_PASSWORD: 'long enough' }
let blog
let file
beforeAll(async () => {
  blog = await Folder.blog(['alice', 'bob'], PASSWORD)
  file = blog.path('keys.json')
  await blog.json('key', 'export', file)
})

const keyOf = (folder, name) => folder.read(`.blog/keys/${name}.key`)

test('one file holds every key, none of them readable, and all come back at once', async () => {
  const names = ['admin', 'alice', 'bob']
  for (const name of names) expect(blog.read('keys.json')).not.toContain(keyOf(blog, name).trim())
  const ivs = JSON.parse(blog.read('keys.json')).keys.map(({ keystore }) => keystore.crypto.cipherparams.iv)
  expect(new Set(ivs).size).toBe(3)
  expect((await blog.run('status')).stdout).not.toContain('Back it up')
  const fresh = new Folder(PASSWORD)
  expect((await fresh.json('key', 'import', file)).keys.map(({ name }) => name)).toEqual(names)
  expect(fresh.files('.blog/keys')).toEqual(blog.files('.blog/keys'))
})

test('a name takes that key alone, and each key in the file is a keystore by itself', async () => {
  const fresh = new Folder(PASSWORD)
  await fresh.json('key', 'import', 'alice', file)
  expect([keyOf(fresh, 'alice'), fresh.has('.blog/keys/admin.key')]).toEqual([keyOf(blog, 'alice'), false])
  fresh.write('bob.json', JSON.stringify(JSON.parse(blog.read('keys.json')).keys[2].keystore))
  expect((await fresh.run('key', 'import', 'bob.json')).stderr).toContain('does not say whose')
  await fresh.json('key', 'import', 'bob', 'bob.json')
  expect(keyOf(fresh, 'bob')).toBe(keyOf(blog, 'bob'))
  expect((await fresh.run('key', 'import', 'carol', file)).stderr).toContain('only admin, alice, bob')
})

test('if one key does not fit the folder, none is taken', async () => {
  const fresh = new Folder(PASSWORD)
  await fresh.json('key', 'import', 'bob', 'ab'.repeat(32))
  expect((await fresh.run('key', 'import', file)).stderr).toContain('another key "bob"')
  expect(Object.keys(fresh.files('.blog/keys'))).toHaveLength(1)
})

test.each([
  ['another password', (ring) => ring, 'does not open', 'another'],
  ['a name that is a path', (ring) => ({ ...ring, keys: [{ ...ring.keys[0], name: '../x' }] }), 'damaged'],
  ['a name twice', (ring) => ({ ...ring, keys: ring.keys.map((key) => ({ ...key, name: 'a' })) }), 'damaged'],
  [
    'a keystore missing',
    (ring) => ({ ...ring, keys: [ring.keys[0], { name: 'a', keystore: null }] }),
    'damaged',
  ],
  ['a later version', (ring) => ({ ...ring, version: 2 }), 'Upgrade'],
])('a backup with %s leaves the folder as it was', async (_, change, words, password = 'long enough') => {
  const fresh = new Folder({ BLOG_KEY_PASSWORD: password })
  fresh.write('keys.json', JSON.stringify(change(JSON.parse(blog.read('keys.json')))))
  expect((await fresh.run('key', 'import', 'keys.json')).stderr).toContain(words)
  expect([fresh.has('blog.config.json'), fresh.has('.blog/keys')]).toEqual([false, false])
})

test.each(['export', 'import'])('"key %s alice" is not taken to name a file', async (command) => {
  const { code, stderr } = await blog.run('key', command, 'alice')
  expect([code, stderr, blog.has('alice')]).toEqual([2, expect.stringContaining('alice.json'), false])
})
