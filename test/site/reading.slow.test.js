import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { violationsOn } from '../support/axe.js'
import {
  domainFor,
  launch,
  NO_BROWSER,
  sniffingGateway,
  staticHost,
  watchedPage,
} from '../support/browser.js'
import { MISSING } from '../support/folder.js'
import { soon } from '../support/host.js'
import { richBlog } from '../support/rich-blog.js'

describe.skipIf(NO_BROWSER)('in Chromium', () => {
  const bases = {}
  const closers = []
  let blog
  let browser
  let shared
  beforeAll(async () => {
    blog = await richBlog()
    const server = await blog.serve()
    bases.gateway = `${server.url}/bzz/${blog.home}/`
    bases.author = `${server.url}/bzz/${blog.feeds.alice}/`
    const [domain, host] = [await domainFor(bases.gateway), await staticHost(blog.path('public'))]
    const proxy = await sniffingGateway(server.url)
    bases.proxy = `${proxy.origin}/bzz/${blog.home}/`
    bases.domain = `${domain.origin}/`
    bases.export = `${host.origin}/repo/`
    await blog.json('export', 'public', '--base-url', bases.export)
    const own = await blog.serve('host')
    bases.host = `${own.url}/`
    browser = await launch()
    shared = await watchedPage(browser)
    closers.push(own.stop, server.stop, proxy.close, domain.close, host.close, () => browser.close())
  })
  afterAll(() => Promise.all(closers.map((close) => close())))

  /** One tab serves most tests, since a new one costs as much as five pages. It keeps nothing from the last test. */
  async function emptyTab() {
    await shared.page.goto('about:blank')
    const session = await shared.page.context().newCDPSession(shared.page)
    await session.send('Network.clearBrowserCache')
    await session.detach()
    for (const noted of [shared.requests, shared.errors]) noted.length = 0
    return shared
  }

  async function ownTab(options) {
    const tab = await watchedPage(browser, options)
    onTestFinished(() => tab.page.context().close())
    return tab
  }

  test.each([
    ['proxy', 90],
    ['domain', 90],
    ['export', 90],
    ['host', 90],
    ['author', 7],
  ])('a crawl of the %s finds no broken link, error or third party', async (name, atLeast) => {
    const base = bases[name]
    const { page, requests, errors } = await emptyTab()
    const queue = new Set([base])
    const [fragments, ids] = [new Set(), new Set()]
    for (const url of queue) {
      const response = await fetch(url)
      const text = await response.text()
      expect([url, response.status, text.includes(MISSING)]).toEqual([url, 200, false])
      if (!response.headers.get('content-type').includes('html')) continue
      // Dozens of posts are alike, and one crawl is enough for them.
      if (name !== 'proxy' && /log-\d\d/.test(url)) continue
      await page.goto(url)
      if (url.includes('/signed/')) {
        if (base.includes('/bzz/')) await page.waitForURL((now) => !now.href.startsWith(base))
        expect(await page.textContent('h1')).not.toBe(MISSING)
        continue
      }
      const found = await page.evaluate(async () => {
        await Promise.all(
          [...document.images].map((image) => Object.assign(image, { loading: 'eager' }).decode()),
        )
        return {
          links: [...document.querySelectorAll('[href]')].map((link) => link.href),
          ids: [...document.querySelectorAll('[id]')].map(({ id }) => id),
        }
      })
      expect(new Set(found.ids).size).toBe(found.ids.length)
      for (const id of found.ids) ids.add(`${url}#${id}`)
      for (const link of found.links.filter((href) => href.startsWith(new URL(base).origin))) {
        expect(link.startsWith(base), `${link} on ${url}`).toBe(true)
        const [address, fragment] = link.split('#')
        queue.add(address)
        if (fragment) fragments.add(`${address}#${decodeURIComponent(fragment)}`)
      }
    }
    expect(queue.size).toBeGreaterThan(atLeast)
    expect([...fragments].filter((fragment) => !ids.has(fragment))).toEqual([])
    expect(errors).toEqual([])
    expect(requests.filter((url) => !url.startsWith(new URL(base).origin))).toEqual([])
  })

  test.each(['', 'archive/', 'authors/alice/'])(
    'a gateway that answers for "%s" without its slash leads to it',
    async (path) => {
      const { page } = await emptyTab()
      await page.goto(`${(bases.proxy + path).slice(0, -1)}?a=b#main`)
      await page.waitForURL(`${bases.proxy}${path}?a=b#main`)
      expect(await page.textContent('h1')).not.toBe(MISSING)
    },
  )

  test.each(['light', 'dark'])(
    'axe finds nothing in the %s scheme, and nothing overflows a phone',
    async (colorScheme) => {
      const { page } = await ownTab({ colorScheme, viewport: { width: 340, height: 700 } })
      const paths = [
        '',
        'archive/',
        'archive/2025/',
        'authors/',
        'authors/bob/',
        'authors/bob/signed/',
        'tags/',
        'tags/c-sharp/',
        'about/',
        'search/?q=hive',
        'no/such/page',
      ]
      for (const path of [
        ...paths,
        ...[
          'alice/everything',
          'alice/one-address',
          'alice/who-holds-the-keys',
          'carol/writing-here',
          'carol/arabic',
        ].map((post) => `posts/${post}/`),
      ]) {
        await page.goto(bases.domain + path, { waitUntil: 'networkidle' })
        if (path.startsWith('search/')) await page.getByText('found.').waitFor()
        expect(await violationsOn(page), path).toEqual([])
        expect(await page.evaluate(() => document.documentElement.scrollWidth), path).toBe(340)
      }
    },
  )

  test('a text post is readable without JavaScript, from one request, with at most 10 KB beyond its text', async () => {
    const { page, requests } = await ownTab({ javaScriptEnabled: false })
    const response = await page.goto(`${bases.gateway}posts/bob/how-blogs-die/`, { waitUntil: 'networkidle' })
    const text = await page.innerText('article')
    expect(text).toContain('Storage on Swarm is rented.')
    expect(requests).toHaveLength(1)
    expect((await response.body()).length - Buffer.byteLength(text)).toBeLessThan(10_000)
  })

  describe.each(['gateway', 'domain', 'export', 'host'])('under the %s', (name) => {
    test.each([
      ['about', 'about/'],
      ['about/', 'about/'],
      ['about.html', 'about/'],
      [
        'posts/alice/old-name/?from=feed#lists-and-tables',
        'posts/alice/everything/?from=feed#lists-and-tables',
      ],
      [
        'posts/alice/everything?from=feed#lists-and-tables',
        'posts/alice/everything/?from=feed#lists-and-tables',
      ],
      ['#/posts/bob/how-blogs-die', 'posts/bob/how-blogs-die/'],
    ])('%s arrives at %s', async (from, to) => {
      const { page } = await emptyTab()
      await page.goto(bases[name] + from)
      await page.waitForURL(bases[name] + to)
      expect(await page.innerText('article')).not.toBe('')
    })

    test("the 404 page's links work at any depth", async () => {
      const { page } = await emptyTab()
      await page.goto(`${bases[name]}a/b/c/d/e`)
      const links = () => page.$$eval('a', (all) => all.map(({ href }) => href))
      const paths = ['', 'about/', 'archive/', 'authors/', 'tags/', 'search/', '', 'feed.xml']
      await soon(async () => expect(await links()).toEqual(paths.map((path) => bases[name] + path)))
    })

    test.each([
      ['RENTED', ["How blogs die on Swarm, and how this one doesn't"]],
      ['frame number7', ['Hive log 7']],
      ['花の場所', ['蜜蜂のダンス']],
      ['蜂', ['蜜蜂のダンス']],
      ['النحلة', ['رقصة النحل']],
      ['zebra', []],
    ])('a search for %s', async (query, titles) => {
      const { page, errors } = await emptyTab()
      await page.goto(`${bases[name]}search/`)
      await page.fill('input', query)
      await page.keyboard.press('Enter')
      await page.getByText('found.').waitFor()
      expect(await page.locator('#results h2').allInnerTexts()).toEqual(titles)
      expect(errors).toEqual([])
    })
  })
})
