import { readFile } from '../../dist/swarm/chunks/file-reader.js'
import { readFeedManifest } from '../../dist/swarm/feeds/feed.js'
import { FeedLog } from '../../dist/swarm/feeds/feed-log.js'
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

/** Each update of these feeds that is missing below a later one, or does not lead to a whole site. */
export async function brokenUpdates({ behind }, addresses) {
  const swarm = new Swarm({ store: behind.store })
  const broken = []
  for (const address of addresses) {
    const log = new FeedLog(behind.store, await readFeedManifest(swarm, address))
    const updates = Array.from({ length: 600 }, (_, index) => log.get(index))
    const roots = updates.slice(0, updates.findLastIndex(Boolean) + 1).map((update) => update?.root)
    if (roots.length === 0) broken.push(address)
    for (const root of new Set(roots))
      if (!root || !(await isWhole(behind, root))) broken.push(`${address} ${roots.indexOf(root)}`)
  }
  return broken
}

export const isWhole = async ({ url }, root) =>
  (await (await fetch(`${url}/stewardship/${root}`)).json()).isRetrievable
