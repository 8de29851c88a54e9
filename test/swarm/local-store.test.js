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

test('a store from a newer release is not opened', async () => {
  const dir = tempDir()
  const store = new LocalStore(dir)
  store.table('store').set('format', { version: 2 })
  await store.close()
  expect(() => new LocalStore(dir)).toThrow('Upgrade')
})
