// node bench/relevance.js <a blog to import>: how often a search finds the post that it was drawn from, beside Pagefind.
import { execFileSync } from 'node:child_process'
import { readdirSync } from 'node:fs'
import { resolve } from 'node:path'
import { launch, staticHost, watchedPage } from '../test/support/browser.js'
import { Folder } from '../test/support/folder.js'
import { pick, seeded } from '../test/support/random.js'
import setUpTempFolder from '../test/support/temp-folder.js'

const QUERIES = 100
const FORMS = ['as written', 'as written', 'cut short', 'inflected']

const isLong = (word) => /^[a-z]{6,}$/i.test(word)
const inflect = (word) =>
  word.replace(
    /(?:ing|ed|ies|s|e|y)?$/,
    (end) => ({ ing: 'ed', ed: 'ing', ies: 'y', s: '', e: 'ing', y: 'ies' })[end] ?? 's',
  )

/** Three words in a row. Cutting short takes a third off the last, and inflecting changes the ending of the longest. */
function queryFrom(random, text, form) {
  const words = text.match(/v?\d+(?:\.\d+)+|[\p{L}\d]+(?:\.js)?/gu) ?? []
  const start = Math.floor(random() * Math.max(1, words.length - 2))
  const chosen = words.slice(start, start + 3)
  const [longest] = chosen.filter(isLong).sort((a, b) => b.length - a.length)
  if (
    chosen.length < 2 ||
    (form === 'cut short' && !isLong(chosen.at(-1))) ||
    (form === 'inflected' && !longest)
  )
    return undefined
  if (form === 'cut short')
    chosen.push(chosen.pop().replace(/.*/, (word) => word.slice(0, Math.ceil((word.length * 2) / 3))))
  return chosen.map((word) => (form === 'inflected' && word === longest ? inflect(word) : word)).join(' ')
}

async function drawQueries(page, base, paths, seed) {
  const [random, queries] = [seeded(seed), []]
  while (queries.length < QUERIES) {
    const path = pick(random, paths)
    const [from, form] = [queries.length % 2 ? 'text' : 'title', FORMS[(queries.length >> 1) % FORMS.length]]
    await page.goto(base + path, { waitUntil: 'domcontentloaded' })
    const query = queryFrom(random, await page.innerText(from === 'title' ? 'h1' : 'article'), form)
    if (query) queries.push({ path, query, from, form })
  }
  return queries
}

const cleanUp = setUpTempFolder()
try {
  const blog = new Folder()
  for (const args of [
    ['import', resolve(process.argv[2]), '--author', 'editor'],
    ['publish'],
    ['aggregate'],
    ['export', 'public'],
  ])
    await blog.run(...args)
  execFileSync('npm', ['install', '--prefix', '.', 'pagefind@1'], { cwd: blog.dir })
  const pagefind = (...args) =>
    String(execFileSync(blog.path('node_modules/.bin/pagefind'), args, { cwd: blog.dir }))
  const paths = readdirSync(blog.path('public'), { recursive: true })
    .filter((path) => /^posts\/.*\/index.md$/.test(path))
    .map((path) => path.slice(0, -8))
    .sort()
  const posts = new Set(paths)
  // Pages that only forward are no posts.
  for (const path of readdirSync(blog.path('public'), { recursive: true }))
    if (/^posts\/.*index.html$/.test(path) && !posts.has(path.slice(0, -10))) blog.remove(`public/${path}`)
  pagefind('--site', 'public', '--glob', 'posts/**/index.html', '--root-selector', 'main')
  blog.write('public/other.html', '<!doctype html><html lang="en">')

  const [host, server, browser] = [await staticHost(blog.path('public')), await blog.serve(), await launch()]
  const base = `${host.origin}/repo/`
  const [{ page }, { page: other }] = [await watchedPage(browser), await watchedPage(browser)]
  const queries = await drawQueries(page, base, paths, Number(process.env.SEED ?? 1))
  const { home } = await blog.json('aggregate')
  await other.goto(`${base}other.html`)
  for (const each of queries) {
    await page.goto(`${server.url}/bzz/${home}/search/?q=${encodeURIComponent(each.query)}`)
    await page.getByText('found.').waitFor()
    const ours = await page.$$eval('#results h2 a', (links) => links.map(({ href }) => href))
    const theirs = await other.evaluate(async (query) => {
      const { results } = await (await import('./pagefind/pagefind.js')).search(query)
      return Promise.all(results.slice(0, 3).map(async (result) => (await result.data()).url))
    }, each.query)
    const isAmong = (urls) => urls.slice(0, 3).some((url) => decodeURI(url).endsWith(`/${each.path}`))
    Object.assign(each, { ours: isAmong(ours), theirs: isAmong(theirs) })
    if (process.env.VERBOSE && each.ours !== each.theirs) console.error(each)
  }

  console.log(`${paths.length} posts, ${pagefind('--version').trim()}\n`)
  console.log('| In the first three | Queries | Waggle | Pagefind |\n|---|---|---|---|')
  for (const kind of ['title', 'text', ...new Set(FORMS), 'all']) {
    const some = queries.filter(({ from, form }) => [from, form, 'all'].includes(kind))
    console.log(
      `| ${kind} | ${some.length} | ${some.filter(({ ours }) => ours).length} | ${some.filter(({ theirs }) => theirs).length} |`,
    )
  }
  await Promise.all([browser.close(), server.stop(), host.close()])
} finally {
  cleanUp()
}
