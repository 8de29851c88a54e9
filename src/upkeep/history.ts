import { publishing, staleOnHomepage } from '../author/publishing.js'
import { mapLimited } from '../base/concurrency.js'
import { BlogError } from '../base/errors.js'
import type { Blog } from '../folder/blog.js'
import { HostedNode } from '../folder/hosted/hosted-node.js'
import { itemFeed, localAuthors, ownFeed } from '../folder/own-feeds.js'
import type { Session } from '../folder/session.js'
import { readCatalogueHead } from '../formats/catalogue.js'
import { compareCatalogues } from '../formats/catalogue-reader.js'
import { isItem } from '../formats/items.js'
import { revisionOf } from '../formats/journal.js'
import { composed } from '../post/paths.js'
import { feedNamed } from '../reader/read.js'
import type { Address } from '../swarm/chunks/chunk.js'
import { Copier } from '../swarm/delivery/copier.js'
import { feedAddress } from '../swarm/feeds/feed.js'
import { latestUpdate } from '../swarm/feeds/feed-reader.js'
import type { OwnFeed } from '../swarm/feeds/feed-writer.js'
import { Versions } from '../swarm/feeds/versions.js'

/** Besides what `ownFeed` knows: `<handle>/<asset>`, or an item as `blog status` names it. */
function writableFeed(blog: Blog, name: string): OwnFeed {
  const [, handle, item = ''] = /^([^/]+)\/(.+)/.exec(composed(name)) ?? []
  return handle
    ? itemFeed(blog, ownFeed(blog, handle), isItem(item) ? item : `assets/${item}`)
    : ownFeed(blog, name)
}

export const timeOf = (seconds?: number): string | null =>
  seconds === undefined ? null : new Date(seconds * 1000).toJSON()

/** A feed's versions, newest first. One that is lost, or that never left another machine, has no reference. */
export async function history(blog: Blog, name: string, limit = Number.POSITIVE_INFINITY) {
  const swarm = blog.swarm()
  const feed = name.includes('/') ? writableFeed(blog, name) : await feedNamed(blog, swarm, name)
  const latest = (await latestUpdate(swarm, feed))?.index ?? -1
  const indexes = Array.from({ length: Math.min(latest + 1, limit) }, (_, i) => latest - i)
  // A host serves the versions that were sent through it, and no earlier homepage.
  const isServed = !(blog.node instanceof HostedNode) || localAuthors(blog).includes(name.split('/')[0] ?? '')
  const signed = new Versions(swarm, feed)
  const versions = await mapLimited(indexes, 16, async (index) => {
    const update = await signed.at(index)
    const root = update && (swarm.node || swarm.store.has(update.root)) ? update.root : null
    return {
      index,
      date: timeOf(update?.time),
      reference: root,
      url: root && (isServed ? blog.urlOf(root) : `bzz://${root}/`),
    }
  })
  return { feed: name, feedManifest: feedAddress(feed), versions }
}

/** Publishes an old version as a new update. */
export async function rollback(blog: Blog, name: string, index: number, { yes = false } = {}) {
  const feed = writableFeed(blog, name)
  return publishing(blog, async (session) => {
    const { swarm } = session
    const head = await session.head(feed)
    if (!head || index > head.index)
      throw new BlogError(`The ${name} feed has no update ${index}. "blog history ${name}" lists them.`)
    const old = await new Versions(swarm, feed).at(index)
    if (!old)
      throw new BlogError(
        `Version ${index} is neither here nor on Swarm. Roll back where it was made, or choose another.`,
      )
    const result = { feed: name, reference: old.root, url: blog.urlOf(feedAddress(feed)) }
    if (old.root === head.root) return { ...result, changed: false, feedIndex: head.index }
    // First into the local store, so that delivering it cannot fail half way.
    if (!(await new Copier(swarm).site(old.root, head.root)))
      throw new BlogError(`Version ${index} is no longer whole, here or on Swarm. Choose another.`)
    const unsent = yes ? undefined : await unsentText(session, feed, old.root, head.root)
    if (unsent)
      throw new BlogError(
        `Version ${index} has a text of ${unsent} that was withdrawn or replaced before it ever left this machine. To publish it for good, add --yes.`,
      )
    return { ...result, changed: true, feedIndex: await session.release(feed, old.root) }
  })
}

async function unsentText(
  session: Session,
  feed: OwnFeed,
  root: Address,
  current: Address,
): Promise<string | undefined> {
  const { swarm, uploader } = session
  const hasLeft = async (ref: Address) =>
    !uploader || swarm.store.isStamped(uploader.batch.id, ref) || !!(await swarm.node?.download(ref))
  if (await hasLeft(root)) return undefined
  if (feed.name === 'home') return staleOnHomepage(session, root)
  if (feed.name.includes('/')) return feed.name
  const [old, now] = [await readCatalogueHead(swarm, root), await readCatalogueHead(swarm, current)]
  const { entries } = old ? await compareCatalogues(swarm, now?.catalogue, old.catalogue) : { entries: [] }
  for (const entry of entries)
    for (const [, ref] of entry.members ? [] : revisionOf(entry))
      if (!(await hasLeft(ref))) return `${feed.name}/${entry.slug}`
  return undefined
}
