import { cpSync } from 'node:fs'
import { startGateway } from '../../dist/gateway/gateway.js'
import { LocalStore } from '../../dist/swarm/store/local-store.js'
import { tempDir } from './folder.js'

/** What `blog serve` runs, inside the test's own process. Its store is empty, or a copy of a closed node's. */
export async function startNode(original) {
  const dir = tempDir()
  if (original) cpSync(original.dir, dir, { recursive: true })
  const store = new LocalStore(dir)
  const server = await startGateway(store, 0, () => undefined)
  return { ...server, dir, store, close: () => server.close().then(() => store.close()) }
}
