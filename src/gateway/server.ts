import type { IncomingMessage, ServerResponse } from 'node:http'
import { posix } from 'node:path'
import { messageOf } from '../base/errors.js'
import { type Listening, listenWith } from '../http/listen.js'
import { whyRefused } from '../http/loopback.js'
import { HttpError, type Route, redirect, sendJson } from './http.js'

/** Serves Bee's routes on loopback. They are matched as Go's router does, byte for byte, which no library's router would. */
export function serveRoutes(port: number, routes: (request: IncomingMessage) => Route[]): Promise<Listening> {
  const handle = (request: IncomingMessage, response: ServerResponse) => {
    dispatch(request, response, routes).catch((error) => {
      // As in Bee, a chunk that turns out to be missing cuts the body short.
      if (response.headersSent) return void response.destroy()
      const { status, message, reasons } =
        error instanceof HttpError ? error : new HttpError(500, messageOf(error))
      sendJson(response, status, { code: status, message, reasons })
    })
  }
  return listenWith(handle, { port, limits: { requestTimeout: 0 } })
}

async function dispatch(
  request: IncomingMessage,
  response: ServerResponse,
  routes: (request: IncomingMessage) => Route[],
) {
  const refusal = whyRefused(request)
  if (refusal) throw new HttpError(403, refusal)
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
