import { rmSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { BlogError, UsageError } from '../base/errors.js'
import type { Blog } from '../folder/blog.js'
import { SHELF_DIR } from '../folder/render/shelf.js'
import { Session } from '../folder/session.js'
import type { Address } from '../swarm/chunks/chunk.js'
import { FeedLog } from '../swarm/feeds/feed-log.js'
import { CHUNKS_FILE } from '../swarm/store/store-format.js'
import { neededChunks, recordedRoots } from './needed.js'
import { postCost } from './post-cost.js'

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
    const needed = await neededChunks(blog, recordedRoots(blog, keep))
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
