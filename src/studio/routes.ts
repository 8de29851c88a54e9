import { timingSafeEqual } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { Hono, type MiddlewareHandler } from 'hono'
import { bodyLimit } from 'hono/body-limit'
import { stream } from 'hono/streaming'
import { unlessFaulty } from '../base/errors.js'
import { loadTheme } from '../folder/theme-files.js'
import type { NodeEnv } from '../http/app.js'
import { LIMITS } from '../post/limits.js'
import { HTML } from '../site/model.js'
import { answerCall, checkCall, UnknownCall } from './calls/answer.js'
import type { Said } from './calls/call.js'
import { calls } from './calls/index.js'
import { type Desk, Forbidden } from './desk/desk.js'
import { pictureAt, UPLOADS } from './desk/pictures.js'
import type { Previews } from './desk/previews.js'
import { Teller } from './desk/telling.js'
import { typeOf } from './theme-type.js'

/** As deep below dist/ from the bundle as from here. */
const APP = new URL('../studio/page/', import.meta.url)
const FILES = new Map([
  ['', ['index.html', HTML]],
  ['app.js', ['app.js', 'text/javascript; charset=utf-8']],
  ['style.css', ['style.css', 'text/css; charset=utf-8']],
])

const policyWith = (previews: string) =>
  "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; font-src data:; " +
  `connect-src 'self'; frame-src ${previews}; base-uri 'none'; form-action 'none'; frame-ancestors 'none'`

/**
 * The token is the first part of every path. A cookie would be sent by the pages of every other port on this machine,
 * previews among them.
 */
function guard(token: string, previews: string): MiddlewareHandler<NodeEnv> {
  const isToken = (given = '') =>
    Buffer.byteLength(given) === token.length && timingSafeEqual(Buffer.from(given), Buffer.from(token))
  return async (c, next) => {
    const { incoming } = c.env
    const { host = '', origin, 'sec-fetch-site': site = 'none' } = incoming.headers
    const isOwnHost = ['127.0.0.1', 'localhost'].some(
      (name) => host === `${name}:${incoming.socket.localPort}`,
    )
    const isPage = c.req.path === '/' || /^\/\w+\/$/.test(c.req.path)
    const isOwnPage =
      (origin ?? `http://${host}`) === `http://${host}` &&
      (isPage || site === 'same-origin' || site === 'none')
    c.header('content-security-policy', policyWith(previews))
    c.header('referrer-policy', 'same-origin')
    c.header('x-content-type-options', 'nosniff')
    c.header('cache-control', 'no-store')
    if (!isOwnHost || !isOwnPage) return c.text('The studio answers only its own page.\n', 403)
    if (c.req.path === '/' && isToken(c.req.query('token'))) return c.redirect(`/${token}/`)
    return isToken(c.req.path.split('/')[1])
      ? next()
      : c.text('Open the link that "blog studio" has printed.\n', 401)
  }
}

const statusOf = (error: Error) =>
  error instanceof UnknownCall ? 404 : error instanceof Forbidden ? 403 : 400

/** `running` has the calls that are under way. `log` writes to the terminal. */
export function studioRoutes(
  desk: Desk,
  previews: Previews,
  token: string,
  previewOrigin: string,
  running: Set<Promise<unknown>>,
  log?: (message: string) => void,
) {
  const app = new Hono<NodeEnv>().use(guard(token, previewOrigin))
  const inside = app.basePath(`/${token}`)
  for (const [path, [name = '', type = '']] of FILES)
    app.get(`/${token}/${path}`, (c) =>
      c.body(readFileSync(new URL(name, APP), 'utf8'), 200, { 'content-type': type }),
    )
  inside.get('/type.css', (c) =>
    c.body(typeOf(unlessFaulty(() => loadTheme(desk.dir).theme.css) ?? ''), 200, {
      'content-type': 'text/css',
    }),
  )

  inside.get('/picture', async (c) => {
    const { handle = '', path = '', href = '' } = c.req.query()
    const found = await pictureAt(desk.folderFor(handle, path), path, href)
    return found
      ? c.body(new Uint8Array(found.bytes), 200, { 'content-type': found.type })
      : c.body(null, 204)
  })
  for (const [route, add] of Object.entries(UPLOADS))
    inside.post(`/${route}`, bodyLimit({ maxSize: LIMITS.photoBytes }), async (c) => {
      const { handle = '', path = '', name = '' } = c.req.query()
      const bytes = Buffer.from(await c.req.arrayBuffer())
      return c.json({ result: await add(desk.folderFor(handle, path), path, name, bytes) })
    })

  inside.post('/call/:name', bodyLimit({ maxSize: 8 * LIMITS.sourceBytes }), async (c) => {
    const [name, given] = [c.req.param('name'), await c.req.json().catch(() => undefined)]
    // Before the answer begins, a refusal can still have a status.
    checkCall(calls, name, given)
    // Once begun, it goes on although the tab is closed.
    return stream(c, async (out) => {
      const say = (said: Said) => out.writeln(JSON.stringify(said))
      const answer = answerCall(calls, name, given, { desk, previews, log }, say)
      running.add(answer)
      await answer.finally(() => running.delete(answer))
    })
  })
  return app.onError((error, c) =>
    'status' in error
      ? c.json({ error: 'That is too large. Make it smaller, and try again.' }, 413)
      : c.json({ error: new Teller(desk, log).error(error) }, statusOf(error)),
  )
}
