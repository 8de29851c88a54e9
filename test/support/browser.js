import { once } from 'node:events'
import { existsSync, readFileSync, statSync } from 'node:fs'
import { createServer } from 'node:http'
import { delimiter, extname, join } from 'node:path'
import { chromium } from 'playwright-core'
import { PATIENCE_MS } from './folder.js'

const onPath = (name) => process.env.PATH.split(delimiter).map((dir) => join(dir, name))
const CANDIDATES = [
  process.env.CHROMIUM,
  ...['chromium', 'chromium-browser', 'google-chrome'].flatMap(onPath),
  '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
]
const executablePath = CANDIDATES.find((path) => path && existsSync(path))

/** Without a browser these tests are skipped, except under .ci/run, where they fail. */
export const NO_BROWSER = !executablePath && !process.env.REQUIRE_BROWSER

/** Chromium heeds only the last list that it is given, so this one repeats what matters of Playwright's. */
const UNUSED_FEATURES = [
  ...[
    'AvoidUnnecessaryBeforeUnloadCheckSync',
    'DestroyProfileOnBrowserClose',
    'HttpsUpgrades',
    'PaintHolding',
  ],
  ...[
    'HttpsFirstBalancedModeAutoEnable',
    'ThirdPartyStoragePartitioning',
    'AvoidCorsURLLoaderRestartOnRedirect',
  ],
  ...[
    'AimEnabled',
    'LensOverlay',
    'MediaRouter',
    'NetworkTimeServiceQuerying',
    'OptimizationHints',
    'PreconnectToSearch',
  ],
  // Parts of a window that are web pages themselves. They cost twice as much as the rest of a new context.
  ...[
    'WebUIOmniboxPopup',
    'WebUIOmniboxAimPopup',
    'WebUIOmniboxFullPopup',
    'WebUIReloadButton',
    'InitialWebUI',
    'PreloadTopChromeWebUI',
  ],
  // A process in reserve, and a new frame for each page.
  ...['SpareRendererForSitePerProcess', 'RenderDocument'],
]

/** No name but localhost resolves, so nothing that a page asks for can leave the machine. */
export const launch = () =>
  chromium.launch({
    executablePath: executablePath ?? 'chromium',
    args: [
      '--disable-background-networking',
      '--disable-component-update',
      '--disable-gpu',
      '--disable-software-rasterizer',
      `--disable-features=${UNUSED_FEATURES}`,
      '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE *.localhost',
    ],
  })

/** A page that notes its requests and whatever goes wrong. */
export async function watchedPage(browser, options) {
  const page = await (await browser.newContext(options)).newPage()
  page.context().setDefaultTimeout(PATIENCE_MS)
  const [requests, errors] = [[], []]
  page.on('request', (request) => requests.push(request.url()))
  page.on('pageerror', (error) => errors.push(`${page.url()}: ${error.message}`))
  page.on(
    'console',
    (message) => message.type() === 'error' && errors.push(`${page.url()}: ${message.text()}`),
  )
  return { page, requests, errors }
}

export async function serve(handle) {
  const server = createServer(handle)
  await once(server.listen(0, '127.0.0.1'), 'listening')
  return {
    origin: `http://127.0.0.1:${server.address().port}`,
    close: () => server.close().closeAllConnections(),
  }
}

/** A site at the root of a domain, as under an ENS name or a subdomain gateway. */
export const domainFor = (siteUrl) =>
  serve(async ({ url, method, headers: { range } }, response) => {
    const answer = await fetch(siteUrl + url.slice(1), {
      method,
      redirect: 'manual',
      headers: range ? { range } : {},
    })
    const headers = Object.fromEntries(answer.headers)
    if (headers.location) headers.location = headers.location.replace(new URL(siteUrl).pathname, '/')
    response.writeHead(answer.status, headers).end(Buffer.from(await answer.arrayBuffer()))
  })

const TYPES = {
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.xml': 'application/xml',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
  '.jpg': 'image/jpeg',
  '.webp': 'image/webp',
  '.md': 'text/plain',
}

/** A folder under /repo/, served as GitHub Pages does: types by file name, and 404.html for a miss. It ignores Range. */
export const staticHost = (dir) =>
  serve(({ url }, response) => {
    const { pathname, search } = new URL(url, 'http://host')
    if (!pathname.startsWith('/repo/')) return response.writeHead(404).end()
    const path = join(dir, decodeURIComponent(pathname.slice(6)))
    if (!pathname.endsWith('/') && existsSync(path) && statSync(path).isDirectory()) {
      return response.writeHead(301, { location: `${pathname}/${search}` }).end()
    }
    const file = pathname.endsWith('/') ? join(path, 'index.html') : path
    const [status, served] = existsSync(file) ? [200, file] : [404, join(dir, '404.html')]
    response
      .writeHead(status, { 'content-type': TYPES[extname(served)] ?? 'application/octet-stream' })
      .end(readFileSync(served))
  })

/** What ethersphere/swarm-gateway does to the answers of the node behind it. */
export const sniffingGateway = (nodeUrl) =>
  serve(async ({ url, method, headers: { range } }, response) => {
    const [path, search = ''] = url.split(/(?=\?)/)
    const get = (at) =>
      fetch(nodeUrl + at + search, { method, redirect: 'manual', headers: range ? { range } : {} })
    let answer = await get(path)
    const tries = answer.ok ? [] : [`${path.replace(/\/$/, '')}/index.html`, `${path}.html`]
    for (const other of await Promise.all(tries.map(get))) if (other.ok) answer = other
    const [headers, body] = [Object.fromEntries(answer.headers), Buffer.from(await answer.arrayBuffer())]
    if (/<!doctype html/i.test(body.toString('utf8', 0, 50)) || /\.htm/i.test(headers['content-disposition']))
      headers['content-type'] = 'text/html'
    response.writeHead(answer.status, headers).end(body)
  })
