/*
 * One author's locker. Only what its head needs counts against her quota. The other parts are of two kinds, each kept
 * for a while and up to a limit: those that were put and wait for their commit, and those that a commit has replaced,
 * which another device may still be reading.
 */

import { readdir, readFile, rm, stat } from 'node:fs/promises'
import { join } from 'node:path'
import { randomHex, sha256Hex } from '#base/crypto'
import { disk } from '#base/disk'
import {
  headFile,
  partFile,
  partsFolder,
  partsNeeded,
  readHead,
  writeHead,
  writeWhole,
} from '../../admin/arrangements/locker-files.js'
import { QuotaError, Quotas } from '../../admin/arrangements/quotas.js'
import { limiter } from '../../base/concurrency.js'
import { codeOf } from '../../base/errors.js'
import { isHex } from '../../base/hex.js'
import type { Blog } from '../../folder/blog.js'
import { stampOf } from '../../folder/files.js'
import {
  type CommitAnswer,
  type CommitBody,
  LOCKER_VERSION,
  type LockerHead,
  type StoredHead,
} from '../../formats/locker.js'
import { HOST_LIMITS } from '../../http/host-limits.js'
import { CHUNK_SIZE } from '../../swarm/chunks/chunk.js'
import type { Owner } from '../../swarm/chunks/signer.js'

const SPARE_CHUNKS = HOST_LIMITS.lockerSpareBytes / CHUNK_SIZE

const chunksIn = (bytes: number) => Math.max(1, Math.ceil(bytes / CHUNK_SIZE))
const told = ({ series, turn, index }: StoredHead): LockerHead => ({ series, turn, index })
const noSpace = () =>
  new QuotaError(
    'Your space on this blog is full, so your latest changes are only on this device. Delete a draft or some pictures, or ask the admin for more space.',
  )

export class Locker {
  private readonly inTurn = limiter(1)
  private last?: { head: StoredHead; stamp: string }
  /** Every part on the disk, with its size in chunks. */
  private readonly sizes = new Map<string, number>()
  /** The parts that the head does not need, oldest first, each with the time at which it goes. */
  private readonly waiting = new Map<string, number>()
  private readonly replaced = new Map<string, number>()

  constructor(
    private readonly blog: Blog,
    private readonly owner: Owner,
    private readonly handle: string,
  ) {}

  head(): Promise<LockerHead> {
    return this.withHead(async (head) => told(head))
  }

  /** A part that the disk has lost or damaged is forgotten, so that the next commit asks for it. */
  get(part: string): Promise<Buffer | undefined> {
    return this.withHead(async () => {
      if (!this.sizes.has(part)) return undefined
      const bytes = await readFile(this.pathOf(part)).catch((error) =>
        codeOf(error) === 'ENOENT' ? undefined : Promise.reject(error),
      )
      if (bytes && sha256Hex(bytes) === part) return bytes
      await this.remove(part)
      return undefined
    })
  }

  /** There is some room beyond a full quota, since deleting a draft takes a new index. */
  put(bytes: Buffer): Promise<string> {
    const [part, size] = [sha256Hex(bytes), chunksIn(bytes.length)]
    return this.withHead(async (head) => {
      const isNeeded = partsNeeded(head).has(part)
      const room = Math.max(0, this.room() - head.chunks) + SPARE_CHUNKS
      if (!isNeeded && !this.waiting.has(part) && this.sizeOf(this.waiting.keys()) + size > room) {
        // They can never be committed together, and would be in the way of a smaller change.
        for (const each of this.waiting.keys()) await this.remove(each)
        throw noSpace()
      }
      await writeWhole(this.pathOf(part), bytes)
      this.sizes.set(part, size)
      this.replaced.delete(part)
      if (!isNeeded) this.waiting.set(part, this.blog.clock.now() + HOST_LIMITS.lockerWaitingMs)
      return part
    })
  }

  commit(commit: CommitBody): Promise<CommitAnswer> {
    return this.withHead(async (old) => {
      if (commit.series !== old.series || commit.turn !== old.turn) {
        // A commit is sent again if its answer was lost.
        const isRepeat =
          commit.series === old.series &&
          commit.turn + 1 === old.turn &&
          `${commit.index} ${commit.parts}` === `${old.index} ${old.parts}`
        return { isCommitted: isRepeat, head: told(old), missing: [] }
      }
      const needed = partsNeeded(commit)
      const missing = [...needed].filter((part) => !this.sizes.has(part))
      if (missing.length > 0) return { isCommitted: false, head: told(old), missing }
      const head = { ...old, ...commit, turn: old.turn + 1, chunks: this.sizeOf(needed) }
      if (head.chunks > old.chunks && head.chunks > this.room()) throw noSpace()
      await writeHead(this.blog.dir, this.owner, head)
      this.settle(head)
      await this.dropOld()
      return { isCommitted: true, head: told(head), missing }
    })
  }

  sweep(): Promise<void> {
    return this.withHead(() => this.dropOld())
  }

  /** Reads the disk again if the head there is not the one that was written last, as when the admin has deleted it. */
  private withHead<T>(work: (head: StoredHead) => Promise<T>): Promise<T> {
    return this.inTurn(async () => work(this.last?.stamp === this.stamp ? this.last.head : await this.load()))
  }

  private get stamp(): string {
    return stampOf(join(this.blog.dir, headFile(this.owner)))
  }

  private async load(): Promise<StoredHead> {
    const { blog, owner, handle } = this
    const found = readHead(blog.dir, owner)
    const empty = { series: randomHex(16), turn: 0, index: [], parts: [], chunks: 0 }
    const head: StoredHead = found ?? { version: LOCKER_VERSION, handle, ...empty }
    const folder = join(blog.dir, partsFolder(owner))
    if (!found || !disk.exists(folder)) await writeHead(blog.dir, owner, head)
    for (const map of [this.sizes, this.waiting, this.replaced]) map.clear()
    for (const name of await readdir(folder)) {
      if (isHex(name, 32)) this.sizes.set(name, chunksIn((await stat(this.pathOf(name))).size))
      else if (name.endsWith('.tmp')) await this.remove(name)
    }
    this.settle(head)
    return head
  }

  /** Notes which parts the head that is now on the disk needs. */
  private settle(head: StoredHead): void {
    const [needed, until] = [partsNeeded(head), this.blog.clock.now() + HOST_LIMITS.lockerReplacedMs]
    for (const part of this.sizes.keys()) {
      if (needed.has(part)) for (const map of [this.waiting, this.replaced]) map.delete(part)
      else if (!this.waiting.has(part) && !this.replaced.has(part)) this.replaced.set(part, until)
    }
    this.last = { head, stamp: this.stamp }
  }

  private async dropOld(): Promise<void> {
    const now = this.blog.clock.now()
    for (const [part, until] of this.waiting) if (until <= now) await this.remove(part)
    let excess = this.sizeOf(this.replaced.keys()) - SPARE_CHUNKS
    for (const [part, until] of this.replaced) {
      if (until > now && excess <= 0) break
      excess -= this.sizeOf([part])
      await this.remove(part)
    }
  }

  /** What her published chunks leave of the quota. Publishing is not held to the reverse, since it ends a draft. */
  private room(): number {
    const { quota, used } = new Quotas(this.blog).of(this.handle)
    return quota - used
  }

  private sizeOf(parts: Iterable<string>): number {
    return [...parts].reduce((sum, part) => sum + (this.sizes.get(part) ?? 0), 0)
  }

  private async remove(part: string): Promise<void> {
    for (const map of [this.sizes, this.waiting, this.replaced]) map.delete(part)
    await rm(this.pathOf(part), { force: true })
  }

  private pathOf(part: string): string {
    return join(this.blog.dir, partFile(this.owner, part))
  }
}
