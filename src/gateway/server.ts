import { once } from 'node:events'
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http'
import type { AddressInfo } from 'node:net'
import { posix } from 'node:path'
import { BlogError, codeOf, messageOf } from '../base/errors.js'
import { HttpError, type Route, redirect, sendJson } from './http.js'

const LOOPBACK_HOST = /^(?:(?:[\w-]+\.)*localhost|127\.0\.0\.1|\[::1\])(?::\d+)?$/i

export interface Listening {
  url: string
  close(): Promise<void>
}

/** Serves routes on loopback. Port 0 picks a free one. */
export async function listen(
  port: number,
  routes: (request: IncomingMessage) => Route[],
): Promise<Listening> {
  const server = createServer({ requestTimeout: 0 }, (request, response) => {
    dispatch(request, response, routes).catch((error) => {
      // As in Bee, a chunk that turns out to be missing cuts the body short.
      if (response.headersSent) return void response.destroy()
      const { status, message, reasons } =
        error instanceof HttpError ? error : new HttpError(500, messageOf(error))
      sendJson(response, status, { code: status, message, reasons })
    })
  })
  await once(server.listen(port, '127.0.0.1'), 'listening').catch((error) => {
    const why = codeOf(error) === 'EADDRINUSE' ? 'is already in use' : `cannot be opened (${codeOf(error)})`
    throw new BlogError(`Port ${port} ${why}. Choose another with --port, or let --port 0 pick a free one.`)
  })
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    async close() {
      server.close().closeAllConnections()
      await once(server, 'close')
    },
  }
}

/** A web page elsewhere must be able neither to read through a rebound DNS name nor to write. */
function guard({ headers, method }: IncomingMessage): void {
  if (!LOOPBACK_HOST.test(headers.host ?? ''))
    throw new HttpError(403, 'this server answers only to localhost')
  const foreign =
    (headers.origin ?? `http://${headers.host}`) !== `http://${headers.host}` ||
    headers['sec-fetch-site'] === 'cross-site'
  if (foreign && method !== 'GET' && method !== 'HEAD')
    throw new HttpError(403, 'writes from other origins are refused')
}

async function dispatch(
  request: IncomingMessage,
  response: ServerResponse,
  routes: (request: IncomingMessage) => Route[],
) {
  guard(request)
  const [, path = '', search = ''] = /^([^?]*)(.*)$/s.exec(request.url ?? '') ?? []
  if (!path.startsWith('/') || /%(?![0-9a-f]{2})/i.test(path)) throw new HttpError(400)
  // Go decodes a path once, as bytes, and redirects one that has `//`, `.` or `..` in it.
  const bytes = path.replace(/%([0-9a-f]{2})/gi, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)))
  const decoded = Buffer.from(bytes, 'latin1').toString()
  const clean = posix.normalize(decoded)
  if (clean !== decoded)
    return redirect(response, 301, clean.split('/').map(encodeURIComponent).join('/') + search)

  const matching = routes(request).filter(([, pattern]) => pattern.test(decoded))
  const route = matching.find(([method]) => method === (request.method === 'HEAD' ? 'GET' : request.method))
  if (!route) throw new HttpError(matching.length > 0 ? 405 : 404)
  await route[2]({ request, response, path, search, params: route[1].exec(decoded)?.slice(1) ?? [] })
}
