import { forEachLimited, mapLimited } from '../../concurrency.js'
import { BlogError } from '../../errors.js'
import type { Address } from '../../swarm/chunk.js'
import { isFault } from '../../swarm/errors.js'
import { feedAddress } from '../../swarm/feed.js'
import { latestUpdate, updateAt } from '../../swarm/feed-reader.js'
import type { OwnFeed } from '../../swarm/feed-writer.js'
import type { Swarm } from '../../swarm/swarm.js'
import { addFileChunks, siteParts } from '../../swarm/walk.js'
import type { Blog } from '../blog.js'
import { ownFeed } from '../feeds.js'
import { isItem, itemFeed } from '../items/registry.js'
import { feedNamed } from '../read.js'
import { Session } from '../session.js'

/** Besides what `ownFeed` knows: `<handle>/<asset>`, or an item as `blog status` names it. */
function writableFeed(blog: Blog, name: string): OwnFeed {
  const [, handle, item = ''] = /^([^/]+)\/(.+)/.exec(name.normalize()) ?? []
  return handle
    ? itemFeed(blog, ownFeed(blog, handle), isItem(item) ? item : `assets/${item}`)
    : ownFeed(blog, name)
}

export const timeOf = (seconds?: number): string | null =>
  seconds === undefined ? null : new Date(seconds * 1000).toJSON()

/** A feed's versions, newest first. A lost update has no reference. */
export async function history(blog: Blog, name: string, limit = Number.POSITIVE_INFINITY) {
  const swarm = blog.swarm()
  const feed = name.includes('/') ? writableFeed(blog, name) : await feedNamed(blog, swarm, name)
  const latest = (await latestUpdate(swarm, feed))?.index ?? -1
  const indexes = Array.from({ length: Math.min(latest + 1, limit) }, (_, i) => latest - i)
  const versions = await mapLimited(indexes, 16, async (index) => {
    const update = await updateAt(swarm, feed, index)
    return {
      index,
      date: timeOf(update?.time),
      reference: update?.root ?? null,
      url: update ? blog.urlOf(update.root) : null,
    }
  })
  return { feed: name, feedManifest: feedAddress(feed), versions }
}

/** Publishes an old version as a new update. */
export async function rollback(blog: Blog, name: string, index: number) {
  const feed = writableFeed(blog, name)
  return Session.run(blog, async (session) => {
    const { swarm } = session
    const head = await session.head(feed)
    const old = head && index <= head.index ? await updateAt(swarm, feed, index) : undefined
    if (!head || !old)
      throw new BlogError(`The ${name} feed has no update ${index}. "blog history ${name}" lists them.`)
    const result = { feed: name, reference: old.root, url: blog.urlOf(feedAddress(feed)) }
    if (old.root === head.root) return { ...result, changed: false, feedIndex: head.index }
    await fetchVersion(swarm, old.root, head.root).catch((error) => {
      if (!isFault(error, 'lost', 'invalid')) throw error
      throw new BlogError(
        `Version ${index} is no longer whole, here or on Swarm (${error.message}). Choose another.`,
      )
    })
    return { ...result, changed: true, feedIndex: await session.release(feed, old.root) }
  })
}

/** Brings what `root` has and `base` has not into the local store, so that delivering it cannot fail for want of it. */
async function fetchVersion(swarm: Swarm, root: Address, base: Address): Promise<void> {
  const { nodes, files } = await siteParts(swarm, root, { base })
  const chunks = new Set<Address>()
  await forEachLimited([...nodes, ...files.map(({ ref }) => ref)], 16, (ref) =>
    addFileChunks(swarm, ref, chunks),
  )
  await forEachLimited(chunks, 16, (address) => swarm.get(address))
}
