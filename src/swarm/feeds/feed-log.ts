import { sameBytes } from '#base/bytes'
import { splitSignedChunk } from '../chunks/signed-chunk.js'
import type { LocalStore, Table } from '../store/local-store.js'
import { type Feed, feedKey, readUpdate, type Update, updateAddress } from './feed.js'
import { isSameVersion, isSubstitute } from './substitute.js'

/** Updates signed here that another machine's update at the same index has displaced. */
export interface Displaced {
  /** The root of the last update that both machines agree on, if there is one. */
  base?: string
  /** The root of the last displaced update. */
  ours: string
  /** That update is another machine's, which has left a bid. */
  isBid?: true
}

interface FeedRecord {
  /** The highest update in the store. */
  head?: { index: number; root: string }
  /** The highest index known to be on the network. Updates above it are still to be delivered. */
  seen?: number
  displaced?: Displaced
  /** The highest index that a delivery has set out to send. It may have arrived or not. */
  offered?: number
  /** The batch that the feed last went out under. Empty during a move. */
  batch?: string
}

/** What the local store holds of one feed. */
export class FeedLog {
  private readonly records: Table<FeedRecord>

  constructor(
    readonly store: LocalStore,
    readonly feed: Feed,
  ) {
    this.records = store.table('feed')
  }

  get record(): FeedRecord {
    return this.records.get(feedKey(this.feed)) ?? {}
  }

  get seen(): number {
    return this.record.seen ?? -1
  }

  /** Whether it has updates that are signed here, and not known to be on the network. */
  get hasUnsent(): boolean {
    return (this.head()?.index ?? -1) > this.seen
  }

  note(change: FeedRecord): void {
    this.store.transaction(() => this.records.set(feedKey(this.feed), { ...this.record, ...change }))
  }

  get(index: number): Update | undefined {
    const data = index < 0 ? undefined : this.store.getSigned(updateAddress(this.feed, index))
    const chunk = data && splitSignedChunk(data, this.feed.owner)
    return chunk && readUpdate(index, chunk)
  }

  /** Updates that arrive through the gateway leave no record, so look past the recorded head. */
  head(): Update | undefined {
    let index = this.record.head?.index ?? -1
    while (this.store.getSigned(updateAddress(this.feed, index + 1))) index++
    return this.get(index)
  }

  /** Keeps an update, unless it only stands in for the one that is here. `onNetwork` says that a node has shown it. */
  keep(given: Update, onNetwork: boolean): void {
    const own = isSubstitute(given) ? this.get(given.index) : undefined
    const update = own && isSameVersion(own, given) ? own : given
    const { index, root, chunk } = update
    if (update.time === undefined) this.store.put(chunk.wrapped)
    const stored = this.store.getSigned(chunk.address)
    const known = stored && sameBytes(stored, chunk.data)
    if (known && (!onNetwork || index <= this.seen) && index <= (this.record.head?.index ?? -1)) return
    this.store.transaction(() => {
      this.store.setSigned(chunk.address, chunk.data)
      if (index >= (this.record.head?.index ?? 0)) this.note({ head: { index, root } })
      if (onNetwork && index > this.seen) this.note({ seen: index })
    })
  }

  /** Forgets our updates from `theirs.index` on, in favour of the network's, and remembers what they held. */
  displace(theirs: Update, displaced: Displaced): void {
    this.store.transaction(() => {
      for (let index = this.head()?.index ?? -1; index >= theirs.index; index--) {
        this.store.setSigned(updateAddress(this.feed, index), undefined)
      }
      this.note({ head: undefined, seen: undefined, displaced })
      this.keep(theirs, true)
    })
  }
}
