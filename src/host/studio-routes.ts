/** The studio that invited authors open in a browser, and the invitation link that leads to it. */

import { type Context, Hono } from 'hono'
import type { Blog } from '../folder/blog.js'
import { HOST_PREFIX } from '../formats/host.js'
import type { NodeEnv } from '../http/app.js'
import { unmetCondition } from '../http/conditions.js'
import { encodingFor, type HeaderMap } from './readers/files.js'
import { StudioFiles } from './studio-files.js'

const STUDIO = `${HOST_PREFIX}studio/`
/** What a policy can name. Anything else in a Host header could add to the policy. */
const NAME = /^[a-z\d.-]+(?::\d+)?$/i

/**
 * Where the browser sees the studio's folder. A proxy may hide the name or a path before it, and then only the config
 * knows. A source without a scheme takes that of the page, which a proxy hides too.
 */
function foldersFor(asked: string, url?: string): string[] {
  const known = url ? new URL(url) : undefined
  const bases = [
    ...(known && NAME.test(known.host)
      ? [known.host + known.pathname.replace(/[;,]/g, encodeURIComponent)]
      : []),
    ...(asked !== known?.host && NAME.test(asked) ? [`${asked}/`] : []),
  ]
  return bases.map((base) => base + STUDIO)
}

/** Scripts come from the studio's folder and not from all of its origin, which may have authors' files too. */
function safetyFor(folders: string[]): HeaderMap {
  const own = folders.join(' ')
  return {
    'content-security-policy':
      `default-src 'none'; script-src ${own} 'wasm-unsafe-eval'; worker-src ${own || "'none'"}; ` +
      "style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; media-src data: blob:; font-src data:; " +
      "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    'cross-origin-opener-policy': 'same-origin',
    'x-content-type-options': 'nosniff',
    'referrer-policy': 'no-referrer',
  }
}

export function studioRoutes(blog: Blog) {
  const files = new StudioFiles()
  const safety = (c: Context<NodeEnv>) =>
    safetyFor(foldersFor(c.env.incoming.headers.host?.toLowerCase() ?? '', blog.config.url))
  /** A browser keeps the fragment, which has an invitation's token. A relative address is right behind any proxy. */
  const redirect = (c: Context<NodeEnv>, location: string) =>
    c.body(null, 302, { ...safety(c), location, 'cache-control': 'no-store' })

  return new Hono<NodeEnv>()
    .on('GET', ['/join', '/studio'], (c) => redirect(c, 'studio/'))
    .get('/join/', (c) => redirect(c, '../studio/'))
    .get('/studio/*', async (c) => {
      const name = c.req.path.slice(STUDIO.length + 1) || 'index.html'
      const file = await files.get(name, encodingFor(c.req.header('accept-encoding')))
      if (!file)
        return c.text('The studio has no such file.\n', 404, { ...safety(c), 'cache-control': 'no-store' })
      const headers = { ...file.headers, ...safety(c) }
      return unmetCondition(c.env.incoming, headers) ?? new Response(file.body, { headers })
    })
}
