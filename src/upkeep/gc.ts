import { rmSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { pagesOf } from '../admin/expect-authors.js'
import { BlogError, UsageError } from '../base/errors.js'
import type { Blog } from '../folder/blog.js'
import { liveAt } from '../folder/identity.js'
import { adminFeeds, adminKey } from '../folder/own-feeds.js'
import { SHELF_DIR } from '../folder/render/shelf.js'
import { Session } from '../folder/session.js'
import { feedOfAuthor, readAuthorList } from '../formats/author-list.js'
import { readHomeState } from '../formats/homepage.js'
import { ADMIN } from '../post/names.js'
import type { Address } from '../swarm/chunks/chunk.js'
import { unlessLost } from '../swarm/chunks/errors.js'
import { feedAddress } from '../swarm/feeds/feed.js'
import { FeedLog } from '../swarm/feeds/feed-log.js'
import type { LocalStore } from '../swarm/store/local-store.js'
import { CHUNKS_FILE } from '../swarm/store/store-format.js'
import { Swarm } from '../swarm/store/swarm.js'
import { postCost } from './post-cost.js'
import { Reachable } from './reachable.js'

export interface GcOptions {
  /** How many of each feed's latest versions stay. */
  keep?: number
  dryRun?: boolean
  /** Is shown what would be given up, and says whether to go on. */
  agree?(history: GivenUp[]): Promise<boolean>
}

/** Earlier versions of one of this folder's feeds that the store no longer has. */
export interface GivenUp {
  feed: string
  indexes: number[]
  /** How many of them never reached Swarm, and so are gone for good. */
  onlyHere: number
}

const logsIn = (store: LocalStore): FeedLog[] =>
  store
    .table('feed')
    .entries()
    .map(([key]) => new FeedLog(store, { owner: key.slice(0, 40), topic: key.slice(41) }))

/** The latest versions, the one that is live, and all that wait to be sent or to be merged. */
function neededRoots(log: FeedLog, keep: number, isLive: boolean): (Address | undefined)[] {
  const head = log.head()?.index ?? -1
  const from = Math.max(0, Math.min(head + 1 - keep, isLive ? log.seen : head))
  const { base, ours } = log.record.displaced ?? {}
  return [base, ours, ...Array.from({ length: head + 1 - from }, (_, i) => log.get(from + i)?.root)]
}

/** The versions of authors' sites that a homepage shows, or that one is frozen at. They need not be the latest. */
async function shownRoots(blog: Blog, swarm: Swarm): Promise<(Address | undefined)[]> {
  if (!blog.keys.has(ADMIN)) return []
  const [index, home] = Object.values(adminFeeds(blog)).map(
    (feed) => new FeedLog(swarm.store, feed).head()?.root,
  )
  const list = await readAuthorList(swarm, index).catch(unlessLost)
  const state = await readHomeState(swarm, home).catch(unlessLost)
  const authors = list ? [...list.authors, ...list.removed] : []
  return [...authors, pagesOf(adminKey(blog).owner)].flatMap((author) => {
    const shown = state?.authors.find(({ person }) => person.feedManifest === author.feedManifest)?.index
    return [shown, author.frozenAt].map(
      (at) => new FeedLog(swarm.store, feedOfAuthor(author)).get(at ?? -1)?.root,
    )
  })
}

async function neededChunks(blog: Blog, keep: number): Promise<Set<Address>> {
  const { store } = blog
  const swarm = new Swarm({ store })
  const reachable = new Reachable(swarm)
  const isLive = blog.node !== undefined || liveAt(blog) !== undefined
  const logs = logsIn(store)
  const roots = [
    ...logs.flatMap((log) => [feedAddress(log.feed), ...neededRoots(log, keep, isLive)]),
    ...(await shownRoots(blog, swarm)),
    ...store
      .table('pin')
      .entries()
      .map(([address]) => address),
  ]
  for (const root of roots) await reachable.addSite(root)
  return reachable.chunks
}

async function historyOutside(session: Session, needed: Set<Address>): Promise<GivenUp[]> {
  const { store } = session.swarm
  const history = (await session.feeds()).map((feed) => {
    const log = new FeedLog(store, feed)
    const all = Array.from({ length: log.head()?.index ?? 0 }, (_, index) => log.get(index) ?? []).flat()
    const gone = all.filter(({ root }) => store.has(root) && !needed.has(root))
    const { batch } = log.record
    const onlyHere = gone.filter(({ root }) => !batch || !store.isStamped(batch, root)).length
    return { feed: feed.name, indexes: gone.map(({ index }) => index), onlyHere }
  })
  return history.filter(({ indexes }) => indexes.length > 0)
}

/** Drops the chunks that only earlier versions need from the local store. It can be stopped at any point. */
export async function gc(blog: Blog, { keep = 1, dryRun = false, agree }: GcOptions = {}) {
  if (keep < 1) throw new UsageError('--keep counts the current version too. Give 1 or more.')
  const { store, reporter } = blog
  const sizeNow = () => statSync(join(blog.dir, '.blog', 'store', CHUNKS_FILE)).size
  const work = async (session: Session) => {
    const needed = await neededChunks(blog, keep)
    const history = await historyOutside(session, needed)
    if (!dryRun && history.some(({ onlyHere }) => onlyHere > 0) && (await agree?.(history)) === false)
      throw new BlogError('Nothing was removed. --keep <count> spares more versions.')
    await postCost(blog)
    const before = sizeNow()
    // In one step with the look at what others have uploaded through "blog serve", of which this is the only copy.
    const { dropped, after } = store.transaction(() => {
      const served = store.table<string>('gateway').get('batch')
      const isNeeded = (address: Address) =>
        needed.has(address) || (served && store.isStamped(served, address))
      const all = store.list()
      const unneeded = all.flatMap(({ address }) => (isNeeded(address) ? [] : address))
      if (!dryRun) store.forget(unneeded)
      return {
        dropped: unneeded.length,
        after: all.reduce((sum, { address, length }) => sum + (isNeeded(address) ? length : 0), 0),
      }
    })
    if (dryRun) return { dryRun, before, after, dropped, history }
    rmSync(join(blog.dir, '.blog', SHELF_DIR), { recursive: true, force: true })
    if (after < before && !store.compact((done, total) => reporter.progress('moved', done, total)))
      session.problems.push(
        'Another command stored something meanwhile, so no space was given back. Run "blog gc" again.',
      )
    return { dryRun, before, after: sizeNow(), dropped, history }
  }
  return Session.run(blog, work, { reach: 'offline' })
}
