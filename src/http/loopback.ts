import type { IncomingMessage } from 'node:http'
import type { MiddlewareHandler } from 'hono'
import type { NodeEnv } from './app.js'

const LOOPBACK_HOST = /^(?:(?:[\w-]+\.)*localhost|127\.0\.0\.1|\[::1\])(?::\d+)?$/i

export const isForeign = ({ headers }: IncomingMessage): boolean =>
  (headers.origin ?? `http://${headers.host}`) !== `http://${headers.host}` ||
  headers['sec-fetch-site'] === 'cross-site'

/** A web page elsewhere must be able neither to read through a rebound DNS name nor to write. */
export function whyRefused(request: IncomingMessage): string | undefined {
  if (!LOOPBACK_HOST.test(request.headers.host ?? '')) return 'this server answers only to localhost'
  const isWrite = request.method !== 'GET' && request.method !== 'HEAD'
  return isWrite && isForeign(request) ? 'writes from other origins are refused' : undefined
}

export const loopbackOnly: MiddlewareHandler<NodeEnv> = async (c, next) => {
  const error = whyRefused(c.env.incoming)
  return error ? c.json({ error }, 403) : next()
}
