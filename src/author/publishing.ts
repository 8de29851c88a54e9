/** Every command that writes a feed runs in here, so that a text which was signed and then withdrawn is never sent. */

import { BlogError } from '../base/errors.js'
import type { Blog } from '../folder/blog.js'
import { authorFeed } from '../folder/own-feeds.js'
import { Session, type SessionOptions } from '../folder/session.js'
import { readCatalogueHead } from '../formats/catalogue.js'
import type { Entry } from '../formats/entry.js'
import { readHomeState } from '../formats/homepage.js'
import { ITEM_LIST } from '../formats/items.js'
import { revisionOf, sameRevision } from '../formats/journal.js'
import { ADMIN, PAGES } from '../post/names.js'
import { PublishedPosts } from '../site/published.js'
import type { Address } from '../swarm/chunks/chunk.js'
import { isFault } from '../swarm/chunks/errors.js'
import { type Feed, readFeedManifest } from '../swarm/feeds/feed.js'
import { FeedLog } from '../swarm/feeds/feed-log.js'
import { RaceError } from '../swarm/feeds/feed-writer.js'
import { Website } from '../swarm/manifests/website.js'
import { listItems } from './site/items.js'
import { openAuthorSite } from './site/open-site.js'
import { postsAt } from './sync/published-site.js'

/** A session that, after `work`, also sends what earlier runs left waiting, as far as it is still meant. */
export function publishing<T extends object>(
  blog: Blog,
  work: (session: Session) => Promise<T>,
  options?: SessionOptions,
) {
  const andTheRest = async (session: Session) => {
    const result = await work(session)
    await clearAuthors(session)
    const stale = await clearHomepage(session)
    if (stale && !session.dryRun)
      blog.reporter.warn(
        `The homepage is not sent yet, since it has an earlier text of ${stale}. Run "blog aggregate".`,
      )
    return result
  }
  return Session.run(blog, andTheRest, options)
}

export const sendWaiting = (blog: Blog) => publishing(blog, async () => ({}))

/** Compares each author's unsent update with their files, and takes back the posts that the files no longer back. */
export async function clearAuthors(session: Session): Promise<void> {
  let feeds = (await session.uncleared()).filter(({ name }) => name !== 'home')
  const postFeeds = (handle: string) => feeds.filter(({ name }) => name.startsWith(`${handle}/posts/`))
  for (const handle of new Set(
    feeds.flatMap(({ name }) => /^(?!index$)([^/]+)(?:$|\/posts\/)/.exec(name)?.[1] ?? []),
  )) {
    try {
      const feed = authorFeed(session.blog, handle)
      const site = await openAuthorSite(session, feed)
      const items = postFeeds(handle).map(({ name }) => name.slice(handle.length + 1))
      const tookBack = await site.takeBackStale()
      for (const item of items) await site.renewPostFeed(item)
      if (tookBack || items.length > 0) await site.publish()
      else session.clear(feed)
      if (site.finished.length === 0) session.uploader?.useReserve()
      session.onceDelivered(feed, () => site.workspace.state.writeJournal())
    } catch (error) {
      if (!(error instanceof BlogError) || error instanceof RaceError || isFault(error, 'unreachable'))
        throw error
      session.report(error.message)
      feeds = feeds.filter(({ name }) => name !== `${handle}/items`)
    }
  }
  for (const feed of feeds) {
    const [handle = '', item] = feed.name.split('/')
    if (item === ITEM_LIST && !session.isCleared(feed))
      await listItems(session, authorFeed(session.blog, handle), [])
    else if (item === 'assets' || feed.name === 'index') session.clear(feed)
  }
}

/** Lets an unsent homepage go out, or returns the post on it that was taken back. Call `clearAuthors` first. */
export async function clearHomepage(session: Session): Promise<string | undefined> {
  const feed = (await session.uncleared()).find(({ name }) => name === 'home')
  if (!feed) return undefined
  const stale = await staleOnHomepage(session, (await session.head(feed))?.root)
  if (!stale) session.clear(feed)
  return stale
}

/** Names a post or profile that this homepage has, and that its author took back before it was ever sent. */
export async function staleOnHomepage(
  session: Session,
  root: Address | undefined,
): Promise<string | undefined> {
  const { swarm, blog, uploader } = session
  const shown = new PublishedPosts(new Website(swarm, root), blog.config)
  const hasLeft = (ref: Address) => uploader && swarm.store.isStamped(uploader.batch.id, ref)
  for (const { person, index = -1 } of (await readHomeState(swarm, root))?.authors ?? []) {
    const { handle, owner } = person
    // An author who writes on another machine has no unsent text here.
    const feed = ownsKey(blog, handle, owner)
      ? authorFeed(blog, handle)
      : await signedHere(session, person.feedManifest)
    if (!feed) continue
    const head = await session.head(feed)
    const mayGo = !session.hasUnsent(feed) || session.isCleared(feed)
    const site = mayGo ? await readCatalogueHead(swarm, head?.root) : undefined
    const { bio, avatar } = site?.author ?? {}
    if ((person.bio && person.bio !== bio) || (person.avatar && person.avatar.ref !== avatar?.ref))
      return `the profile of ${handle}`
    const own = postsAt(swarm, site && head?.root, handle)
    const shownRoot = new FeedLog(swarm.store, feed).get(index)?.root
    for (const entry of await shown.of(handle).all()) {
      const current = await own.find(handle, entry.slug)
      const isCurrent = current && sameRevision(revisionOf(current), revisionOf(entry))
      const mayGoText = isCurrent || revisionOf(entry).every(([, ref]) => hasLeft(ref))
      const mayGoNames = (current && namesIn(current) === namesIn(entry)) || (shownRoot && hasLeft(shownRoot))
      if (!mayGoText || !mayGoNames) return `${handle}/${entry.slug}`
    }
  }
  return undefined
}

const namesIn = ({ formerly, links, translations }: Entry) => JSON.stringify([formerly, links, translations])

const ownsKey = ({ keys }: Blog, handle: string, owner: string) =>
  [keys.tryFind(handle === PAGES ? ADMIN : handle), ...keys.retired(handle)].some(
    (key) => key?.owner === owner,
  )

/** The feed, if this machine has written to it. Its key may have been given for one command only. */
async function signedHere(session: Session, manifest: Address): Promise<Feed | undefined> {
  const { swarm } = session
  const feed = swarm.store.has(manifest) ? await readFeedManifest(swarm, manifest) : undefined
  return feed && (session.hasUnsent(feed) || new FeedLog(swarm.store, feed).record.offered !== undefined)
    ? feed
    : undefined
}
