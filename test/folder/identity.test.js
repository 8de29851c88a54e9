// A folder knows which blog it is, and that it is live.
import { cpSync } from 'node:fs'
import { afterEach, beforeEach, expect, test } from 'vitest'
import { Folder, titlesIn } from '../support/folder.js'
import { A, FaultyNode } from '../support/proxy.js'
import { siteOf } from '../support/site.js'

let node
let env
beforeEach(async () => {
  node = await FaultyNode.start()
  env = { ...node.env, BATCH_ID: A }
})
afterEach(() => node.close())

const keyOf = (folder, name) => folder.read(`.blog/keys/${name}.key`).trim()

test("another blog's admin key signs nothing, with or without an address in the config", async () => {
  const [blog, other] = [await Folder.blog([], env), await Folder.blog([], env)]
  const wrong = { env: { BLOG_KEY_ADMIN: keyOf(other, 'admin') } }
  const runner = new Folder(env)
  runner.write('blog.config.json', '{"title": "Mine"}')
  const { uploads } = await node.during(async () => {
    for (const command of [
      ['aggregate'],
      ['init'],
      ['author', 'add', 'x'],
      ['rollback', 'home', '0'],
      ['push'],
    ])
      expect((await blog.exits(1, ...command, wrong)).error).toContain(
        'BLOG_KEY_ADMIN is the admin key of another blog',
      )
    expect((await runner.exits(1, 'aggregate', wrong)).error).toContain('is the key of the blog "Test blog"')
  })
  expect(uploads).toEqual([])
})

test("a wrong author's key signs nothing, and stops no other author", async () => {
  const blog = await Folder.blog(['alice', 'bob'], env)
  blog.writePost('bob/fine.md', {})
  const checkout = new Folder(env)
  cpSync(blog.path('blog.config.json'), checkout.path('blog.config.json'))
  checkout.write('cv.txt', 'x')
  const wrong = { env: { BLOG_KEY_ALICE: keyOf(blog, 'bob') } }
  const { uploads } = await node.during(async () => {
    for (const command of [
      ['post', 'alice', 'T', 'Text'],
      ['publish'],
      ['asset', 'set', 'alice', 'cv', 'cv.txt'],
    ])
      expect((await checkout.exits(1, ...command, wrong)).error).toMatch(
        /lists another key for alice .* than BLOG_KEY_ALICE/,
      )
  })
  expect(uploads).toEqual([])
  expect((await blog.exits(3, 'publish', wrong)).authors).toMatchObject([{ handle: 'bob', added: ['fine'] }])
})

test('a new key may write while its card waits, and one that has been replaced may not', async () => {
  const blog = await Folder.blog(['alice'], env)
  const alice = new Folder(env)
  const { card } = await alice.json('join', blog.home, 'alice')
  await alice.json('post', 'alice', 'Early', 'Text')
  await blog.json('author', 'add', 'alice', '--card', card, '--replace')
  expect((await blog.exits(1, 'post', 'alice', 'Late', 'Text')).error).toContain('lists another key')
})

test.each(['user:SECRET', ':SECRET'])(
  'after a push as %s, nothing is changed without the node, and no file has the password',
  async (login) => {
    const blog = await Folder.blog(['alice'])
    await blog.json('post', 'alice', 'Post', 'Text')
    const url = node.url.replace('//', `//${login}@`)
    await blog.json('push', '--bee', url)
    await blog.json('init', '--bee', url)
    expect(Object.values(blog.files('')).join()).not.toContain('SECRET')
    for (const lost of ['.blog/store', '.blog/identity.json']) {
      expect((await blog.exits(1, 'unpublish', 'alice', 'post')).error).toMatch(/is live .*BEE_URL/)
      blog.remove(lost)
    }
    expect((await blog.exits(3, 'status')).problems[0]).toContain('is live')
    expect(blog.read('content/alice/post.md')).not.toContain('draft')
  },
)

test('a blog that went live through BEE_URL alone knows it too', async () => {
  const blog = await Folder.blog(['alice'], env)
  blog.env = {}
  expect((await blog.exits(1, 'post', 'alice', 'T', 'Text')).error).toContain(`is live through ${node.url}`)
})

test('git is told to ignore .env, in a new blog and in an old one', async () => {
  const blog = await Folder.blog()
  expect(blog.read('.gitignore')).toBe('.env\n')
  blog.write('.gitignore', 'public')
  blog.write('.env', 'BLOG_KEY_PASSWORD=x')
  for (const _ of [1, 2]) await blog.json('status')
  expect(blog.read('.gitignore')).toBe('public\n.env\n')
})

test('losing the store and following the advice keeps what was hidden and removed', async () => {
  const blog = await Folder.blog(['alice', 'bob'])
  for (const name of ['alice/shown', 'alice/hidden', 'bob/removed']) blog.writePost(`${name}.md`, {})
  await blog.json('publish')
  await blog.json('author', 'hide', 'alice', 'hidden')
  await blog.json('author', 'remove', 'bob')
  blog.remove('.blog/store')
  expect((await blog.exits(1, 'aggregate')).error).toContain('blog init')
  for (const command of [['init'], ['author', 'add', 'alice'], ['publish'], ['aggregate']])
    await blog.json(...command)
  expect(titlesIn((await siteOf(blog, blog.home))['index.html'])).toEqual(['shown'])
})

test('a config with no title keeps the published one, and says so', async () => {
  const blog = await Folder.blog()
  blog.configure({ title: undefined })
  expect((await blog.json('aggregate')).stderr).toContain('has no "title", so the blog keeps "Test blog"')
  expect((await siteOf(blog, blog.home))['index.html']).toContain('<title>Test blog')
})
