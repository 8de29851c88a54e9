/** The feeds that the admin's batch keeps alive, although their keys are elsewhere. */

import { mapLimited } from '../../base/concurrency.js'
import { readArrangements } from '../../folder/arrangements.js'
import type { Blog } from '../../folder/blog.js'
import { chosen } from '../../formats/arrangements.js'
import type { Author, Former } from '../../formats/author-list.js'
import { readCatalogueHead } from '../../formats/catalogue.js'
import { ITEM_LIST, readItems } from '../../formats/items.js'
import { unlessLost } from '../../swarm/chunks/errors.js'
import { type Feed, feedOf, type Version } from '../../swarm/feeds/feed.js'
import { FeedLog } from '../../swarm/feeds/feed-log.js'
import { fetchNewer } from '../../swarm/feeds/feed-reader.js'
import { Versions } from '../../swarm/feeds/versions.js'
import type { Swarm } from '../../swarm/store/swarm.js'

const PARALLEL = 64

export interface KeptFeed extends Feed {
  /** What to call it in messages. */
  name: string
  /** `undefined` for the author's site. */
  item?: string
  /** The version to keep. */
  head: Version
}

export const isWrittenHere = ({ keys }: Blog, { handle, owner }: Author): boolean =>
  keys.tryFind(handle)?.owner === owner

export function keptAuthors(blog: Blog, authors: Author[]): Author[] {
  const { kept } = readArrangements(blog)
  return authors.filter((author) => chosen(kept, author.handle) && !isWrittenHere(blog, author))
}

/** The store's copy counts even if the network has none: that is when it is needed. */
async function latestOf(swarm: Swarm, feed: Feed, ask: boolean): Promise<Version | undefined> {
  const log = new FeedLog(swarm.store, feed)
  const { newest } = ask && swarm.node ? await fetchNewer(swarm, feed, log.head()?.index ?? -1) : {}
  if (newest) log.keep(newest, true)
  return log.head()
}

async function itemFeeds(
  swarm: Swarm,
  handle: string,
  { owner, topic }: Former,
  ask: boolean,
): Promise<KeptFeed[]> {
  const itemFeed = async (item: string) => {
    const feed = feedOf(owner, `${topic}/${item}`)
    const head = await latestOf(swarm, feed, ask)
    return head ? [{ ...feed, name: `${handle}/${item}`, item, head }] : []
  }
  const list = await itemFeed(ITEM_LIST)
  const names = (await readItems(swarm, list[0]?.head.root).catch(unlessLost)) ?? []
  return [...list, ...(await mapLimited(names, PARALLEL, itemFeed)).flat()]
}

/**
 * An author's items, what is still needed of the keys that she has lost, and last her site. With `ask`, the node is
 * asked for newer updates than the store has. A frozen author's are not wanted.
 */
export async function feedsOfAuthor(swarm: Swarm, author: Author, ask: boolean): Promise<KeptFeed[]> {
  const { handle, frozenAt, former = [] } = author
  const site = feedOf(author.owner, author.topic)
  const [head, items] = await Promise.all([
    frozenAt === undefined ? latestOf(swarm, site, ask) : new Versions(swarm, site).at(frozenAt),
    itemFeeds(swarm, handle, author, ask && frozenAt === undefined),
  ])
  const { continues = [] } =
    (former.length > 0 && (await readCatalogueHead(swarm, head?.root).catch(unlessLost))) || {}
  const earlier = await mapLimited(former, 1, async (lost) => {
    const { owner, topic, index, root } = lost
    const all = await itemFeeds(swarm, handle, lost, false)
    // Once its posts are taken over, the old site would only keep alive what she withdraws. Links to its assets live on.
    if (lost.isTakenOver || continues.includes(owner))
      return all.filter(({ item }) => !item?.startsWith('posts/'))
    return root && index !== undefined
      ? [...all, { ...feedOf(owner, topic), name: handle, head: { index, root } }]
      : all
  })
  return [...items, ...earlier.flat(), ...(head ? [{ ...site, name: handle, head }] : [])]
}
