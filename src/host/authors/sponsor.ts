/** What the host does with the admin's node and batch for an author who has been let in. */

import { setImmediate as nextTurn } from 'node:timers/promises'
import { Quotas } from '../../admin/arrangements/quotas.js'
import { limiter, together } from '../../base/concurrency.js'
import { BlogError } from '../../base/errors.js'
import { unhex } from '../../base/hex.js'
import { editArrangements, readArrangements } from '../../folder/arrangements.js'
import type { Blog } from '../../folder/blog.js'
import { liveAt } from '../../folder/identity.js'
import { currentBatch, lastBatch } from '../../folder/session.js'
import { choose, chosen } from '../../formats/arrangements.js'
import { type Author, feedOfAuthor } from '../../formats/author-list.js'
import { type Account, FRAME, frameOf } from '../../formats/host.js'
import { LocalNode } from '../../gateway/local-node.js'
import { digest } from '../../post/names.js'
import { beeOf } from '../../swarm/bee/bee-node.js'
import { type Batch, checkFit, NoRoomError, whyUnusable } from '../../swarm/bee/postage.js'
import { type Address, type Chunk, parseChunk } from '../../swarm/chunks/chunk.js'
import { type SignedChunk, signedAddress } from '../../swarm/chunks/signed-chunk.js'
import type { Owner } from '../../swarm/chunks/signer.js'
import { deliveries } from '../../swarm/delivery/plan.js'
import { type Feed, feedKey, updateAddress, type Version } from '../../swarm/feeds/feed.js'
import { FeedLog } from '../../swarm/feeds/feed-log.js'
import { mayBeDenied, noteConfirmed } from '../../swarm/store/confirmed.js'
import type { LocalStore } from '../../swarm/store/local-store.js'
import { refuse } from './gate.js'

/** Each author has this many requests at the node, so that none can take it for themselves. */
const PER_AUTHOR = 32
const BATCH_FRESH_MS = 5000
const LONGEST_QUESTION_MS = 900_000
const FOREVER_DAYS = 36_500

type Paying = Pick<Batch, 'id' | 'slots' | 'days'>

export class Sponsor {
  private readonly quotas: Quotas
  private readonly lanes = new Map<string, ReturnType<typeof limiter>>()
  /** With no node, the store takes the uploads as it does for `blog serve`. */
  private trial?: LocalNode
  private last?: { at: number; of: unknown[]; batch: Promise<Batch> }

  constructor(private readonly blog: Blog) {
    this.quotas = new Quotas(blog)
  }

  private get local(): LocalNode {
    this.trial ??= new LocalNode(this.blog.store)
    return this.trial
  }

  private lane({ handle }: Author, purpose: string) {
    const lane = this.lanes.get(`${handle} ${purpose}`) ?? limiter(PER_AUTHOR)
    this.lanes.set(`${handle} ${purpose}`, lane)
    return lane
  }

  private nodeBatch(): Promise<Batch> {
    const { blog, last } = this
    const of = [blog.node, blog.batch]
    if (last && Date.now() - last.at <= BATCH_FRESH_MS && last.of.every((each, i) => each === of[i]))
      return last.batch
    this.last = { at: Date.now(), of, batch: currentBatch(blog) }
    this.last.batch.catch(() => (this.last = undefined))
    return this.last.batch
  }

  private async batch(): Promise<Paying> {
    if (this.blog.node) return this.nodeBatch()
    // It would confirm uploads that reach no network.
    if (liveAt(this.blog))
      throw refuse(
        503,
        'The blog is going live, and the host has not been given its node yet. Try again shortly, or tell the admin.',
      )
    return { id: this.local.batch, slots: 1 << 16, days: FOREVER_DAYS }
  }

  /** Whether a chunk of the store has gone out. Authors can read their posts even when there is no batch to write under. */
  private async isPublic(address: Address): Promise<boolean> {
    const { node, store, batch } = this.blog
    if (!node) return !liveAt(this.blog)
    const current = await this.nodeBatch().catch((error) =>
      error instanceof BlogError ? undefined : Promise.reject(error),
    )
    const id = current?.id ?? batch ?? lastBatch(this.blog)
    return id !== undefined && store.isStamped(id, address)
  }

  async account({ handle }: Author): Promise<Account & { handle: string }> {
    const { id, days } = await this.batch()
    return { handle, batch: digest(`hosted ${id}`, 64), days, ...this.quotas.of(handle, id) }
  }

  /** Throws unless the batch and the author's quota have room, and then counts it. */
  private async charge({ handle }: Author, marks: Address[], mayUseReserve: boolean): Promise<string> {
    const { blog } = this
    const batch = await this.batch()
    const fresh = marks.filter((mark) => !this.quotas.hasPaidFor(handle, batch.id, mark))
    if (blog.node && fresh.length > 0) {
      const real = await this.nodeBatch()
      if (whyUnusable(real)) throw new NoRoomError()
      real.used = await checkFit(blog.node, real, fresh)
    }
    this.quotas.charge(handle, batch, marks, mayUseReserve)
    // An author who came by a card may write through the host too.
    if (chosen(readArrangements(blog).kept, handle) === undefined)
      editArrangements(blog, ({ kept }) => choose(kept, handle, true, 0))
    return batch.id
  }

  /** Returns once the network has confirmed all of them, and they are on this disk. */
  async write(
    author: Author,
    content: Chunk[],
    signed: SignedChunk[],
    mayUseReserve: boolean,
  ): Promise<void> {
    const { node, store } = this.blog
    const all = [...content, ...signed].map(({ address }) => address)
    // Other content at one address takes another slot.
    const marks = signed.map(({ address, wrapped }) => address.slice(0, 32) + wrapped.address.slice(32))
    const batch = await this.charge(
      author,
      [...content.map(({ address }) => address), ...marks],
      mayUseReserve,
    )
    if (node) {
      const lane = this.lane(author, 'write')
      await node.state.requirePeers()
      try {
        await together(content.map((chunk) => lane(() => node.upload(batch, chunk))))
        await together(signed.map((chunk) => lane(() => node.uploadSigned(batch, chunk))))
      } catch (error) {
        // If the batch has just expired, that is what the author should hear.
        this.last = undefined
        await this.nodeBatch()
        throw error
      }
      await node.state.requirePeers(0)
    }
    for (const chunk of content) if (!store.get(chunk.address)) store.put(chunk)
    store.transaction(() => {
      store.markStamped(batch, all)
      this.keep(author, signed)
    })
  }

  /** Stamps for the author to upload with, through a node of their own. */
  async stamps(author: Author, addresses: Address[], mayUseReserve: boolean): Promise<Buffer> {
    const { node } = this.blog
    if (!node)
      throw refuse(501, 'It has no Bee node, and so no stamps. Leave out --bee, and "bee" in the config.')
    const batch = await this.charge(author, addresses, mayUseReserve)
    const lane = this.lane(author, 'write')
    const envelopes = await together(
      addresses.map((address) =>
        lane(() => beeOf(node).call((bee, options) => bee.createEnvelope(batch, address, options))),
      ),
    )
    return Buffer.concat(
      envelopes.flatMap(({ index, timestamp, signature }) => [unhex(batch), index, timestamp, signature]),
    )
  }

  /** For updates that went out under such stamps. */
  async announce(author: Author, signed: SignedChunk[]): Promise<void> {
    const { id } = await this.batch()
    if (!signed.every(({ address }) => this.quotas.hasPaidFor(author.handle, id, address)))
      throw refuse(403, 'That update was not stamped here.')
    const { store } = this.blog
    store.transaction(() =>
      this.keep(
        author,
        signed.filter(({ address }) => !store.getSigned(address)),
      ),
    )
  }

  /** The aggregator need not wait for the node to show what the host has seen go out. */
  private keep(author: Author, signed: SignedChunk[]): void {
    if (signed.length === 0) return
    const { store } = this.blog
    for (const { address, data } of signed) store.setSigned(address, data)
    noteConfirmed(
      this.blog.swarm(),
      signed.map(({ address }) => address),
    )
    const log = new FeedLog(store, feedOfAuthor(author))
    const head = log.head()
    if (!head || head.index <= log.seen) return
    log.keep(head, true)
    newsIn(store).set('update', head.chunk.address)
  }

  /** A chunk as a frame. What waits in the store unsent is not given out, nor is a feed of anybody but `owners`. */
  async read(author: Author, owners: Owner[], address: Address, number: number): Promise<Buffer> {
    const { node, store } = this.blog
    const failed = (why: string) => frameOf(FRAME.failed, Buffer.from(why), number)
    try {
      const stored = (await this.isPublic(address))
        ? (store.get(address) ?? store.getSigned(address))
        : undefined
      const data = stored ?? (await this.lane(author, 'read')(async () => node?.download(address)))
      if (!data) return frameOf(FRAME.absent, Buffer.alloc(0), number)
      if (parseChunk(data)?.address === address) return frameOf(FRAME.content, data, number)
      await nextTurn()
      const isOurs = owners.some((owner) => signedAddress(data.subarray(0, 32), owner) === address)
      return isOurs ? frameOf(FRAME.signed, data, number) : failed("That is no part of this blog's feeds.")
    } catch (error) {
      if (!(error instanceof BlogError)) throw error
      return failed(NODE_IS_DOWN)
    }
  }

  /** Like a node's, the answer may be stale. */
  async lookup(author: Author, feed: Feed): Promise<{ index?: number; kept?: Version }> {
    const { node, store } = this.blog
    if (!node) return { index: this.local.latest(feed)?.index }
    const { seen } = new FeedLog(store, feed)
    const isOurs = seen >= 0 && (await this.isPublic(updateAddress(feed, seen)))
    const batch = await this.nodeBatch().catch(() => undefined)
    return {
      index: isOurs ? seen : await this.lane(author, 'read')(() => node.lookup(feed)),
      kept: batch && deliveries(store, batch.id).get(feedKey(feed)),
    }
  }

  /** Whether the network has all that is below an address, whatever this disk has. `null` if the node does not say. */
  async isRetrievable(author: Author, address: Address, timeoutMs: number): Promise<boolean | null> {
    const { node } = this.blog
    if (!node) return true
    const ask = async () => {
      const found = await node.isRetrievable(address, Math.min(timeoutMs, LONGEST_QUESTION_MS))
      return found || mayBeDenied(this.blog.swarm(), address)
    }
    return this.lane(
      author,
      'read',
    )(ask).catch((error) => (error instanceof BlogError ? null : Promise.reject(error)))
  }
}

/** The node's own errors name its address and its batch, which are not an author's business. */
export const NODE_IS_DOWN = 'Its Bee node cannot do that right now. Try again later, or tell the admin.'

/** Changes when an author's update has come in. */
export const newsIn = (store: LocalStore) => store.table<string>('host-news')
