import { expectAuthors } from '../admin/expect-authors.js'
import { keptAuthors } from '../admin/kept/kept-feeds.js'
import { publishable, publishFeeds } from '../author/publish.js'
import type { HeldFile } from '../author/site/apply.js'
import { forEachLimited, mapLimited, together } from '../base/concurrency.js'
import { BlogError } from '../base/errors.js'
import { findAdmin, ownAddress } from '../folder/address.js'
import type { Blog } from '../folder/blog.js'
import { liveAt, refuseLocalWrite, shutOutOlderReleases } from '../folder/identity.js'
import { backupAdvice } from '../folder/keys.js'
import { adminFeeds, authorFeed, localAuthors } from '../folder/own-feeds.js'
import { currentBatch, Session } from '../folder/session.js'
import { type AuthorList, feedOfAuthor, readAuthorList } from '../formats/author-list.js'
import { readCatalogueHead } from '../formats/catalogue.js'
import { indexFeedOf } from '../formats/feeds.js'
import { readHomeState } from '../formats/homepage.js'
import { ADMIN } from '../post/names.js'
import { whoMends } from '../problems/homepage.js'
import type { Remark } from '../problems/problem.js'
import { failureOf, withDeadline } from '../reader/author-feed.js'
import { pendingIn } from '../reader/former-posts.js'
import { type Batch, batchWarnings, whyUnusable } from '../swarm/bee/postage.js'
import { isFault } from '../swarm/chunks/errors.js'
import { deliveredVersion } from '../swarm/delivery/plan.js'
import { feedAddress } from '../swarm/feeds/feed.js'
import { FeedLog } from '../swarm/feeds/feed-log.js'
import { latestUpdate } from '../swarm/feeds/feed-reader.js'
import type { OwnFeed } from '../swarm/feeds/feed-writer.js'
import { probeFeed } from '../swarm/feeds/feed-writer.js'
import { FEEDS_AT_ONCE } from '../swarm/feeds/look-ahead.js'
import { collisionFix } from './check.js'
import { timeOf } from './history.js'
import { inspectNode, type NodeStatus } from './node-status.js'
import { postCost, type RoomyBatch, withRoom } from './post-cost.js'

export interface FeedStatus {
  name: string
  feedManifest: string
  feedIndex: number | null
  /** When its latest update was signed. */
  date: string | null
  /** Updates that are signed here and have not reached the node. */
  undelivered: number
  /** Slugs whose files differ from what is published. */
  unpublished: string[]
}

export interface Status {
  home: string | null
  node: NodeStatus | null
  batch: RoomyBatch | null
  feeds: FeedStatus[]
  holds: HeldFile[]
  /** What stops publishing or reading, and what merely wants doing. Each names its fix. */
  problems: Remark[]
  advice: string[]
}

/** One round of misses can take twice the timeout. */
const PATIENCE = 2.5

/** Changes nothing of the blog, and goes on past whatever is broken. */
export async function status(blog: Blog): Promise<Status> {
  const base: Status = {
    home: ownAddress(blog) ?? null,
    node: null,
    batch: null,
    feeds: [],
    holds: [],
    problems: [],
    advice: [],
  }
  const { node } = blog
  if (node) base.node = await inspectNode(node, base.problems)
  else if (liveAt(blog)) await attempt(base, async () => refuseLocalWrite(blog))
  else base.advice.push('This blog exists only on this machine. Take it live with "blog push --bee <url>".')
  const online = base.node?.ready === true
  if (online && base.node?.mode !== 'ultra-light') await attempt(base, () => inspectBatch(blog, base))

  const result = await inspectFeeds(blog, base, online).catch((error) => {
    if (!isFault(error, 'unreachable')) throw error
    base.problems.push(error.message)
    return inspectFeeds(blog, base, false)
  })
  for (const name of blog.keys.names())
    await attempt(result, async () => blog.keys.isBackedUp(name) || result.advice.push(backupAdvice(name)))
  return result
}

/** A step's failure becomes a problem. With `needsNode`, one for want of the node ends the inspection instead. */
async function attempt({ problems }: Status, step: () => Promise<unknown>, needsNode = false): Promise<void> {
  await step().catch((error) => {
    if (!(error instanceof BlogError) || (needsNode && isFault(error, 'unreachable'))) throw error
    if (!problems.includes(error.message)) problems.push(error.message)
  })
}

async function inspectFeeds(blog: Blog, base: Status, online: boolean): Promise<Status> {
  const result = structuredClone(base)
  const step = (work: () => Promise<unknown>) => attempt(result, work, online)
  const isAdmin = blog.keys.has(ADMIN)
  if (blog.node && !online) result.advice.push('The feeds are shown as this machine last knew them.')
  const inspect = async (session: Session) => {
    if (isAdmin) expectAuthors(session)
    else session.ahead.start(() => publishedList(session))
    expectOwnFeeds(session, result.batch)
    await step(async () => {
      for (const feed of await session.feeds()) await step(() => inspectFeed(session, feed, result))
    })
    await step(() => findUnpublished(session, result))
    if (isAdmin && (online || !blog.node)) await step(() => inspectAuthors(session, result))
    if (result.home && (online || !blog.node)) await step(() => inspectListing(session, result))
    return {}
  }
  const patienceMs = PATIENCE * blog.config.timeout * 1000
  const { problems } = await Session.run(blog, inspect, {
    dryRun: true,
    reach: online ? 'read' : 'offline',
    patienceMs,
  })
  result.problems.push(...problems)
  return result
}

function expectOwnFeeds(session: Session, batch: Batch | null): void {
  const { ahead, swarm } = session
  ahead.start(async () => {
    const feeds = await session.feeds(() => true)
    await forEachLimited(feeds, FEEDS_AT_ONCE, (feed) =>
      together([probeFeed(swarm, feed), batch && deliveredVersion(swarm, feed, batch.id)]),
    )
  })
}

async function inspectBatch(blog: Blog, result: Status): Promise<void> {
  const batch = await currentBatch(blog)
  result.batch = await withRoom(blog, batch, await postCost(blog))
  const reason = whyUnusable(batch)
  if (reason) result.problems.push(reason)
  else result.advice.push(...(await batchWarnings(blog.requireNode('Postage'), batch)))
  if (!batch.immutable)
    result.advice.push(
      'The batch is mutable: once full, other programs that use it overwrite the blog. Move with "blog postage buy" and "use".',
    )
}

async function inspectFeed(session: Session, feed: OwnFeed, result: Status): Promise<void> {
  const { swarm, blog } = session
  const head = await session.head(feed)
  if (!head) return
  const undelivered = blog.node ? head.index - new FeedLog(swarm.store, feed).seen : 0
  result.feeds.push({
    name: feed.name,
    feedManifest: feedAddress(feed),
    feedIndex: head.index,
    date: timeOf(head.time),
    undelivered,
    unpublished: [],
  })
  if (session.displaced(feed))
    result.problems.push(`Two machines wrote the same update of the ${feed.name} feed. ${collisionFix(feed)}`)
  if (undelivered > 0) {
    result.advice.push(`The ${feed.name} feed has undelivered updates (${undelivered}). Run "blog push".`)
  } else if (result.batch && (await deliveredVersion(swarm, feed, result.batch.id))?.root !== head.root) {
    result.advice.push(
      `The ${feed.name} feed still depends on another batch. Run "blog push" to stamp it with this one.`,
    )
  }
}

async function findUnpublished(session: Session, result: Status): Promise<void> {
  for (const { handle, added, updated, changed, holds, inbox = [] } of await publishFeeds(
    session,
    publishable(session.blog),
  )) {
    result.holds.push(
      ...holds.filter(({ file }) => !inbox.some((post) => post.file === file && post.state !== 'recalled')),
    )
    for (const { file, state, message } of inbox) {
      const isDone = state === 'waiting' || state === 'returned'
      const what = state === 'handed' ? 'is not handed in as it is now' : 'is still in the inbox as it was'
      result.advice.push(isDone ? message : `${file} ${what}. Run "blog publish".`)
    }
    // Whoever has seen a post listed as held will rely on that.
    if (holds.some(({ kind }) => kind === 'sign' || kind === 'unfinished')) shutOutOlderReleases(session.blog)
    const unpublished = [...added, ...updated]
    const feed = result.feeds.find(({ name }) => name === handle)
    if (feed) feed.unpublished = unpublished
    const what =
      unpublished.length > 0
        ? unpublished.slice(0, 5).join(', ') + (unpublished.length > 5 ? ', …' : '')
        : 'profile, settings or theme'
    if (changed) result.advice.push(`${handle} has unpublished changes (${what}). Run "blog publish".`)
  }
}

async function publishedList({ blog, swarm }: Session): Promise<AuthorList> {
  return readAuthorList(swarm, (await latestUpdate(swarm, indexFeedOf(await findAdmin(blog, swarm))))?.root)
}

async function inspectListing(session: Session, result: Status): Promise<void> {
  const { blog } = session
  const list = await publishedList(session).catch((error) => {
    if (!isFault(error, 'lost')) throw error
    throw new BlogError(
      `The list of authors is no longer on Swarm. With a batch that has not expired, the admin's "blog check --repair" brings it back.`,
    )
  })
  for (const handle of localAuthors(blog)) {
    const feed = authorFeed(blog, handle)
    const { former } = list.authors.find(({ owner }) => owner === feed.owner) ?? {}
    const head = former && (await readCatalogueHead(session.swarm, (await session.head(feed))?.root))
    if (pendingIn(former, head).length > 0)
      result.advice.push(
        `The blog still shows posts from an earlier key of ${handle}. To take them over, run "blog join ${result.home} ${handle}".`,
      )
  }
  result.advice.push(
    ...localAuthors(blog).flatMap((handle) => notListed(list, handle, authorFeed(blog, handle).owner) ?? []),
  )
}

async function inspectAuthors(session: Session, result: Status): Promise<void> {
  const { swarm, blog } = session
  const feeds = adminFeeds(blog)
  const index = await session.head(feeds.index)
  if (!index)
    throw new BlogError(
      'The index feed cannot be found. Run "blog init", or "blog push" where the blog was made.',
    )
  const { authors } = await readAuthorList(swarm, index.root)
  const home = await readHomeState(swarm, (await session.head(feeds.home))?.root)
  const kept = keptAuthors(blog, authors)
  const current = await mapLimited(authors, FEEDS_AT_ONCE, async (author) => {
    const { handle: name, feedManifest } = author
    const shown = home?.authors.find(({ person }) => person.feedManifest === feedManifest)
    const update = await withDeadline(swarm, blog.config.authorTimeout * 1000, (within) =>
      latestUpdate(within, feedOfAuthor(author), shown?.index),
    ).catch((error) => void failureOf(error))
    if (!result.feeds.some((feed) => feed.feedManifest === feedManifest)) {
      result.feeds.push({
        name,
        feedManifest,
        feedIndex: update?.index ?? null,
        date: timeOf(update?.time),
        undelivered: 0,
        unpublished: [],
      })
      if (!update)
        result.advice.push(`The feed of ${name} cannot be read. ${whoMends(kept.includes(author))}`)
    }
    return !update || shown?.index === (author.frozenAt ?? update.index)
  })
  if (home?.index !== index.index || current.includes(false))
    result.advice.push('The homepage is behind the feeds. Run "blog aggregate".')
}

/** What to tell the holder of a key that the blog does not list. */
function notListed({ authors }: AuthorList, handle: string, owner: string): string | undefined {
  if (authors.some((author) => author.owner === owner)) return undefined
  return authors.some((author) => author.handle === handle)
    ? `The blog lists another key for ${handle}, so posts from here do not reach the homepage. Import the new key, or have this one's card admitted.`
    : `${handle} is not on the list of authors, so their posts do not reach the homepage. The admin admits them with "blog author add".`
}
