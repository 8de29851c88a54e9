import { inGroups, mapLimited, together } from '../../base/concurrency.js'
import { BlogError, messageOf } from '../../base/errors.js'
import { type Batch, checkFit, whyUnusable } from '../bee/postage.js'
import type { SwarmNode } from '../bee/swarm-node.js'
import type { Address } from '../chunks/chunk.js'
import { isFault, type SwarmError } from '../chunks/errors.js'
import type { Update } from '../feeds/feed.js'
import { FeedLog } from '../feeds/feed-log.js'
import { fetchUpdate } from '../feeds/feed-reader.js'
import type { OwnFeed } from '../feeds/feed-writer.js'
import { isSubstitute, signSubstitute } from '../feeds/substitute.js'
import type { LocalStore } from '../store/local-store.js'
import type { Swarm } from '../store/swarm.js'
import { lastLook } from './last-look.js'
import { pinVersion, showAtOnce } from './pins.js'
import { addressesIn, lostContent, noteDelivered, type Plan } from './plan.js'
import { type Progress, Sender } from './sender.js'

const PARALLEL = 64
/** Updates are recorded in groups, so that a long delivery that is cut short need not start again. */
const UPDATES_AT_ONCE = 256

export interface UploaderOptions {
  batch: Batch
  /** Also pin what is delivered on the node. */
  pin: boolean
  warn(message: string): void
  progress: Progress
}

/** By the address of an update that was written a second time: the root that it was given. A node may still show the first. */
export const rewritten = (store: LocalStore) => store.table<Address>('rewritten')

/** Delivers versions of feeds from the local store to a node, under one batch. Every upload in Waggle goes through here. */
export class Uploader {
  readonly batch: Batch
  readonly sender: Sender

  constructor(
    private readonly swarm: Swarm,
    private readonly node: SwarmNode,
    private readonly options: UploaderOptions,
  ) {
    this.batch = { ...options.batch }
    this.sender = new Sender(swarm, node, options.batch.id, options.progress)
  }

  /**
   * Throws unless the batch can take these chunks. Returns how full its fullest bucket would be. With `anyRoom`, a
   * full bucket matters only if one of them falls into it.
   */
  async approve(addresses: Iterable<Address>, { exact = false, anyRoom = false } = {}): Promise<number> {
    const { batch } = this.options
    const reason = whyUnusable({ ...batch, slots: this.batch.slots, ...(anyRoom && { used: 0 }) })
    if (reason) throw new BlogError(reason)
    return checkFit(this.node, this.batch, new Set(addresses), exact)
  }

  /** Approves plans and counts them against the batch, ahead of `deliver`. */
  async reserve(plans: Plan[]): Promise<void> {
    this.batch.used = await this.approve(plans.flatMap(addressesIn))
  }

  /**
   * Content first, confirmed; then the updates. Safe to stop at any point and to run again. `onLoss` hears of a plan
   * whose content cannot be had, and lets the others go on.
   */
  async deliver(plans: Plan[], onLoss?: (error: SwarmError) => void): Promise<void> {
    if (plans.length === 0) return
    const isRestamp = plans.some(
      ({ isMove, feed }) => isMove && new FeedLog(this.swarm.store, feed).seen >= 0,
    )
    await this.sender.during(
      async () => {
        const ready: Plan[] = []
        for (const plan of plans) {
          try {
            await this.sendContent(plan)
            ready.push(plan)
          } catch (error) {
            if (!isFault(error, 'lost')) throw error
            if (!onLoss) throw lostContent(plan.feed, error)
            onLoss(lostContent(plan.feed, error))
          }
        }
        const found = await mapLimited(ready, PARALLEL, (plan) => lastLook(this.sender, plan))
        for (const [place, plan] of ready.entries())
          await this.sendUpdates(plan, found[place] as Map<number, Update>)
      },
      isRestamp ? this.options.warn : undefined,
    )
  }

  /** Delivers content, and then updates that somebody else has signed. The lowest goes last, since a lookup begins there. */
  async restamp(label: string, content: Address[], updates: Update[]): Promise<void> {
    if (content.length + updates.length === 0) return
    const ascending = updates.toSorted((a, b) => a.index - b.index)
    await this.sender.during(async () => {
      await this.sender.content(label, content)
      for (const group of [...inGroups(ascending.slice(1), UPDATES_AT_ONCE), ascending.slice(0, 1)])
        await this.sender.updates(group)
    }, this.options.warn)
    await this.show(ascending)
  }

  /** Lets what follows go over a full quota, as far as the host allows for taking posts down. */
  useReserve(): void {
    const { batch } = this.options
    if (batch.reserve === undefined) return
    this.batch.slots = Math.max(batch.slots, batch.used) + batch.reserve
    this.node.useReserve()
  }

  private isStamped(address: Address): boolean {
    return this.swarm.store.isStamped(this.batch.id, address)
  }

  private async sendContent({ feed, version, content, skipped, bid }: Plan): Promise<void> {
    for (const path of skipped)
      this.options.warn(`${path} is no longer on Swarm. Its author has to deliver it again.`)
    // Plans that were made together can share chunks.
    const unsent = content.filter((address) => !this.isStamped(address))
    await this.sender.content(feed.name, unsent, version.root)
    if (bid) await this.sender.updates([bid])
  }

  private async sendUpdates(plan: Plan, found: Map<number, Update>): Promise<void> {
    const { feed, version, base, updates, receipt, claim, isMove } = plan
    const { sender } = this
    const log = new FeedLog(this.swarm.store, feed)
    const { seen, record } = log
    const waiting = updates
      .filter((index) => index > seen)
      .map((index) => this.toSend(plan, index, found.get(index)))
    const live = updates.filter((index) => index <= seen)
    // A receipt vouches for every update, and is looked for only once the latest is there.
    const isOneStep = live.length === 0 && waiting.length === 1
    log.note({ offered: Math.max(record.offered ?? -1, version.index), ...(isMove && { batch: '' }) })
    // So that the next run knows the claim for its own, and does not wait for another machine.
    await this.swarm.store.saved()
    await together([claim && sender.chunk(claim), isOneStep && sender.chunk(receipt)])

    // The latest first and the lowest last: Bee's lookup finds none of them until it can find them all.
    const [lowest, between, latest] = [waiting.slice(0, 1), waiting.slice(1, -1), waiting.slice(1).slice(-1)]
    for (const group of [latest, ...inGroups(between, UPDATES_AT_ONCE), lowest]) await sender.updates(group)
    log.note({ seen: Math.max(seen, version.index) })
    for (const group of inGroups(live, UPDATES_AT_ONCE)) {
      const stays = (root: Address) => !isMove || this.isStamped(root)
      await this.rewrite(
        await mapLimited(group, PARALLEL, (index) => this.again(feed, index, version.root, stays)),
      )
    }
    if (!isOneStep) await sender.chunk(receipt)
    noteDelivered(log, this.batch.id, version)

    await this.show(waiting)
    if (this.options.pin)
      await pinVersion(sender, log, version.root, base?.root).catch((error) =>
        this.options.warn(`Published, but not pinned. ${messageOf(error)}`),
      )
  }

  /** Only the latest version's content was sent, so a substitute goes for each one before it. */
  private toSend({ feed, version }: Plan, index: number, theirs?: Update): Update {
    const own = new FeedLog(this.swarm.store, feed).get(index) as Update
    if (theirs && this.isStamped(theirs.root)) return theirs
    return index === version.index ? own : signSubstitute(feed, index, version.root, own)
  }

  /**
   * What to send for an index that was published before. The network's update is sent again if its version `stays`,
   * and ours if this batch has its version. Otherwise a substitute leads to `currentRoot`.
   */
  async again(
    feed: OwnFeed,
    index: number,
    currentRoot: Address,
    stays: (root: Address) => boolean,
  ): Promise<Update> {
    const log = new FeedLog(this.swarm.store, feed)
    const theirs = await fetchUpdate(this.swarm, feed, index).catch((error) => {
      if (!isFault(error, 'corrupt') || !log.get(index)) throw error
    })
    if (theirs && !log.get(index)) log.keep(theirs, false)
    if (theirs && stays(theirs.root)) return theirs
    const own = log.get(index)
    if (own && !theirs && (own.root === currentRoot || (this.isStamped(own.root) && stays(own.root))))
      return own
    if (!own)
      this.options.warn(
        `Update ${index} of the ${feed.name} feed is lost for good. It now shows the current version.`,
      )
    return signSubstitute(feed, index, currentRoot, theirs ?? own)
  }

  /** Sends updates for indexes that were published before. */
  async rewrite(updates: Update[]): Promise<void> {
    await this.sender.updates(updates)
    this.swarm.store.transaction(() => {
      for (const { chunk, root } of updates.filter(isSubstitute))
        rewritten(this.swarm.store).set(chunk.address, root)
    })
  }

  /** The updates are on the network by now, so a failure only means that this node is a minute late to show them. */
  async show(updates: Update[]): Promise<void> {
    await showAtOnce(this.sender, updates, this.options.pin).catch((error) => {
      if (!isFault(error, 'unreachable')) throw error
    })
  }
}
