import { once } from 'node:events'
import { createServer, type RequestListener, type Server, type ServerOptions } from 'node:http'
import type { AddressInfo } from 'node:net'
import { BlogError, codeOf } from '../base/errors.js'

export interface Listening {
  url: string
  /** Requests that are under way get `graceMs` to finish. */
  close(graceMs?: number): Promise<void>
}

export interface ListenOptions {
  /** 0 picks a free one. */
  port: number
  ip?: string
  limits?: ServerOptions
  prepare?(server: Server): void
}

export async function listenWith(
  handle: RequestListener,
  { port, ip = '127.0.0.1', limits = {}, prepare }: ListenOptions,
): Promise<Listening> {
  const server = createServer(limits, handle)
  prepare?.(server)
  await once(server.listen(port, ip), 'listening').catch((error) => {
    if (codeOf(error) === 'EADDRNOTAVAIL')
      throw new BlogError(`${ip} is no address of this machine. Correct --listen.`)
    const why = codeOf(error) === 'EADDRINUSE' ? 'is already in use' : `cannot be opened (${codeOf(error)})`
    throw new BlogError(`Port ${port} ${why}. Choose another with --port, or let --port 0 pick a free one.`)
  })
  return {
    url: `http://${ip.includes(':') ? `[${ip}]` : ip}:${(server.address() as AddressInfo).port}`,
    async close(graceMs = 0) {
      const closed = once(server.close(), 'close')
      const timers = [
        setInterval(() => server.closeIdleConnections(), 20),
        setTimeout(() => server.closeAllConnections(), graceMs),
      ]
      await closed
      for (const timer of timers) clearTimeout(timer)
    },
  }
}
