import { forEachLimited, mapLimited } from '../base/concurrency.js'
import { ITEM_LIST, readItems } from '../formats/items.js'
import { type Batch, batchWarnings, chooseBatch, listBatches } from '../swarm/bee/postage.js'
import type { Address } from '../swarm/chunks/chunk.js'
import { isFault } from '../swarm/chunks/errors.js'
import { addressesIn, deliveries, type Plan, planDelivery } from '../swarm/delivery/plan.js'
import { Uploader } from '../swarm/delivery/uploader.js'
import { type Feed, feedKey, type Update } from '../swarm/feeds/feed.js'
import { FeedLog } from '../swarm/feeds/feed-log.js'
import { commitUpdate, type OwnFeed, RaceError, saveVersion, syncFeed } from '../swarm/feeds/feed-writer.js'
import type { Website } from '../swarm/manifests/website.js'
import { withLock } from '../swarm/store/lock.js'
import type { Swarm } from '../swarm/store/swarm.js'
import type { Blog } from './blog.js'
import { itemFeed, ownFeeds } from './own-feeds.js'

const RACE_ATTEMPTS = 3

/** What every publishing use case reports. */
export interface Outcome {
  /** New chunks that the run produced. */
  chunks: number
  /** Chunks sent to the node, or in a dry run the number that would be. */
  uploaded: number
  /** What was left undone, each with its fix. */
  problems: string[]
  /** In a dry run with a node: how full the batch's fullest bucket is, and would be. */
  batch?: { id: string; slots: number; used: number; usedAfter: number }
}

export interface SessionOptions {
  dryRun?: boolean
  /** For use cases that only look: read from the node but need no batch, or leave the node alone. */
  reach?: 'deliver' | 'read' | 'offline'
}

/** The batch that uploads would use now. */
export async function currentBatch(blog: Blog, batches?: Batch[]): Promise<Batch> {
  const { client } = blog.requireNode('Postage')
  const last = blog.store.table<string>('batch').get(client.url)
  return chooseBatch(batches ?? (await listBatches(client)), client.url, blog.batch, last)
}

/** One turn at writing a folder's feeds: write locally, then deliver. */
export class Session {
  readonly problems: string[] = []
  private readonly heads = new Map<string, Promise<Update | undefined>>()
  private readonly dryPlans: Plan[] = []

  private constructor(
    readonly blog: Blog,
    readonly swarm: Swarm,
    readonly uploader: Uploader | undefined,
    readonly dryRun: boolean,
  ) {}

  /** Takes the folder's lock, finishes whatever an earlier run left undelivered, then does `work`. */
  static async run<T extends object>(
    blog: Blog,
    work: (session: Session) => Promise<T>,
    { dryRun = false, reach = 'deliver' }: SessionOptions = {},
  ): Promise<T & Outcome> {
    const { reporter, store } = blog
    const node = reach === 'offline' ? undefined : blog.node
    const swarm = blog.swarm().with({ node, scratch: dryRun ? blog.scratchStore() : undefined })
    const waiting = (pid: number) =>
      reporter.info(`Waiting for another blog command (process ${pid}) to finish.`)
    return withLock(store, waiting, async () => {
      const uploader =
        node && reach === 'deliver'
          ? new Uploader(swarm, node, { batch: await currentBatch(blog), pin: blog.config.pin, ...reporter })
          : undefined
      for (let attempt = 1; ; attempt++) {
        const session = new Session(blog, swarm, uploader, dryRun)
        try {
          await session.catchUp()
          return { ...(await work(session)), ...(await session.outcome()) }
        } catch (error) {
          if (!(error instanceof RaceError) || attempt === RACE_ATTEMPTS) throw error
          reporter.info('Another machine has just published too. Merging.')
        }
      }
    })
  }

  /** The feed's latest update, here or on the network. */
  head(feed: Feed): Promise<Update | undefined> {
    const head = this.heads.get(feedKey(feed)) ?? syncFeed(this.swarm, feed)
    this.heads.set(feedKey(feed), head)
    return head
  }

  /** Every feed that this folder has the key of. A list of items that `isKnown` is not looked up again. */
  async feeds(isKnown: (feed: OwnFeed) => unknown = () => false): Promise<OwnFeed[]> {
    const { blog, swarm } = this
    const own = ownFeeds(blog)
    const authors = own.filter(({ name }) => name !== 'index' && name !== 'home')
    const items = await mapLimited(authors, 8, async (author) => {
      const itemList = itemFeed(blog, author, ITEM_LIST)
      const head = isKnown(itemList) ? new FeedLog(swarm.store, itemList).head() : await this.head(itemList)
      // A list that is lost is reported with its own feed.
      const names = await readItems(swarm, head?.root).catch((error) =>
        isFault(error, 'lost') ? [] : Promise.reject(error),
      )
      return [itemList, ...names.map((name) => itemFeed(blog, author, name))]
    })
    return [...own, ...items.flat()]
  }

  displaced(feed: Feed) {
    return new FeedLog(this.swarm.store, feed).record.displaced
  }

  /**
   * Publishes `site` as the feed's next version, unless it is the same as the last. After a collision there is a
   * new update in any case, so that nodes which hold different ones agree again.
   */
  async publish(feed: OwnFeed, site: Website, alongside?: () => void) {
    const head = await this.head(feed)
    if (head && site.base.root === head.root && !this.displaced(feed) && !(await site.hasChanges())) {
      if (alongside && !this.dryRun) this.swarm.store.transaction(alongside)
      return { changed: false, feedIndex: head.index }
    }
    return { changed: true, feedIndex: await this.release(feed, await saveVersion(site, head), alongside) }
  }

  /** Makes `root` the feed's next version. Nothing is signed unless all of it is at hand and fits the batch. */
  async release(feed: OwnFeed, root: Address, alongside?: () => void): Promise<number> {
    const { uploader, swarm } = this
    const index = ((await this.head(feed))?.index ?? -1) + 1
    const plan = uploader && (await planDelivery(swarm, feed, uploader.batch.id, { index, root }))
    if (this.dryRun) {
      if (plan) this.dryPlans.push(plan)
      return index
    }
    if (plan) await uploader.reserve([plan])
    const update = commitUpdate(swarm, feed, index, root, alongside)
    this.heads.set(feedKey(feed), Promise.resolve(update))
    if (plan) await uploader.deliver(plan)
    return index
  }

  /** Resuming after a crash, going live and moving to another batch are all this. */
  private async catchUp(): Promise<void> {
    const { uploader, swarm } = this
    if (!uploader) return
    const delivered = deliveries(swarm.store, uploader.batch.id)
    const unused = swarm.store.table<true>(`unused/${uploader.batch.id}`)
    const isDelivered = (feed: OwnFeed) => {
      const head = new FeedLog(swarm.store, feed).head()
      const last = delivered.get(feedKey(feed))
      return head ? last?.index === head.index && last.root === head.root : unused.get(feedKey(feed))
    }
    const feeds = (await this.feeds(isDelivered)).filter((feed) => !isDelivered(feed))
    await forEachLimited(feeds, 8, (feed) => this.head(feed))

    const plans: Plan[] = []
    const tolerate = (error: unknown) =>
      isFault(error, 'lost') ? this.problems.push(error.message) : Promise.reject(error)
    for (const feed of feeds) {
      const head = await this.head(feed)
      if (!head) unused.set(feedKey(feed), true)
      const plan = head && (await planDelivery(swarm, feed, uploader.batch.id, head).catch(tolerate))
      if (typeof plan === 'object' && !isDelivered(feed)) plans.push(plan)
    }
    if (this.dryRun) return void this.dryPlans.push(...plans)
    if (plans.length > 0) await uploader.reserve(plans)
    for (const plan of plans) await uploader.deliver(plan).catch(tolerate)
  }

  private async outcome(): Promise<Outcome> {
    const { uploader, blog, problems } = this
    const outcome = { chunks: this.swarm.produced, uploaded: uploader?.sent ?? 0, problems }
    if (!uploader) return outcome
    for (const warning of batchWarnings(uploader.batch)) blog.reporter.warn(warning)
    const { id, slots, used } = uploader.batch
    if (!this.dryRun) {
      blog.store.table<string>('batch').set(blog.node?.client.url ?? '', id)
      return outcome
    }
    const addresses = new Set(this.dryPlans.flatMap(addressesIn))
    const usedAfter = await uploader.approve(addresses, true)
    return { ...outcome, uploaded: addresses.size, batch: { id, slots, used, usedAfter } }
  }
}
