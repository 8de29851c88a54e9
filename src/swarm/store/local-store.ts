/** A folder's chunks and records. `LocalStore` is this platform's: on the disk, or in a browser's memory and storage. */

import type { Bytes } from '#base/bytes'
import type { Address, Chunk } from '../chunks/chunk.js'

export { LocalStore } from '#swarm/store/local-store'

/** Small JSON values under one name. */
export interface Table<T> {
  get(key: string): T | undefined
  /** `undefined` deletes. */
  set(key: string, value: T | undefined): void
  /** In the order of their keys. */
  entries(): [string, T][]
}

export interface Store {
  has(address: Address): boolean
  get(address: Address): Bytes | undefined
  /** Says whether the chunk is new. Other processes see it after `flush`. */
  put(chunk: Chunk): boolean
  flush(): void
  /** Reads every chunk, and forgets those that are damaged, so that they can be stored again. Returns how many. */
  dropDamagedChunks(): number

  getSigned(address: Address): Bytes | undefined
  /** `undefined` deletes. */
  setSigned(address: Address, data: Bytes | undefined): void

  isStamped(batch: string, address: Address): boolean
  markStamped(batch: string, addresses: Address[]): void

  table<T>(name: string): Table<T>
  /** All of `work` is stored or none of it, after the chunks put so far. No other process writes meanwhile. */
  transaction<T>(work: () => T): T
  /** The same for records that refer to no chunk, and so need not wait for any. */
  recordsTransaction<T>(work: () => T): T
  /** Resolves once every transaction so far would outlast a crash, or a closed tab. */
  saved(): Promise<void>
  /** Makes what other processes have just committed visible. */
  refresh(): void
  close(): Promise<void>
}
