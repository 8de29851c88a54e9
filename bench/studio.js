// node bench/studio.js <a blog to import>: typing in 100 KB of its posts, and the list at 10,000 generated ones.
import { resolve } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { launch } from '../test/support/browser.js'
import { ShellFolder } from '../test/support/folder.js'
import { startStudio } from '../test/support/studio.js'
import setUpTempFolder from '../test/support/temp-folder.js'
import { median, repeat, row } from './measure.js'
import { wordAt } from './posts.js'
import { firstBuild, postsFolder } from './scale.js'

const FRAME_MS = 1000 / 60
const TYPED = 'Then the **bees** came back to the [hive](https://hive.example/), one by one.\n\n'.repeat(2)

async function longText(source) {
  const blog = new ShellFolder()
  await blog.run('import', source, '--author', 'team')
  const posts = Object.entries(blog.files('content')).filter(([path]) => path.endsWith('.md'))
  const text = posts.map(([, bytes]) => String(bytes).replace(/^---\n.*?\n---\n/s, '')).join('\n')
  if (text.length < 100_000) throw new Error(`${source} has less than 100 KB of posts.`)
  return text.slice(0, text.indexOf('\n\n', 100_000))
}

/**
 * For each key, in order of size: the processor time that the page's thread takes until the key is painted, and until the
 * next key, which adds saving. `wall` is the first of these by the clock, so with the waits for a core.
 */
async function keyCosts(page) {
  const session = await page.context().newCDPSession(page)
  await session.send('Performance.enable')
  const now = async () =>
    Object.fromEntries(
      (await session.send('Performance.getMetrics')).metrics.map(({ name, value }) => [name, value * 1000]),
    )
  await sleep(3000)
  const keys = await repeat(TYPED.length, async (i) => {
    const before = await now()
    await page.keyboard.type(TYPED[i])
    const expression = 'new Promise((done) => requestAnimationFrame(() => setTimeout(done)))'
    await session.send('Runtime.evaluate', { expression, awaitPromise: true })
    const painted = await now()
    await sleep(100)
    return [
      painted.ThreadTime - before.ThreadTime,
      (await now()).ThreadTime - before.ThreadTime,
      painted.TaskDuration - before.TaskDuration,
    ]
  })
  const [painted, whole, wall] = [0, 1, 2].map((i) => keys.map((key) => key[i]).sort((a, b) => a - b))
  return { painted, whole, wall }
}

const spread = (costs) =>
  `median ${median(costs).toFixed(1)} ms, worst ${costs.at(-1).toFixed(1)} ms, ${costs.filter((cost) => cost > FRAME_MS).length} of ${costs.length} over a frame`

async function typing(browser, text) {
  const blog = await ShellFolder.blog(['alice'])
  blog.writePost('alice/long.md', { title: 'Long' }, text)
  const studio = await startStudio(blog)
  try {
    const page = await browser.newPage()
    await page.setContent('<textarea style="width: 45rem; height: 90vh"></textarea>')
    await page.getByRole('textbox').fill(text)
    const plain = await keyCosts(page)
    row(
      'A key in a bare textarea',
      median(plain.painted) / FRAME_MS,
      ' frames',
      {},
      `${spread(plain.painted)}; by the clock ${spread(plain.wall)}`,
    )
    await page.goto(`${studio.base}#/edit/alice/long.md`)
    for (const [place, key] of [
      ['start', 'Control+Home'],
      ['end', 'Control+End'],
    ]) {
      await page.getByRole('textbox', { name: 'Text' }).press(key)
      const { painted, whole, wall } = await keyCosts(page)
      row(
        `A key at the ${place} of 100 KB, 99th percentile`,
        painted[Math.floor(painted.length * 0.99)] / FRAME_MS,
        ' frames',
        { atMost: 1 },
        `${(median(painted) / median(plain.painted)).toFixed(1)}x the textarea; ${spread(painted)}; with saving ${spread(whole)}; by the clock ${spread(wall)}`,
      )
    }
    await sleep(1000)
    if (blog.read('content/alice/long.md').split('one by one').length < 5)
      throw new Error('The typing was not saved.')
  } finally {
    await studio.stop()
  }
}

async function listing() {
  const { folder, publish } = await firstBuild(postsFolder(10_000), 1)
  const studio = await startStudio(folder)
  const timeOf = async (given) => {
    const start = performance.now()
    await studio.call('list', given)
    return performance.now() - start
  }
  try {
    const first = await timeOf({})
    const searches = await repeat(20, (i) => timeOf({ query: `${wordAt(i * 40)} ${wordAt(i + 5)}` }))
    const later = await repeat(5, () => sleep(2000).then(() => timeOf({})))
    for (const [work, ms] of [
      ['The first list of 10,000 posts', first],
      ['A later list, which looks for changed files', median(later)],
      ['A search of titles and texts', median(searches)],
    ])
      row(work, ms / 1000 / publish.seconds, 'x their first publish', {}, `${Math.round(ms)} ms`)
  } finally {
    await studio.stop()
  }
}

if (!process.argv[2]) throw new Error('Name a blog to import: node bench/studio.js <folder>')
const cleanUp = setUpTempFolder()
const browser = await launch()
try {
  console.log('| Work | Result | Target | Notes |\n|---|---|---|---|')
  await typing(browser, await longText(resolve(process.argv[2])))
  await listing()
} finally {
  await browser.close()
  cleanUp()
}
