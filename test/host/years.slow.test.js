import { expect, onTestFinished, test } from 'vitest'
import { Folder } from '../support/folder.js'
import { redirecting, soon } from '../support/host.js'
import { seeded } from '../support/random.js'
import { Story } from '../support/story.js'

const SEED = Number(process.env.STORY_SEED ?? 1)
const PASSWORD = { env: { BLOG_KEY_PASSWORD: 'correct horse battery' } }

/** Each takes five months. Only those whom it names do anything. */
const MISHAPS = {
  async "the blog's batch expires"(story) {
    await story.monthsLater(() => story.expire('admin'))
    expect((await story.health()).problems.join()).toMatch(/expired/)
    await story.admin.json('postage', 'use', story.buy('admin'))
  },
  async 'the network loses chunks, and the host finds out'(story, random) {
    const paid = story.node.uploads.filter(({ batch }) => batch === story.batches.admin)
    const lost = new Set(paid.flatMap(({ address }) => (random() < 0.2 ? address : [])))
    await story.monthsLater(() => story.node.lose(({ address }) => lost.has(address)))
    const since = new Date(story.clock.now() - 86_400_000).toISOString()
    await soon(async () => expect((await story.health()).checked > since).toBe(true))
  },
  async "omar's batch ends while he is away"(story) {
    await story.admin.json('author', 'keep', 'omar')
    await story.monthsLater(() => story.expire('omar'))
  },
  async 'the server is lost, and the network forgets everything'(story) {
    const file = new Folder().path('blog.backup')
    await story.admin.json('backup', file, PASSWORD)
    await story.monthsLater(async () => {
      await story.expire('admin')
      await story.expire('omar')
      story.admin = story.folder()
      await story.admin.json('restore', file, '--batch', story.buy('admin'), PASSWORD)
    })
  },
  "the store's index is lost": (story) =>
    story.monthsLater(() => story.admin.remove('.blog/store/index.mdb')),
  async 'dana loses her laptop'(story) {
    await story.monthsLater()
    await story.invite('dana', story.admin, '--replace')
  },
  async 'omar loses his laptop'(story) {
    await story.monthsLater()
    await story.admit('omar', '--replace')
  },
  async 'the admin works from a laptop'(story) {
    await story.monthsLater()
    const laptop = story.folder({ ...story.node.env, BATCH_ID: story.batches.admin })
    await laptop.json('key', 'import', 'admin', story.admin.path('.blog/keys/admin.key'))
    await laptop.json('pull', 'admin')
    story.title = 'A better title'
    laptop.configure({ title: story.title })
    await laptop.json('aggregate')
    await story.invite('erin', laptop)
    await story.post('erin')
  },
  async 'the blog moves to a new domain'(story) {
    await story.monthsLater()
    await story.host.stop()
    const { port } = new URL(story.host.url)
    await story.startHost()
    story.closing.push(await redirecting(story.host.url, port))
  },
  async 'dana unpublishes with a full quota'(story) {
    await story.monthsLater()
    await story.admin.json('author', 'quota', 'dana', '4KB')
    const post = story.posts.find(({ handle }) => handle === 'dana')
    await story.authors.dana.json('unpublish', 'dana', post.slug)
    story.withdrawn.push(...story.posts.splice(story.posts.indexOf(post), 1))
    await story.admin.json('author', 'quota', 'dana', '250MB')
  },
}

test(`for four years a stranger reads every post after each mishap, in the order of seed ${SEED}`, async () => {
  const [story, random] = [new Story(), seeded(SEED)]
  onTestFinished(() => story.end())
  await story.begin()
  const order = Object.keys(MISHAPS)
    .map((name) => [random(), name])
    .sort(([a], [b]) => a - b)
  const past = []
  for (const [, name] of [...order, [1, 'both write once more']]) {
    past.push(name)
    try {
      await story.post('dana')
      await story.post('omar')
      await story.settle()
      await MISHAPS[name]?.(story, random)
      await story.settle()
      await story.strangerReadsAll()
    } catch (cause) {
      throw new Error(`${past.join('\n')}\n\nThe host's log:\n${story.host.output.stderr}`, { cause })
    }
  }
})
