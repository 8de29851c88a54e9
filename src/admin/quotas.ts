/** How much of the admin's batch each author may use through the host. It counts chunks, and starts again with a new batch. */

import { BlogError } from '../base/errors.js'
import type { Blog } from '../folder/blog.js'
import { authorNamed } from '../formats/author-list.js'
import { digest } from '../post/names.js'
import type { Batch } from '../swarm/bee/postage.js'
import { type Address, CHUNK_SIZE } from '../swarm/chunks/chunk.js'
import type { LocalStore, Table } from '../swarm/store/local-store.js'
import { listAtHand, listInvitations } from './invitations.js'

export const DEFAULT_QUOTA_BYTES = 250e6
/** Chunks can be chosen so that they all fall into one bucket, and one full bucket ends the batch for everybody. */
const SHARE_OF_BUCKET = 0.75

interface Usage {
  batch: string
  chunks: number
}

export class QuotaError extends BlogError {}

export class Quotas {
  private readonly limits: Table<number>
  private readonly usage: Table<Usage>

  constructor(private readonly store: LocalStore) {
    this.limits = store.table('quota')
    this.usage = store.table('quota-used')
  }

  setLimit(handle: string, bytes: number): void {
    this.limits.set(handle, bytes)
  }

  /** In chunks. With no `batch`, under the one that they last used. */
  of(handle: string, batch?: string): { quota: number; used: number } {
    const usage = this.usage.get(handle)
    return {
      quota: Math.floor((this.limits.get(handle) ?? DEFAULT_QUOTA_BYTES) / CHUNK_SIZE),
      used: usage && (batch ?? usage.batch) === usage.batch ? usage.chunks : 0,
    }
  }

  hasPaidFor(handle: string, batch: string, mark: Address): boolean {
    return this.store.isStamped(ledgerOf(handle, batch), mark)
  }

  /** Counts all of them or none. A mark begins as its chunk's address does, and one that is sent again costs nothing. */
  charge(handle: string, { id, slots }: Pick<Batch, 'id' | 'slots'>, marks: Address[]): void {
    const ledger = ledgerOf(handle, id)
    const buckets = this.store.table<number>(`quota-buckets/${ledger.slice(0, 16)}`)
    this.store.recordsTransaction(() => {
      const fresh = [...new Set(marks)].filter((mark) => !this.hasPaidFor(handle, id, mark))
      const { quota, used } = this.of(handle, id)
      if (fresh.length === 0) return
      if (used + fresh.length > quota)
        throw new QuotaError('Your quota is used up. Ask the admin to raise it with "blog author quota".')
      for (const bucket of fresh.map((mark) => mark.slice(0, 4))) {
        const count = (buckets.get(bucket) ?? 0) + 1
        if (count > Math.ceil(slots * SHARE_OF_BUCKET))
          throw new QuotaError(
            'You have had your share of one bucket of the batch. Ask the admin to run "blog postage extend --size".',
          )
        buckets.set(bucket, count)
      }
      this.store.markStamped(ledger, fresh)
      this.usage.set(handle, { batch: id, chunks: used + fresh.length })
    })
  }
}

/** What an author has been charged for is noted like the stamps of a batch of their own. */
const ledgerOf = (handle: string, batch: string) => digest(`quota ${handle} ${batch}`, 64)

/** Shows every author's quota or one's, in bytes, after setting it if `bytes` is given. */
export async function quota(blog: Blog, handle?: string, bytes?: number) {
  const list = await listAtHand(blog)
  const { invitations } = await listInvitations(blog)
  const invited = invitations.flatMap((each) => (each.state === 'open' ? each.handle : []))
  const all = [...new Set([...list.authors.map((author) => author.handle), ...invited])]
  if (handle !== undefined && !all.includes(handle)) authorNamed(list, handle)
  const quotas = new Quotas(blog.store)
  if (handle !== undefined && bytes !== undefined) quotas.setLimit(handle, bytes)
  return {
    quotas: (handle === undefined ? all : [handle]).map((each) => {
      const chunks = quotas.of(each)
      return { handle: each, quota: chunks.quota * CHUNK_SIZE, used: chunks.used * CHUNK_SIZE }
    }),
  }
}
