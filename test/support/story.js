import { setTimeout as sleep } from 'node:timers/promises'
import { expect } from 'vitest'
import { Folder, MISSING, page, SIGNAL_CLOCK, slugsOf } from './folder.js'
import { raw, soon } from './host.js'
import { A, FaultyNode } from './proxy.js'
import { randomBytes } from './random.js'
import { SlowNetwork } from './slow-network.js'

/**
 * A hosted blog over the years, and what its readers should find. Dana writes through the host. Omar has a batch of
 * his own.
 */
export class Story {
  title = 'Test blog'
  posts = []
  withdrawn = []
  authors = {}
  /** Who has which batch. One that has expired is not here. */
  batches = {}
  /** All folders are on it. A real host is not hurried by a clock that skips its pauses. */
  clock = Object.assign(new Folder().clock, { sleep })
  closing = []
  count = 0

  folder(env = this.node.env) {
    return Object.assign(new Folder({ ...env }), { clock: this.clock })
  }

  async begin() {
    this.node = await FaultyNode.start()
    this.fresh = this.node.batches.get(A)
    this.node.batches.clear()
    this.buy('admin')
    this.admin = this.folder()
    this.home = (await this.admin.json('init', '--title', this.title)).home
    await this.admin.json('postage', 'use', this.batches.admin)
    await this.startHost()
    await this.invite('dana')
    await this.admit('omar')
  }

  buy(who) {
    this.batches[who] = (++this.count).toString(16).padStart(2, '0').repeat(32)
    this.node.batches.set(this.batches[who], { ...this.fresh })
    return this.batches[who]
  }

  /** The batch leaves the node's list, and what only it had stamped leaves the network. */
  async expire(who) {
    this.node.batches.delete(this.batches[who])
    delete this.batches[who]
    await this.node.lose(({ batch }) => !this.node.batches.has(batch))
  }

  async invite(handle, admin = this.admin, ...flags) {
    const { link } = await admin.json('author', 'invite', handle, '--url', this.host.url, ...flags)
    this.authors[handle] = this.folder({})
    await this.authors[handle].json('join', link)
  }

  async admit(handle, ...flags) {
    const author = this.folder({ ...this.node.env, BATCH_ID: this.batches[handle] ?? this.buy(handle) })
    const { card } = await author.json('join', this.home, handle)
    await this.admin.json('author', 'add', handle, '--card', card, ...flags)
    this.authors[handle] = author
  }

  async startHost(port = 0) {
    const env = { ...SIGNAL_CLOCK, CLOCK_AHEAD_MS: String(this.clock.ahead) }
    this.host = await this.admin.serve('host', '--interval', '1', '--port', String(port), { env })
  }

  health = async () => JSON.parse((await raw(this.host, '/.waggle/health')).text)

  /** Months go by, in which `meanwhile` happens. Then the host has come back at its address. */
  async monthsLater(meanwhile) {
    await this.host.stop()
    this.clock.ahead += 150 * 86_400_000
    await meanwhile?.()
    await this.startHost(new URL(this.host.url).port)
  }

  async post(handle) {
    const author = this.authors[handle]
    if (author.env.BATCH_ID && !this.batches[handle]) {
      author.env.BATCH_ID = this.buy(handle)
      await author.json('push')
    }
    const post = { handle, slug: `post-${++this.count}`, file: randomBytes(3000, this.count).toString('hex') }
    author.write(`content/${handle}/${post.slug}.zip`, post.file)
    await author.json('post', handle, post.slug, `[file](${post.slug}.zip)`)
    this.posts.push(post)
  }

  /** Until the homepage on the network has followed. */
  async settle() {
    const isUp = async ({ handle, slug }) =>
      !(await page(this.node.url, this.home, `posts/${handle}/${slug}/`)).includes(MISSING)
    await soon(async () => {
      expect(await page(this.node.url, this.home)).toContain(this.title)
      for (const post of [...this.posts, ...this.withdrawn])
        expect(await isUp(post), post.slug).toBe(this.posts.includes(post))
    })
  }

  /** With no key and no store, through a node that has seen none of it: on the homepage, and as its author signed it. */
  async strangerReadsAll() {
    const net = new SlowNetwork(this.node)
    try {
      const cold = await net.node({ mode: 'ultra-light' })
      const stranger = net.join(new Folder(), cold)
      net.clock.start = this.clock.now()
      const read = await stranger.json('read', this.home)
      for (const handle of Object.keys(this.authors)) {
        const slugs = this.posts.filter((post) => post.handle === handle).map(({ slug }) => slug)
        expect(slugsOf(read, handle)).toEqual(slugs.sort())
      }
      expect(await page(cold.url, this.home)).toContain(this.title)
      for (const { handle, slug, file } of this.posts) {
        expect(await page(cold.url, this.home, `posts/${handle}/${slug}/${slug}.zip`)).toBe(file)
        const way = await page(cold.url, this.home, `authors/${handle}/signed/`)
        const [, site] = /data-feed="(\w+)"/.exec(way)
        expect(await page(cold.url, site, `posts/${slug}/${slug}.zip`)).toBe(file)
      }
    } finally {
      await net.close()
    }
  }

  async end() {
    await this.host?.stop()
    for (const server of this.closing) server.close()
    await this.node.close()
  }
}
