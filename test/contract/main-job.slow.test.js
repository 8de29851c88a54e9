import { randomBytes } from 'node:crypto'
import { cpSync } from 'node:fs'
import { Bee } from '@ethersphere/bee-js'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { withBlog } from '../../dist/folder/blog.js'
import { readFile } from '../../dist/swarm/chunks/file-reader.js'
import { readFeedManifest } from '../../dist/swarm/feeds/feed.js'
import { latestUpdate } from '../../dist/swarm/feeds/feed-reader.js'
import { Manifest } from '../../dist/swarm/manifests/manifest.js'
import { Folder, page, ROOT, slugsOf, titlesIn } from '../support/folder.js'
import { buyBatch, envOf, eventually, network, REAL, readerIn } from '../support/network.js'

let nodes
let net
beforeAll(async () => {
  net = await network()
  nodes = net.nodes
})
afterAll(() => net?.stop())

const through = ({ url }, work) =>
  withBlog({ dir: new Folder().dir, bee: url }, (blog) => work(blog.swarm()), 'visit')

/** Fetches every file of a site through the node's own /bzz, and compares it with what our reader finds. */
function expectServedWhole(node, address) {
  return through(node, async (swarm) => {
    const { root } = await latestUpdate(swarm, await readFeedManifest(swarm, address))
    const files = []
    for await (const file of new Manifest(swarm, root).entries()) if (file[0] !== '/') files.push(file)
    await Promise.all(
      files.map(async ([path, { ref, metadata }]) => {
        const response = await fetch(
          `${node.url}/bzz/${address}/${path
            .replace(/index\.html$/, '')
            .split('/')
            .map(encodeURIComponent)
            .join('/')}`,
        )
        expect([path, response.status, response.headers.get('content-type')]).toEqual([
          path,
          200,
          metadata['Content-Type'],
        ])
        expect(
          Buffer.from(await response.arrayBuffer()).equals(await readFile(swarm, ref, 1 << 24)),
          path,
        ).toBe(true)
      }),
    )
    return files.length
  })
}

test('an author publishes through one node, the admin aggregates through a second, and a third serves every page', async () => {
  const admin = await Folder.blog([], envOf(nodes[1]))
  const author = new Folder(envOf(nodes[0]))
  const { card, feedManifest } = await author.json('join', admin.home, 'alice')
  await admin.json('author', 'add', 'alice', '--card', card)
  cpSync(`${ROOT}/content/alice`, author.path('content/alice'), { recursive: true })
  // Large enough to go through /chunks/stream, where there is one.
  author.write('content/alice/café—図 #1.zip', randomBytes(3_000_000))
  await author.json('publish')
  await author.json('post', 'alice', 'こんにちは', '[Data](<café—図 #1.zip>)', '--tags', 'C#')

  await eventually(async () =>
    expect((await admin.json('aggregate')).authors).toEqual([{ handle: 'alice', state: 'ok', posts: 3 }]),
  )
  await eventually(async () => expect(titlesIn(await page(nodes[2].url, admin.home))[0]).toBe('こんにちは'))
  expect(await expectServedWhole(nodes[2], admin.home)).toBeGreaterThan(30)
  expect(await expectServedWhole(nodes[2], feedManifest)).toBeGreaterThan(12)
  expect(slugsOf(await new Folder(envOf(nodes[2])).json('read', admin.home), 'alice')).toHaveLength(3)

  admin.remove('.blog/store')
  expect(await admin.json('aggregate')).toMatchObject({ changed: false, uploaded: 0 })
  await eventually(async () =>
    expect(await admin.json('check')).toMatchObject({ lost: 0, corrupt: 0, unreachable: 0 }),
  )
})

test('a local blog goes live at the same address, pinned, and can be rolled back', async () => {
  const blog = await Folder.blog(['alice'])
  blog.configure({ pin: true })
  for (const title of ['One', 'Two']) {
    await blog.json('post', 'alice', title, 'Text')
    await blog.json('aggregate')
  }
  expect((await blog.json('push', '--bee', nodes[0].url, '--batch', nodes[0].batch)).home).toBe(blog.home)
  await eventually(async () => expect(titlesIn(await page(nodes[2].url, blog.home))).toEqual(['Two', 'One']))
  const { versions } = await blog.json('history', 'home')
  expect((await new Bee(nodes[0].url).getAllPins()).map(String)).toContain(versions[0].reference)
  expect(await blog.json('check')).toMatchObject({ lost: 0, corrupt: 0, unreachable: 0 })
  expect(await blog.json('status')).toMatchObject({
    node: { ready: true },
    batch: { id: nodes[0].batch },
    problems: [],
  })

  await blog.json('rollback', 'home', '1')
  await eventually(async () => expect(titlesIn(await page(nodes[2].url, blog.home))).toEqual(['One']))
})

test('after a push of many updates, every first visit finds the whole site', async () => {
  const [blog, reader] = [await Folder.blog(['alice']), readerIn(net)]
  const updates = REAL ? 500 : 12
  for (const title of ['Old', 'New']) {
    await blog.json('post', 'alice', title, 'Text')
    await blog.json('aggregate')
  }
  for (let index = 3; index < updates; index++)
    await blog.json('rollback', 'home', String(2 - ((updates - 1 - index) % 2)))
  blog.configure({ description: 'At last' })
  await blog.json('aggregate')
  const { url } = await blog.json('push', '--bee', nodes[0].url, '--batch', nodes[0].batch)
  expect(titlesIn(await page(reader.url, blog.home))).toEqual(['New', 'Old'])
  expect(await page(reader.url, blog.home, 'posts/alice/new/')).toContain('<title>New')
  expect(await (await fetch(url)).text()).toContain('At last')
  expect(await blog.json('check')).toMatchObject({ lost: 0, dangling: 0, unreachable: 0 })
})

test("the writer's own node shows each post as soon as it is published", async () => {
  const blog = await Folder.blog(['alice'], envOf(nodes[0]))
  for (const title of ['One', 'Two']) {
    const { url } = await blog.json('post', 'alice', title, 'Text')
    expect(await (await fetch(url)).text()).toContain(`<title>${title}`)
    expect((await blog.json('aggregate')).authors[0].state).toBe('ok')
  }
  expect((await blog.json('status')).problems).toEqual([])
  expect(await blog.json('check')).toMatchObject({ lost: 0, unreachable: 0 })
  await eventually(async () =>
    expect(titlesIn(await page(readerIn(net).url, blog.home))).toEqual(['Two', 'One']),
  )
})

test.runIf(REAL).each([1, 2, 3, 4])(
  'a file that Bee stored with redundancy level %i is readable',
  async (redundancyLevel) => {
    const bytes = randomBytes(4096 * 121 + 77)
    const { reference } = await new Bee(nodes[0].url).uploadData(nodes[0].batch, bytes, {
      redundancyLevel,
      deferred: false,
    })
    expect(
      (await through(nodes[1], (swarm) => readFile(swarm, reference.toHex(), 1 << 24))).equals(bytes),
    ).toBe(true)
  },
)

test.runIf(REAL)('a batch is bought, moved to from an empty store, and extended', async () => {
  const blog = await Folder.blog(['alice'], envOf(nodes[0]))
  await blog.json('post', 'alice', 'One', 'Text')
  const bought = await buyBatch(nodes[0].url, '5MB')
  expect(bought).toMatchObject({ usable: true, immutable: true, depth: 18, days: expect.closeTo(20, 0) })

  blog.remove('.blog/store')
  blog.env = { BEE_URL: nodes[0].url }
  const { uploaded } = await blog.json('postage', 'use', bought.id.slice(0, 10))
  const { buckets } = await new Bee(nodes[0].url).getPostageBatchBuckets(bought.id)
  expect(buckets.reduce((sum, { collisions }) => sum + collisions, 0)).toBe(uploaded)
  expect(uploaded).toBeGreaterThan((await blog.json('check')).checked)

  expect(await blog.json('postage', 'extend', '--size', '100MB', '--days', '10', '--yes')).toMatchObject({
    id: bought.id,
    depth: 19,
    days: expect.closeTo(30, 0),
  })
})
