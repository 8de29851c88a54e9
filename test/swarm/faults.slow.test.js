// `npm test` runs the first seeds, and `npm run test:faults` all 200.
import { setTimeout as sleep } from 'node:timers/promises'
import { expect, test } from 'vitest'
import { feedOf, updateAddress } from '../../dist/swarm/feeds/feed.js'
import { Folder, page, titlesIn } from '../support/folder.js'
import { A, B, beeError, FaultyNode } from '../support/proxy.js'
import { pick, seeded } from '../support/random.js'
import { siteIn } from '../support/site.js'

const SEEDS = Array.from({ length: process.env.TEST_MODE === 'faults' ? 200 : 12 }, (_, i) => i + 1)
const SCENARIOS = ['post', 'aggregate', 'push', 'move']
/** About how many requests each scenario makes, so that the kill can fall on any of them. */
const REQUESTS = { post: 45, aggregate: 85, push: 220, move: 220 }

/** Looks at the node after every signed chunk that it takes, and notes whatever must never happen. */
function watch(node, feeds, violations) {
  const first = new Map()
  node.onUpload = async ({ signed, address, body }) => {
    if (!signed) return
    if (!(first.get(address) ?? body).equals(body)) violations.push(`two different updates at ${address}`)
    first.set(address, body)
    for (const feed of feeds) {
      const lookup = await fetch(`${node.behind.url}/feeds/${feed.owner}/${feed.topic}`, { method: 'HEAD' })
      if (lookup.status === 404) continue
      const root = JSON.parse(lookup.headers.get('etag'))
      const { isRetrievable } = await (await fetch(`${node.behind.url}/stewardship/${root}`)).json()
      const arrivedEarly = lookup.headers.get('swarm-feed-resolved-version') !== 'v1'
      if (arrivedEarly || !isRetrievable)
        violations.push(
          `readers see update ${lookup.headers.get('swarm-feed-index')} without all its content`,
        )
    }
  }
}

function staleLookup(random, { headers, ...answer }) {
  const index = Number.parseInt(headers['swarm-feed-index'], 16) - 1 - Math.floor(random() * 2)
  if (!(index >= 0)) return beeError(404, 'no update found')
  const hex = (number) => number.toString(16).padStart(16, '0')
  return {
    ...answer,
    headers: { ...headers, 'swarm-feed-index': hex(index), 'swarm-feed-index-next': hex(index + 1) },
  }
}

test.each(SEEDS)(
  'seed %i: faults and a kill never damage a feed, and the next run completes',
  async (seed) => {
    const random = seeded(seed)
    const scenario = SCENARIOS[seed % SCENARIOS.length]
    const node = await FaultyNode.start()
    const blog = await Folder.blog(['alice'], scenario === 'push' ? {} : { ...node.env, BATCH_ID: A })
    const [{ owner }] = (await blog.json('author', 'list')).authors
    const feeds = [
      feedOf(owner, 'alice-posts'),
      feedOf(blog.owner, 'blog-index'),
      feedOf(blog.owner, 'blog-home'),
    ]
    const violations = []
    watch(node, feeds, violations)
    for (const upload of node.uploads) await node.onUpload(upload)
    await blog.json('post', 'alice', 'Old', 'Text')
    if (scenario === 'post') blog.writePost('alice/new.md', { title: 'New' })
    else await blog.json('post', 'alice', 'New', 'Text')
    if (scenario !== 'aggregate') await blog.json('aggregate')

    blog.env = { ...node.env, BATCH_ID: scenario === 'move' ? B : A }
    blog.configure({ timeout: 0.9 })
    const run = blog.start(
      { post: ['post', 'alice', 'New'], aggregate: ['aggregate'], push: ['push'], move: ['push'] }[scenario],
    )
    // A third of the kills are aimed at a feed update, which is where they could do harm.
    const aim = pick(random, ['any', 'update', 'none', 'any', 'update', 'any'])
    let countdown = Math.floor(
      random() * (aim === 'update' ? (REQUESTS[scenario] > 100 ? 7 : 1) : REQUESTS[scenario]),
    )
    const rate = pick(random, [0.03, 0.1, 0.3])
    const delayed = []
    node.intercept = async ({ path, method }, forward) => {
      if ((aim === 'any' || (aim === 'update' && path.startsWith('/soc'))) && countdown-- === 0) {
        if (random() < 0.5) await forward()
        run.child.kill('SIGKILL')
        return 'drop'
      }
      if (method === 'GET' && path.startsWith('/feeds') && random() < 0.5)
        return staleLookup(random, await forward())
      if (random() > rate) return undefined
      const fault = pick(random, ['500', '500', 'drop', 'hang', 'late'])
      if (fault === 'late') delayed.push(sleep(500).then(forward))
      else if (random() < 0.5) await forward()
      return fault === '500' ? beeError(500, 'read chunk failed') : fault === 'drop' ? 'drop' : 'hang'
    }
    const { stderr } = await run.done
    expect(stderr).not.toContain('fault in Waggle')
    await Promise.all(delayed)

    // Lookups stay stale for the runs that follow.
    node.intercept = async ({ path, method }, forward) =>
      method === 'GET' && path.startsWith('/feeds') ? staleLookup(random, await forward()) : undefined
    blog.configure({ timeout: 30 })
    if (scenario !== 'push' && random() < 0.3) blog.remove('.blog/store')
    await blog.json('publish')
    await blog.json('aggregate')

    expect(violations).toEqual([])
    if (scenario === 'move') await node.lose(({ batch }) => batch === A)
    for (const address of [blog.home, blog.feeds.alice]) {
      expect(titlesIn(await page(node.url, address))).toEqual(['New', 'Old'])
      expect(Object.keys(await siteIn(node.behind.store, address))).toContain('404.html')
    }
    expect(node.uploads.some(({ address }) => address === updateAddress(feeds[0], 3))).toBe(false)
    await node.close()
  },
)
