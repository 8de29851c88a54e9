/** What a folder needs of its store: all that `blog gc` spares, and `blog backup` saves. */

import { pagesOf } from '../admin/expect-authors.js'
import { indexesOf } from '../admin/kept/copy-feed.js'
import { harmlessRoots } from '../admin/kept/earlier-versions.js'
import { feedsOfAuthor, isWrittenHere, keptAuthors } from '../admin/kept/kept-feeds.js'
import type { Blog } from '../folder/blog.js'
import { liveAt } from '../folder/identity.js'
import { adminFeeds, adminKey } from '../folder/own-feeds.js'
import { feedOfAuthor, readAuthorList } from '../formats/author-list.js'
import { readHomeState } from '../formats/homepage.js'
import { ADMIN } from '../post/names.js'
import type { Address } from '../swarm/chunks/chunk.js'
import { unlessLost } from '../swarm/chunks/errors.js'
import { feedAddress } from '../swarm/feeds/feed.js'
import { FeedLog } from '../swarm/feeds/feed-log.js'
import { Swarm } from '../swarm/store/swarm.js'
import { Reachable } from './reachable.js'

type Roots = (Address | undefined)[]

/** Of each feed that the store has a record of: the latest versions, the one that is live, and all that wait to be sent or merged. */
export function recordedRoots(blog: Blog, keep: number): Roots {
  const { store } = blog
  const isLive = blog.node !== undefined || liveAt(blog) !== undefined
  const ofFeeds = store
    .table('feed')
    .entries()
    .flatMap(([key]) => {
      const log = new FeedLog(store, { owner: key.slice(0, 40), topic: key.slice(41) })
      const head = log.head()?.index ?? -1
      const from = Math.max(0, Math.min(head + 1 - keep, isLive ? log.seen : head))
      const { base, ours } = log.record.displaced ?? {}
      const versions = Array.from({ length: head + 1 - from }, (_, i) => log.get(from + i)?.root)
      return [feedAddress(log.feed), base, ours, ...versions]
    })
  return [
    ...ofFeeds,
    ...store
      .table('pin')
      .entries()
      .map(([address]) => address),
  ]
}

/** Of the authors' feeds: what a homepage shows or is frozen at, and all that it takes to keep them without their keys. */
async function authorsRoots(blog: Blog, swarm: Swarm, keepsAll: boolean): Promise<Roots> {
  if (!blog.keys.has(ADMIN)) return []
  const [index, home] = Object.values(adminFeeds(blog)).map(
    (feed) => new FeedLog(swarm.store, feed).head()?.root,
  )
  const { authors = [], removed = [] } = (await readAuthorList(swarm, index).catch(unlessLost)) ?? {}
  const state = await readHomeState(swarm, home).catch(unlessLost)
  const roots = [...authors, ...removed, pagesOf(adminKey(blog).owner)].flatMap((author) => {
    const shown = state?.authors.find(({ person }) => person.feedManifest === author.feedManifest)?.index
    return [shown, author.frozenAt].map(
      (at) => new FeedLog(swarm.store, feedOfAuthor(author)).get(at ?? -1)?.root,
    )
  })
  const kept = keptAuthors(blog, [...authors, ...removed])
  for (const author of [...authors, ...removed].filter((each) => !isWrittenHere(blog, each))) {
    for (const feed of await feedsOfAuthor(swarm, author, false)) {
      const earlier =
        keepsAll || kept.includes(author) ? await harmlessRoots(swarm, feed, indexesOf(feed)) : []
      roots.push(feedAddress(feed), feed.head.root, ...earlier)
    }
  }
  return roots
}

/** With `keepsAll`, every author counts as kept. */
export async function neededChunks(blog: Blog, recorded: Roots, keepsAll = false): Promise<Set<Address>> {
  const swarm = new Swarm({ store: blog.store })
  const reachable = new Reachable(swarm)
  for (const root of [...recorded, ...(await authorsRoots(blog, swarm, keepsAll))])
    await reachable.addSite(root)
  return reachable.chunks
}
