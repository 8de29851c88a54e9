// Searches in a blog whose index has several pieces, against the answers that reading every post gives.
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { firstSearches } from '../../bench/network.js'
import { makePost, wordAt, writePosts } from '../../bench/posts.js'
import { launch, NO_BROWSER, staticHost, watchedPage } from '../support/browser.js'
import { Folder } from '../support/folder.js'

const COUNT = 1000
const wordsOf = (text) => text.replace(/\(https:.*?\)/g, '').match(/[a-z\d]+/g)
const POSTS = Array.from({ length: COUNT }, (_, n) => makePost(n)).map(({ title, tags, body }) => ({
  title,
  words: [...new Set(wordsOf(`${title} ${tags} ${body}`))],
}))

const matching = (test) => (words) =>
  POSTS.filter((post) => words.every((word) => post.words.some((own) => test(own, word))))
const exactly = matching((own, word) => own === word)
/** A stem is never shorter than this. */
const loosely = matching((own, word) =>
  /\d/.test(word) ? own === word : own.startsWith(word.slice(0, Math.max(2, word.length - 3))),
)

describe.skipIf(NO_BROWSER)('at 1,000 posts', () => {
  const bases = {}
  const closers = []
  let blog
  let browser
  beforeAll(async () => {
    blog = await Folder.blog(['alice'])
    writePosts(blog.path('content/alice'), COUNT)
    await blog.json('publish')
    await blog.json('aggregate')
    const [server, host] = [await blog.serve(), await staticHost(blog.path('public'))]
    bases.gateway = `${server.url}/bzz/${blog.home}/`
    bases['a host that ignores Range'] = `${host.origin}/repo/`
    await blog.json('export', 'public')
    browser = await launch()
    closers.push(server.stop, host.close, () => browser.close())
  })
  afterAll(() => Promise.all(closers.map((close) => close())))

  test.each(['gateway', 'a host that ignores Range'])(
    '%s finds every post, and a title first',
    async (name) => {
      const { page, errors } = await watchedPage(browser)
      const search = async (words) => {
        await page.goto(`${bases[name]}search/?q=${words.join('+')}`)
        return Number.parseInt(await page.getByText('found.').innerText(), 10)
      }
      const queries = [[5], [3000], [9000], [200, 900], [40, 90, 150]].map((ranks) => ranks.map(wordAt))
      for (const words of [...queries, ['topic7'], ['0'], [String(COUNT - 1)]]) {
        const count = await search(words)
        expect(exactly(words).length).toBeGreaterThan(0)
        expect(count).toBeGreaterThanOrEqual(exactly(words).length)
        expect(count).toBeLessThanOrEqual(loosely(words).length)
        const first = await page.locator('#results h2').count()
        if (count > first) await page.click('#more')
        await page
          .locator('#results h2')
          .nth(Math.min(count - 1, first))
          .waitFor()
        expect(loosely(words).map(({ title }) => title)).toEqual(
          expect.arrayContaining(await page.locator('#results h2').allInnerTexts()),
        )
      }
      for (const { title } of [POSTS[3], POSTS[500], POSTS[998]]) {
        await search(title.split(' ').slice(0, 4))
        expect(await page.locator('#results h2').first().innerText()).toBe(title)
      }
      expect(errors).toEqual([])
    },
  )

  test('a first search takes at most 15 requests and 250 KB', async () => {
    for (const { requests, kilobytes } of await firstSearches(blog)) {
      expect(requests).toBeLessThanOrEqual(15)
      expect(kilobytes).toBeLessThanOrEqual(250)
    }
  })
})

describe.skipIf(NO_BROWSER)('a search as you type', () => {
  const TEXTS = {
    auth: 'Authentication for running beekeepers in cities.',
    code: 'Call `getUserName` or `max_retry_count` in Node.js.\n\n```js\nconst fencedWord = 1\n```',
    cpp: 'Templates in C++ are long.',
    csharp: 'Records in C# are short.',
    vitamin: 'Vitamin C is in honey.',
    de: 'Die Straße zum Bienenstock, zwischen den Häusern.',
    ru: 'Мы говорили о пчёлах.',
    v1: 'Released v2.8.1 today.',
    v2: 'Version 1.2 has 8 fixes.',
    rust: `${'Filler comes first. '.repeat(40)}We are stabilizing **async** closures <b>&lt;now&gt;</b>.`,
    once: 'A smoker is a tool, among very many other things that one may want.',
    often: 'Smoker, smoker, smoker.',
  }
  let [server, browser, page, base] = []
  beforeAll(async () => {
    const blog = await Folder.blog(['alice'])
    for (const [name, text] of Object.entries(TEXTS))
      blog.writePost(
        `alice/${name}.md`,
        { title: `p${name}`, date: '2020-01-01', lang: /^(?:de|ru)$/.test(name) ? name : 'en' },
        text,
      )
    // So that the posts above are in the grid, and not in the file of the newest.
    for (let n = 0; n < 40; n++) blog.writePost(`alice/later-${n}.md`, { date: `${2021 + (n >> 4)}-01-01` })
    await blog.json('publish')
    await blog.json('aggregate')
    ;[server, browser] = [await blog.serve(), await launch()]
    ;({ page } = await watchedPage(browser))
    base = `${server.url}/bzz/${blog.home}/search/`
  })
  afterAll(() => Promise.all([server?.stop(), browser?.close()]))

  test.each([
    ...['auth', 'run', 'city', 'beekeeper'].map((query) => [query, ['auth'], undefined]),
    ...['getUserName', 'getuser', 'user name', 'max_retry', 'retry', 'node.js', 'fenced'].map((query) => [
      query,
      ['code'],
    ]),
    ['C++', ['cpp'], ['C++']],
    ['C#', ['csharp'], ['C#']],
    ['2.8.1', ['v1'], ['v2.8.1']],
    ['v2.8', ['v1']],
    ['1.2', ['v2']],
    ['Bienen', ['de'], ['Bienenstock']],
    ['strasse haus', ['de'], ['Straße', 'Häusern']],
    ['пчела', ['ru'], ['пчёлах']],
    ['async clos', ['rust'], ['async', 'closures']],
    ['async cl', ['rust']],
    ['stabilize', ['rust'], ['stabilizing']],
    ['smoker', ['often', 'once']],
  ])('%s finds %j', async (query, names, marked) => {
    await page.goto(base)
    await page.fill('input', query)
    await page.getByText('found.').waitFor()
    expect(await page.locator('#results h2').allInnerTexts()).toEqual(names.map((name) => `p${name}`))
    if (marked) expect(await page.locator('#results p mark').allInnerTexts()).toEqual(marked)
  })
})
