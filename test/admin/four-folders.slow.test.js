// One story, told in order: an admin and three authors, in four folders that share only a node.
import { afterAll, beforeAll, expect, test } from 'vitest'
import { unhex } from '../../dist/base/hex.js'
import { makeChunk } from '../../dist/swarm/chunks/chunk.js'
import { feedOf, updateAddress } from '../../dist/swarm/feeds/feed.js'
import { Folder, MISSING, page, titlesIn } from '../support/folder.js'
import { Forger } from '../support/forger.js'
import { soon } from '../support/host.js'
import { A, B, beeError, FaultyNode } from '../support/proxy.js'
import { randomBytes } from '../support/random.js'
import { siteIn } from '../support/site.js'

const PASSWORD = { BLOG_KEY_PASSWORD: 'correct horse' }
const safe = new Folder()
const authors = {}
const owners = {}
const secrets = []
let node
let admin
let env

const home = (path) => page(node.url, admin.home, path)
const stateOf = ({ authors }) =>
  Object.fromEntries(authors.map(({ handle, state, posts }) => [handle, `${state} ${posts}`]))
const forger = () => Forger.inFolder({ url: node.url, batch: B }, authors.carol, 'carol')

/** With the admin's cache, and then on a machine that has none. */
async function aggregateTwice(code, meanwhile = () => {}) {
  const run = async () => (await Promise.all([admin.exits(code, 'aggregate'), meanwhile()]))[0]
  const cached = await run()
  admin.remove('.blog/store')
  const fresh = await run()
  expect([stateOf(fresh), fresh.changed]).toEqual([stateOf(cached), false])
  return cached
}

beforeAll(async () => {
  node = await FaultyNode.start()
  env = { ...node.env, ...PASSWORD, BATCH_ID: A }
  admin = await Folder.blog([], env)
  admin.configure({ description: 'Kept', timezone: 'Europe/Berlin' })
  admin.write('templates/custom.css', 'h1 { color: teal }')
  secrets.push(admin.read('.blog/keys/admin.key').trim())
})
afterAll(() => node.close())

test('three authors join by card, post, and reach the homepage', async () => {
  for (const handle of ['alice', 'bob', 'carol']) {
    const folder = new Folder({ ...env, BATCH_ID: handle === 'carol' ? B : A })
    const { card, stderr } = await folder.json('join', admin.home, handle, '--name', `${handle} W.`)
    expect(stderr).toContain(`blog key export ${handle}`)
    owners[handle] = (await admin.json('author', 'add', handle, '--card', card)).owner
    await folder.json('post', handle, `By ${handle}`, 'Text')
    secrets.push(folder.read(`.blog/keys/${handle}.key`).trim())
    authors[handle] = folder
  }
  expect(stateOf(await aggregateTwice(0))).toEqual({ alice: 'ok 1', bob: 'ok 1', carol: 'ok 1' })
  expect(titlesIn(await home())).toEqual(['By carol', 'By bob', 'By alice'])
  expect(Object.keys(admin.files('.blog/keys'))).toEqual(['admin.key'])
})

test("a profile is the author's to set, an edit does not move a post up, and another's name cannot be taken", async () => {
  authors.alice.write(
    'content/alice/me.svg',
    '<svg xmlns="http://www.w3.org/2000/svg" width="90" height="90"><circle r="40"/></svg>',
  )
  authors.alice.writePost(
    'alice/_profile.md',
    { name: 'Alice Liddell', avatar: 'me.svg', links: 'https://alice.example' },
    'Keeps <bees>.',
  )
  authors.alice.write(
    'content/alice/by-alice.md',
    `${authors.alice.read('content/alice/by-alice.md')}Edited.\n`,
  )
  authors.carol.writePost('carol/_profile.md', { name: 'BOB  w' }, '')
  for (const handle of ['alice', 'carol']) await authors[handle].json('publish')
  await admin.json('aggregate')
  expect(await home('authors/alice/')).toMatch(
    /avatar\/me.svg.160.webp[\s\S]*Alice Liddell[\s\S]*Keeps &lt;bees&gt;.[\s\S]*https:\/\/alice.example/,
  )
  expect(await home('posts/alice/by-alice/')).toMatch(/Alice Liddell[\s\S]*Edited/)
  expect(await home('posts/carol/by-carol/')).toContain('carol W.')
  expect(titlesIn(await home())).toEqual(['By carol', 'By bob', 'By alice'])
})

test('a rotated key keeps the URLs, and the old one can no longer reach the homepage', async () => {
  const thief = Forger.inFolder({ url: node.url, batch: A }, authors.bob, 'bob')
  const { card, owner } = await authors.bob.json('key', 'rotate', 'bob')
  expect(owner).not.toBe(owners.bob)
  await admin.json('author', 'add', 'bob', '--card', card)
  await thief.publish([thief.entry('stolen', 'Spam')])
  await authors.bob.json('post', 'bob', 'New key', 'Text')
  expect(stateOf(await aggregateTwice(0)).bob).toBe('ok 2')
  expect(titlesIn(await home('authors/bob/'))).toEqual(['New key', 'By bob'])
  expect(await home('posts/bob/by-bob/')).toContain('Text')
})

test("an author's deleted folder comes back byte for byte, and she goes on", async () => {
  const { alice } = authors
  alice.write(
    'content/alice/2020/trip/index.MD',
    Buffer.from('\ufeff---\r\nTitle: Trip\r\n---\r\n[Data](data/図.bin)\r\n', 'utf16le'),
  )
  alice.write('content/alice/2020/trip/data/図.bin', randomBytes(20_000))
  await alice.json('publish')
  expect((await alice.json('status')).advice.join()).toContain('blog key export alice')
  await alice.json('key', 'export', 'alice', safe.path('alice.json'))
  expect((await alice.json('status')).advice.join()).not.toContain('blog key export')
  const files = alice.files('content')
  alice.remove('')

  authors.alice = new Folder(env)
  await authors.alice.json('key', 'import', 'alice', safe.path('alice.json'))
  await authors.alice.json('pull', 'alice')
  expect(authors.alice.files('content')).toEqual(files)
  expect(await authors.alice.json('publish')).toMatchObject({ chunks: 0, uploaded: 0 })
})

test("the admin's deleted folder comes back with settings, theme, pages and members", async () => {
  admin.writePost('pages/about.md', { title: 'About' })
  await admin.json('publish')
  await admin.json('aggregate')
  await admin.json('key', 'export', 'admin', safe.path('admin.json'))
  const before = {
    config: JSON.parse(admin.read('blog.config.json')),
    templates: admin.files('templates'),
    content: admin.files('content'),
  }
  admin.remove('')

  admin = Object.assign(new Folder(env), { home: admin.home })
  await admin.json('key', 'import', 'admin', safe.path('admin.json'))
  expect((await admin.exits(1, 'aggregate')).error).toContain('blog pull admin')
  await admin.json('pull', 'admin')
  expect({
    config: JSON.parse(admin.read('blog.config.json')),
    templates: admin.files('templates'),
    content: admin.files('content'),
  }).toEqual(before)
  expect(await admin.json('aggregate')).toMatchObject({ changed: false, authors: { length: 3 } })
})

test('hiding, freezing and removing each work, and can be undone', async () => {
  const after = async (...command) => {
    await admin.json('author', ...command)
    await admin.json('aggregate')
    return titlesIn(await home()).filter((title) => /carol|Later/.test(title))
  }
  expect(await after('hide', 'carol', 'by-carol')).toEqual([])
  expect(await home('posts/carol/by-carol/')).toContain(MISSING)
  expect(await after('unhide', 'carol', 'by-carol')).toEqual(['By carol'])
  const { feedIndex } = await authors.carol.json('post', 'carol', 'Later', 'Text')
  await admin.json('aggregate')
  expect(await after('freeze', 'carol', String(feedIndex - 1))).toEqual(['By carol'])
  expect(JSON.parse(await page(node.url, (await admin.json('init')).index))[2].frozenAt).toBe(feedIndex - 1)
  expect(await after('unfreeze', 'carol')).toEqual(['Later', 'By carol'])
  expect(await after('remove', 'carol')).toEqual([])
  expect(await after('restore', 'carol')).toEqual(['Later', 'By carol'])
})

test('a lookup that goes backwards does not take the homepage with it', async () => {
  const feed = feedOf(owners.carol, 'carol-posts')
  const newer = [1, 2, 3, 4].map((index) => `/chunks/${updateAddress(feed, index)}`)
  node.intercept = async ({ path }, forward) => {
    if (newer.includes(path)) return beeError(404, 'chunk not found')
    if (!path.includes(feed.topic)) return undefined
    const answer = await forward()
    return { ...answer, headers: { ...answer.headers, 'swarm-feed-index': '0'.repeat(16) } }
  }
  admin.remove('.blog/store')
  expect(await admin.exits(3, 'aggregate')).toMatchObject({ changed: false })
  expect(titlesIn(await home('authors/carol/'))).toEqual(['Later', 'By carol'])
})

test('a slow author keeps her posts, is named, and does not hold the others up', async () => {
  node.intercept = ({ path }) => (path.includes(owners.carol) ? 'hang' : undefined)
  admin.configure({ authorTimeout: 4, timeout: 3600 })
  await authors.bob.json('post', 'bob', 'Meanwhile', 'Text')
  const result = await aggregateTwice(3, async () => {
    // Her time runs out once the others have been read.
    await soon(() => expect([...admin.clock.timers].filter(({ ms }) => ms === 4000)).toHaveLength(1))
    admin.clock.expire(600_000)
  })
  expect(stateOf(result)).toMatchObject({ bob: 'ok 3', carol: 'unreachable 2' })
  expect(result.stderr).toContain('carol is unreachable: it took more than 4 s')
  node.intercept = () => {}
  admin.configure({ authorTimeout: 30 })
})

test.each([
  ['bytes that are no manifest', (carol) => carol.point(carol.file('junk')), 'invalid'],
  ['content that was never uploaded', (carol) => carol.point('12'.repeat(32)), 'unreachable'],
  ['a catalogue that is not JSON', (carol) => carol.publish([], { catalogue: carol.file('{') }), 'invalid'],
  ['a catalogue of a newer version', (carol) => carol.publish([], { version: 2 }), 'invalid'],
  [
    'a profile with a script for a link',
    (carol) => carol.publish([], { author: { name: 'x', links: ['javascript:alert(1)'] } }),
    'invalid',
  ],
  [
    'a chunk tree that claims a huge span',
    (carol) => {
      const bomb = makeChunk(unhex(carol.file('x').repeat(128)), 2 ** 47)
      carol.chunks.put(bomb)
      return carol.publish([], { catalogue: bomb.address })
    },
    'invalid',
  ],
])('an author who publishes %s keeps her last good posts', async (_, misbehave, state) => {
  await misbehave(forger())
  expect(stateOf(await aggregateTwice(3))).toEqual({ alice: 'ok 2', bob: 'ok 3', carol: `${state} 2` })
  expect(titlesIn(await home('authors/carol/'))).toEqual(['Later', 'By carol'])
})

test('bad posts cost only themselves, and nothing lands outside her folder', async () => {
  const others = async () =>
    Object.entries(await siteIn(node.behind.store, admin.home))
      .filter(([path]) => /^(posts\/(alice|bob)|about|404|theme)/.test(path))
      // Her good posts do become their neighbours.
      .map(([path, text]) => [path, text.replace(/<nav class="pager beside".*?<\/nav>/s, '')])
  const before = await others()
  const carol = forger()
  const file = (name) => ({ files: [{ path: 'x', name, ref: carol.file('x') }] })
  await carol.publish([
    carol.entry('by-carol', 'An edit that is malformed', { date: 'yesterday' }),
    carol.entry('../alice/by-alice', 'Posing'),
    carol.entry('climbs', 'x', file('../../alice/by-alice/index.html')),
    carol.entry('replaces', 'x', file('index.html')),
    carol.entry('future', 'x', { date: '2999-01-01T00:00:00.000Z', day: '2999-01-01' }),
    carol.entry('good', '<%= 6 * 7 %> {{ 6 * 7 }}', {
      title: '\x1b[2J\x9bRed <%= 6 * 7 %>',
      handle: 'alice',
      aliases: ['/about', '/posts/alice/by-alice', '/404.html'],
    }),
  ])
  const result = await aggregateTwice(3)
  expect(stateOf(result).carol).toBe('invalid 2')
  expect(result.problems).toHaveLength(4)
  expect(await others()).toEqual(before)
  expect(titlesIn(await home('authors/carol/'))).toEqual(['By carol', '[2JRed &lt;%= 6 * 7 %&gt;'])
  expect(await home('posts/carol/good/')).toContain('&lt;%= 6 * 7 %&gt; {{ 6 * 7 }}')
  const { stdout, stderr } = await admin.run('read')
  expect(stdout + stderr).not.toMatch(/[^\P{Cc}\n]/u)
})

test('an author whose batch has expired keeps her posts, even through a change of theme', async () => {
  const carol = forger()
  await carol.publish([carol.entry('last', 'Last words')])
  await admin.json('aggregate')
  await node.lose(({ batch }) => batch === B)
  expect(stateOf(await aggregateTwice(3)).carol).toBe('unreachable 1')
  admin.write('templates/custom.css', 'h1 { color: olive }')
  admin.remove('.blog/store')
  await admin.exits(3, 'aggregate')
  expect(await home('posts/carol/last/')).toMatch(/olive[\s\S]*Last words/)
})

test('no private key was ever sent', () => {
  const sent = Buffer.concat(
    node.requests.flatMap(({ path, headers, body }) => [Buffer.from(path + JSON.stringify(headers)), body]),
  )
  expect(secrets.filter((secret) => sent.includes(secret) || sent.includes(unhex(secret)))).toEqual([])
  expect(secrets).toHaveLength(4)
})
