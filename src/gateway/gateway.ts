import type { Listening } from '../http/listen.js'
import type { Address } from '../swarm/chunks/chunk.js'
import { addressOfCid } from '../swarm/chunks/cid.js'
import type { LocalStore } from '../swarm/store/local-store.js'
import { dataRoutes } from './data-routes.js'
import { type Exchange, HttpError, type Route, redirect } from './http.js'
import { LocalNode } from './local-node.js'
import { nodeRoutes } from './node-routes.js'
import { serveRoutes } from './server.js'
import { serveSite } from './site-server.js'

/** Bee's HTTP API over a local store. `home` is asked for each time: the blog may be made after the server starts. */
export async function startGateway(
  store: LocalStore,
  port: number,
  home: () => Address | undefined,
): Promise<Listening & { batch: string }> {
  const node = new LocalNode(store)
  function toBlog({ response }: Exchange) {
    const address = home()
    if (!address) throw new HttpError(404, 'there is no blog in this folder yet: run "blog init"')
    redirect(response, 302, `/bzz/${address}/`)
  }
  const routes: Route[] = [['GET', /^\/$/, toBlog], ...dataRoutes(node), ...nodeRoutes(node)]
  const server = await serveRoutes(port, ({ headers }) => {
    store.refresh()
    const site = addressOfCid(/^(\w+)\.swarm\.localhost(?::|$)/.exec(headers.host ?? '')?.[1] ?? '')
    return site
      ? [['GET', /^\/(.*)$/s, (exchange) => serveSite(node, exchange, site, exchange.params[0] ?? '')]]
      : routes
  })
  return { ...server, batch: node.batch }
}
