import { hash } from 'node:crypto'
import { appendFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { makeChunk } from '../../dist/swarm/chunk.js'
import { LocalStore } from '../../dist/swarm/local-store.js'
import { tempDir } from '../support/folder.js'

const [one, two] = ['one', 'two'].map((text) => makeChunk(Buffer.from(text)))

async function storeWithOne() {
  const dir = tempDir()
  const store = new LocalStore(dir)
  store.put(one)
  await store.close()
  return dir
}

test('bytes that a crash left at the end of the file do no harm', async () => {
  const dir = await storeWithOne()
  appendFileSync(join(dir, 'chunks.dat'), 'half a chunk')
  const store = new LocalStore(dir)
  store.put(two)
  store.flush()
  expect([store.get(one.address), store.get(two.address)]).toEqual([one.data, two.data])
  await store.close()
})

test('a chunk that the disk has damaged is absent, and can be stored again', async () => {
  const dir = await storeWithOne()
  writeFileSync(join(dir, 'chunks.dat'), 'X'.repeat(one.data.length))
  const store = new LocalStore(dir)
  expect(store.get(one.address)).toBeUndefined()
  expect(store.put(one)).toBe(true)
  store.flush()
  expect(store.get(one.address)).toEqual(one.data)
  await store.close()
})

test('more chunks than the buffer holds can be read before and after a flush, with another writer in between', async () => {
  const dir = tempDir()
  const [store, other] = [new LocalStore(dir), new LocalStore(dir)]
  const chunks = Array.from({ length: 5000 }, (_, i) => makeChunk(Buffer.alloc(4096, `${i} `)))
  const unreadable = (from) => chunks.filter(({ address, data }) => !from.get(address)?.equals(data))
  for (const chunk of chunks) store.put(chunk)
  other.put(one)
  other.flush()
  expect(unreadable(store)).toEqual([])
  store.flush()
  other.refresh()
  expect(unreadable(other)).toEqual([])
  expect(store.get(one.address)).toEqual(one.data)
  await Promise.all([store.close(), other.close()])
})

test('chunks past the most that may wait are indexed without a flush, and none is lost', async () => {
  const dir = tempDir()
  const [store, other] = [new LocalStore(dir), new LocalStore(dir)]
  const addresses = Array.from({ length: 110_000 }, (_, i) => hash('sha256', String(i)))
  for (const address of addresses) store.put({ address, data: Buffer.from(address) })
  other.refresh()
  expect([other.has(addresses[0]), other.has(addresses.at(-1))]).toEqual([true, false])
  await store.close()
  other.refresh()
  expect(addresses.filter((address) => String(other.get(address)) !== address)).toEqual([])
  await other.close()
})

test('a store from a newer release is not opened', async () => {
  const dir = tempDir()
  const store = new LocalStore(dir)
  store.table('store').set('format', { version: 2 })
  await store.close()
  expect(() => new LocalStore(dir)).toThrow('Upgrade')
})
