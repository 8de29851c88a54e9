// Whatever bytes they are given, the decoders return or throw a SwarmError, and do bounded work.
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { makeChunk, parseChunk } from '../../dist/swarm/chunks/chunk.js'
import { SwarmError } from '../../dist/swarm/chunks/errors.js'
import { readFile } from '../../dist/swarm/chunks/file-reader.js'
import { writeFile } from '../../dist/swarm/chunks/file-writer.js'
import { splitSignedChunk, verifySignedChunk } from '../../dist/swarm/chunks/signed-chunk.js'
import { readUpdate } from '../../dist/swarm/feeds/feed.js'
import { Manifest } from '../../dist/swarm/manifests/manifest.js'
import { Website } from '../../dist/swarm/manifests/website.js'
import { MemoryChunks } from '../support/memory.js'
import { randomBytes } from '../support/random.js'

const numRuns = Number(process.env.FUZZ_RUNS ?? 3000)

/** Valid bytes, with some overwritten and the end perhaps cut off. */
const mutated = (valid, reach = valid.length) =>
  fc
    .tuple(
      fc.array(fc.tuple(fc.nat(reach - 1), fc.nat(255)), { maxLength: 4 }),
      fc.option(fc.nat(valid.length), { freq: 2 }),
    )
    .map(([edits, end]) => {
      const bytes = Buffer.from(valid)
      for (const [at, byte] of edits) bytes[at] = byte
      return bytes.subarray(0, end ?? undefined)
    })

/** Runs `decode` on each input, and requires that some are accepted and some refused. */
async function fuzz(inputs, decode) {
  const outcomes = new Set()
  const property = fc.asyncProperty(inputs, (input) =>
    decode(input).then(
      () => void outcomes.add('accepted'),
      (error) => (error instanceof SwarmError ? void outcomes.add('refused') : Promise.reject(error)),
    ),
  )
  await fc.assert(property, { seed: 3, numRuns })
  expect(outcomes.size).toBe(2)
}

test('manifest nodes', async () => {
  const store = new MemoryChunks()
  const site = new Website(store)
  for (const path of ['a', 'ab', 'b/図', 'c'.repeat(70)]) site.write(path, path, 'text/plain')
  await site.describe({ key: 'value' })
  const valid = await readFile(store, await site.save(), 4096)
  await fuzz(
    fc.oneof({ weight: 9, arbitrary: mutated(valid) }, fc.uint8Array({ maxLength: 200 })),
    async (bytes) => {
      const manifest = new Manifest(store, writeFile(store, bytes))
      await manifest.settings()
      for await (const [path] of manifest.entries()) await manifest.get(path)
    },
  )
})

test('file trees', async () => {
  const store = new MemoryChunks()
  const valid = await store.get(writeFile(store, randomBytes(10_000)))
  await fuzz(fc.oneof(mutated(valid, 8), mutated(valid)), async (data) => {
    const chunk = parseChunk(data) ?? makeChunk(data)
    store.put(chunk)
    store.reads = 0
    const { length } = await readFile(store, chunk.address, 100_000).finally(() =>
      expect(store.reads).toBeLessThan(30),
    )
    expect(length).toBe(chunk.data.readUIntLE(0, 6))
  })
})

test('signed chunks and feed updates', () => {
  const span = fc.constantFrom(0, 32, 40, 72, 5000).map((size) => makeChunk(Buffer.alloc(0), size).data)
  const inputs = fc.tuple(
    fc.uint8Array({ minLength: 90, maxLength: 97 }),
    span,
    fc.uint8Array({ maxLength: 80 }),
  )
  const property = fc.property(inputs, (parts) => {
    const data = Buffer.concat(parts)
    expect(verifySignedChunk(data, '00'.repeat(32))).toBeUndefined()
    const chunk = splitSignedChunk(data, '00'.repeat(20))
    if (chunk) expect(readUpdate(0, chunk).root).toMatch(/^[0-9a-f]{64}$/)
  })
  fc.assert(property, { seed: 4, numRuns: numRuns / 5 })
})
