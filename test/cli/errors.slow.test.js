import { statSync } from 'node:fs'
import { expect, test } from 'vitest'
import { Folder, ShellFolder, slugsOf } from '../support/folder.js'
import { startNode } from '../support/node.js'

function expectClear(result, code, pattern) {
  expect(result.stderr).toMatch(pattern)
  expect(result.stderr).not.toMatch(/^\s+at |fault in Waggle/m)
  expect(result.stderr.length).toBeLessThan(600)
  expect([result.code, result.stdout]).toEqual([code, ''])
}

async function closedPort() {
  const node = await startNode()
  await node.close()
  return node.url
}

test.each([
  ['an unknown author', 'zed', () => {}, 1, /no author "zed".*blog author add zed/],
  ['a bad handle', '../x', () => {}, 2, /not a valid handle.*lower-case/],
  [
    'a broken config',
    'alice',
    (blog) => blog.write('blog.config.json', '{\n"title": "x",\n}'),
    1,
    /blog.config.json:3: .*not valid JSON/,
  ],
  [
    'a wrong setting',
    'alice',
    (blog) => blog.configure({ timezone: 'Mars/Olympus' }),
    1,
    /"timezone" is not a time zone such as/,
  ],
  ['a newer config', 'alice', (blog) => blog.configure({ version: 2 }), 1, /Upgrade waggle-blog/],
  [
    'a missing key',
    'alice',
    (blog) => blog.remove('.blog/keys/alice.key'),
    1,
    /key of "alice".*missing.*blog key import alice/,
  ],
  [
    'a damaged key',
    'alice',
    (blog) => blog.write('.blog/keys/alice.key', 'abc'),
    1,
    /alice.key is not a private key/,
  ],
  [
    'an unreachable node',
    'alice',
    async (blog) => blog.configure({ bee: await closedPort() }),
    1,
    /Cannot reach a Bee node at .*Start it/,
  ],
])(
  '%s gives a short message with the fix, and the text stays on disk',
  async (_, handle, breakIt, code, pattern) => {
    const blog = await Folder.blog(['alice'])
    await breakIt(blog)
    const result = await blog.run('post', handle, 'Title', { input: 'Hours of work', spawn: true })
    expectClear(result, code, pattern)
    expect(blog.read(/saved as (\S+\.md)/.exec(result.stderr)[1])).toContain('Hours of work')
    expect(blog.has('x')).toBe(false)
  },
)

test('trying a failed post again publishes it once', async () => {
  const blog = await Folder.blog(['alice'])
  await blog.exits(1, 'post', 'alice', 'Title', 'Body', '--bee', await closedPort())
  await blog.json('post', 'alice', 'Title', 'Body')
  await blog.json('publish')
  expect(slugsOf(await blog.json('read'), 'alice')).toEqual(['title'])
})

test('a busy port', async () => {
  const node = await startNode()
  expectClear(
    await new ShellFolder().run('serve', '--port', new URL(node.url).port),
    1,
    /already in use.*--port/,
  )
  await node.close()
})

test.each([
  [['publish'], 1, /no blog.config.json.*blog init/],
  [['post', 'alice'], 2, /missing required argument 'title'/],
  [['pots'], 2, /Did you mean post/],
  [['serve', '--port', 'x'], 2, /whole number/],
  [['read', 'nonsense'], 2, /not a Swarm address/],
  [['read', 'a'.repeat(64)], 1, /needs a Bee node.*--bee/],
  [['init', '--bee', 'localhost:1633'], 2, /--bee is not a URL/],
  [['init', '--batch', '12'], 2, /--batch is not a batch id/],
])('blog %j', async (args, code, pattern) => {
  expectClear(await new ShellFolder().run(...args), code, pattern)
})

test('with --json a failure is one object too', async () => {
  expect((await new ShellFolder().exits(1, 'aggregate')).error).toContain('blog init')
})

test('init never replaces a key, nor makes a new one for a blog that has lost its own', async () => {
  const blog = await ShellFolder.blog()
  const key = blog.read('.blog/keys/admin.key')
  expect(statSync(blog.path('.blog/keys/admin.key')).mode & 0o777).toBe(0o600)
  expect(blog.read('.blog/.gitignore')).toBe('*\n')
  expect(await blog.json('init')).toMatchObject({ home: blog.home, chunks: 0 })
  expect(blog.read('.blog/keys/admin.key')).toBe(key)
  blog.remove('.blog/keys/admin.key')
  expectClear(await blog.run('init'), 1, /admin key is not here.*blog key import admin/)
  expectClear(await blog.run('aggregate'), 1, /admin key .* is missing/)
})

test('a flag beats the environment, which beats .env, which beats the config', async () => {
  const blog = await Folder.blog()
  const base = await closedPort()
  const tried = async (...args) => /at \S+\/(\w+) /.exec((await blog.run('read', ...args)).stderr)[1]
  blog.configure({ bee: `${base}/config` })
  expect(await tried()).toBe('config')
  blog.write('.env', Buffer.from(`\ufeff# the node\r\nBEE_URL = "${base}/file"\r\n`, 'utf16le'))
  expect(await tried()).toBe('file')
  const env = { BEE_URL: `${base}/env` }
  expect(await tried({ env })).toBe('env')
  expect(await tried('--bee', `${base}/flag`, { env })).toBe('flag')
})
