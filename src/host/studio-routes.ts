/** The studio that invited authors open in a browser, and the invitation link that leads to it. */

import { type Context, Hono } from 'hono'
import type { Blog } from '../folder/blog.js'
import { CONFIG_FILE, type Config } from '../formats/config.js'
import { HOST_PREFIX } from '../formats/host.js'
import type { NodeEnv } from '../http/app.js'
import { unmetCondition } from '../http/conditions.js'
import { encodingFor, type HeaderMap, NO_ROBOTS } from './readers/files.js'
import { StudioFiles } from './studio-files.js'

const STUDIO = `${HOST_PREFIX}studio/`

/** A worker goes by the policy of its own script. `'self'` is only the studio, since readers/files.ts serves no script. */
export const SAFETY: HeaderMap = {
  'content-security-policy':
    "default-src 'none'; script-src 'self' 'wasm-unsafe-eval'; worker-src 'self'; connect-src 'self'; " +
    "style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; media-src data: blob:; font-src data:; " +
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  'cross-origin-opener-policy': 'same-origin',
  'x-content-type-options': 'nosniff',
  'referrer-policy': 'no-referrer',
  ...NO_ROBOTS,
}
const NOT_KEPT = { ...SAFETY, 'cache-control': 'no-store' }

const nameIn = (url: string) => (URL.canParse(url) ? new URL(url).hostname : undefined)

/** The studio's own address, if it has one. On the blog's name it would leave readers with nothing. */
const ownUrl = ({ studioUrl, url }: Config) =>
  studioUrl && nameIn(studioUrl) !== nameIn(url ?? '') ? studioUrl : undefined

export const studioUrlProblem = (config: Config): string | undefined =>
  config.studioUrl && !(config.url && ownUrl(config))
    ? `"studioUrl" in ${CONFIG_FILE} needs "url" beside it, with another host name.`
    : undefined

/** Ports are not compared, since a proxy may leave them out. */
const isAt = (c: Context<NodeEnv>, url?: string) =>
  url !== undefined && nameIn(`http://${c.env.incoming.headers.host}`) === nameIn(url)

/** A browser keeps the fragment, which has an invitation's token. A relative address is right behind any proxy. */
const redirect = (c: Context<NodeEnv>, location: string) => c.body(null, 302, { ...NOT_KEPT, location })

/** The answer to a reader's request, if it came by the studio's own name. No page or file of the blog is served there. */
export function awayFromStudio(c: Context<NodeEnv>, config: Config): Response | undefined {
  if (!isAt(c, ownUrl(config))) return undefined
  const { pathname, search } = new URL(c.req.url)
  // The studio links to the blog by the root of its own host.
  if (pathname === '/' && c.req.header('sec-fetch-site') !== 'same-origin') return redirect(c, STUDIO)
  // The studio may ask only its own origin whether a post is on the blog yet. The answer has no body.
  if (c.env.incoming.method === 'HEAD') return undefined
  return config.url
    ? redirect(c, config.url + pathname.slice(1) + search)
    : c.text('Only the studio is here.\n', 404, NOT_KEPT)
}

export function studioRoutes(blog: Blog) {
  const files = new StudioFiles()
  const elsewhere = (c: Context<NodeEnv>) => (isAt(c, ownUrl(blog.config)) ? undefined : ownUrl(blog.config))

  /** `?sent` marks a browser that has been sent to the studio's name, so that it is not sent round for ever. */
  function enter(c: Context<NodeEnv>, here: string) {
    const url = elsewhere(c)
    if (!url) return redirect(c, here)
    if (c.req.query('sent') === undefined) return redirect(c, `${url}${HOST_PREFIX}studio?sent`)
    return c.text(
      "The studio cannot be opened, since the blog's proxy does not pass on the Host header. Tell the admin.\n",
      421,
      NOT_KEPT,
    )
  }

  return new Hono<NodeEnv>()
    .on('GET', ['/join', '/studio'], (c) => enter(c, 'studio/'))
    .get('/join/', (c) => enter(c, '../studio/'))
    .get('/studio/*', async (c) => {
      const name = c.req.path.slice(STUDIO.length + 1) || 'index.html'
      if (elsewhere(c) && name === 'index.html') return enter(c, './')
      const file = !elsewhere(c) && (await files.get(name, encodingFor(c.req.header('accept-encoding'))))
      if (!file) return c.text('The studio has no such file.\n', 404, NOT_KEPT)
      const headers = { ...file.headers, ...SAFETY }
      return unmetCondition(c.env.incoming, headers) ?? new Response(file.body, { headers })
    })
}
