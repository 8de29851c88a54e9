import { cpSync } from 'node:fs'
import { expect, test } from 'vitest'
import { aggregate, publish } from '../../dist/index.js'
import { Folder } from '../support/folder.js'
import { pick, seeded } from '../support/random.js'
import { siteOf } from '../support/site.js'

const HANDLES = ['alice', 'bob']
/** Crowded enough for years, months, days and single instants to be split and joined. */
const DATES = [
  '2023-12-31T23:30:00Z',
  '2024-03-05',
  '2024-03-05',
  '2024-03-17T10:00:00Z',
  '2024-03-30',
  '2024-07-01',
  '2025-01-01',
]
const TAGS = ['Swarm', 'swarm', 'C++', 'rare', '図']

async function fromNothing(blog) {
  const fresh = new Folder()
  for (const name of ['content', 'blog.config.json', '.blog/keys'])
    cpSync(blog.path(name), fresh.path(name), { recursive: true })
  await fresh.json('init')
  for (const handle of HANDLES) await fresh.json('author', 'add', handle)
  await publish({ dir: fresh.dir })
  await aggregate({ dir: fresh.dir })
  return fresh
}

// The time goes with the size of the vocabulary, so one seed has words that hardly repeat, and the others a language's.
test.each([
  [1, 1_000_000],
  [2, 20_000],
  [3, 20_000],
])(
  'after any posts, edits and removals, every file is as if built from nothing (seed %i, %i words)',
  async (seed, vocabulary) => {
    const random = seeded(seed)
    const blog = await Folder.blog(HANDLES)
    blog.configure({ timezone: pick(random, ['UTC', 'Asia/Tokyo']), url: 'https://blog.example/' })
    const existing = new Set()
    let edits = 0

    function write() {
      const name = `${pick(random, ['alice', 'alice', 'alice', 'bob'])}/p${Math.floor(random() * 160)}.md`
      const fields = {
        title: `Post ${++edits}`,
        date: pick(random, DATES),
        tags: `${pick(random, TAGS)}, ${pick(random, TAGS)}`,
      }
      if (random() < 0.1) fields.with = `Bob ${edits % 3}`
      if (random() < 0.1) fields.aliases = `old-${edits % 3}`
      // Many distinct words, so that the search index is cut into pieces too.
      const words = Array.from({ length: 1500 }, () =>
        (Math.floor(random() * vocabulary) * (1e6 / vocabulary)).toString(36),
      )
      blog.writePost(name, fields, `${words.join(' ')}\n\n${random() < 0.2 ? '[file](shared.txt)' : ''}`)
      existing.add(name)
    }

    function remove() {
      const name = pick(random, [...existing])
      if (existing.delete(name)) blog.remove(`content/${name}`)
    }

    const rounds = [
      [3, 0],
      [70, 2],
      [1, 0],
      [220, 5],
      [2, 1],
      [0, 1],
      [5, 90],
      [0, 45],
      [1, 1],
    ]
    for (const [round, [writes, removals]] of rounds.entries()) {
      for (const handle of HANDLES) blog.write(`content/${handle}/shared.txt`, `round ${round >> 2}`)
      blog.writePost('bob/_profile.md', { name: `Bob ${round >> 2}` }, `Bio ${round >> 1}`)
      for (let i = 0; i < writes; i++) write()
      for (let i = 0; i < removals; i++) remove()
      expect((await publish({ dir: blog.dir, prune: true })).problems).toEqual([])
      expect((await aggregate({ dir: blog.dir })).problems).toEqual([])
      if (![2, 5, 6, 8].includes(round)) continue

      const fresh = await fromNothing(blog)
      for (const address of [blog.home, ...Object.values(blog.feeds)]) {
        // Two files tell a site's history: which feed updates it has seen, and what was unpublished from it.
        const { 'data/state.json': _a, 'data/withdrawn.json': _c, ...built } = await siteOf(blog, address)
        const { 'data/state.json': _b, ...expected } = await siteOf(fresh, address)
        expect(Object.keys(built)).toEqual(Object.keys(expected))
        expect(Object.keys(built).filter((path) => built[path] !== expected[path])).toEqual([])
      }
    }
  },
)

test('an alias comes back when the post that took its address goes', async () => {
  const blog = await Folder.blog(['alice'])
  const at = async () => {
    await publish({ dir: blog.dir, prune: true })
    await aggregate({ dir: blog.dir })
    return (await siteOf(blog, blog.home))['posts/alice/old/index.html']
  }
  blog.writePost('alice/new.md', { aliases: 'old' })
  expect(await at()).toContain('url=../../../posts/alice/new/')
  blog.writePost('alice/old.md', { title: 'Real' })
  expect(await at()).toContain('>Real</h1>')
  blog.remove('content/alice/old.md')
  expect(await at()).toContain('url=../../../posts/alice/new/')
})

test('following "older" from the front page passes every post once, newest first', async () => {
  const blog = await Folder.blog(['alice'])
  const count = 260
  for (let n = 0; n < count; n++) {
    blog.writePost(`alice/p${n}.md`, {
      title: `n${n}`,
      date: new Date(Date.UTC(2020, 0) + n ** 3 * 9e3).toISOString(),
    })
  }
  await publish({ dir: blog.dir })
  await aggregate({ dir: blog.dir })
  const site = await siteOf(blog, blog.home)
  const seen = []
  for (let url = new URL('http://site/'); url; ) {
    const html = site[`${url.pathname.slice(1)}index.html`]
    const ids = [...html.matchAll(/<article class="item" id="([^"]+)"/g)].map((match) => match[1])
    expect(ids.length).toBeGreaterThan(10)
    seen.push(...ids)
    const next = /<a href="([^"]+)" rel="next"/.exec(html)
    url = next && new URL(next[1], url)
  }
  expect(seen).toEqual(Array.from({ length: count }, (_, n) => `alice-p${count - 1 - n}`))
})

test.each([1])(
  'single changes to a long list leave its pages, links and feed as if built from nothing (seed %i)',
  async (seed) => {
    const random = seeded(seed)
    const blog = await Folder.blog(HANDLES)
    const count = 500
    const dateOf = (n) =>
      new Date(Date.UTC(2020, 0) + Math.floor(n / (n < 90 ? 90 : 2)) * 86_400_000).toISOString()
    const write = (name, n) =>
      blog.writePost(`alice/${name}.md`, { title: `${name} ${random()}`, date: dateOf(n), tags: 'all' })
    const build = async () => [
      await publish({ dir: blog.dir, prune: true }),
      await aggregate({ dir: blog.dir }),
    ]
    for (let n = 0; n < count; n++) write(`p${n}`, n)
    await build()
    for (let step = 0; step < 20; step++) {
      for (let changes = pick(random, [1, 1, 2]); changes > 0; changes--) {
        const n = Math.floor(pick(random, [random(), random() ** 0.05, random() ** 9]) * count)
        const kind = pick(random, ['new', 'new', 'back-dated', 'edit', 'remove'])
        if (kind === 'remove' && blog.has(`content/alice/p${n}.md`)) blog.remove(`content/alice/p${n}.md`)
        else write(kind === 'edit' ? `p${n}` : `q${step}-${changes}`, kind === 'new' ? count + step : n)
      }
      await build()
    }
    const fresh = await fromNothing(blog)
    for (const address of [blog.home, blog.feeds.alice]) {
      const [built, expected] = [await siteOf(blog, address), await siteOf(fresh, address)]
      const differing = Object.keys({ ...built, ...expected }).filter(
        (path) => built[path] !== expected[path],
      )
      expect(differing.filter((path) => !/^data\/(?:state|withdrawn)/.test(path))).toEqual([])
    }
  },
)

test('the command and the library make the same files', async () => {
  const blog = await Folder.blog(HANDLES)
  await blog.json('post', 'alice', 'Hello', 'Some *words*.')
  await blog.json('aggregate')
  const files = await siteOf(blog, blog.home)
  await aggregate({ dir: blog.dir, rebuild: true })
  expect(files['search/index.html']).toBeDefined()
  expect(await siteOf(blog, blog.home)).toEqual(files)
})
