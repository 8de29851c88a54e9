// `npm test` runs the first seeds, and `npm run test:faults` all 200.
import { setTimeout as sleep } from 'node:timers/promises'
import { expect, test } from 'vitest'
import { readFeedManifest, updateAddress } from '../../dist/swarm/feeds/feed.js'
import { isSubstitute } from '../../dist/swarm/feeds/substitute.js'
import { Swarm } from '../../dist/swarm/store/swarm.js'
import { Folder, page, titlesIn } from '../support/folder.js'
import { A, B, beeError, FaultyNode } from '../support/proxy.js'
import { pick, seeded } from '../support/random.js'
import { brokenUpdates, isWhole } from '../support/site.js'
import { SlowNetwork } from '../support/slow-network.js'

const SEEDS = Array.from({ length: process.env.TEST_MODE === 'faults' ? 200 : 12 }, (_, i) => i + 1)
const SCENARIOS = ['post', 'aggregate', 'push', 'move']
/** About how many requests each scenario makes, so that the kill can fall on any of them. */
const REQUESTS = { post: 45, aggregate: 85, push: 220, move: 220 }

/** Looks at every update as the network takes it, and notes whatever must never happen. */
function watch(node, scenario, violations) {
  const first = new Map()
  node.onUpload = async ({ signed, address, body }) => {
    if (!signed) return
    const [time, root] = [Number(body.readBigUInt64BE(8)), body.toString('hex', 16)]
    const mayReplace = scenario === 'move' && isSubstitute({ time })
    if (!(first.get(address) ?? body).equals(body) && !mayReplace)
      violations.push(`two different updates at ${address}`)
    first.set(address, body)
    if (!(await isWhole(node.behind, root)))
      violations.push(`the update at ${address} came without all its content`)
  }
}

/** Brings a blog to just before the scenario's command, and returns that command. */
async function prepare(blog, node, scenario, violations) {
  watch(node, scenario, violations)
  for (const upload of node.uploads) await node.onUpload(upload)
  await blog.json('post', 'alice', 'Old', 'Text')
  if (scenario === 'post') blog.writePost('alice/new.md', { title: 'New' })
  else await blog.json('post', 'alice', 'New', 'Text')
  if (scenario !== 'aggregate') await blog.json('aggregate')
  blog.env = { ...node.env, BATCH_ID: scenario === 'move' ? B : A }
  return { post: ['post', 'alice', 'New'], aggregate: ['aggregate'], push: ['push'], move: ['push'] }[
    scenario
  ]
}

async function expectWhole(blog, node, scenario) {
  if (scenario === 'move') await node.lose(({ batch }) => batch === A)
  expect(await brokenUpdates(node, [blog.home, blog.index, blog.feeds.alice])).toEqual([])
  for (const address of [blog.home, blog.feeds.alice])
    expect(titlesIn(await page(node.behind.url, address))).toEqual(['New', 'Old'])
  const feed = await readFeedManifest(new Swarm({ store: node.behind.store }), blog.feeds.alice)
  expect(node.uploads.some(({ address }) => address === updateAddress(feed, 3))).toBe(false)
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
    const violations = []
    const command = await prepare(blog, node, scenario, violations)
    blog.configure({ timeout: 0.9 })
    const run = blog.start(command)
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
    await expectWhole(blog, node, scenario)
    await node.close()
  },
)

test.each(SEEDS)('seed %i: nor do they through a light node on a slow network', async (seed) => {
  const random = seeded(seed)
  const scenario = SCENARIOS[seed % SCENARIOS.length]
  const net = new SlowNetwork()
  const node = await net.node({ stopsAt: (latest) => Math.floor(random() * (latest + 1)) })
  const blog = scenario === 'push' ? net.join(await Folder.blog(['alice'])) : await net.blog(node)
  const violations = []
  const command = await prepare(blog, node, scenario, violations)

  net.missMs = pick(random, [1000, 21_000, 60_000])
  const rate = pick(random, [0.01, 0.03, 0.1])
  node.push = () => (random() < rate ? { ms: random() * 70_000, fails: random() < 0.6 } : { ms: 0 })
  const end = pick(random, ['cut', 'cut', 'peers', 'none'])
  let countdown = Math.floor(random() * REQUESTS[scenario])
  node.intercept = async (_, forward) => {
    if (countdown-- === 0 && end === 'peers') node.fullPeers = 0
    if (countdown < 0 && end === 'cut') return beeError(400, 'cut off')
    if (random() > rate) return undefined
    const fault = pick(random, ['drop', 'hang'])
    if (random() < 0.5) await forward()
    return fault
  }
  const { code, stderr } = await blog.run(...command)
  expect(stderr).not.toContain('fault in Waggle')
  if (code === 0) expect(await brokenUpdates(node, [blog.home, blog.feeds.alice])).toEqual([])

  Object.assign(node, { intercept() {}, push: () => ({ ms: 0 }), fullPeers: 8 })
  await blog.json('publish')
  await blog.json('aggregate')
  expect(violations).toEqual([])
  await expectWhole(blog, node, scenario)
  await net.close()
})
