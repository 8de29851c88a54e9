import { afterEach, beforeEach, expect, test } from 'vitest'
import { unhex } from '../../dist/base/hex.js'
import { withBlog } from '../../dist/folder/blog.js'
import { makeChunk } from '../../dist/swarm/chunks/chunk.js'
import { Website } from '../../dist/swarm/manifests/website.js'
import { Folder, page, titlesIn } from '../support/folder.js'
import { Forger } from '../support/forger.js'
import { startNode } from '../support/node.js'

/** The parser's time grows with the square of this one's length. */
const CRAWLS = '> a\nb\n'.repeat(100_000)
const MEMORY_CAP = { env: { NODE_OPTIONS: '--max-old-space-size=256' }, spawn: true }
const HOUR = 3_600_000
let node
let blog
let eve
beforeEach(async () => {
  node = await startNode()
  blog = await Folder.blog(['alice'], { BEE_URL: node.url })
  await blog.json('post', 'alice', 'Innocent', 'Text')
  eve = new Forger(node, 'eve')
  await blog.json('author', 'add', 'eve', '--owner', eve.feed.owner)
})
afterEach(() => node.close())

/** A valid file of 2^40 bytes, in five chunks. */
function hugeFile() {
  let chunk = makeChunk(Buffer.alloc(4096, 'x'))
  for (let size = 4096 * 128; size <= 2 ** 40; size *= 128) {
    eve.chunks.put(chunk)
    chunk = makeChunk(unhex(chunk.address.repeat(128)), size)
  }
  eve.chunks.put(chunk)
  return chunk.address
}

test('posts past the limits are refused under a memory cap, once, and the rest are published', async () => {
  const ordinary =
    'A paragraph with *emphasis*, `code` and a [link](https://example.com/).\n\n## Heading\n\n'.repeat(12_500)
  const bad = {
    'huge-source': eve.entry('huge-source', '', { source: hugeFile() }),
    'huge-file': eve.entry('huge-file', 'x', { files: [{ path: 'a.zip', name: 'a.zip', ref: hugeFile() }] }),
    crawl: eve.entry('crawl', CRAWLS),
    quotes: eve.entry('quotes', `${'> '.repeat(20_000)}x`),
    tags: eve.entry('tags', '<div>'.repeat(50_000)),
    table: eve.entry('table', `${'|a'.repeat(20_000)}|\n${'|-'.repeat(20_000)}|\n${'|x\n'.repeat(20_000)}`),
    amplified: eve.entry(
      'amplified',
      `[a]: https://example.com/${'x'.repeat(100_000)}\n\n${'[a] '.repeat(20_000)}`,
    ),
  }
  await eve.publish([...Object.values(bad), eve.entry('ordinary', ordinary)])
  expect(ordinary.length).toBeGreaterThan(1 << 20)
  const first = await blog.exits(3, 'aggregate', MEMORY_CAP)
  expect(first.problems.map((problem) => /"(.*?)" is refused/.exec(problem)[1])).toEqual(
    Object.keys(bad).sort(),
  )
  expect(titlesIn(await page(node.url, blog.home))).toEqual(['Innocent', 'ordinary'])
  expect(await blog.exits(3, 'aggregate')).toMatchObject({ changed: false, problems: first.problems })
})

test('a post that is only slow is tried again after an hour, and no sooner', async () => {
  const problem = { kind: 'tooSlow', values: { limit: 99 } }
  const note = { at: Date.now(), problem }
  await withBlog({ dir: blog.dir, env: {} }, async ({ store }) =>
    store.table('slow-posts').set(eve.file('Quick'), note),
  )
  await eve.publish([eve.entry('quick', 'Quick')])
  expect((await blog.exits(3, 'aggregate')).problems.join()).toMatch(/"quick" is refused for now.* 99 s/)
  expect(await blog.exits(3, 'aggregate')).toMatchObject({ changed: false })
  blog.clock.ahead = HOUR
  expect((await blog.json('aggregate')).authors[1]).toMatchObject({ state: 'ok', posts: 1 })
})

test('an author whose posts all crawl gets no more than the timeout', async () => {
  blog.configure({ authorTimeout: 2 })
  await eve.publish(Array.from({ length: 300 }, (_, n) => eve.entry(`p${n}`, CRAWLS)))
  const { problems } = await blog.exits(3, 'aggregate')
  expect(problems.filter((problem) => problem.includes('is refused')).length).toBeLessThan(3)
  expect(titlesIn(await page(node.url, blog.home))).toEqual(['Innocent'])
})

test.each([
  [
    'nested without end',
    () =>
      Array(60)
        .fill()
        .reduce((ref) => eve.file(JSON.stringify({ parts: [{ ref }] })), eve.file('{}')),
  ],
  ['of deeply nested JSON', () => eve.file(`{"posts":${'['.repeat(200_000)}${']'.repeat(200_000)}}`)],
  [
    'of millions of entries',
    () => {
      const pieces = Array.from({ length: 260 }, (_, n) => ({
        ref: eve.file(JSON.stringify({ posts: Array(1000).fill(n) })),
      }))
      return eve.file(JSON.stringify({ parts: pieces }))
    },
  ],
])('a catalogue %s costs only its author', async (_, catalogue) => {
  await eve.publish([], { catalogue: catalogue() })
  expect((await blog.exits(3, 'aggregate', MEMORY_CAP)).authors).toMatchObject([
    { state: 'ok', posts: 1 },
    { state: 'invalid', posts: 0 },
  ])
})

test('a manifest that is deep or has a huge node costs only its author', async () => {
  await eve.point(hugeFile())
  expect((await blog.exits(3, 'aggregate', MEMORY_CAP)).authors[1].state).toBe('invalid')
  const site = new Website(eve.chunks)
  for (let depth = 1; depth < 300; depth++) site.write(`posts.json${'/'.repeat(depth)}`, 'x', 'text/plain')
  await eve.point(await site.save())
  expect((await blog.exits(3, 'aggregate', MEMORY_CAP)).authors[1].state).toBe('invalid')
})

test('a post dated in the future waits for its date, with no new update from its author', async () => {
  const date = new Date(Date.now() + HOUR).toISOString()
  await eve.publish([
    eve.entry('soon', 'x', { date, day: date.slice(0, 10) }),
    eve.entry('never', 'x', { date: '2999-01-01T00:00:00.000Z', day: '2999-01-01' }),
  ])
  expect((await blog.json('aggregate')).authors[1].posts).toBe(0)
  blog.clock.ahead = HOUR
  expect((await blog.json('aggregate')).authors[1].posts).toBe(1)
})
