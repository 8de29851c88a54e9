import { publishable, publishFeeds } from '../author/publish.js'
import type { HeldFile } from '../author/site/reconcile.js'
import { mapLimited } from '../base/concurrency.js'
import { BlogError } from '../base/errors.js'
import { findAdmin, ownAddress } from '../folder/address.js'
import type { Blog } from '../folder/blog.js'
import { liveAt, refuseLocalWrite } from '../folder/identity.js'
import { backupAdvice } from '../folder/keys.js'
import { adminFeeds, authorFeed, localAuthors } from '../folder/own-feeds.js'
import { currentBatch, Session } from '../folder/session.js'
import { type AuthorList, feedOfAuthor, readAuthorList } from '../formats/author-list.js'
import { indexFeedOf } from '../formats/feeds.js'
import { readHomeState } from '../formats/homepage.js'
import { ADMIN } from '../post/names.js'
import { failureOf, withDeadline } from '../reader/author-feed.js'
import { type BeeClient, isRefusal } from '../swarm/bee/bee-client.js'
import { type Batch, batchWarnings, whyUnusable } from '../swarm/bee/postage.js'
import { deliveredVersion } from '../swarm/delivery/plan.js'
import { feedAddress } from '../swarm/feeds/feed.js'
import { FeedLog } from '../swarm/feeds/feed-log.js'
import { latestUpdate } from '../swarm/feeds/feed-reader.js'
import type { OwnFeed } from '../swarm/feeds/feed-writer.js'
import { collisionFix } from './check.js'
import { timeOf } from './history.js'

export interface NodeStatus {
  url: string
  reachable: boolean
  version?: string
  mode?: string
  peers?: number
  ready?: boolean
}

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
  batch: Batch | null
  feeds: FeedStatus[]
  holds: HeldFile[]
  /** What stops publishing or reading, and what merely wants doing. Each names its fix. */
  problems: string[]
  advice: string[]
}

/** Changes nothing, and goes on past whatever is broken. */
export async function status(blog: Blog): Promise<Status> {
  const result: Status = {
    home: ownAddress(blog) ?? null,
    node: null,
    batch: null,
    feeds: [],
    holds: [],
    problems: [],
    advice: [],
  }
  const attempt = (step: () => Promise<unknown>) =>
    step().catch((error) =>
      error instanceof BlogError
        ? result.problems.includes(error.message) || result.problems.push(error.message)
        : Promise.reject(error),
    )

  const { node } = blog
  if (node) await attempt(() => inspectNode(node.client, result))
  else if (liveAt(blog)) await attempt(async () => refuseLocalWrite(blog))
  else result.advice.push('This blog exists only on this machine. Take it live with "blog push --bee <url>".')
  const online = result.node?.ready === true
  if (online) await attempt(() => inspectBatch(blog, result))

  const inspect = async (session: Session) => {
    await attempt(async () => {
      for (const feed of await session.feeds()) await attempt(() => inspectFeed(session, feed, result))
    })
    await attempt(() => findUnpublished(session, result))
    if (blog.keys.has(ADMIN) && (online || !node)) await attempt(() => inspectAuthors(session, result))
    if (result.home && (online || !node)) await attempt(() => inspectListing(session, result))
    return {}
  }
  result.problems.push(
    ...(await Session.run(blog, inspect, { dryRun: true, reach: online ? 'read' : 'offline' })).problems,
  )
  for (const name of blog.keys.names())
    await attempt(async () => blog.keys.isBackedUp(name) || result.advice.push(backupAdvice(name)))
  return result
}

async function inspectNode(client: BeeClient, result: Status): Promise<void> {
  const node: NodeStatus = { url: client.url, reachable: false }
  result.node = node
  node.version = (await client.call((bee, options) => bee.getHealth(options))).version
  node.reachable = true
  // A public gateway keeps these to itself.
  const optional = <T>(request: Parameters<typeof client.call<T>>[0]) =>
    client.call(request, { once: true }).catch(() => undefined)
  node.mode = (await optional((bee, options) => bee.getNodeInfo(options)))?.beeMode
  node.peers = (await optional((bee, options) => bee.getPeers(options)))?.length
  node.ready = await client
    .call((bee, options) => bee.getReadiness(options), { once: true })
    .then(
      () => true,
      (error) => !isRefusal(error, 400) && !isRefusal(error, 503),
    )
  if (!node.ready)
    result.problems.push('The node is not ready. Wait until it has started and synced with the blockchain.')
  else if (node.peers === 0 && node.mode !== 'dev')
    result.problems.push('The node has no peers. Check its network connection and its bootnodes.')
  if (node.mode === 'ultra-light')
    result.problems.push('An ultra-light node cannot upload. Fund it, and run it as a light node.')
}

async function inspectBatch(blog: Blog, result: Status): Promise<void> {
  const batch = await currentBatch(blog)
  result.batch = batch
  const reason = whyUnusable(batch)
  if (reason) result.problems.push(reason)
  else result.advice.push(...batchWarnings(batch))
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
  for (const { handle, added, updated, changed, holds } of await publishFeeds(
    session,
    publishable(session.blog),
  )) {
    result.holds.push(...holds)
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

async function inspectListing({ blog, swarm }: Session, result: Status): Promise<void> {
  const list = await readAuthorList(
    swarm,
    (await latestUpdate(swarm, indexFeedOf(await findAdmin(blog, swarm))))?.root,
  )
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
  const current = await mapLimited(authors, 32, async (author) => {
    const { handle: name, feedManifest } = author
    const update = await withDeadline(swarm, blog.config.authorTimeout * 1000, (within) =>
      latestUpdate(within, feedOfAuthor(author)),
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
      if (!update) result.advice.push(`The feed of ${name} cannot be read. Ask them to run "blog check".`)
    }
    const shown = home?.authors.find(({ person }) => person.feedManifest === feedManifest)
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
