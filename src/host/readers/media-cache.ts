import { mkdirSync, readdirSync, rmSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { openStore } from '#swarm/store/open-store'
import type { Address, Chunk } from '../../swarm/chunks/chunk.js'
import type { LocalStore } from '../../swarm/store/local-store.js'
import { CHUNKS_FILE } from '../../swarm/store/store-format.js'

/**
 * Chunks that readers have asked for, on disk, up to a limit. There are two stores. When the newer is half the limit,
 * the older is deleted and a third begun. What is read from the older moves to the newer, so what is in use stays.
 */
export class MediaCache {
  private readonly stores: { store: LocalStore; dir: string }[]
  private newest: number
  private bytes: number

  constructor(
    private readonly dir: string,
    private readonly limit: number,
  ) {
    mkdirSync(dir, { recursive: true })
    const found = readdirSync(dir)
      .map(Number)
      .filter(Number.isInteger)
      .sort((a, b) => b - a)
    const sizeOf = (number: number) =>
      statSync(join(dir, String(number), CHUNKS_FILE), { throwIfNoEntry: false })?.size ?? 0
    const kept = found.slice(0, 2).filter((number) => sizeOf(number) <= limit / 2)
    for (const number of found)
      if (!kept.includes(number)) rmSync(join(dir, String(number)), { recursive: true })
    this.newest = kept[0] ?? 0
    this.bytes = sizeOf(this.newest)
    this.stores = (kept.length > 0 ? kept : [0]).map((number) => this.open(number))
  }

  private open(number: number) {
    const dir = join(this.dir, String(number))
    return { dir, store: openStore(dir, () => {}) }
  }

  get(address: Address): Buffer | undefined {
    const [newer, older] = this.stores
    const data = newer?.store.get(address)
    const old = data ? undefined : older?.store.get(address)
    if (old) this.put({ address, data: old })
    return data ?? old
  }

  put(chunk: Chunk): void {
    if (this.bytes + chunk.data.length > this.limit / 2) {
      this.flush()
      this.stores.unshift(this.open(++this.newest))
      for (const { store, dir } of this.stores.splice(2)) {
        void store.close()
        rmSync(dir, { recursive: true, force: true })
      }
      this.bytes = 0
    }
    if (this.stores[0]?.store.put(chunk)) this.bytes += chunk.data.length
  }

  flush(): void {
    this.stores[0]?.store.flush()
  }

  async close(): Promise<void> {
    for (const { store } of this.stores.splice(0)) await store.close()
  }
}
