/*
 * Chunks and records in memory. The blog's own store keeps them in the tables of the browser's storage, which are saved
 * all at once, and never during a transaction, since that does not wait.
 */

import { type Bytes, copyOf } from '#base/bytes'
import type { Address, Chunk } from '../chunks/chunk.js'
import type { Store, Table } from './local-store.js'

/** Where the tables are. */
export interface Keeper {
  table<T>(name: string): Map<string, T>
  save(): Promise<void>
}

const stampKey = (batch: string, address: Address) => batch.slice(0, 32) + address

export class LocalStore implements Store {
  private readonly chunks: Map<Address, Bytes>
  private readonly signed: Map<Address, Bytes>
  private readonly stamped: Map<string, true>
  /** During a transaction: what takes each of its changes back. */
  private undo?: (() => void)[]

  constructor(private readonly keeper: Keeper) {
    this.chunks = keeper.table('chunks')
    this.signed = keeper.table('signed')
    this.stamped = keeper.table('stamped')
  }

  has(address: Address): boolean {
    return this.chunks.has(address)
  }

  get(address: Address): Bytes | undefined {
    const data = this.chunks.get(address)
    return data && copyOf(data)
  }

  put({ address, data }: Chunk): boolean {
    if (this.has(address)) return false
    // A view would be saved with the whole of what it looks into.
    this.chunks.set(address, copyOf(data))
    return true
  }

  get contentBytes(): number {
    let sum = 0
    for (const { length } of this.chunks.values()) sum += length
    return sum
  }

  /**
   * For when nothing is unsent, so that every chunk can be fetched or made again. Their stamps go too, or they would
   * pile up for good: the next delivery sends what differs from the last, as it does on a new device.
   */
  forgetContent(): void {
    this.chunks.clear()
    for (const key of this.stamped.keys()) if (!this.signed.has(key.slice(-64))) this.stamped.delete(key)
  }

  getSigned(address: Address): Bytes | undefined {
    const data = this.signed.get(address)
    return data && copyOf(data)
  }

  setSigned(address: Address, data: Bytes | undefined): void {
    this.write(this.signed, address, data && copyOf(data))
  }

  isStamped(batch: string, address: Address): boolean {
    return this.stamped.has(stampKey(batch, address))
  }

  markStamped(batch: string, addresses: Address[]): void {
    for (const address of addresses) this.write(this.stamped, stampKey(batch, address), true)
  }

  /** As JSON, so that a value comes back as it would from the disk: a copy, with nothing `undefined` in it. */
  table<T>(name: string): Table<T> {
    const rows = this.keeper.table<string>(`records/${name}`)
    const get = (key: string) => (rows.has(key) ? JSON.parse(rows.get(key) as string) : undefined)
    return {
      get,
      set: (key, value) => this.write(rows, key, JSON.stringify(value)),
      entries: () => [...rows.keys()].sort().map((key) => [key, get(key)]),
    }
  }

  private write<T>(rows: Map<string, T>, key: string, value: T | undefined): void {
    const put = (row: T | undefined) => (row === undefined ? rows.delete(key) : rows.set(key, row))
    const old = rows.get(key)
    if (old === value) return
    this.undo?.push(() => put(old))
    put(value)
  }

  transaction<T>(work: () => T): T {
    const outer = this.undo
    const undo = outer ?? []
    const start = undo.length
    this.undo = undo
    try {
      return work()
    } catch (error) {
      for (const step of undo.splice(start).reverse()) step()
      throw error
    } finally {
      this.undo = outer
    }
  }

  recordsTransaction<T>(work: () => T): T {
    return this.transaction(work)
  }

  saved(): Promise<void> {
    return this.keeper.save()
  }

  /** The browser checks what it stores. */
  dropDamagedChunks(): number {
    return 0
  }

  // No other process has this store, and nothing is held open.
  flush(): void {}
  refresh(): void {}
  async close(): Promise<void> {}
}
