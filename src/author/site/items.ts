import { itemFeed } from '../../folder/own-feeds.js'
import type { Session } from '../../folder/session.js'
import { ITEM_LIST, readItems, writeItems } from '../../formats/items.js'
import { unlessLost } from '../../swarm/chunks/errors.js'
import { feedAddress } from '../../swarm/feeds/feed.js'
import { FeedLog } from '../../swarm/feeds/feed-log.js'
import type { OwnFeed } from '../../swarm/feeds/feed-writer.js'
import { INDEX_DOCUMENT, Website } from '../../swarm/manifests/website.js'

export async function itemsOf(session: Session, author: OwnFeed): Promise<string[]> {
  const itemList = itemFeed(session.blog, author, ITEM_LIST)
  const roots = [(await session.head(itemList))?.root, session.displaced(itemList)?.ours]
  return (await Promise.all(roots.map((root) => readItems(session.swarm, root)))).flat()
}

/** A post's feed is named after its slug, so one that has never left the machine is not listed until it is written. */
export const isUnsentPost = (session: Session, author: OwnFeed, item: string): boolean =>
  session.uploader !== undefined &&
  item.startsWith('posts/') &&
  session.hasUnsent(itemFeed(session.blog, author, item)) &&
  new FeedLog(session.swarm.store, itemFeed(session.blog, author, item)).seen < 0

/** Lists items before their feeds are written, so that no feed can exist that nothing leads to. */
export async function listItems(session: Session, author: OwnFeed, items: string[]): Promise<void> {
  const itemList = itemFeed(session.blog, author, ITEM_LIST)
  const site = new Website(session.swarm, (await session.head(itemList))?.root)
  const log = new FeedLog(session.swarm.store, itemList)
  const sent = await readItems(session.swarm, log.get(log.seen)?.root).catch(unlessLost)
  const isOut = (item: string) =>
    sent?.includes(item) || new FeedLog(session.swarm.store, itemFeed(session.blog, author, item)).seen >= 0
  const listed = (await itemsOf(session, author)).filter(
    (item) =>
      !session.uploader ||
      !item.startsWith('posts/') ||
      (isOut(item) && !isUnsentPost(session, author, item)),
  )
  await writeItems(site, [...listed, ...items])
  await session.publish(itemList, site)
}

/** Replaces all that an item's feed holds with what `fill` writes. */
export async function publishItem(
  session: Session,
  author: OwnFeed,
  item: string,
  fill: (site: Website) => Promise<string>,
) {
  await listItems(session, author, [item])
  const feed = itemFeed(session.blog, author, item)
  const site = new Website(session.swarm, (await session.head(feed))?.root)
  for await (const [path] of site.base.entries()) if (path !== '/') site.remove(path)
  await site.describe({ [INDEX_DOCUMENT]: await fill(site) })
  return { feedManifest: feedAddress(feed), ...(await session.publish(feed, site)) }
}
