// The readers' service worker, in Chromium, behind a node whose lookups can be slow or stale.
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { homeFeedOf } from '../../dist/formats/feeds.js'
import { Signer } from '../../dist/swarm/chunks/signer.js'
import { signUpdate, updateAddress } from '../../dist/swarm/feeds/feed.js'
import { domainFor, launch, NO_BROWSER, watchedPage } from '../support/browser.js'
import { Folder, MISSING, PATIENCE_MS } from '../support/folder.js'
import { beeError, FaultyNode } from '../support/proxy.js'
import { picture } from '../support/rich-blog.js'

const soon = (read) => expect.poll(read, { timeout: PATIENCE_MS })

describe.skipIf(NO_BROWSER)("the readers' worker", () => {
  let browser
  let original
  beforeAll(async () => {
    ;[browser, original] = await Promise.all([launch(), Folder.blog(['alice'])])
    original.write('content/alice/comb.png', await picture(60, 40).png().toBuffer())
    original.writePost('alice/first.md', { title: 'First', date: '2020-01-01' }, 'Nectar. ![Comb](comb.png)')
    await original.json('publish')
    await original.json('aggregate')
  })
  afterAll(() => browser?.close())

  async function reader() {
    const blog = original.copy()
    const server = await blog.serve()
    const node = await FaultyNode.start(server)
    const { page, errors } = await watchedPage(browser)
    onTestFinished(() => Promise.all([page.context().close(), node.close(), server.stop()]))
    const path = `/bzz/${blog.home}/`
    const base = node.url + path
    const admin = Signer.fromHex(blog.read('.blog/keys/admin.key'))
    const feed = homeFeedOf(admin.owner)
    const devtools = await page.context().newCDPSession(page)
    await devtools.send('ServiceWorker.enable')
    const text = () => page.locator('body').innerText()
    return {
      ...{ blog, node, page, errors, path, base, feed, devtools, server },
      open: (at = '') => page.goto(base + at).then(text),
      reload: () => page.reload().then(text),
      ready: () => page.waitForFunction(() => navigator.serviceWorker.controller),
      restart: () => devtools.send('ServiceWorker.stopAllWorkers'),
      post: (title) => blog.json('post', 'alice', title, 'Text.').then(() => blog.json('aggregate')),
      async version() {
        const { headers } = await fetch(`${server.url}/feeds/${feed.owner}/${feed.topic}`)
        return { root: JSON.parse(headers.get('etag')), index: headers.get('swarm-feed-index') }
      },
      /** Lookups stop at this version. */
      staleAt:
        ({ root, index }) =>
        async (request) => {
          if (!request.path.startsWith(path)) return undefined
          const { headers, ...answer } = await node.relay({
            ...request,
            path: request.path.replace(blog.home, root),
          })
          return { ...answer, headers: { ...headers, etag: [], 'swarm-feed-index': index } }
        },
      /** All the text in the worker's caches. */
      kept: () =>
        page.evaluate(async () => {
          const answers = await Promise.all(
            (await caches.keys()).map(async (name) => (await caches.open(name)).matchAll()),
          )
          return (await Promise.all(answers.flat().map((answer) => answer.text().catch(() => '')))).join()
        }),
      workers: () => page.evaluate(async () => (await navigator.serviceWorker.getRegistrations()).length),
    }
  }

  test('pages, pictures and search need no lookup, and are answered as the node answers', async () => {
    const { node, page, errors, path, base, open, ready } = await reader()
    const answers = () =>
      page.evaluate(
        (base) =>
          Promise.all(
            [
              ['posts/alice/first?a=b'],
              ['no/such/page'],
              ['posts//alice/first/'],
              ['feed.xml', { method: 'HEAD' }],
              ['feed.xml', { headers: { range: 'bytes=5-20' } }],
              ['feed.xml', { headers: { range: 'bytes=9999999-' } }],
              ['../../health'],
            ].map(async ([at, init]) => {
              const answer = await fetch(base + at, init)
              const headers = ['content-type', 'content-range'].map((name) => answer.headers.get(name))
              return [answer.status, answer.url, headers, await answer.text()]
            }),
          ),
        base,
      )
    node.intercept = (request) => (request.path === `${path}sw.js` ? beeError(404, 'not yet') : undefined)
    await open()
    const plain = await answers()
    node.intercept = () => {}
    await open()
    await ready()
    expect(await answers()).toEqual(plain)

    errors.length = 0
    node.intercept = (request) => (request.path.startsWith(path) ? 'hang' : undefined)
    expect(await open('posts/alice/first?a=b#c')).toContain('Nectar')
    expect(page.url()).toBe(`${base}posts/alice/first/?a=b#c`)
    expect(await page.getByAltText('Comb').evaluate((img) => img.decode().then(() => img.naturalWidth))).toBe(
      60,
    )
    await open('search/?q=nectar')
    await page.getByText('1 post found').waitFor()
    expect(errors).toEqual([])
    for (const name of await page.evaluate(() => caches.keys())) expect(name).toContain(base)
  })

  test('it gets past a stale lookup, and never goes back, even after a restart', async () => {
    const { node, open, reload, ready, restart, post, version, staleAt } = await reader()
    const stale = staleAt(await version())
    for (const title of ['Second', 'Third', 'Fourth']) await post(title)
    node.intercept = stale
    expect(await open()).not.toContain('Second')
    await ready()
    expect(await open('archive/')).toContain('Fourth')
    await post('Fifth')
    expect(await open()).toContain('Fifth')

    node.intercept = (request) =>
      request.path.startsWith('/chunks/') ? beeError(404, 'gone') : stale(request)
    await restart()
    expect(await reload()).toContain('Fifth')
    expect(await open('posts/alice/fifth/')).toContain('Text.')
  })

  test('a page does not wait for a probe that hangs, and a reload shows what has been found', async () => {
    const { node, feed, open, reload, ready, post } = await reader()
    await open()
    await ready()
    const { feedIndex } = await post('Second')
    node.intercept = ({ path }) => (path.endsWith(updateAddress(feed, feedIndex + 1)) ? 'hang' : undefined)
    expect(await reload()).toContain('Second')
  })

  test('an update that the admin has not signed is ignored', async () => {
    const { node, feed, open, reload, ready, post, version } = await reader()
    const { root } = await version()
    const index = (await post('Second')).feedIndex + 1
    await open()
    await ready()
    const forged = { status: 200, body: signUpdate(Signer.generate(), feed, index, root).chunk.data }
    const isNext = ({ path }) => path === `/chunks/${updateAddress(feed, index)}`
    node.intercept = (request) => (isNext(request) ? forged : undefined)
    const { result, requests } = await node.during(reload)
    expect(requests.some(isNext)).toBe(true)
    expect(result).toContain('Second')
  })

  test('pages once read open offline, but not one that has been unpublished', async () => {
    const { blog, node, page, devtools, open, reload, ready, restart, post, kept } = await reader()
    await post('Regretted')
    await open('posts/alice/regretted/')
    await ready()
    await open('posts/alice/first/')
    await open()
    await soon(kept).toContain('<title>Regretted')
    await blog.json('unpublish', 'alice', 'regretted')
    await blog.json('aggregate')
    expect(await reload()).not.toContain('Regretted')
    await soon(() => page.evaluate(async () => (await caches.keys()).length)).toBe(2)
    expect(await kept()).not.toContain('Regretted')

    node.intercept = () => 'drop'
    await devtools.send('Network.clearBrowserCache')
    await restart()
    expect(await open('posts/alice/first/')).toContain('Nectar')
    expect(await page.getByAltText('Comb').evaluate((img) => img.decode().then(() => img.naturalWidth))).toBe(
      60,
    )
    expect(await open('posts/alice/regretted/')).toContain(MISSING)
    await expect(open('authors/')).rejects.toThrow('net::')
  })

  test('the very first page is kept with its pictures', async () => {
    const { page, base, open, ready } = await reader()
    await open('posts/alice/first/')
    await ready()
    const picture = await page.getByAltText('Comb').evaluate((img) => img.currentSrc)
    expect(picture).toContain(base)
    await soon(() => page.evaluate(async (url) => (await caches.match(url))?.status, picture)).toBe(200)
  })

  test('it keeps at most 50 MB', async () => {
    const { page, open, ready } = await reader()
    await open()
    await ready()
    const older = (count) =>
      page.evaluate(async (count) => {
        const cache = await caches.open((await caches.keys()).find((name) => name.includes('pages/')))
        for (let n = 0; n < count; n++)
          await cache.put(
            new Request(`old-${n}`, { headers: { 'waggle-size': '4000000' } }),
            new Response('Old'),
          )
        return (await cache.keys()).filter(({ url }) => url.includes('/old-')).length
      }, count)
    expect(await older(20)).toBe(20)
    await open('archive/')
    await soon(() => older(0)).toBe(12)
  })

  test('it keeps only the last 300 files', async () => {
    const { page, base, open, ready } = await reader()
    await open()
    await ready()
    const names = () =>
      page.evaluate(async () => {
        const cache = await caches.open((await caches.keys()).find((name) => name.includes('pages/')))
        return (await cache.keys()).map(({ url }) => url)
      })
    await page.evaluate(async () => {
      const cache = await caches.open((await caches.keys()).find((name) => name.includes('pages/')))
      await Promise.all(Array.from({ length: 300 }, (_, n) => cache.put(`old-${n}`, new Response('Old'))))
    })
    await open('archive/')
    await soon(async () => (await names()).length).toBe(300)
    expect(await names()).toContain(`${base}archive/`)
    expect(await names()).not.toContain(base)
  })

  test.each([
    ['chunks', ({ path }) => path.startsWith('/chunks/')],
    ['other sites', ({ path }, own) => path.startsWith('/bzz/') && !path.startsWith(own)],
  ])('behind a gateway that serves no %s, pages come through the feed', async (_, isRefused) => {
    const { node, path, open, ready, post } = await reader()
    node.intercept = (request) => (isRefused(request, path) ? beeError(403, 'forbidden') : undefined)
    await open()
    await ready()
    await post('Second')
    expect(await open()).toContain('Second')
    expect(await open('posts/alice/first')).toContain('Nectar')
  })

  test('a later release replaces it, and a version without it removes it', async () => {
    const { blog, node, page, path, open, reload, ready, workers } = await reader()
    await open()
    await ready()
    node.intercept = async (request, forward) => {
      if (request.path !== `${path}sw.js`) return undefined
      const body = `${(await forward()).body};addEventListener('message', ({ source }) => source.postMessage('later'))`
      return { status: 200, headers: { 'content-type': 'text/javascript' }, body }
    }
    await reload()
    const ask = () =>
      new Promise((resolve) => {
        navigator.serviceWorker.onmessage = ({ data }) => resolve(data)
        navigator.serviceWorker.controller.postMessage('')
        setTimeout(resolve, 200)
      })
    await soon(() => page.evaluate(ask)).toBe('later')

    node.intercept = () => {}
    blog.write('templates/register.js', '')
    await blog.json('aggregate')
    expect(await reload()).toContain('First')
    await soon(workers).toBe(0)
    expect(await page.evaluate(() => caches.keys())).toEqual([])
  })

  test('it is not registered at any other address, and is not exported', async () => {
    const { blog, node, page, base, version, workers } = await reader()
    const domain = await domainFor(base)
    onTestFinished(domain.close)
    for (const url of [domain.origin, `${node.url}/bzz/${(await version()).root}/`]) {
      await page.goto(url, { waitUntil: 'networkidle' })
      expect(await workers()).toBe(0)
    }
    expect(node.requests.filter(({ path }) => path.endsWith('sw.js'))).toEqual([])
    await blog.json('export', blog.path('public'))
    expect(blog.has('public/sw.js')).toBe(false)
    expect(blog.read('public/index.html')).not.toContain('serviceWorker')
  })
})
