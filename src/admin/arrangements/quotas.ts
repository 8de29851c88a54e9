/** How much of the admin's batch each author may use through the host. It counts chunks, and starts again with a new batch. */

import { BlogError } from '../../base/errors.js'
import { editArrangements, readArrangements } from '../../folder/arrangements.js'
import type { Blog } from '../../folder/blog.js'
import { readLocal, saveLocal } from '../../folder/local-json.js'
import { ARRANGEMENTS_VERSION, choose, chosen, USAGE_FILE, Usage } from '../../formats/arrangements.js'
import { type AuthorList, authorNamed } from '../../formats/author-list.js'
import { digest } from '../../post/names.js'
import type { Batch } from '../../swarm/bee/postage.js'
import { type Address, CHUNK_SIZE } from '../../swarm/chunks/chunk.js'
import { arranging, listAtHand, listInvitations } from './arranging.js'
import { readHead } from './locker-files.js'

export const DEFAULT_QUOTA_BYTES = 250e6
/** Chunks can be chosen so that they all fall into one bucket, and one full bucket ends the batch for everybody. */
const SHARE_OF_BUCKET = 0.75
/** Taking a post down writes pages too, so there is this much beyond a full quota: chunks, or a share of what is used. */
const RESERVE = { chunks: 4096, share: 0.25 }

const FILE = {
  name: USAGE_FILE,
  schema: Usage,
  version: ARRANGEMENTS_VERSION,
  fix: 'Delete it, and every quota starts again.',
}

export class QuotaError extends BlogError {}

export class Quotas {
  constructor(private readonly blog: Blog) {}

  /** Waggle 0.4 had it in the store. */
  private get usage(): Usage['authors'] {
    const inStore = () => this.blog.store.table<{ batch: string; chunks: number }>('quota-used').entries()
    return (
      readLocal(this.blog, FILE)?.authors ??
      inStore().map(([handle, used]) => ({ handle, ...used, spare: 0 }))
    )
  }

  /** Moves what Waggle 0.4 has counted out of the store, where it would not outlast the index. */
  save(authors = this.usage): void {
    saveLocal(this.blog, FILE, { version: ARRANGEMENTS_VERSION, authors })
  }

  /** With no `batch`, under the one that they last used. */
  private usageOf(handle: string, batch?: string): { chunks: number; spare: number } {
    const usage = this.usage.find((each) => each.handle === handle)
    return usage && (batch ?? usage.batch) === usage.batch ? usage : { chunks: 0, spare: 0 }
  }

  /** In chunks. `reserve` is what is left for taking posts down. */
  of(handle: string, batch?: string): { quota: number; used: number; reserve: number } {
    const { chunks, spare } = this.usageOf(handle, batch)
    return {
      quota: Math.floor(
        (chosen(readArrangements(this.blog).quotas, handle) ?? DEFAULT_QUOTA_BYTES) / CHUNK_SIZE,
      ),
      used: chunks,
      reserve: Math.max(0, Math.max(RESERVE.chunks, Math.floor(chunks * RESERVE.share)) - spare),
    }
  }

  hasPaidFor(handle: string, batch: string, mark: Address): boolean {
    return this.blog.store.isStamped(ledgerOf(handle, batch), mark)
  }

  /** Counts all of them or none. A mark begins as its chunk's address does, and one that is sent again costs nothing. */
  charge(
    handle: string,
    { id, slots }: Pick<Batch, 'id' | 'slots'>,
    marks: Address[],
    mayUseReserve = false,
  ): void {
    const { store } = this.blog
    const ledger = ledgerOf(handle, id)
    const buckets = store.table<number>(`quota-buckets/${ledger.slice(0, 16)}`)
    store.recordsTransaction(() => {
      const fresh = [...new Set(marks)].filter((mark) => !this.hasPaidFor(handle, id, mark))
      if (fresh.length === 0) return
      const { quota, used, reserve } = this.of(handle, id)
      const within = Math.min(fresh.length, Math.max(0, quota - used))
      if (fresh.length - within > (mayUseReserve ? reserve : 0))
        throw new QuotaError('Your quota is used up. Ask the admin to raise it with "blog author quota".')
      for (const bucket of fresh.map((mark) => mark.slice(0, 4))) {
        const count = (buckets.get(bucket) ?? 0) + 1
        if (count > Math.ceil(slots * SHARE_OF_BUCKET))
          throw new QuotaError(
            'You have had your share of one bucket of the batch. Ask the admin to run "blog postage extend --size".',
          )
        buckets.set(bucket, count)
      }
      store.markStamped(ledger, fresh)
      const spare = this.usageOf(handle, id).spare + fresh.length - within
      this.save([
        ...this.usage.filter((each) => each.handle !== handle),
        { handle, batch: id, chunks: used + within, spare },
      ])
    })
  }
}

/** What an author has been charged for is noted like the stamps of a batch of their own. */
const ledgerOf = (handle: string, batch: string) => digest(`quota ${handle} ${batch}`, 64)

/** Shows every author's quota or one's, in bytes, after setting it if `bytes` is given. `drafts` is part of `used`. */
export async function quota(blog: Blog, handle?: string, bytes?: number) {
  const handlesIn = (list: AuthorList) => {
    const invited = listInvitations(blog).invitations.flatMap((each) =>
      each.state === 'open' ? each.handle : [],
    )
    const all = [...new Set([...list.authors.map((author) => author.handle), ...invited])]
    if (handle !== undefined && !all.includes(handle)) authorNamed(list, handle)
    return handle === undefined ? all : [handle]
  }
  if (handle !== undefined && bytes !== undefined)
    await arranging(blog, (list) => {
      handlesIn(list)
      editArrangements(blog, ({ quotas }) => choose(quotas, handle, bytes, blog.clock.now()))
    })
  const quotas = new Quotas(blog)
  const list = await listAtHand(blog)
  return {
    quotas: handlesIn(list).map((each) => {
      const chunks = quotas.of(each)
      const author = list.authors.find((author) => author.handle === each)
      const drafts = ((author && readHead(blog.dir, author.owner))?.chunks ?? 0) * CHUNK_SIZE
      return {
        handle: each,
        quota: chunks.quota * CHUNK_SIZE,
        used: chunks.used * CHUNK_SIZE + drafts,
        ...(drafts > 0 && { drafts }),
      }
    }),
  }
}
