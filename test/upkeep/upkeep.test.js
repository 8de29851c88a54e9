import { afterEach, beforeEach, expect, test } from 'vitest'
import { Folder, page, titlesIn } from '../support/folder.js'
import { liveBlogOn, prepared } from '../support/prepared.js'
import { A, B, beeError, FaultyNode } from '../support/proxy.js'
import { randomBytes } from '../support/random.js'

let node
let blog
const blogOn = prepared(async (first) => {
  const made = await liveBlogOn(first)
  await made.json('post', 'alice', 'One', 'ONE-MARK')
  await made.json('aggregate')
  return made
})
beforeEach(async () => {
  node = await FaultyNode.start()
  blog = await blogOn(node)
})
afterEach(() => node.close())

const holding = (text) => node.uploads.findLast(({ body }) => body.includes(text))

test('check counts lost, corrupt and unreachable apart, and --repair delivers again', async () => {
  expect(await blog.json('check')).toMatchObject({ lost: 0, corrupt: 0, unreachable: 0 })
  const [source, corrupt, silent] = ['title: One', '<urlset', 'There is no page here'].map(holding)
  const updateZero = node.uploads.filter(({ signed }) => signed)[1]
  await node.lose(({ address }) => address === source.address || address === updateZero.address)
  node.intercept = ({ path }) => {
    if (path === `/chunks/${corrupt.address}`) return { status: 200, body: Buffer.alloc(100, 1) }
    return path === `/chunks/${silent.address}` ? beeError(502, 'Bad Gateway') : undefined
  }
  const found = await blog.exits(3, 'check')
  expect(found).toMatchObject({ lost: 2, corrupt: 1, unreachable: 1 })
  expect(found.stderr).toContain('blog check --repair')
  await expect(page(node.url, blog.home)).rejects.toThrow('404')

  node.intercept = () => {}
  expect(await blog.json('check', '--repair')).toMatchObject({ lost: 2, repaired: 2 })
  expect(await page(node.url, blog.home, 'posts/alice/one/index.md')).toContain('ONE-MARK')
  expect(await blog.json('check')).toMatchObject({ lost: 0 })
})

test("a chunk that only our own node's cache has is lost, and is repaired from there", async () => {
  const { address, body } = holding('title: One')
  await node.lose((upload) => upload.address === address)
  node.intercept = ({ path }) => (path === `/chunks/${address}` ? { status: 200, body } : undefined)
  blog.remove('.blog/store')
  expect(await blog.exits(3, 'check')).toMatchObject({ lost: 1 })
  await blog.json('check', '--repair')
  node.intercept = () => {}
  expect(await blog.json('check')).toMatchObject({ lost: 0 })
})

test('what no machine has any more is built again from content/', async () => {
  const lost = ['title: One', '"catalogue"', '"settings"'].map((text) => holding(text).address)
  await node.lose(({ address }) => lost.includes(address))
  blog.remove('.blog/store')
  expect((await blog.exits(3, 'check', '--repair')).stderr).toContain('--rebuild')
  await blog.json('publish', '--rebuild')
  await blog.json('aggregate', '--rebuild')
  await blog.json('check', '--repair')
  expect(await page(node.url, blog.home, 'posts/alice/one/index.md')).toContain('ONE-MARK')
})

test("the homepage links an author's media, check says so, and --repair takes it over", async () => {
  const bob = new Folder({ ...node.env, BATCH_ID: B })
  await blog.json('author', 'add', 'bob', '--card', (await bob.json('join', blog.home, 'bob')).card)
  const film = randomBytes(50_000)
  bob.write('content/bob/film.mp4', film)
  await bob.json('post', 'bob', 'Film', '![](film.mp4)')
  const { uploads } = await node.during(() => blog.json('aggregate'))
  expect(uploads.some(({ body }) => body.includes(film.subarray(0, 100)))).toBe(false)
  expect((await blog.json('check')).stderr).toMatch(/14 chunks of the authors' media/)

  await blog.json('check', '--repair')
  await node.lose(({ batch }) => batch === B)
  const served = await fetch(`${node.url}/bzz/${blog.home}/posts/bob/film/film.mp4`)
  expect(Buffer.from(await served.arrayBuffer()).equals(film)).toBe(true)
  expect((await blog.json('check')).stderr).toBe('')
})

test('status names unpublished and undelivered changes, and a node that is down', async () => {
  node.intercept = ({ path }) => (path.startsWith('/soc') ? beeError(402, 'batch is overissued') : undefined)
  await blog.exits(1, 'post', 'alice', 'Two', 'Text')
  blog.writePost('alice/three.md', { title: 'Three' })
  const { result, uploads } = await node.during(() => blog.json('status'))
  expect(uploads).toEqual([])
  expect(result).toMatchObject({
    node: { ready: true, peers: 0, version: expect.any(String) },
    batch: { id: A, days: 100 },
  })
  expect(result.feeds[0]).toMatchObject({
    name: 'alice',
    feedIndex: 2,
    undelivered: 1,
    unpublished: ['three'],
  })
  expect(result.advice.join()).toMatch(/blog push.*blog publish.*blog key export/)

  node.intercept = () => 'drop'
  const down = await blog.exits(1, 'status')
  expect(down.problems).toEqual([expect.stringContaining('Cannot reach')])
  expect(down.feeds[0].unpublished).toEqual(['three'])
})

test('history links every version, and rollback publishes an old one as a new update', async () => {
  await blog.json('post', 'alice', 'Two', 'Text')
  const { versions } = await blog.json('history', 'alice')
  const titles = await Promise.all(versions.map(async ({ url }) => titlesIn(await (await fetch(url)).text())))
  expect(titles).toEqual([['Two', 'One'], ['One'], []])

  expect(await blog.json('rollback', 'alice', '1')).toMatchObject({
    feedIndex: 3,
    reference: versions[1].reference,
  })
  expect((await blog.json('publish')).stderr).toContain('two.md was unpublished or rolled back')
  expect(titlesIn(await page(node.url, blog.feeds.alice))).toEqual(['One'])
  expect((await blog.exits(1, 'rollback', 'alice', '9')).error).toContain('blog history alice')
  await blog.json('post', 'alice', 'Two')
  expect(titlesIn(await page(node.url, blog.feeds.alice))).toEqual(['Two', 'One'])
})
