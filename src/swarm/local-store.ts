/*
 * Chunks and records on disk, safe to share between processes.
 *
 * Content chunks are appended to `chunks.dat`, and an LMDB index says where each one is. Keeping the bulk
 * out of LMDB's memory map keeps memory flat for large files. Appending happens inside LMDB's write
 * transaction and is synced before that commits, so a crash can only leave unindexed bytes at the end,
 * which the next writer overwrites.
 */
import { closeSync, constants, fdatasyncSync, mkdirSync, openSync, readSync, writeSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { crc32 } from 'node:zlib'
import type { Database, RootDatabase } from 'lmdb'
import { checkVersion } from '../errors.js'
import { type Address, type Chunk, unhex } from './chunk.js'

// The CommonJS build is one file, and loads in a fraction of the time.
const lmdb: typeof import('lmdb') = createRequire(import.meta.url)('lmdb')

const VERSION = 1
const BUFFER_BYTES = 16 << 20
const BINARY = { encoding: 'binary', keyEncoding: 'binary' } as const

/** Small JSON values under one name. */
export interface Table<T> {
  get(key: string): T | undefined
  /** `undefined` deletes. */
  set(key: string, value: T | undefined): void
  entries(): [string, T][]
}

export class LocalStore {
  private readonly env: RootDatabase
  /** Address to offset (6 bytes), length (2) and CRC-32 (4). */
  private readonly places: Database<Buffer, Buffer>
  private readonly signed: Database<Buffer, Buffer>
  /** Keys are the start of a batch id, then a chunk's address. */
  private readonly stamped: Database<Buffer, Buffer>
  private readonly records: Database<unknown, string>
  private readonly file: number
  private readonly buffer = Buffer.allocUnsafeSlow(BUFFER_BYTES)
  private readonly buffered = new Map<Address, { start: number; end: number }>()
  private bufferEnd = 0

  constructor(dir: string) {
    mkdirSync(dir, { recursive: true })
    this.env = lmdb.open({ path: join(dir, 'index.mdb'), overlappingSync: false, maxReaders: 1024 })
    this.records = this.env.openDB('records', { encoding: 'json' })
    const format = this.table<{ version: number }>('store')
    checkVersion(`The local store in ${dir}`, format.get('format'), VERSION)
    if (!format.get('format')) format.set('format', { version: VERSION })
    this.places = this.env.openDB('places', BINARY)
    this.signed = this.env.openDB('signed', BINARY)
    this.stamped = this.env.openDB('stamped', BINARY)
    this.file = openSync(join(dir, 'chunks.dat'), constants.O_RDWR | constants.O_CREAT)
  }

  has(address: Address): boolean {
    return this.buffered.has(address) || this.places.doesExist(unhex(address))
  }

  /** A chunk that the disk has damaged counts as absent, and can be stored again. */
  get(address: Address): Buffer | undefined {
    const pending = this.buffered.get(address)
    if (pending) return Buffer.from(this.buffer.subarray(pending.start, pending.end))
    const place = this.places.getBinary(unhex(address))
    if (!place) return undefined
    const data = Buffer.allocUnsafe(place.readUInt16LE(6))
    const read = readSync(this.file, data, 0, data.length, place.readUIntLE(0, 6))
    if (read === data.length && crc32(data) === place.readUInt32LE(8)) return data
    this.places.removeSync(unhex(address))
    return undefined
  }

  /** Says whether the chunk is new. Other processes see it after `flush`. */
  put({ address, data }: Chunk): boolean {
    if (this.has(address)) return false
    if (this.bufferEnd + data.length > BUFFER_BYTES) this.flush()
    const start = this.bufferEnd
    this.bufferEnd += data.copy(this.buffer, start)
    this.buffered.set(address, { start, end: this.bufferEnd })
    return true
  }

  flush(): void {
    if (this.buffered.size === 0) return
    this.env.transactionSync(() => {
      const file = this.table<number>('store')
      const offset = file.get('end') ?? 0
      for (let at = 0; at < this.bufferEnd; ) {
        at += writeSync(this.file, this.buffer, at, this.bufferEnd - at, offset + at)
      }
      fdatasyncSync(this.file)
      const place = Buffer.alloc(12)
      for (const [address, { start, end }] of this.buffered) {
        place.writeUIntLE(offset + start, 0, 6)
        place.writeUInt16LE(end - start, 6)
        place.writeUInt32LE(crc32(this.buffer.subarray(start, end)), 8)
        this.places.putSync(unhex(address), place)
      }
      file.set('end', offset + this.bufferEnd)
    })
    this.buffered.clear()
    this.bufferEnd = 0
  }

  getSigned(address: Address): Buffer | undefined {
    return this.signed.getBinary(unhex(address))
  }

  setSigned(address: Address, data: Buffer | undefined): void {
    if (data) this.signed.putSync(unhex(address), data)
    else this.signed.removeSync(unhex(address))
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

  /** All of `work` is stored or none of it, after the chunks put so far. No other process writes meanwhile. */
  transaction<T>(work: () => T): T {
    this.flush()
    return this.env.transactionSync(work)
  }

  /** Makes what other processes have just committed visible. */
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
