import { forEachLimited, together } from '../base/concurrency.js'
import { adminFeeds } from '../folder/own-feeds.js'
import type { Session } from '../folder/session.js'
import { type Author, newAuthor, readAuthorList } from '../formats/author-list.js'
import { topicOf } from '../formats/feeds.js'
import { readHomeState } from '../formats/homepage.js'
import { PAGES } from '../post/names.js'
import { findShown } from '../reader/author-feed.js'
import type { Address } from '../swarm/chunks/chunk.js'
import type { Feed } from '../swarm/feeds/feed.js'
import { FeedLog } from '../swarm/feeds/feed-log.js'
import { fetchUpdate } from '../swarm/feeds/feed-reader.js'
import { FEEDS_AT_ONCE } from '../swarm/feeds/look-ahead.js'
import type { Swarm } from '../swarm/store/swarm.js'

/** The standalone pages are read like one more author's posts. */
export const pagesOf = (admin: string): Author =>
  newAuthor({ handle: PAGES, name: PAGES, topic: topicOf(PAGES), owner: admin })

/** Asks about every author's feed at once, going by the list that is at hand before the latest is known for sure. */
export function expectAuthors({ blog, ahead, swarm }: Session): void {
  ahead.expect(() => Object.values(adminFeeds(blog)))
  ahead.start(async () => {
    const { index, home } = adminFeeds(blog)
    const [{ authors }, state] = await together([
      likelyRoot(swarm, index).then((root) => readAuthorList(swarm, root)),
      likelyRoot(swarm, home).then((root) => readHomeState(swarm, root)),
    ])
    const shown = new Map(state?.authors.map(({ person, index }) => [person.feedManifest, index]))
    await forEachLimited([...authors, pagesOf(home.owner)], FEEDS_AT_ONCE, (author) =>
      Promise.allSettled([findShown(swarm, author, shown.get(author.feedManifest))]),
    )
  })
}

async function likelyRoot(swarm: Swarm, feed: Feed): Promise<Address | undefined> {
  const stored = new FeedLog(swarm.store, feed).head()
  const index = stored ? undefined : await swarm.probes?.lookup(feed)
  return (index === undefined ? stored : await fetchUpdate(swarm, feed, index))?.root
}
