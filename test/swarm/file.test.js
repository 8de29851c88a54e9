import fc from 'fast-check'
import { expect, test } from 'vitest'
import { unhex } from '../../dist/base/hex.js'
import { makeChunk } from '../../dist/swarm/chunks/chunk.js'
import { openFile, readFile, streamFile } from '../../dist/swarm/chunks/file-reader.js'
import { FileWriter, writeFile } from '../../dist/swarm/chunks/file-writer.js'
import { MemoryChunks } from '../support/memory.js'
import { randomBytes } from '../support/random.js'

const around = (...sizes) => sizes.flatMap((size) => [size - 1, size, size + 1])
const TREE = 4096 * 128

test.each([0, ...around(32, 4096, 8192, TREE, TREE + 4096, TREE * 2, TREE * 128)])(
  'a file of %i bytes round-trips',
  async (size) => {
    const store = new MemoryChunks()
    const bytes = Buffer.alloc(size, randomBytes(10_007))
    expect((await readFile(store, writeFile(store, bytes), size)).equals(bytes)).toBe(true)
  },
)

test('the address does not depend on how the stream is cut, and any range reads back', async () => {
  const bytes = randomBytes(TREE + 9000)
  const store = new MemoryChunks()
  const address = writeFile(store, bytes)
  const offsets = fc.array(fc.oneof(fc.nat(bytes.length), fc.constantFrom(...around(4096, TREE))), {
    minLength: 2,
    maxLength: 6,
  })
  const property = fc.asyncProperty(offsets, async (unsorted) => {
    const cuts = unsorted.toSorted((a, b) => a - b)
    const writer = new FileWriter(store)
    for (const [i, end] of [...cuts, bytes.length].entries())
      writer.write(bytes.subarray(cuts[i - 1] ?? 0, end))
    expect(writer.end()).toEqual({ address, size: bytes.length })
    const parts = []
    for await (const part of streamFile(store, await openFile(store, address), cuts[0], cuts[1]))
      parts.push(part)
    expect(Buffer.concat(parts).equals(bytes.subarray(cuts[0], cuts[1]))).toBe(true)
  })
  await fc.assert(property, { seed: 1, numRuns: 40 })
})

test('a payload whose trailing zeros were dropped, which has the same hash, reads whole', async () => {
  const store = new MemoryChunks()
  const chunk = makeChunk(Buffer.from([1, 2, 0, 0]))
  store.put({ address: chunk.address, data: chunk.data.subarray(0, 10) })
  expect([...(await readFile(store, chunk.address, 10))]).toEqual([1, 2, 0, 0])
})

test('a tree that claims a huge size is refused after one read', async () => {
  const store = new MemoryChunks()
  const root = makeChunk(unhex(writeFile(store, 'x').repeat(128)), 2 ** 47)
  store.put(root)
  await expect(readFile(store, root.address, 1 << 20)).rejects.toMatchObject({ fault: 'invalid' })
  expect(store.reads).toBe(1)
})

test('a child that is not the size that its parent claims is refused', async () => {
  const store = new MemoryChunks()
  const root = makeChunk(unhex(writeFile(store, 'x').repeat(2)), 8192)
  store.put(root)
  await expect(readFile(store, root.address, 1 << 20)).rejects.toThrow('not the size')
})
