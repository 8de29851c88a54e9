/** What the host does with the admin's node and batch for an author who has been let in. */

import { setImmediate as nextTurn } from 'node:timers/promises'
import { Quotas } from '../../admin/quotas.js'
import { limiter, together } from '../../base/concurrency.js'
import { BlogError } from '../../base/errors.js'
import { unhex } from '../../base/hex.js'
import type { Blog } from '../../folder/blog.js'
import { currentBatch } from '../../folder/session.js'
import { type Author, feedOfAuthor } from '../../formats/author-list.js'
import { type Account, FRAME, frameOf } from '../../formats/host.js'
import { LocalNode } from '../../gateway/local-node.js'
import { digest } from '../../post/names.js'
import { type Batch, checkFit, NoRoomError, whyUnusable } from '../../swarm/bee/postage.js'
import { type Address, type Chunk, parseChunk } from '../../swarm/chunks/chunk.js'
import { type SignedChunk, signedAddress } from '../../swarm/chunks/signed-chunk.js'
import type { Owner } from '../../swarm/chunks/signer.js'
import { type Feed, updateAddress } from '../../swarm/feeds/feed.js'
import { FeedLog } from '../../swarm/feeds/feed-log.js'
import { noteConfirmed } from '../../swarm/store/confirmed.js'
import type { LocalStore } from '../../swarm/store/local-store.js'
import { refuse } from './gate.js'

/** Each author has this many requests at the node, so that none can take it for themselves. */
const PER_AUTHOR = 32
const BATCH_FRESH_MS = 5000
const FOREVER_DAYS = 36_500

type Paying = Pick<Batch, 'id' | 'slots' | 'days'>

export class Sponsor {
  private readonly quotas: Quotas
  private readonly lanes = new Map<string, ReturnType<typeof limiter>>()
  /** With no node, the store takes the uploads as it does for `blog serve`. */
  private readonly local?: LocalNode
  private last?: { at: number; batch: Promise<Batch> }

  constructor(private readonly blog: Blog) {
    this.quotas = new Quotas(blog.store)
    this.local = blog.node ? undefined : new LocalNode(blog.store)
  }

  private lane({ handle }: Author, purpose: string) {
    const lane = this.lanes.get(`${handle} ${purpose}`) ?? limiter(PER_AUTHOR)
    this.lanes.set(`${handle} ${purpose}`, lane)
    return lane
  }

  private nodeBatch(): Promise<Batch> {
    if (!this.last || Date.now() - this.last.at > BATCH_FRESH_MS) {
      this.last = { at: Date.now(), batch: currentBatch(this.blog) }
      this.last.batch.catch(() => (this.last = undefined))
    }
    return this.last.batch
  }

  private async batch(): Promise<Paying> {
    return this.local ? { id: this.local.batch, slots: 1 << 16, days: FOREVER_DAYS } : this.nodeBatch()
  }

  async account({ handle }: Author): Promise<Account> {
    const { id, days } = await this.batch()
    return { batch: digest(`hosted ${id}`, 64), days, ...this.quotas.of(handle, id) }
  }

  /** Throws unless the batch and the author's quota have room, and then counts it. */
  private async charge({ handle }: Author, marks: Address[]): Promise<string> {
    const { node } = this.blog
    const batch = await this.batch()
    const fresh = marks.filter((mark) => !this.quotas.hasPaidFor(handle, batch.id, mark))
    if (node && fresh.length > 0) {
      const real = await this.nodeBatch()
      if (whyUnusable(real)) throw new NoRoomError()
      real.used = await checkFit(node, real, fresh)
    }
    this.quotas.charge(handle, batch, marks)
    return batch.id
  }

  /** Returns once the network has confirmed all of them, and they are on this disk. */
  async write(author: Author, content: Chunk[], signed: SignedChunk[]): Promise<void> {
    const { node, store } = this.blog
    const all = [...content, ...signed].map(({ address }) => address)
    // Other content at one address takes another slot.
    const marks = signed.map(({ address, wrapped }) => address.slice(0, 32) + wrapped.address.slice(32))
    const batch = await this.charge(author, [...content.map(({ address }) => address), ...marks])
    if (node) {
      const lane = this.lane(author, 'write')
      await node.state.requirePeers()
      await together(content.map((chunk) => lane(() => node.upload(batch, chunk))))
      await together(signed.map((chunk) => lane(() => node.uploadSigned(batch, chunk))))
      await node.state.requirePeers(0)
    }
    for (const chunk of content) if (!store.get(chunk.address)) store.put(chunk)
    store.transaction(() => {
      store.markStamped(batch, all)
      this.keep(author, signed)
    })
  }

  /** Stamps for the author to upload with, through a node of their own. */
  async stamps(author: Author, addresses: Address[]): Promise<Buffer> {
    const { node } = this.blog
    if (!node)
      throw refuse(501, 'It has no Bee node, and so no stamps. Leave out --bee, and "bee" in the config.')
    const batch = await this.charge(author, addresses)
    const lane = this.lane(author, 'write')
    const envelopes = await together(
      addresses.map((address) =>
        lane(() => node.client.call((bee, options) => bee.createEnvelope(batch, address, options))),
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
      const isPublic = !node || store.isStamped((await this.batch()).id, address)
      const stored = isPublic ? (store.get(address) ?? store.getSigned(address)) : undefined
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
  async lookup(author: Author, feed: Feed): Promise<number | undefined> {
    const { node, store } = this.blog
    if (!node) return this.local?.latest(feed)?.index
    const { seen } = new FeedLog(store, feed)
    const isOurs = seen >= 0 && store.isStamped((await this.batch()).id, updateAddress(feed, seen))
    return isOurs ? seen : this.lane(author, 'read')(() => node.lookup(feed))
  }
}

/** The node's own errors name its address and its batch, which are not an author's business. */
export const NODE_IS_DOWN = 'Its Bee node cannot do that right now. Try again later, or tell the admin.'

/** Changes when an author's update has come in. */
export const newsIn = (store: LocalStore) => store.table<string>('host-news')
