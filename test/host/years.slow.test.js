import { expect, onTestFinished, test } from 'vitest'
import { Folder, slugsOf } from '../support/folder.js'
import { invited, raw, soon } from '../support/host.js'
import { A, B, FaultyNode } from '../support/proxy.js'
import { randomBytes, seeded } from '../support/random.js'

const SEED = Number(process.env.STORY_SEED ?? 1)
const PASSWORD = { env: { BLOG_KEY_PASSWORD: 'correct horse battery' } }

/** A hosted blog, and what its readers should find. */
class Story {
  posts = []
  batch = A

  async begin() {
    this.node = await FaultyNode.start()
    this.node.batches.delete(B)
    this.admin = await Folder.blog([], this.node.env)
    this.home = this.admin.home
    await this.admin.json('postage', 'use', A)
    this.host = await this.admin.serve('host')
    this.dana = await invited(this.admin, this.host, 'dana')
  }

  async post() {
    const slug = `post-${this.posts.length}`
    const file = randomBytes(3000, this.posts.length + 1).toString('hex')
    this.dana.write(`content/dana/${slug}.zip`, file)
    await this.dana.json('post', 'dana', slug, `[file](${slug}.zip)`)
    this.posts.push({ slug, file })
    await soon(async () => expect((await raw(this.host, `/posts/dana/${slug}/`)).status).toBe(200))
  }

  /** The host comes back at its address, from whichever folder is the admin's by then. */
  async whileDown(work) {
    const { url } = this.host
    await this.host.stop()
    await work()
    const { child, done } = this.admin.start(['host', '--port', new URL(url).port])
    this.host = { url, stop: () => child.kill() && done }
    await soon(async () => expect((await raw(this.host, '/.waggle/hello')).status).toBe(200))
  }

  /** The network forgets everything, and the node has a new batch. */
  async expire() {
    const { batches } = this.node
    const next = (Number.parseInt(this.batch[0], 16) + 1).toString(16).repeat(64)
    batches.set(next, { ...batches.get(this.batch) }).delete(this.batch)
    this.batch = next
    await this.node.lose(() => true)
  }
}

const MISHAPS = {
  expiry: (story) =>
    story.whileDown(async () => {
      await story.expire()
      await story.admin.json('postage', 'use', story.batch)
    }),
  lostChunks: (story, random) =>
    story.whileDown(async () => {
      const lost = new Set(
        story.node.uploads
          .map(({ address }) => address)
          .sort()
          .filter(() => random() < 0.2),
      )
      await story.node.lose(({ address }) => lost.has(address))
      story.admin.clock.ahead += 600_000
      await story.admin.json('check', '--repair')
      story.admin.clock.ahead = 0
    }),
  async lostServer(story) {
    const file = new Folder().path('blog.backup')
    await story.admin.json('backup', file, PASSWORD)
    await story.whileDown(async () => {
      await story.expire()
      story.admin = new Folder(story.node.env)
      await story.admin.json('restore', file, '--batch', story.batch, PASSWORD)
    })
  },
  async lostLaptop(story) {
    const { link } = await story.admin.json('author', 'invite', 'dana', '--url', story.host.url, '--replace')
    story.dana = Object.assign(new Folder(), { clock: story.dana.clock })
    await story.dana.json('join', link)
  },
}

test(`a stranger reads every post after each mishap, in the order of seed ${SEED}`, async () => {
  const [story, random] = [new Story(), seeded(SEED)]
  await story.begin()
  onTestFinished(async () => {
    await story.host.stop()
    await story.node.close()
  })
  const order = Object.keys(MISHAPS)
    .map((name) => [random(), name])
    .sort(([a], [b]) => a - b)
  for (const [, name] of order) {
    await story.post()
    await MISHAPS[name](story, random)
    const { node, home, posts } = story
    const found = slugsOf(await new Folder(node.env).json('read', home), 'dana')
    expect(found.sort(), name).toEqual(posts.map(({ slug }) => slug))
    for (const { slug, file } of posts)
      expect((await raw(node, `/bzz/${home}/posts/dana/${slug}/${slug}.zip`)).text, name).toBe(file)
  }
})
