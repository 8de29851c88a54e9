// node bench/hosted.js [a blog to import]: a host's studio in a slowed Chromium, for an author of 1,000 posts or of that blog.
import { resolve } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { launch, watchedPage } from '../test/support/browser.js'
import { ShellFolder } from '../test/support/folder.js'
import { invited, raw, serving } from '../test/support/host.js'
import { asUser } from '../test/support/studio-user.js'
import setUpTempFolder from '../test/support/temp-folder.js'
import { median, repeat, row } from './measure.js'
import { makePost, writePosts } from './posts.js'

const SLOWER = 4
const SLICE_MS = 4
const WRITING_MS = 10_000
const ROUNDS = Number(process.env.ROUNDS ?? 5)

/** DevTools slows a page and not its workers. So the processes that run them are stopped for three quarters of the time. */
async function slowDown(browser) {
  const session = await browser.newBrowserCDPSession()
  const { processInfo } = await session.send('SystemInfo.getProcessInfo')
  const ids = processInfo.filter(({ type }) => type === 'renderer').map(({ id }) => id)
  const signal = (name) => ids.map((id) => process.kill(id, name))
  const spent = { running: 0, stopped: 0 }
  let isOver = false
  async function stay(state, ms) {
    const start = performance.now()
    await sleep(ms)
    spent[state] += performance.now() - start
  }
  const loop = (async () => {
    while (!isOver) {
      await stay('running', SLICE_MS)
      signal('SIGSTOP')
      await stay('stopped', spent.running * (SLOWER - 1) - spent.stopped)
      signal('SIGCONT')
    }
  })()
  return () => {
    isOver = true
    return loop
  }
}

/** Counts the bodies that the host sends, as they travel. */
async function meter(host) {
  const total = { bytes: 0, requests: 0 }
  const server = await serving(async (incoming, response) => {
    const [{ url, method, headers }, body] = [incoming, Buffer.concat(await incoming.toArray())]
    const answer = await raw(host, url, { method, headers, body })
    total.bytes += answer.bytes.length
    total.requests++
    response.writeHead(answer.status, answer.headers).end(answer.bytes)
  })
  return { ...server, total }
}

async function timeOf(work) {
  const start = performance.now()
  await work()
  return (performance.now() - start) / 1000
}

async function typeInNewPost(user) {
  await user.click('New post')
  await user.box('Text').click()
  await user.type('A')
}

/** Runs in the page, since Playwright looks only every half second. Presses one button, and waits for another. */
async function secondsFrom([pressed, awaited]) {
  const find = (name) =>
    [...document.querySelectorAll('button:enabled')].find(({ textContent }) => textContent === name)
  const start = performance.now()
  find(pressed).click()
  while (!find(awaited)) await new Promise((resolve) => setTimeout(resolve, 20))
  return (performance.now() - start) / 1000
}

/** In seconds: until the dialog is ready, and from "Publish now" until the page says that it is out. */
async function publishPost(user, seed) {
  const { title, body } = makePost(seed)
  await user.box('Title').fill(title)
  await user.give('paste', { 'text/plain': body.replace(/```.*?```/s, '') })
  await user.saved()
  await sleep(WRITING_MS)
  const plan = await user.page.evaluate(secondsFrom, ['Publish', 'Publish now'])
  const publish = await user.page.evaluate(secondsFrom, ['Publish now', 'Back to the editor'])
  await user.sees('It is on the blog')
  await user.click('Back to the editor')
  await user.link(/Posts/).first().click()
  return { plan, publish }
}

async function firstVisit(browser, front, code, seed, isSlowed) {
  const user = asUser(await watchedPage(browser))
  await user.page.goto(`${front.url}/.waggle/hello`)
  await user.page.goto(`${front.url}/.waggle/studio/`)
  const speedUp = isSlowed ? await slowDown(browser) : () => {}
  try {
    await user.box('Recovery code').fill(code)
    const opening = await timeOf(async () => {
      await user.click('Sign in')
      await typeInNewPost(user)
    })
    const typing = { ...front.total }
    const first = await publishPost(user, seed)
    await typeInNewPost(user)
    return { opening, typing, first, next: await publishPost(user, seed + 1), all: { ...front.total } }
  } finally {
    await speedUp()
    await user.page.context().close()
  }
}

async function importAsOne(folder, source) {
  const flags = ['--author', folder.handle]
  const { authors } = JSON.parse((await new ShellFolder().run('--json', 'import', source, ...flags)).stdout)
  await folder.run(
    'import',
    source,
    ...flags,
    ...authors.flatMap((old) => ['--rename', `${old}=${folder.handle}`]),
  )
}

const cleanUp = setUpTempFolder()
const closing = []
try {
  const admin = await ShellFolder.blog()
  const host = await admin.serve('host')
  const [browser, front] = [await launch(), await meter(host)]
  closing.push(() => browser.close(), front.close, host.stop)
  const author = await invited(admin, host, 'dana')
  if (process.argv[2]) await importAsOne(author, resolve(process.argv[2]))
  else writePosts(author.path('content/dana'), 1000)
  const { authors } = JSON.parse((await author.run('--json', 'publish')).stdout)
  await author.json('key', 'export', 'dana', 'code.txt', '--recovery-code')
  const code = author.read('code.txt').trim()
  await sleep(12_000)

  const runs = await repeat(2 * ROUNDS, (i) => {
    Object.assign(front.total, { bytes: 0, requests: 0 })
    return firstVisit(browser, front, code, 5000 + 2 * i, i % 2 === 0)
  })
  const of = (pick, side = 0) => median(runs.filter((_, i) => i % 2 === side).map(pick))
  const timeRow = (work, pick, target) =>
    row(work, of(pick), ' s', target, `${(of(pick) / of(pick, 1)).toFixed(1)}x the time at full speed`)
  console.log(`${authors[0].added.length} posts\n\n| Work | Result | Target | Notes |\n|---|---|---|---|`)
  const worst = Math.max(...runs.map(({ typing }) => typing.bytes / 1000))
  row(
    'Downloaded until she can type',
    of(({ typing }) => typing.bytes / 1000),
    ' KB',
    { atMost: 400 },
    `worst ${Math.round(worst)}`,
  )
  row(
    'Downloaded until two posts are out',
    of(({ all }) => all.bytes / 1000),
    ' KB',
  )
  timeRow('From "Sign in" until she can type', ({ opening }) => opening)
  for (const [which, name] of Object.entries({ first: 'first post on a device', next: 'next post' })) {
    timeRow(`The ${name}: "Publish" until its dialog is ready`, (run) => run[which].plan)
    timeRow(`The ${name}: "Publish now" until it is on the blog`, (run) => run[which].publish, { atMost: 3 })
    timeRow(`The ${name}: both`, (run) => run[which].plan + run[which].publish, { atMost: 3 })
  }
} finally {
  for (const close of closing) await close()
  cleanUp()
}
