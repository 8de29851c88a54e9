import { existsSync } from 'node:fs'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { Website } from '../../dist/swarm/manifests/website.js'
import { launch, NO_BROWSER, staticHost, watchedPage } from '../support/browser.js'
import { Folder } from '../support/folder.js'
import { Forger } from '../support/forger.js'
import { soon } from '../support/host.js'
import { startNode } from '../support/node.js'

const RUN = 'localStorage.ran=1'
const MARKUP = `"><img src=x onerror=${RUN}><script>${RUN}</script>`
const BODIES = [
  `<script>${RUN}</script><img src=x onerror="${RUN}"><svg onload="${RUN}"></svg><details open ontoggle="${RUN}">x</details>`,
  `[a](javascript:${RUN}) [b](JaVa&#9;script:${RUN}) [c](&#106;avascript:${RUN}) <a href=" javascript:${RUN}">d</a> <javascript:${RUN}> [e](data:text/html,x)`,
  `<iframe src="javascript:${RUN}"></iframe><object data="evil.html"></object><embed src="evil.svg"><form action="x"><button formaction="javascript:${RUN}">x</button></form>`,
  `<math><mtext><table><mglyph><style><!--</style><img title="--&gt;&lt;img src=1 onerror=${RUN}&gt;"></math><noscript><p title="</noscript><img src=x onerror=${RUN}>">`,
  `x[^"onfocus="${RUN}"autofocus="]\n\n[^"onfocus="${RUN}"autofocus="]: note\n\n\`\`\`"><script>${RUN}</script>\ncode\n\`\`\`\n\n$\\href{javascript:${RUN}}{x}$ $\\text{<img src=x onerror=${RUN}>}$`,
  '<style>body{background:red}</style><link rel="stylesheet" href="evil.css"><base href="https://evil.example/"><meta http-equiv="refresh" content="0;url=https://evil.example/"><p style="position:fixed;inset:0;background:red">x</p>',
  '</article></main><header class="head"><div class="who meta"><a rel="author" class="brand" href="../../alice/">Alice</a></div></header><ul><li><div><li></div></ul> ESCAPED',
  '![svg](evil.svg) [svg](evil.svg) [html](evil.html) [png](evil.png) [xml](evil.xhtml) <img src="https://evil.example/pixel.png">',
]
const FILES = {
  'evil.svg': `<svg xmlns="http://www.w3.org/2000/svg" onload="${RUN}"/>`,
  'evil.xhtml': `<html xmlns="http://www.w3.org/1999/xhtml"><script>${RUN}</script></html>`,
  ...Object.fromEntries(
    ['evil.html', 'evil.HTM', 'evil.png', 'evil.txt', 'evil'].map((name) => [
      name,
      `<!doctype html><script>${RUN}</script>`,
    ]),
  ),
}

describe.skipIf(NO_BROWSER)('an author who signs hostile posts', () => {
  const bases = {}
  const closers = []
  let browser
  let blog
  let node
  beforeAll(async () => {
    node = await startNode()
    blog = await Folder.blog([], { BEE_URL: node.url })
    const eve = new Forger(node, 'eve')
    const files = Object.entries(FILES).map(([name, content]) => ({
      path: name,
      name,
      ref: eve.file(content),
      type: 'text/html',
    }))
    const fields = {
      title: MARKUP,
      summary: MARKUP,
      tags: [MARKUP],
      with: [MARKUP],
      cover: 'evil.png',
      coverAlt: MARKUP,
      files,
    }
    const author = {
      name: MARKUP,
      bio: MARKUP,
      links: [`https://example.com/"onclick="${RUN}`],
      avatar: files[0],
    }
    await eve.publish(
      BODIES.map((body, n) => eve.entry(`p${n}`, body, fields)),
      { author },
    )
    await blog.json('author', 'add', 'eve', '--owner', eve.feed.owner)
    expect((await blog.json('aggregate')).authors[0].posts).toBe(BODIES.length)
    await blog.json('export', 'public')
    const host = await staticHost(blog.path('public'))
    Object.assign(bases, { gateway: `${node.url}/bzz/${blog.home}/`, export: `${host.origin}/repo/` })
    const own = await blog.serve('host')
    bases.host = `${own.url}/`
    browser = await launch()
    closers.push(own.stop, node.close, host.close, () => browser.close())
  })
  afterAll(() => Promise.all(closers.map((close) => close())))

  test.each([
    ['gateway', false],
    ['gateway', true],
    ['export', true],
    ['host', false],
    ['host', true],
  ])('runs no script and changes no style on the %s (policy switched off: %s)', async (name, bypassCSP) => {
    const base = bases[name]
    const { page, requests } = await watchedPage(browser, { bypassCSP })
    for (const path of [
      '',
      'authors/',
      'authors/eve/',
      'archive/',
      'search/?q=img',
      ...BODIES.map((_, n) => `posts/eve/p${n}/`),
    ]) {
      await page.goto(base + path, { waitUntil: 'networkidle' })
      if (path.startsWith('search/')) await page.locator('#results h2').first().waitFor()
      const seen = await page.evaluate(() => ({
        background: getComputedStyle(document.body).backgroundColor,
        handlers: [...document.querySelectorAll('*')].flatMap((element) =>
          element.getAttributeNames().filter((attribute) => attribute.startsWith('on')),
        ),
        schemes: [...document.links]
          .map(({ protocol }) => protocol)
          .filter((protocol) => !/^https?:$/.test(protocol)),
        active: document.querySelectorAll(
          '.prose :is(script, style, iframe, object, embed, form, svg, link, base, meta, [style]:not(math *, math), .who, .meta, .brand, [rel])',
        ).length,
        policy: document
          .querySelector('meta[http-equiv=Content-Security-Policy]')
          .content.startsWith("default-src 'none'"),
        escaped:
          document.body.textContent.includes('ESCAPED') &&
          !document.querySelector('.prose').textContent.includes('ESCAPED'),
      }))
      expect(seen, path).toEqual({
        background: 'rgb(253, 251, 246)',
        handlers: [],
        schemes: [],
        active: 0,
        policy: true,
        escaped: false,
      })
    }
    expect(await page.innerText('h1')).toBe(MARKUP)
    for (const file of Object.keys(FILES)) {
      const exported =
        name === 'export' && existsSync(blog.path(`public/posts/eve/p0/${file}.bin`)) ? '.bin' : ''
      await page
        .goto(`${base}posts/eve/p0/${file}${exported}`)
        .catch((error) => expect(error.message).toMatch(/Download is starting|ERR_ABORTED/))
    }
    await page.goto(base)
    expect(await page.evaluate(() => localStorage.ran)).toBeUndefined()
    expect(requests.filter((url) => url.includes('evil.example'))).toEqual([])
  })

  test('a signed copy on the host runs nothing of its own, whatever types it claims', async () => {
    const mallory = new Forger(node, 'mallory')
    const site = new Website(mallory.chunks)
    site.write(
      'index.html',
      `<h1>Own</h1><script>document.title = 'ran'</script><script src="a.js"></script>`,
      'text/html; charset=utf-8',
    )
    site.write('a.js', "document.title = 'ran'", 'text/javascript')
    await site.describe({ 'website-index-document': 'index.html' })
    await mallory.point(await site.save())
    await blog.json('author', 'add', 'mallory', '--owner', mallory.feed.owner)
    await soon(async () => expect((await fetch(`${bases.host}authors/mallory/signed/`)).status).toBe(200))
    const { page } = await watchedPage(browser)
    await page.goto(`${bases.host}authors/mallory/signed/`)
    expect([await page.innerText('h1'), await page.title(), await page.evaluate('origin')]).toEqual([
      'Own',
      '',
      'null',
    ])
    expect((await fetch(`${page.url()}a.js`)).headers.get('content-type')).toBe('application/octet-stream')
  })

  test('the policy alone stops a script, and the same files would run if they were served as HTML', async () => {
    const { page } = await watchedPage(browser)
    await page.goto(`${bases.gateway}posts/eve/p0/`)
    await page.evaluate(
      (textContent) => document.body.append(Object.assign(document.createElement('script'), { textContent })),
      RUN,
    )
    expect(await page.evaluate(() => localStorage.ran)).toBeUndefined()
    const headers = { 'content-type': 'text/html', 'swarm-postage-batch-id': node.batch }
    const { reference } = await (
      await fetch(`${node.url}/bzz?name=x`, { method: 'POST', headers, body: FILES.evil })
    ).json()
    await page.goto(`${node.url}/bzz/${reference}/`)
    expect(await page.evaluate(() => localStorage.ran)).toBe('1')
  })
})
