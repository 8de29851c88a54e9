import { startGateway } from '../../dist/gateway/gateway.js'
import { LocalStore } from '../../dist/swarm/store/local-store.js'
import { tempDir } from './folder.js'

/** What `blog serve` runs, with an empty store, inside the test's own process. */
export async function startNode() {
  const store = new LocalStore(tempDir())
  const server = await startGateway(store, 0, () => undefined)
  return { ...server, store, close: () => server.close().then(() => store.close()) }
}
