import { forEachLimited, mapLimited } from '../../base/concurrency.js'
import { BlogError, messageOf } from '../../base/errors.js'
import type { BeeNode } from '../bee/bee-node.js'
import { streamChunks } from '../bee/chunk-stream.js'
import { type Batch, checkFit, whyUnusable } from '../bee/postage.js'
import type { Address } from '../chunks/chunk.js'
import { isFault } from '../chunks/errors.js'
import { feedAddress, feedKey, signUpdate, type Update, updateAddress } from '../feeds/feed.js'
import { FeedLog } from '../feeds/feed-log.js'
import { fetchUpdate } from '../feeds/feed-reader.js'
import { type OwnFeed, raced } from '../feeds/feed-writer.js'
import type { Swarm } from '../store/swarm.js'
import { noteResent } from './audit.js'
import { addressesIn, deliveries, lostContent, type Plan } from './plan.js'

const PARALLEL_UPLOADS = 32
const RECORD_EVERY = 256
/** Streaming wins clearly only on large uploads: see docs/performance.md. */
const STREAM_FROM = 500
const STREAM_WINDOW = 4000

export interface UploaderOptions {
  batch: Batch
  /** Also pin what is delivered on the node. */
  pin: boolean
  warn(message: string): void
  progress(label: string, done: number, total: number): void
}

/** Sends chunks from the local store to a node, under one batch. Every upload in Waggle goes through here. */
export class Uploader {
  readonly batch: Batch
  sent = 0

  constructor(
    private readonly swarm: Swarm,
    private readonly node: BeeNode,
    private readonly options: UploaderOptions,
  ) {
    this.batch = { ...options.batch }
  }

  /** Throws unless the batch can take these chunks. Returns how full its fullest bucket would be. */
  async approve(addresses: Iterable<Address>, exact = false): Promise<number> {
    const reason = whyUnusable(this.options.batch)
    if (reason) throw new BlogError(reason)
    return checkFit(this.node.client, this.batch, new Set(addresses), exact)
  }

  /** Approves plans and counts them against the batch, ahead of `deliver`. */
  async reserve(plans: Plan[]): Promise<void> {
    this.batch.used = await this.approve(plans.flatMap(addressesIn))
  }

  /** Content first, confirmed; then the updates. Safe to stop at any point and to run again. */
  async deliver({ feed, version, base, content, updates, receipt, skipped }: Plan): Promise<void> {
    const log = new FeedLog(this.swarm.store, feed)
    for (const path of skipped)
      this.options.warn(`${path} is no longer on Swarm. Its author has to deliver it again.`)
    // Plans that were made together can share chunks.
    const unsent = content.filter((address) => !this.swarm.store.isStamped(this.batch.id, address))
    await this.send(feed.name, unsent).catch((error) => {
      throw isFault(error, 'lost') ? lostContent(feed, error) : error
    })

    const { seen } = log
    const [live, waiting] = [
      updates.filter((index) => index <= seen),
      updates.filter((index) => index > seen),
    ]
    await forEachLimited(live, PARALLEL_UPLOADS, (index) => this.restamp(feed, index, version.root))
    await this.node.upload(this.batch.id, receipt)
    this.sent++

    // A last look before the point of no return: another machine may have written while we uploaded.
    await forEachLimited(waiting, PARALLEL_UPLOADS, async (index) => {
      const theirs = await fetchUpdate(this.swarm, feed, index)
      if (theirs && theirs.root !== log.get(index)?.root) throw raced(feed, index)
    })
    // Only the newest version's content was sent, so no reader may stop at an update in between. Readers
    // climb from the lowest index: a new feed stays invisible until 0 arrives, and a live one is filled from the top.
    const [lowest, ...higher] = waiting
    const sendStored = (index: number) => this.sendUpdate(log.get(index) as Update)
    await forEachLimited(higher.reverse(), lowest === 0 ? PARALLEL_UPLOADS : 1, sendStored)
    if (lowest !== undefined) await sendStored(lowest)

    this.swarm.store.transaction(() => {
      log.note({ seen: Math.max(seen, version.index) })
      deliveries(this.swarm.store, this.batch.id).set(feedKey(feed), {
        index: version.index,
        root: version.root,
      })
    })
    if (this.options.pin) await this.pin(log, version.root, base?.root)
  }

  /** Uploads content chunks, from the store or else from the network, and records that the batch has them. */
  async send(label: string, addresses: Address[]): Promise<void> {
    const confirmed: Address[] = []
    const record = () => this.swarm.store.markStamped(this.batch.id, confirmed.splice(0))
    let done = await this.stream(label, addresses)
    try {
      await forEachLimited(addresses.slice(done), PARALLEL_UPLOADS, async (address) => {
        await this.node.upload(this.batch.id, { address, data: await this.swarm.get(address) })
        this.sent++
        if (confirmed.push(address) >= RECORD_EVERY) record()
        this.options.progress(label, ++done, addresses.length)
      })
    } finally {
      record()
    }
  }

  /** Sends a large upload by the faster way, for as long as that works. Returns how many chunks are confirmed. */
  private async stream(label: string, addresses: Address[]): Promise<number> {
    let done = 0
    while (addresses.length - done >= STREAM_FROM) {
      const window = addresses.slice(done, done + STREAM_WINDOW)
      const chunks = await mapLimited(window, PARALLEL_UPLOADS, (address) => this.swarm.get(address))
      const progress = (synced: number) => this.options.progress(label, done + synced, addresses.length)
      if (!(await streamChunks(this.node.client, this.batch.id, chunks, progress))) break
      this.swarm.store.markStamped(this.batch.id, window)
      this.sent += window.length
      done += window.length
    }
    return done
  }

  /**
   * Stamps an update that was published before. The network's copy wins over ours. One that is lost everywhere
   * would hide all later updates from Bee's lookup, so its place is filled with a pointer to `currentRoot`.
   */
  async restamp(feed: OwnFeed, index: number, currentRoot: Address): Promise<void> {
    const log = new FeedLog(this.swarm.store, feed)
    const theirs = await fetchUpdate(this.swarm, feed, index).catch((error) => {
      if (!isFault(error, 'corrupt') || !log.get(index)) throw error
    })
    let update = theirs ?? log.get(index)
    if (!update) {
      this.options.warn(
        `Update ${index} of the ${feed.name} feed is lost for good. It now shows the current version.`,
      )
      update = signUpdate(feed.signer, feed, index, currentRoot)
    }
    if (!log.get(index)) log.keep(update, false)
    await this.sendUpdate(update)
  }

  private async sendUpdate({ chunk }: Update): Promise<void> {
    await this.node.uploadSigned(this.batch.id, chunk)
    this.swarm.store.transaction(() => {
      this.swarm.store.markStamped(this.batch.id, [chunk.address])
      noteResent(this.swarm.store, [chunk.address])
    })
    this.sent++
  }

  /** The site is published by now, so a failure to pin is only worth a warning. */
  private async pin(log: FeedLog, root: Address, previousRoot?: Address): Promise<void> {
    const pinned = this.swarm.store.table<number>(`pinned/${this.node.client.url}`)
    try {
      for (const address of [feedAddress(log.feed), root]) await this.node.pin(address)
      for (let index = (pinned.get(feedKey(log.feed)) ?? -1) + 1; index <= log.seen; index++) {
        await this.node.pin(updateAddress(log.feed, index))
      }
      pinned.set(feedKey(log.feed), log.seen)
      if (previousRoot && previousRoot !== root) await this.node.unpin(previousRoot)
    } catch (error) {
      this.options.warn(`Published, but not pinned. ${messageOf(error)}`)
    }
  }
}
