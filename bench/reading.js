// A reader at the blog's address on real Bee, with and without the service worker. It buys a batch, so it needs a
// private chain: BEE_URL=<a full node> BEE_READER=<a light node> node bench/reading.js [numbers of updates]
import { randomBytes } from 'node:crypto'
import { setTimeout as sleep } from 'node:timers/promises'
import sharp from 'sharp'
import { withBlog } from '../dist/folder/blog.js'
import { adminFeeds } from '../dist/folder/own-feeds.js'
import { FeedLog } from '../dist/swarm/feeds/feed-log.js'
import { launch } from '../test/support/browser.js'
import { Folder, MISSING } from '../test/support/folder.js'
import { buyBatch } from '../test/support/network.js'
import setUpTempFolder from '../test/support/temp-folder.js'
import { median, repeat, row } from './measure.js'
import { makePost, wordAt } from './posts.js'

const { BEE_URL, BEE_READER = BEE_URL } = process.env
if (!BEE_URL) throw new Error('Name a Bee node of a private network in BEE_URL, and a reader in BEE_READER.')
const SIZES = process.argv.length > 2 ? process.argv.slice(2).map(Number) : [100, 500]
const ROUNDS = Number(process.env.ROUNDS ?? 3)
const REST_MS = 2000
const PICTURES = 12
/** By its root, a version needs no lookup and no worker. Nothing can be quicker for what the node has yet to fetch. */
const WAYS = ['worker', 'root', 'plain']

const noise = () =>
  sharp(randomBytes(120 * 80 * 3), { raw: { width: 120, height: 80, channels: 3 } })
    .jpeg()
    .toBuffer()

/** Each way has pages of its own, so that neither finds what the other has brought to the node. */
async function blogAt(updates, batch) {
  const blog = await Folder.blog(['alice'])
  for (const [i, name] of WAYS.flatMap((way) =>
    Array.from({ length: ROUNDS }, (_, n) => way + n),
  ).entries()) {
    const pictures = await repeat(PICTURES, async (n) => {
      blog.write(`content/alice/${name}-${n}.jpg`, await noise())
      return `![Noise](${name}-${n}.jpg)`
    })
    const date = '2020-01-01'
    blog.writePost(`alice/text-${name}.md`, { title: `Text ${name}`, date }, makePost(i).body)
    blog.writePost(
      `alice/pictures-${name}.md`,
      { title: `Pictures ${name}`, date },
      pictures.join('\n\nAnd\n\n'),
    )
  }
  await blog.json('publish')
  for (let n = 0; (await blog.json('aggregate')).feedIndex < updates - 1; n++)
    await blog.json('post', 'alice', `Note ${n}`, `Note number ${n}.`)
  await blog.json('push', { env: { BEE_URL, BATCH_ID: batch } })
  const { root } = await withBlog({ dir: blog.dir }, async (opened) =>
    new FeedLog(opened.store, adminFeeds(opened).home).head(),
  )
  const [home, version] = [blog.home, root].map((address) => `${BEE_READER}/bzz/${address}/`)
  return { blog, bases: { plain: home, worker: home, root: version } }
}

/** By the page's own clock, from the start of the navigation until its pictures or results are there. */
async function secondsFor(page, url) {
  // A light node gets only so much from its peers each second, and the page before has used that up.
  await sleep(REST_MS)
  const answer = await page.goto(url)
  if (!answer.ok() || (await page.getByText(MISSING).count()))
    throw new Error(`The node shows a version that lacks ${url}.`)
  return page.evaluate(async () => {
    await Promise.all(
      [...document.images].map((image) => Object.assign(image, { loading: 'eager' }).decode()),
    )
    const results = document.querySelector('#results')
    if (results && !results.firstChild)
      await new Promise((resolve, reject) => {
        new MutationObserver(resolve).observe(results, { childList: true })
        setTimeout(() => reject(new Error('The search found nothing in two minutes.')), 120_000)
      })
    const ends = performance.getEntriesByType('resource').map(({ responseEnd }) => responseEnd)
    const [{ loadEventStart }] = performance.getEntriesByType('navigation')
    return (results ? performance.now() : Math.max(loadEventStart, ...ends)) / 1000
  })
}

const WORK = [
  ['A new page', (name) => `posts/alice/text-${name}/`, 0.1],
  [`A page with ${PICTURES} pictures`, (name) => `posts/alice/pictures-${name}/`, 0.1],
  ['A search', (_, round) => `search/?q=${wordAt(round + 1)}`, 0.1],
  ['A page seen before', (name) => `posts/alice/text-${name}/`, 0.02],
]

/** From the end of `blog aggregate` until a reader who reloads every 2 s sees the change. */
async function changes(page, blog, batch) {
  const env = { BEE_URL, BATCH_ID: batch }
  for (const [work, command, count] of [
    ['A new post shows after', ['post', 'alice', 'Just in', 'Text.'], 1],
    ['An unpublished one is gone after', ['unpublish', 'alice', 'just-in'], 0],
  ]) {
    await blog.json(...command, { env })
    await blog.json('aggregate', { env })
    const start = performance.now()
    for (await page.reload(); (await page.getByText('Just in').count()) !== count; await page.reload())
      await sleep(REST_MS)
    row(work, (performance.now() - start) / 1000, ' s', { atMost: 60 })
  }
}

async function compare(browser, updates, batch) {
  const { blog, bases } = await blogAt(updates, batch)
  const pages = {}
  for (const way of WAYS) {
    const context = await browser.newContext({ serviceWorkers: way === 'plain' ? 'block' : 'allow' })
    context.setDefaultTimeout(180_000)
    pages[way] = await context.newPage()
    await pages[way].goto(bases[way])
  }
  const start = performance.now()
  await pages.worker.waitForFunction(() => navigator.serviceWorker.controller)
  row(`${updates} updates: the worker is ready after`, (performance.now() - start) / 1000, ' s')
  // One way after the other, and plain last: its lookups keep a light node busy for whoever comes next.
  const times = await repeat(WAYS.length, (w) =>
    repeat(WORK.length, async (i) => {
      const [way, [, pathOf]] = [WAYS[w], WORK[i]]
      return median(await repeat(ROUNDS, (n) => secondsFor(pages[way], bases[way] + pathOf(way + n, n))))
    }),
  )
  for (const [i, [work, , atMost]] of WORK.entries()) {
    const [worker, root, plain] = times.map((seconds) => seconds[i])
    row(
      work,
      worker / plain,
      'x plain',
      { atMost },
      `${worker.toFixed(3)} s against ${plain.toFixed(1)} s; by its root ${root.toFixed(3)} s`,
    )
  }
  await pages.worker.goto(bases.worker)
  await changes(pages.worker, blog, batch)
  for (const page of Object.values(pages)) await page.context().close()
}

const cleanUp = setUpTempFolder()
const browser = await launch()
try {
  const batch = process.env.BATCH_ID ?? (await buyBatch(BEE_URL, '1GB')).id
  console.log('| Work | Result | Target | Notes |\n|---|---|---|---|')
  for (const updates of SIZES) await compare(browser, updates, batch)
} finally {
  await browser.close()
  cleanUp()
}
