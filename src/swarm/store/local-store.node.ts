/*
 * Chunks and records on disk, safe to share between processes.
 *
 * Content chunks are appended to `chunks.dat`, and an LMDB index says where each one is. Keeping the bulk
 * out of LMDB's memory map keeps memory flat for large files. Appending happens inside LMDB's write
 * transaction, and the bytes are synced before they are indexed, so a crash can only leave bytes that nothing
 * points to. As the store grows, the index is written less often than the file, since a large commit rewrites
 * most of its pages.
 */

import {
  appendFileSync,
  close,
  closeSync,
  constants,
  existsSync,
  fdatasync,
  fdatasyncSync,
  mkdirSync,
  openSync,
  readSync,
  renameSync,
  statSync,
  writeFileSync,
  writeSync,
} from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { crc32 } from 'node:zlib'
import type { Database, RootDatabase } from 'lmdb'
import { BlogError, checkVersion } from '../../base/errors.js'
import { unhex } from '../../base/hex.js'
import type { Address, Chunk } from '../chunks/chunk.js'
import { closeGaps, storedChunks } from './compact.js'
import type { Store, Table } from './local-store.js'
import { decodePlace, encodePlace, keyOf, type Place, type Run } from './places.js'
import { CHUNKS_FILE, INDEX_FILE, STORE_VERSION, UPDATES_FILE } from './store-format.js'
import { updateRecord } from './update-log.js'

// The CommonJS build is one file, and loads in a fraction of the time.
const lmdb: typeof import('lmdb') = createRequire(import.meta.url)('lmdb')

const BUFFER_BYTES = 16 << 20
/** The buffer starts small, since every 64 MB that buffers take sets off a full garbage collection. */
const FIRST_BUFFER_BYTES = 64 << 10
/** Limits on what waits for the index: chunks, for memory, and a share of the file, which a crash would waste. */
const MAX_UNINDEXED = 250_000
const MAX_UNINDEXED_SHARE = 0.25
const OPTIONS = {
  overlappingSync: false,
  maxReaders: 1024,
  // When lmdb 3.5 keeps a long list of free pages between transactions, a commit now and then fails with MDB_BAD_TXN.
  maxFreeSpaceToRetain: 0,
}
const BINARY = { encoding: 'binary', keyEncoding: 'binary' } as const

export class LocalStore implements Store {
  private readonly env: RootDatabase
  private readonly places: Database<Buffer, Buffer>
  private readonly signed: Database<Buffer, Buffer>
  /** Keys are the start of a batch id, then a chunk's address. */
  private readonly stamped: Database<Buffer, Buffer>
  private readonly records: Database<unknown, string>
  private readonly path: string
  private readonly file: number
  private buffer = Buffer.allocUnsafeSlow(FIRST_BUFFER_BYTES)
  private bufferEnd = 0
  /** The run that is in the buffer. */
  private run: Run = { offset: 0 }
  private readonly unindexed = new Map<Address, Place>()
  private unindexedBytes = 0
  private compactions = 0

  constructor(
    private readonly dir: string,
    index = INDEX_FILE,
  ) {
    mkdirSync(dir, { recursive: true })
    this.env = lmdb.open({ path: join(dir, index), ...OPTIONS })
    this.records = this.env.openDB('records', { encoding: 'json' })
    const format = this.table<{ version: number }>('store')
    checkVersion(`The local store in ${dir}`, format.get('format'), STORE_VERSION)
    if (!format.get('format')) format.set('format', { version: 1 })
    this.places = this.env.openDB('places', BINARY)
    this.signed = this.env.openDB('signed', BINARY)
    this.stamped = this.env.openDB('stamped', BINARY)
    this.path = join(dir, CHUNKS_FILE)
    this.file = openSync(this.path, constants.O_RDWR | constants.O_CREAT)
    if (!existsSync(join(dir, UPDATES_FILE))) this.startUpdateLog()
  }

  /** A store from Waggle 0.2 has its signed chunks in the index alone. */
  private startUpdateLog(): void {
    const records = [...this.signed.getRange()].map(({ key, value }) =>
      updateRecord(key.toString('hex'), value),
    )
    const temporary = join(this.dir, `updates-${process.pid}.tmp`)
    writeFileSync(temporary, Buffer.concat(records))
    renameSync(temporary, join(this.dir, UPDATES_FILE))
  }

  /** Whether the file of chunks is shorter than the index takes it to be. */
  get isCutShort(): boolean {
    return (this.table<number>('store').get('end') ?? 0) > statSync(this.path).size
  }

  dropDamagedChunks(): number {
    // Outside any transaction, which would hold up every other process for as long as this takes.
    const lost = this.list().filter(({ address }) => this.has(address) && !this.get(address)).length
    this.transaction(() => {
      if (this.isCutShort) this.table<number>('store').set('end', statSync(this.path).size)
    })
    return lost
  }

  /** Fills an empty index from the two files. */
  restore(chunks: Iterable<[offset: number, chunk: Chunk]>, signed: Map<Address, Buffer>): void {
    this.recordsTransaction(() => {
      for (const [offset, { address, data }] of chunks)
        this.places.putSync(
          keyOf(address),
          encodePlace({ run: { offset }, start: 0, length: data.length, crc: crc32(data) }),
        )
      for (const [address, data] of signed) this.signed.putSync(unhex(address), data)
      this.table<number>('store').set('end', statSync(this.path).size)
    })
  }

  has(address: Address): boolean {
    return this.unindexed.has(address) || this.places.doesExist(keyOf(address))
  }

  /** A chunk that the disk has damaged counts as absent, and can be stored again. */
  get(address: Address): Buffer | undefined {
    const place = this.unindexed.get(address) ?? decodePlace(this.places.getBinary(keyOf(address)))
    if (!place) return undefined
    const data = this.read(place)
    if (data || this.unindexed.delete(address)) return data
    // Another process may have moved it since our view of the index was taken.
    return this.recordsTransaction(() => {
      const latest = decodePlace(this.places.getBinary(keyOf(address)))
      const moved = latest && this.read(latest)
      if (!moved) this.places.removeSync(keyOf(address))
      return moved
    })
  }

  private read({ run, start, length, crc }: Place): Buffer | undefined {
    if (run === this.run) return Buffer.from(this.buffer.subarray(start, start + length))
    const data = Buffer.allocUnsafe(length)
    return readSync(this.file, data, 0, length, run.offset + start) === length && crc32(data) === crc
      ? data
      : undefined
  }

  /** Every chunk that is indexed, in the order of the file. */
  list(): { address: Address; length: number }[] {
    return storedChunks({ places: this.places })
  }

  forget(addresses: Address[]): void {
    this.transaction(() => {
      for (const address of addresses) this.places.removeSync(keyOf(address))
    })
  }

  /** Gives the space of forgotten chunks back. Returns false if another process got in the way of that. */
  compact(progress: (done: number, total: number) => void = () => {}): boolean {
    this.flush()
    return closeGaps({ store: this, places: this.places, file: this.file }, progress)
  }

  put({ address, data }: Chunk): boolean {
    if (this.has(address)) return false
    if (this.unindexed.size >= MAX_UNINDEXED) this.flush()
    if (this.bufferEnd + data.length > this.buffer.length) this.makeRoom()
    this.unindexed.set(address, {
      run: this.run,
      start: this.bufferEnd,
      length: data.length,
      crc: crc32(data),
    })
    this.buffer.set(data, this.bufferEnd)
    this.bufferEnd += data.length
    this.unindexedBytes += data.length
    return true
  }

  flush(): void {
    if (this.unindexed.size === 0) return
    this.append(() => {
      fdatasyncSync(this.file)
      // In order, so that each page of the index is visited once.
      for (const address of [...this.unindexed.keys()].sort())
        this.places.putSync(keyOf(address), encodePlace(this.unindexed.get(address) as Place))
    })
    this.unindexed.clear()
    this.unindexedBytes = 0
  }

  private makeRoom(): void {
    const { buffer } = this
    const fileSize = this.table<number>('store').get('end') ?? 0
    if (buffer.length < BUFFER_BYTES) {
      this.buffer = Buffer.allocUnsafeSlow(buffer.length * 16)
      buffer.copy(this.buffer)
    } else if (this.unindexedBytes > fileSize * MAX_UNINDEXED_SHARE) {
      this.flush()
    } else {
      this.append()
      // Spares `flush` most of its wait. On a descriptor of its own, so that `flush` still hears of any error.
      const file = openSync(this.path, 'r+')
      fdatasync(file, () => close(file, () => {}))
    }
  }

  /** Moves the buffer to the end of the file. `alongside` is part of the same transaction. */
  private append(alongside?: () => void): void {
    const { run, bufferEnd } = this
    this.env.transactionSync(() => {
      const file = this.table<number>('store')
      this.checkAppended(file.get('compactions') ?? 0)
      run.offset = file.get('end') ?? 0
      for (let at = 0; at < bufferEnd; )
        at += writeSync(this.file, this.buffer, at, bufferEnd - at, run.offset + at)
      file.set('end', run.offset + bufferEnd)
      alongside?.()
    })
    this.run = { offset: 0 }
    this.bufferEnd = 0
  }

  /** A compaction knows nothing of what was appended and not yet indexed, and may have written over it. */
  private checkAppended(compactions: number): void {
    const lost =
      compactions === this.compactions ? [] : [...this.unindexed].filter(([, { run }]) => run !== this.run)
    this.compactions = compactions
    for (const [address] of lost) this.unindexed.delete(address)
    if (lost.length > 0) throw new BlogError('"blog gc" ran while this was being stored. Do it again.')
  }

  getSigned(address: Address): Buffer | undefined {
    return this.signed.getBinary(unhex(address))
  }

  setSigned(address: Address, data: Buffer | undefined): void {
    if (data && this.getSigned(address)?.equals(data)) return
    appendFileSync(join(this.dir, UPDATES_FILE), updateRecord(address, data))
    if (data) this.signed.putSync(unhex(address), data)
    else this.signed.removeSync(unhex(address))
  }

  /** Changes whenever a signed chunk does. */
  get signedMark(): number {
    return statSync(join(this.dir, UPDATES_FILE)).size
  }

  /** Every record by `<table>:<key>`, and every signed chunk. Within a transaction, they are of one moment. */
  dump(): { records: [string, unknown][]; signed: [Address, Buffer][] } {
    return {
      records: [...this.records.getRange()].map(({ key, value }) => [key, value]),
      signed: [...this.signed.getRange()].map(({ key, value }) => [key.toString('hex'), Buffer.from(value)]),
    }
  }

  load(records: [string, unknown][]): void {
    this.transaction(() => {
      for (const [key, value] of records) this.records.putSync(key, value)
    })
  }

  isStamped(batch: string, address: Address): boolean {
    return this.stamped.doesExist(stampKey(batch, address))
  }

  markStamped(batch: string, addresses: Address[]): void {
    this.env.transactionSync(() => {
      for (const address of addresses) this.stamped.putSync(stampKey(batch, address), Buffer.alloc(0))
    })
  }

  stampedBy(batch: string): Iterable<Address> {
    const range = { start: stampKey(batch, ''), end: stampKey(batch, 'ff'.repeat(33)) }
    return this.stamped.getKeys(range).map((key) => key.toString('hex', 16))
  }

  table<T>(name: string): Table<T> {
    const { records } = this
    return {
      get: (key) => records.get(`${name}:${key}`) as T | undefined,
      set(key, value) {
        if (value === undefined) records.removeSync(`${name}:${key}`)
        else records.putSync(`${name}:${key}`, value)
      },
      entries: () =>
        [...records.getRange({ start: `${name}:`, end: `${name};` })].map(({ key, value }) => [
          key.slice(name.length + 1),
          value as T,
        ]),
    }
  }

  transaction<T>(work: () => T): T {
    this.flush()
    return this.recordsTransaction(work)
  }

  recordsTransaction<T>(work: () => T): T {
    return this.env.transactionSync(work)
  }

  /** A transaction is on the disk when it ends. */
  async saved(): Promise<void> {}

  refresh(): void {
    this.env.resetReadTxn()
  }

  async close(): Promise<void> {
    this.flush()
    closeSync(this.file)
    await this.env.close()
  }
}

const stampKey = (batch: string, address: Address) => unhex(batch.slice(0, 32) + address)
