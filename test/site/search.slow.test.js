// Searches in a blog whose index has several pieces, against the answers that reading every post gives.
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { firstSearches } from '../../bench/network.js'
import { makePost, wordAt, writePosts } from '../../bench/posts.js'
import { launch, NO_BROWSER, staticHost, watchedPage } from '../support/browser.js'
import { Folder } from '../support/folder.js'

const COUNT = 1000
const wordsOf = (text) => new Set(text.replace(/\(https:.*?\)/g, '').match(/[a-z\d]+/g))
const POSTS = Array.from({ length: COUNT }, (_, n) => makePost(COUNT - 1 - n)).map(
  ({ title, tags, body }) => ({
    title,
    prominent: wordsOf(`${title} ${tags}`),
    words: wordsOf(body),
  }),
)

function titlesFor(words) {
  const score = ({ prominent }) => words.filter((word) => prominent.has(word)).length
  return POSTS.filter((post) => words.every((word) => post.prominent.has(word) || post.words.has(word)))
    .sort((a, b) => score(b) - score(a))
    .map(({ title }) => title)
}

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

  test.each(['gateway', 'a host that ignores Range'])('%s finds every post, in order', async (name) => {
    const { page, errors } = await watchedPage(browser)
    const queries = [[5], [3000], [9000], [200, 900], [40, 90, 150]].map((ranks) => ranks.map(wordAt))
    for (const words of [...queries, ['topic7'], ['0'], [String(COUNT - 1)]]) {
      const titles = titlesFor(words)
      expect(titles.length).toBeGreaterThan(0)
      await page.goto(`${bases[name]}search/?q=${words.join('+')}`)
      expect(await page.getByText('found.').innerText()).toMatch(new RegExp(`^${titles.length} post`))
      if (titles.length > 8) await page.click('#more')
      await page
        .locator('#results h2')
        .nth(Math.min(titles.length, 16) - 1)
        .waitFor()
      expect(await page.locator('#results h2').allInnerTexts()).toEqual(titles.slice(0, 16))
    }
    expect(errors).toEqual([])
  })

  test('a first search takes at most 15 requests and 200 KB', async () => {
    for (const { requests, kilobytes } of await firstSearches(blog)) {
      expect(requests).toBeLessThanOrEqual(15)
      expect(kilobytes).toBeLessThanOrEqual(200)
    }
  })
})
