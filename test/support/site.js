import { readFile } from '../../dist/swarm/chunks/file-reader.js'
import { readFeedManifest } from '../../dist/swarm/feeds/feed.js'
import { latestUpdate } from '../../dist/swarm/feeds/feed-reader.js'
import { Manifest } from '../../dist/swarm/manifests/manifest.js'
import { LocalStore } from '../../dist/swarm/store/local-store.js'
import { Swarm } from '../../dist/swarm/store/swarm.js'

/** Every file of the latest site at a feed's address in a store, by path. */
export async function siteIn(store, address) {
  store.refresh()
  const swarm = new Swarm({ store })
  const { root } = await latestUpdate(swarm, await readFeedManifest(swarm, address))
  const files = {}
  for await (const [path, { ref }] of new Manifest(swarm, root).entries()) {
    if (path !== '/') files[path] = (await readFile(swarm, ref, 1 << 28)).toString()
  }
  return files
}

export async function siteOf(folder, address) {
  const store = new LocalStore(folder.path('.blog/store'))
  try {
    return await siteIn(store, address)
  } finally {
    await store.close()
  }
}
