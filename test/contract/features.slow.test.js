// Against real nodes under `npm run test:bee`, and otherwise against stand-ins.
import { randomBytes } from 'node:crypto'
import { setTimeout as sleep } from 'node:timers/promises'
import { Bee, Reference } from '@ethersphere/bee-js'
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest'
import { Folder, PATIENCE_MS, page, titlesIn } from '../support/folder.js'
import { buyBatch, envOf, eventually, network, REAL } from '../support/network.js'
import { B } from '../support/proxy.js'
import { standIns } from '../support/stand-in.js'

let net
let nodes
beforeAll(async () => {
  net = await (REAL ? network() : standIns(3))
  nodes = net.nodes
})
afterAll(() => net?.stop())

const until = (check) => vi.waitFor(check, { timeout: PATIENCE_MS, interval: 100 })

describe('a watcher', () => {
  let admin
  let author
  let watcher
  const rounds = () =>
    watcher.output.stdout
      .split('\n')
      .filter(Boolean)
      .map((line) => JSON.parse(line))
  beforeAll(async () => {
    admin = await Folder.blog([], envOf(nodes[1]))
    author = new Folder(envOf(nodes[0]))
    // It would not poll again within the test, so whatever it does next is the work of a message.
    watcher = admin.start(['aggregate', '--watch', '--interval', '3600', '--json'])
    await until(() => expect(rounds()).toHaveLength(1))
  })
  afterAll(() => watcher.child.kill('SIGKILL'))

  test('queues a card that is sent by PSS, and admits nobody by itself', async () => {
    const { sent, owner } = await eventually(() => author.json('join', admin.home, 'alice', '--send'))
    expect(sent).toBe(true)
    await until(() => expect(watcher.output.stderr).toContain('asks to join as "alice"'))
    expect((await admin.json('author', 'requests')).requests).toMatchObject([{ handle: 'alice', owner }])
    expect((await admin.json('author', 'list')).authors).toEqual([])
    expect((await admin.json('author', 'approve', 'alice')).owner).toBe(owner)
    expect((await admin.json('author', 'requests')).requests).toEqual([])
  })

  test('follows a ping, which takes nothing from the content batch', async () => {
    const { batches } = await author.json('postage', 'list')
    if (!batches.some(({ label }) => label === 'waggle-pings')) await buyBatch(nodes[0].url, '1MB', '--pings')
    const stamped = async () =>
      (await new Bee(nodes[0].url).getPostageBatchBuckets(nodes[0].batch)).buckets.reduce(
        (sum, { collisions }) => sum + collisions,
        0,
      )
    for (const count of [1, 2, 3]) {
      await sleep(REAL ? 10_000 : 0)
      const [before, start] = [await stamped(), Date.now()]
      const { uploaded, stderr } = await author.json('post', 'alice', `Post ${count}`, 'Text')
      const posted = Date.now()
      await until(() => expect(rounds().at(-1).authors[0]?.posts).toBe(count))
      if (REAL)
        console.log(
          `blog post took ${posted - start} ms, and the homepage followed ${Date.now() - posted} ms later`,
        )
      expect(stderr).toBe('')
      expect((await stamped()) - before).toBeLessThanOrEqual(uploaded)
    }
    await eventually(async () => expect(titlesIn(await page(nodes[2].url, admin.home))[0]).toBe('Post 3'))
    if (!REAL) expect(nodes[0].uploads.filter(({ batch }) => batch === B)).toHaveLength(3)
  })

  test('stops cleanly on SIGTERM', async () => {
    watcher.child.kill('SIGTERM')
    expect(await watcher.done).toMatchObject({ code: 0, signal: null })
  })
})

describe('members-only posts', () => {
  const FILE = Buffer.from(`FILE-MARK ${randomBytes(6000).toString('hex')}`)
  let blog
  const readOn = (node, slug, code = 0, ...flags) => {
    const reader = new Folder({ BEE_URL: node.url })
    return eventually(async () => ({
      reader,
      ...(await reader.exits(code, 'read', blog.home, '--post', `alice/${slug}`, ...flags)),
    }))
  }
  const keyOf = async (node) => (await new Folder().json('members', 'key', '--bee', node.url)).key
  const write = (slug, words) =>
    blog.writePost(
      `alice/${slug}.md`,
      { title: 'Inner circle', summary: 'A *teaser*', members: true, feed: true },
      `## HEADING-MARK\n\n${words} BODY-MARK [file](NAME-MARK.txt)`,
    )

  beforeAll(async () => {
    blog = await Folder.blog(['alice'], envOf(nodes[0]))
    blog.write('content/alice/NAME-MARK.txt', FILE)
    write('first', 'One')
    await blog.json('publish')
    await blog.json('members', 'add', 'alice', await keyOf(nodes[1]), '--name', 'READER-MARK')
    await blog.json('aggregate')
  })

  test("a member's node reads the post and its files, and another node does not", async () => {
    const { markdown, reader } = await readOn(nodes[1], 'first', 0, '--out', 'saved')
    expect(markdown).toBe(blog.read('content/alice/first.md'))
    expect(reader.files('saved')['NAME-MARK.txt'].equals(FILE)).toBe(true)
    expect((await readOn(nodes[2], 'first', 1)).error).toContain(
      `blog members add <handle> ${await keyOf(nodes[2])}`,
    )
  })

  test('the public sees the title and the summary, and no plain text is in anything delivered', async () => {
    await eventually(async () =>
      expect(await page(nodes[2].url, blog.home, 'posts/alice/first/')).toMatch(
        /Inner circle[\s\S]*A \*teaser\*[\s\S]*for members/,
      ),
    )
    // Every chunk that we deliver comes from the store. The stand-in also shows all that arrived.
    const everything = [
      blog.read('.blog/store/chunks.dat'),
      ...(REAL ? [] : nodes[0].uploads.map(({ body }) => body)),
    ].join()
    expect(everything).toContain('Inner circle')
    expect(everything.match(/[A-Z]+-MARK/g)).toBeNull()
    expect(everything).not.toContain(await keyOf(nodes[1]))
    expect((await blog.json('members', 'list', 'alice')).members).toEqual([
      { key: await keyOf(nodes[1]), name: 'READER-MARK' },
    ])
    expect(await blog.json('publish')).toMatchObject({ chunks: 0, uploaded: 0 })
  })

  test('removing a member keeps them from later posts, and does not take back earlier ones', async () => {
    expect((await blog.run('members', 'remove', 'alice', 'READER-MARK')).stdout).toContain(
      'does not take back earlier posts',
    )
    write('second', 'Two')
    await blog.json('publish')
    await eventually(async () =>
      expect((await readOn(nodes[1], 'second', 1)).error).toContain('is for members'),
    )
    expect((await readOn(nodes[1], 'first')).markdown).toContain('One')
  })

  test('pull restores them for the author, and an edit on both machines keeps both texts', async () => {
    const other = new Folder(blog.env)
    await other.json('key', 'import', 'alice', blog.path('.blog/keys/alice.key'))
    await other.json('pull')
    expect(other.files('content')).toEqual(blog.files('content'))
    expect((await other.json('publish')).uploaded).toBe(0)
    write('first', 'Edited here')
    await blog.json('publish')
    other.write('content/alice/first.md', `${other.read('content/alice/first.md')}Edited there`)
    await eventually(() => other.exits(3, 'publish'))
    expect(other.read('content/alice/first.md.theirs')).toContain('Edited here')
    expect(await blog.json('check')).toMatchObject({ lost: 0 })
  })
})

test('an asset and a post have feeds of their own, which push, status, check, history and pull cover', async () => {
  const blog = await Folder.blog(['alice'])
  const serves = (address, text) =>
    eventually(async () => expect(await page(nodes[2].url, address)).toContain(text))
  const set = (text) => {
    blog.write('cv.txt', text)
    return blog.json('asset', 'set', 'alice', 'cv', 'cv.txt')
  }
  const { feedManifest: cv } = await set('First')
  expect((await blog.json('history', 'alice')).versions).toHaveLength(1)
  blog.writePost('alice/essay.md', { feed: true }, 'Draft one')
  await blog.json('publish')
  const { feed: essay } = (await blog.json('read')).authors[0].posts[0]
  await blog.json('push', '--bee', nodes[0].url, '--batch', nodes[0].batch)
  await serves(cv, 'First')
  await serves(essay, 'Draft one')

  expect(await set('Second')).toMatchObject({ feedManifest: cv, feedIndex: 1 })
  blog.writePost('alice/essay.md', { feed: true, slug: 'renamed' }, 'Draft two')
  await blog.json('publish')
  await serves(cv, 'Second')
  await serves(essay, 'Draft two')
  expect((await blog.json('history', 'alice/cv')).versions).toHaveLength(2)
  blog.remove('.blog/store')
  expect((await blog.json('status')).feeds.map(({ name }) => name)).toEqual(
    expect.arrayContaining(['alice/assets/cv', 'alice/posts/essay']),
  )
  await eventually(async () => expect(await blog.json('check')).toMatchObject({ lost: 0 }))
  await blog.json('pull', 'alice')
  expect(blog.read('assets/alice/cv/cv.txt')).toBe('Second')
  await blog.json('unpublish', 'alice', 'renamed')
  await serves(essay, 'no longer published')
})

test('the node serves the blog by its CID, and every form of the address is accepted', async () => {
  const blog = await Folder.blog([], envOf(nodes[0]))
  const { cid, subdomainUrl, url, bzz, contentHash } = await blog.json('names')
  expect([cid, contentHash]).toEqual([
    new Reference(blog.home).toCid('manifest'),
    `0xe40101fa011b20${blog.home}`,
  ])
  await eventually(async () => expect(await page(nodes[0].url, cid)).toContain('Test blog'))
  const forms = [
    blog.home.toUpperCase(),
    cid,
    new Reference(blog.home).toCid('feed'),
    subdomainUrl,
    `${url}posts/x/`,
    bzz,
    contentHash,
  ]
  for (const form of forms)
    expect((await new Folder(envOf(nodes[0])).json('names', form)).address).toBe(blog.home)
  expect((await new Folder(envOf(nodes[0])).json('read', subdomainUrl)).home).toBe(blog.home)
  expect((await blog.exits(1, 'read', 'nobody.eth')).error).toContain('--resolver-options')
})
