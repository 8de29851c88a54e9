import { setTimeout as sleep } from 'node:timers/promises'
import { messageOf } from '../base/errors.js'
import type { Blog } from '../folder/blog.js'
import type { Address } from '../swarm/chunks/chunk.js'
import type { Feed } from '../swarm/feeds/feed.js'
import { latestUpdate } from '../swarm/feeds/feed-reader.js'
import type { LocalStore } from '../swarm/store/local-store.js'
import { Swarm } from '../swarm/store/swarm.js'
import { Reachable } from '../upkeep/reachable.js'
import type { Upkeep } from './keeper.js'

/** Looks for new versions of somebody's homepage, and puts their updates in the store. It needs no key. */
export function startMirror(blog: Blog, feed: Feed, intervalMs: number, upkeep: Upkeep): () => Promise<void> {
  const over = new AbortController()
  const swarm = blog.swarm().with({ signal: over.signal })
  async function look(): Promise<void> {
    try {
      await latestUpdate(swarm, feed)
      upkeep.isFailing = false
    } catch (error) {
      if (over.signal.aborted) return
      if (!upkeep.isFailing) blog.reporter.warn(`${messageOf(error)} The last version is served meanwhile.`)
      upkeep.isFailing = true
    }
  }
  const looking = (async () => {
    do await look()
    while (await sleep(intervalMs, true, { signal: over.signal }).catch(() => false))
  })()
  return () => {
    over.abort()
    return looking
  }
}

const VERSIONS_KEPT = 200

/** A mirror with no folder has no `blog gc`, so it lets go of old versions by itself. */
export function pruner(store: LocalStore): (root: Address) => Promise<void> {
  let versions = 0
  return async (root) => {
    if (++versions % VERSIONS_KEPT !== 0) return
    const reachable = new Reachable(new Swarm({ store }))
    await reachable.addSite(root)
    store.forget(store.list().flatMap(({ address }) => (reachable.chunks.has(address) ? [] : address)))
    store.compact()
  }
}
