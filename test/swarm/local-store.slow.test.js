import { hash } from 'node:crypto'
import { appendFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { makeChunk } from '../../dist/swarm/chunks/chunk.js'
import { LocalStore } from '../../dist/swarm/store/local-store.js'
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

test('in a large store chunks wait for the index, up to a quarter of it, and another writer may come between', async () => {
  const dir = tempDir()
  const [store, other] = [new LocalStore(dir), new LocalStore(dir)]
  const chunkAt = (i) => ({ address: hash('sha256', String(i)), data: Buffer.alloc(4096, `${i} `) })
  const range = (from, to) => Array.from({ length: to - from }, (_, i) => from + i)
  const put = (from, to) => range(from, to).map((i) => store.put(chunkAt(i)))
  function missing(reader, to) {
    reader.refresh()
    return range(0, to)
      .map(chunkAt)
      .filter(({ address, data }) => !reader.get(address)?.equals(data)).length
  }
  put(0, 18_000)
  store.flush()
  put(18_000, 23_000)
  other.put(one)
  other.flush()
  expect([missing(store, 23_000), missing(other, 23_000)]).toEqual([0, 5000])
  put(23_000, 27_000)
  expect(missing(other, 27_000)).toBeLessThan(4096)
  await store.close()
  expect([missing(other, 27_000), other.get(one.address)]).toEqual([0, one.data])
  await other.close()
})

test('chunks past the most that may wait are indexed without a flush, and none is lost', async () => {
  const dir = tempDir()
  const [store, other] = [new LocalStore(dir), new LocalStore(dir)]
  const addresses = Array.from({ length: 260_000 }, (_, i) => hash('sha256', String(i)))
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
  store.table('store').set('format', { version: 3 })
  await store.close()
  expect(() => new LocalStore(dir)).toThrow('Upgrade')
})
