import { isHeld, withLock } from '#swarm/store/lock'
import { forEachLimited, mapLimited, together } from '../base/concurrency.js'
import type { Author } from '../formats/author-list.js'
import { ITEM_LIST, readItems } from '../formats/items.js'
import type { Remark } from '../problems/problem.js'
import { type Batch, batchWarnings, chooseBatch } from '../swarm/bee/postage.js'
import type { Address } from '../swarm/chunks/chunk.js'
import { isFault } from '../swarm/chunks/errors.js'
import {
  addressesIn,
  deliveredVersion,
  deliveries,
  type Plan,
  planDelivery,
  unusedFeeds,
} from '../swarm/delivery/plan.js'
import { Uploader } from '../swarm/delivery/uploader.js'
import { signBid } from '../swarm/feeds/bids.js'
import { type Feed, feedKey, type Update, writeFeedManifest } from '../swarm/feeds/feed.js'
import { FeedLog } from '../swarm/feeds/feed-log.js'
import { commitUpdate, type OwnFeed, RaceError, saveVersion, syncFeed } from '../swarm/feeds/feed-writer.js'
import { FEEDS_AT_ONCE, LookAhead } from '../swarm/feeds/look-ahead.js'
import type { Website } from '../swarm/manifests/website.js'
import { HOSTING } from '../swarm/store/lock.js'
import type { Swarm } from '../swarm/store/swarm.js'
import type { Blog } from './blog.js'
import { markLive, refuseLocalWrite } from './identity.js'
import { checkAuthorKey, type Lists, listOf } from './key-check.js'
import { feedsAndLists, hasItems, itemFeed, ownFeeds } from './own-feeds.js'

const RACE_ATTEMPTS = 3

/** What every publishing use case reports. */
export interface Outcome {
  /** New chunks that the run produced. */
  chunks: number
  /** Chunks sent to the node, or in a dry run the number that would be. */
  uploaded: number
  /** What was left undone, each with its fix. */
  problems: Remark[]
  /** In a dry run with a node: how full the batch's fullest bucket is, and would be. */
  batch?: { id: string; slots: number; used: number; usedAfter: number; isQuota?: true }
}

export interface SessionOptions {
  dryRun?: boolean
  /** For use cases that only look: read from the node but need no batch, or leave the node alone. */
  reach?: 'deliver' | 'read' | 'offline'
  /** How long the node is waited for in all. By default only each request has a limit. */
  patienceMs?: number
  /** False for a second session of one command, which need not warn of the batch again. */
  warns?: boolean
}

/** The batch that this folder last used with its node. */
export const lastBatch = ({ store, node }: Blog): string | undefined =>
  store.table<string>('batch').get(node?.client.url ?? '')

/** The batch that uploads would use now. */
export async function currentBatch(blog: Blog, batches?: Batch[]): Promise<Batch> {
  const node = blog.requireNode('Postage')
  const { client, state } = node
  const [, listed] = await together([state.requireUploads(), batches ?? node.batches()])
  return chooseBatch(listed, client.url, blog.batch, lastBatch(blog))
}

/** One turn at writing a folder's feeds: write locally, then deliver. */
export class Session {
  readonly problems: Remark[] = []
  private readonly reported = new Set<string>()
  private readonly heads = new Map<string, Promise<Update | undefined>>()
  private readonly dryPlans = new Map<string, Plan>()
  private readonly dryChunks = new Set<Address>()
  /** Feeds whose latest version this session has made, or has found fit to send. */
  private readonly cleared = new Set<string>()
  private readonly decided = new Set<string>()
  private readonly waiting: [OwnFeed, () => void][] = []
  private readonly lists: Lists = new Map()

  readonly swarm: Swarm
  readonly uploader?: Uploader

  private constructor(
    readonly blog: Blog,
    readonly ahead: LookAhead,
    batch: Batch | undefined,
    readonly dryRun: boolean,
    private readonly reach: SessionOptions['reach'],
  ) {
    const { swarm } = ahead
    this.swarm = swarm
    this.uploader =
      swarm.node &&
      batch &&
      new Uploader(swarm, swarm.node, { batch, pin: blog.config.pin, ...blog.reporter })
    if (batch) ahead.expect(() => feedsAndLists(blog).filter((feed) => !this.isDelivered(feed, batch.id)))
  }

  /**
   * Takes the folder's lock, does `work`, then finishes whatever an earlier run left undelivered. In that order, since
   * the work may withdraw some of it. Use cases that deliver go through author/publishing.ts.
   */
  static async run<T extends object>(
    blog: Blog,
    work: (session: Session) => Promise<T>,
    { dryRun = false, reach = 'deliver', patienceMs, warns = true }: SessionOptions = {},
  ): Promise<T & Outcome> {
    if (reach === 'deliver') refuseLocalWrite(blog)
    const { reporter, store } = blog
    const node = reach === 'offline' ? undefined : blog.node
    const swarm = blog.swarm().with({ node, scratch: dryRun ? blog.scratchStore() : undefined })
    const waiting = (pid: number) => blog.inform({ kind: 'waitsForLock', values: { pid } })
    return withLock(store, waiting, async () => {
      let batch = node && reach === 'deliver' ? await currentBatch(blog) : undefined
      const spent = { chunks: 0, uploaded: 0 }
      for (let attempt = 1; ; attempt++) {
        const session = new Session(blog, new LookAhead(swarm, patienceMs), batch, dryRun, reach)
        try {
          const result = await work(session)
          await session.catchUp()
          return { ...result, ...(await session.outcome(spent, warns)) }
        } catch (error) {
          if (!(error instanceof RaceError) || attempt === RACE_ATTEMPTS) throw error
          reporter.info('Another machine has just published too. Merging.')
          spent.chunks += session.swarm.produced
          spent.uploaded += session.uploader?.sender.sent ?? 0
          batch = session.uploader?.batch
        } finally {
          await session.ahead.close()
        }
      }
    })
  }

  /** Notes something that is left undone, once. */
  report(problem: Remark): void {
    if (!this.reported.has(JSON.stringify(problem))) this.problems.push(problem)
    this.reported.add(JSON.stringify(problem))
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
    const authors = own.filter(hasItems)
    const items = await mapLimited(authors, FEEDS_AT_ONCE, async (author) => {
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

  /** A feed that gets no new update would otherwise stay without the manifest that its address stands for. */
  async restoreFeedManifests(): Promise<void> {
    for (const feed of await this.feeds()) if (await this.head(feed)) writeFeedManifest(this.swarm, feed)
  }

  hasUnsent(feed: Feed): boolean {
    return new FeedLog(this.swarm.store, feed).hasUnsent
  }

  /** The feeds that are waiting to be sent, and that nothing in this session has vouched for. */
  async uncleared(): Promise<OwnFeed[]> {
    const feeds = (await this.undelivered()).filter((feed) => !this.isCleared(feed))
    await forEachLimited(feeds, FEEDS_AT_ONCE, (feed) => this.head(feed))
    return feeds.filter((feed) => this.hasUnsent(feed))
  }

  isCleared(feed: Feed): boolean {
    return this.cleared.has(feedKey(feed))
  }

  clear(feed: Feed): void {
    this.cleared.add(feedKey(feed))
  }

  /** The feed's next version holds a person's decision, which must outlast a collision. A host mends its own. */
  noteDecision(feed: Feed): void {
    if (!isHeld(this.swarm.store, HOSTING)) this.decided.add(feedKey(feed))
  }

  /** Runs `then` when the feed's latest version is on the network or, with no node, at once. Never in a dry run. */
  onceDelivered(feed: OwnFeed, then: () => void): void {
    if (this.dryRun) return
    if (this.uploader && this.hasUnsent(feed)) this.waiting.push([feed, then])
    else then()
  }

  /** Throws unless the blog knows an author by this feed's key. */
  checkKey(feed: OwnFeed): Promise<void> {
    const [handle = ''] = feed.name.split('/')
    // `blog status` signs nothing, and gives its own advice about keys.
    if (this.reach !== 'deliver') return Promise.resolve()
    return checkAuthorKey(this.blog, this.swarm, this.lists, handle, feed.owner)
  }

  /** What the blog's list says of one author. */
  async listed(isMeant: (author: Author) => boolean): Promise<Author | undefined> {
    return (await listOf(this.blog, this.swarm, this.lists)).find(isMeant)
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
    this.clear(feed)
    if (head && site.base.root === head.root && !this.displaced(feed) && !(await site.hasChanges())) {
      if (alongside && !this.dryRun) this.swarm.store.transaction(alongside)
      return { changed: false, feedIndex: head.index }
    }
    return { changed: true, feedIndex: await this.release(feed, await saveVersion(site, head), alongside) }
  }

  /** Makes `root` the feed's next version. Nothing is signed unless all of it is at hand and fits the batch. */
  async release(feed: OwnFeed, root: Address, alongside?: () => void): Promise<number> {
    const { uploader, swarm } = this
    await this.checkKey(feed)
    const index = ((await this.head(feed))?.index ?? -1) + 1
    const plan = uploader && (await planDelivery(swarm, feed, uploader.batch.id, { index, root }))
    const { seen } = new FeedLog(swarm.store, feed)
    if (plan && seen >= 0 && this.decided.has(feedKey(feed))) plan.bid = signBid(feed, seen + 1, root)
    if (!(await this.reserve(plan ? [plan] : []))) return index
    const update = commitUpdate(swarm, feed, index, root, alongside)
    this.heads.set(feedKey(feed), Promise.resolve(update))
    if (plan) await uploader.deliver([plan])
    return index
  }

  /** Throws unless the plans fit the batch. Returns false in a dry run, which only notes them. */
  private async reserve(plans: Plan[]): Promise<boolean> {
    for (const plan of this.dryRun ? plans : []) this.dryPlans.set(feedKey(plan.feed), plan)
    if (this.dryRun || plans.length === 0) return !this.dryRun
    await this.uploader?.reserve(plans)
    markLive(this.blog)
    return true
  }

  /** The same for chunks of a feed that is not ours. */
  async reserveChunks(addresses: Address[]): Promise<boolean> {
    const { uploader } = this
    for (const address of this.dryRun ? addresses : []) this.dryChunks.add(address)
    if (!uploader || this.dryRun) return false
    if (addresses.length > 0) uploader.batch.used = await uploader.approve(addresses)
    return true
  }

  private isDelivered(feed: Feed, batch: string): boolean {
    const { store } = this.swarm
    const head = new FeedLog(store, feed).head()
    const last = deliveries(store, batch).get(feedKey(feed))
    return head
      ? last?.index === head.index && last.root === head.root
      : unusedFeeds(store, batch).get(feedKey(feed)) === true
  }

  private async undelivered(): Promise<OwnFeed[]> {
    const batch = this.uploader?.batch.id
    const isDelivered = (feed: OwnFeed) => !batch || this.isDelivered(feed, batch)
    return batch ? (await this.feeds(isDelivered)).filter((feed) => !isDelivered(feed)) : []
  }

  /**
   * Resuming after a crash, going live and moving to another batch are all this. A version that has never left the
   * machine goes only if it is cleared. `except` is a feed that the caller is about to write.
   */
  async catchUp(except?: Feed): Promise<void> {
    const { uploader, swarm } = this
    if (!uploader) return
    const batch = uploader.batch.id
    const feeds = (await this.undelivered()).filter((feed) => !except || feedKey(feed) !== feedKey(except))
    await forEachLimited(feeds, FEEDS_AT_ONCE, (feed) => this.head(feed))
    await forEachLimited(feeds, FEEDS_AT_ONCE, (feed) => deliveredVersion(swarm, feed, batch))

    const plans: Plan[] = []
    const tolerate = (error: unknown) => {
      if (!isFault(error, 'lost')) throw error
      this.report(error.message)
    }
    for (const feed of feeds) {
      const head = await this.head(feed)
      if (!head) unusedFeeds(swarm.store, batch).set(feedKey(feed), true)
      if (!head || this.dryPlans.has(feedKey(feed)) || (this.hasUnsent(feed) && !this.isCleared(feed)))
        continue
      const plan = await planDelivery(swarm, feed, batch, head).catch(tolerate)
      if (plan && !this.isDelivered(feed, batch)) plans.push(plan)
    }
    if (await this.reserve(plans)) await uploader.deliver(plans, tolerate)
    for (const [feed, then] of this.waiting.splice(0)) this.onceDelivered(feed, then)
  }

  private async outcome(spent: Pick<Outcome, 'chunks' | 'uploaded'>, warns: boolean): Promise<Outcome> {
    const { uploader, blog, problems } = this
    const outcome = {
      chunks: spent.chunks + this.swarm.produced,
      uploaded: spent.uploaded + (uploader?.sender.sent ?? 0),
      problems,
    }
    if (!uploader) return outcome
    if (warns)
      for (const warning of await batchWarnings(uploader.sender.node, uploader.batch))
        blog.reporter.warn(warning)
    const { id, slots, used, isQuota } = uploader.batch
    if (!this.dryRun) {
      blog.store.table<string>('batch').set(blog.node?.client.url ?? '', id)
      return outcome
    }
    const addresses = new Set([...[...this.dryPlans.values()].flatMap(addressesIn), ...this.dryChunks])
    const usedAfter = await uploader.approve(addresses, { exact: true })
    return { ...outcome, uploaded: addresses.size, batch: { id, slots, used, usedAfter, isQuota } }
  }
}
