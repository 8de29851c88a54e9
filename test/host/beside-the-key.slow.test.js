import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { FRAME, frameOf } from '../../dist/formats/host.js'
import { served } from '../../dist/host/readers/files.js'
import { HTML } from '../../dist/site/model.js'
import { feedOf, signUpdate } from '../../dist/swarm/feeds/feed.js'
import { Website } from '../../dist/swarm/manifests/website.js'
import { launch, NO_BROWSER, watchedPage } from '../support/browser.js'
import { Folder } from '../support/folder.js'
import { asked, invited, keyOf, raw, serving, soon } from '../support/host.js'
import { MemoryChunks } from '../support/memory.js'

const STUDIO = '/.waggle/studio/'
const CODE = "console.log('It ran');localStorage.setItem('ran',1)"
const SCRIPT = `<script xmlns="http://www.w3.org/1999/xhtml">${CODE}</script>`
/** Each with the type that its author would like it to have. */
const FILES = [
  ['a.js', CODE, 'text/javascript'],
  ['a.mjs', CODE, 'application/javascript'],
  ['a.txt', CODE, 'text/plain'],
  ['a.json', CODE, 'application/json'],
  ['code.html', CODE, HTML],
  ['page.txt', `<!doctype html>${SCRIPT}`, 'text/html'],
  ['a.html', `<!doctype html>${SCRIPT}<script src="a.js"></script><img src=x onerror="${CODE}">`, HTML],
  ['a.svg', `<svg xmlns="http://www.w3.org/2000/svg">${SCRIPT}</svg>`, 'image/svg+xml'],
  ['a.xhtml', SCRIPT, 'application/xhtml+xml'],
  ['a.xml', `<feed>${SCRIPT}</feed>`, 'application/atom+xml; charset=utf-8'],
]

test.each(['text/javascript', 'Application/ECMAScript', 'text/java\nscript'])(
  'no file is served as %j',
  (type) => {
    expect(served('a'.repeat(64), type, 200).headers['content-type']).toBe('application/octet-stream')
  },
)

describe.skipIf(NO_BROWSER)('in a browser', () => {
  let admin
  let host
  let browser
  /** Every path at which a reader gets what an author wrote. */
  let paths

  /** A site that is signed with none of the checks that `blog publish` makes. */
  async function forgedSite() {
    const author = await invited(admin, host, 'mal')
    const [key, chunks] = [keyOf(author), new MemoryChunks()]
    const site = new Website(chunks)
    for (const file of FILES) site.write(...file)
    const update = signUpdate(key, feedOf(key.owner, 'mal-posts'), 1, await site.save())
    const frames = [...chunks.chunks.values()].map((data) => frameOf(FRAME.content, data))
    await asked(host, key, 'write', Buffer.concat([...frames, frameOf(FRAME.signed, update.chunk.data)]))
    return `/.waggle/bzz/${author.feedManifest}/`
  }

  beforeAll(async () => {
    admin = await Folder.blog()
    host = await admin.serve('host')
    const eve = await invited(admin, host, 'eve', '--name', `<img src=x onerror="${CODE}">`)
    for (const [name, content] of FILES) eve.write(`content/eve/${name}`, content)
    const links = FILES.map(([name]) => `[${name}](${name})`).join(' ')
    const title = JSON.stringify(`Zebra ${SCRIPT}`)
    eve.writePost('eve/all.md', { title, slug: 'all' }, `${links} ![](a.svg)\n\n${FILES[6][1]}`)
    await eve.json('publish')
    const posts = ['/posts/eve/all/', `/.waggle/bzz/${eve.feedManifest}/posts/all/`]
    paths = [
      ...['/', '/feed.xml', '/authors/eve/', ...posts, `${posts[0]}index.md`],
      ...[...posts, await forgedSite()].flatMap((folder) => FILES.map(([name]) => folder + name)),
    ]
    for (const path of paths.toReversed())
      await soon(async () => expect([path, (await raw(host, path)).status]).toEqual([path, 200]))
    browser = await launch()
  })
  afterAll(async () => {
    await browser?.close()
    await host.stop()
  })

  async function visitor() {
    const { page } = await watchedPage(browser, { acceptDownloads: false })
    const ran = []
    page.context().on('console', (message) => message.text() === 'It ran' && ran.push(page.url()))
    return { page, ran }
  }

  test('the files do run where they are served as their author likes', async () => {
    const careless = await serving(({ url }, response) => {
      const [, content, type = HTML] = FILES.find(([name]) => url === `/${name}`) ?? []
      response.writeHead(200, { 'content-type': type }).end(content)
    })
    const { page, ran } = await visitor()
    for (const name of ['a.html', 'a.svg', 'a.xhtml']) await page.goto(`${careless.url}/${name}`)
    expect(new Set(ran).size).toBe(3)
    expect(await page.evaluate(waysToLoad, '/a.js')).toEqual(['script', 'module', 'worker', 'service worker'])
    careless.close()
  })

  test('nothing that an author wrote runs when it is opened', async () => {
    const { page, ran } = await visitor()
    for (const path of paths)
      await page
        .goto(host.url + path)
        .catch((error) => expect(error.message).toMatch(/Download is starting|ERR_ABORTED/))
    await page.goto(`${host.url}/search/?q=zebra`)
    await page.getByRole('link', { name: /^Zebra <script/ }).waitFor()
    expect([ran, await page.evaluate(() => localStorage.ran)]).toEqual([[], undefined])
  })

  test("a page of an author's own site cannot reach the origin's storage", async () => {
    const { page } = await visitor()
    await page.goto(host.url + paths.findLast((path) => path.endsWith('a.html')))
    await expect(page.evaluate(() => indexedDB.open('any'))).rejects.toThrow(/SecurityError/)
  })

  test('the studio can load none of it as a script, a worker or a service worker', async () => {
    const { page, ran } = await visitor()
    await page.goto(host.url + STUDIO)
    for (const path of paths) expect([path, await page.evaluate(waysToLoad, path)]).toEqual([path, []])
    await page.addScriptTag({ content: CODE }).catch(() => {})
    expect(ran).toEqual([])
  })

  test("Bee's routes are not on this origin", async () => {
    for (const route of ['bzz', 'bytes', 'chunks', 'feeds'])
      for (const prefix of ['', '/.waggle'])
        expect((await raw(host, `${prefix}/${route}/${admin.home}/`)).status).toBe(404)
  })

  test("an invitation keeps its token on the way to the studio's own name", async () => {
    const at = (name) => `http://${name}.localhost:${new URL(host.url).port}/`
    admin.configure({ url: at('blog'), studioUrl: at('write') })
    const { link } = await admin.json('author', 'invite', 'ana')
    const { page } = await visitor()
    await page.addInitScript(() => {
      globalThis.openedAt = location.href
    })
    await page.goto(link)
    expect(await page.evaluate('openedAt')).toBe(`${at('write')}.waggle/studio/${new URL(link).hash}`)
  })
})

/** Runs in a page. The ways in which the browser takes `path` as code. */
async function waysToLoad(path) {
  const script = (type) =>
    new Promise((onload, onerror) =>
      document.documentElement.append(
        Object.assign(document.createElementNS('http://www.w3.org/1999/xhtml', 'script'), {
          type,
          src: path,
          onload,
          onerror,
        }),
      ),
    )
  const tries = {
    script: () => script('text/javascript'),
    module: () => script('module'),
    // One that starts says nothing, so it is known by the error that it throws for want of localStorage.
    worker: () =>
      new Promise((resolve, reject) => {
        new Worker(path).onerror = (event) => (event.message ? resolve() : reject())
      }),
    'service worker': () =>
      navigator.serviceWorker
        .register(path)
        .catch((error) => /evaluation failed/.test(error.message) || Promise.reject(error)),
  }
  const ways = []
  for (const [way, attempt] of Object.entries(tries))
    await attempt().then(
      () => ways.push(way),
      () => {},
    )
  return ways
}
