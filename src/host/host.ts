import { setMaxListeners } from 'node:events'
import type { Server } from 'node:http'
import { isIP } from 'node:net'
import { setTimeout as sleep } from 'node:timers/promises'
import { Hono } from 'hono'
import { Lock } from '#swarm/store/lock'
import { messageOf, UsageError, unlessFaulty } from '../base/errors.js'
import { findAdmin } from '../folder/address.js'
import type { Blog } from '../folder/blog.js'
import { privateDir } from '../folder/files.js'
import { HostedNode } from '../folder/hosted/hosted-node.js'
import { refuseLocalWrite } from '../folder/identity.js'
import { indexOf } from '../folder/inbox/whereabouts.js'
import { adminFeeds } from '../folder/own-feeds.js'
import { homeFeedOf } from '../formats/feeds.js'
import { HOST_PREFIX } from '../formats/host.js'
import { listen, type NodeEnv } from '../http/app.js'
import { HOST_LIMITS } from '../http/host-limits.js'
import { ADMIN } from '../post/names.js'
import { feedAddress } from '../swarm/feeds/feed.js'
import { FeedLog } from '../swarm/feeds/feed-log.js'
import { latestUpdate } from '../swarm/feeds/feed-reader.js'
import { HOSTING } from '../swarm/store/lock.js'
import { authorRoutes } from './authors/author-routes.js'
import { isLoopback } from './authors/gate.js'
import { Lockers } from './authors/lockers.js'
import { healthOf } from './health.js'
import { commentRoutes } from './inbox/comment-routes.js'
import { draftRoutes } from './inbox/draft-routes.js'
import { feedRoutes } from './inbox/feed-routes.js'
import { startKeeper, type Upkeep } from './keeper.js'
import { pruner, startMirror } from './mirror.js'
import { NO_ROBOTS, SAFETY } from './readers/files.js'
import { Homepage } from './readers/homepage.js'
import { MediaCache } from './readers/media-cache.js'
import { Readers } from './readers/reader-routes.js'
import { ReaderSource } from './readers/reader-source.js'
import { SignedCopies } from './readers/signed-copies.js'
import { awayFromStudio, studioRoutes } from './studio-routes.js'

const FOLLOW_MS = 100
const KEEPER_GRACE_MS = 8000

export interface HostOptions {
  /** A blog to mirror. By default this folder's, which is more than mirrored if the admin key is here. */
  address?: string
  port?: number
  listen?: string
  intervalMs?: number
  cacheBytes?: number
  /** The proxy on this machine writes `X-Forwarded-For` itself. */
  trustProxy?: boolean
}

function limitConnections(server: Server): void {
  const open = new Map<string, number>()
  server.maxConnections = HOST_LIMITS.connections
  server.timeout = HOST_LIMITS.silenceMs
  server.on('connection', (socket) => {
    const { remoteAddress: from = '' } = socket
    if (isLoopback(from)) return
    const count = open.get(from) ?? 0
    if (count >= HOST_LIMITS.connectionsPerAddress) return void socket.destroy()
    open.set(from, count + 1)
    socket.once('close', () =>
      open.get(from) === 1 ? open.delete(from) : open.set(from, (open.get(from) ?? 1) - 1),
    )
  })
}

/** Calls `step` often until told to stop. A fault is told of once, and tried again after a longer pause. */
async function repeatedly(blog: Blog, signal: AbortSignal, step: () => Promise<void>): Promise<void> {
  let fault: string | undefined
  while (await sleep(fault ? 20 * FOLLOW_MS : FOLLOW_MS, true, { signal }).catch(() => false)) {
    const now = await step().then(() => undefined, messageOf)
    if (now && now !== fault && !signal.aborted) blog.reporter.warn(now)
    fault = now
  }
}

/** Serves a blog to its readers and, where its admin key is, takes its authors' posts, until the result is closed. */
export async function host(
  blog: Blog,
  { address, port = 1735, listen: ip, intervalMs, cacheBytes = 1e9, trustProxy = false }: HostOptions = {},
) {
  if (ip !== undefined && !isIP(ip))
    throw new UsageError('--listen takes an IP address, such as 127.0.0.1 or 0.0.0.0.')
  const isAdmin = address === undefined && blog.keys.has(ADMIN)
  if (isAdmin) refuseLocalWrite(blog)
  if (blog.node instanceof HostedNode) blog.requireOwnBatch('Mirroring')
  const over = new AbortController()
  setMaxListeners(0, over.signal)
  const swarm = () => blog.swarm().with({ signal: over.signal })
  const feed = isAdmin ? adminFeeds(blog).home : homeFeedOf(await findAdmin(blog, swarm(), address))
  const cache = new MediaCache(
    blog.existed ? privateDir(blog.dir, 'cache/media') : blog.scratchDir(),
    cacheBytes,
  )
  const source = new ReaderSource(swarm, cache)
  const homepage = new Homepage(swarm, feed, source)
  const listed = isAdmin ? indexOf(blog) : undefined
  const readers = new Readers(homepage, source, new SignedCopies(blog, source, listed))
  const lockers = new Lockers(blog)
  const upkeep: Upkeep = {}
  const health = healthOf(blog, isAdmin, homepage, upkeep)

  const own = new Hono<NodeEnv>()
  // An author's request goes by the folder as it is this moment. A config that cannot be read is logged below.
  own.on('ALL', ['/:route', '/locker/*', '/inbox/*', '/draft/*', '/studio/*'], async (c, next) => {
    if (isAdmin) unlessFaulty(() => blog.reload())
    for (const [name, value] of Object.entries({ ...SAFETY, ...NO_ROBOTS })) c.header(name, value)
    await next()
  })
  own.get('/health', async (c) => {
    const report = await health()
    return c.json(report, report.ok ? 200 : 503, { 'cache-control': 'no-store' })
  })
  if (listed) {
    own.route('/', studioRoutes(blog))
    own.route(
      '/',
      commentRoutes(blog, homepage, listed, { trustProxy, away: (c) => awayFromStudio(c, blog.config) }),
    )
    own.route('/', draftRoutes(blog))
    own.route('/', feedRoutes(blog, listed))
    own.route('/', authorRoutes(blog, listed, lockers, trustProxy))
  }
  const app = new Hono<NodeEnv>()
    .route(`/${HOST_PREFIX}`, own)
    .notFound((c) => (isAdmin && awayFromStudio(c, blog.config)) || readers.respond(c))
  app.onError((error, c) => {
    blog.reporter.warn(`A reader's request failed: ${error.message}`)
    return c.text('That failed.\n', 500)
  })

  // So that the first reader finds a page.
  if (!new FeedLog(blog.store, feed).head()) await latestUpdate(swarm(), feed)
  await homepage.showAtOnce()
  const { headersMs, requestMs } = HOST_LIMITS
  const limits = {
    headersTimeout: headersMs,
    requestTimeout: requestMs,
    keepAliveTimeout: 125_000,
    connectionsCheckingInterval: 1000,
  }
  const server = await listen(app, { port, ip, limits, prepare: limitConnections })
  const running = new Lock(blog.store, HOSTING)
  if (isAdmin) running.take()
  const stopKeeping = isAdmin
    ? startKeeper(blog, intervalMs ?? 60_000, upkeep)
    : startMirror(blog, feed, intervalMs ?? 10_000, upkeep)
  const prune = blog.existed ? undefined : pruner(blog.store)
  const following = repeatedly(blog, over.signal, async () => {
    blog.store.refresh()
    if ((await homepage.follow()) && homepage.shown) await prune?.(homepage.shown.root)
    cache.flush()
    if (isAdmin) blog.reload()
    if (isAdmin) await lockers.sweepIfDue()
  })
  return {
    url: server.url,
    home: feedAddress(feed),
    async close() {
      await server.close(HOST_LIMITS.graceMs)
      await stopKeeping(KEEPER_GRACE_MS)
      over.abort()
      await following
      await cache.close()
      running.release()
    },
  }
}
