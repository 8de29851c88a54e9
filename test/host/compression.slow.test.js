import { once } from 'node:events'
import { request } from 'node:http'
import { brotliDecompressSync, createBrotliDecompress, createGunzip, gunzipSync } from 'node:zlib'
import { Hono } from 'hono'
import { expect, onTestFinished, test } from 'vitest'
import { FRAME, frameOf, splitFrames } from '../../dist/formats/host.js'
import { streamParts } from '../../dist/host/authors/compressed-stream.js'
import { listen } from '../../dist/http/app.js'
import { makeChunk } from '../../dist/swarm/chunks/chunk.js'
import { Folder } from '../support/folder.js'
import { asked, invited, keyOf } from '../support/host.js'

test('chunks are read in the coding that the client accepts', async () => {
  const admin = await Folder.blog()
  const host = await admin.serve('host')
  onTestFinished(() => host.stop())
  const key = keyOf(await invited(admin, host, 'ana'))
  const chunks = Array.from({ length: 64 }, (_, at) => makeChunk(Buffer.alloc(4096, `Post number ${at}. `)))
  await asked(host, key, 'write', Buffer.concat(chunks.map(({ data }) => frameOf(FRAME.content, data))))
  const addresses = Buffer.from(chunks.map(({ address }) => address).join(''), 'hex')
  for (const [coding, decode] of [
    [undefined, Buffer.from],
    ['gzip', gunzipSync],
    ['br', brotliDecompressSync],
  ]) {
    const { headers, bytes } = await asked(
      host,
      key,
      'read',
      addresses,
      coding && { 'accept-encoding': coding },
    )
    expect(headers['content-encoding']).toBe(coding)
    expect(bytes.length < 20_000).toBe(coding !== undefined)
    const { frames } = splitFrames(decode(bytes))
    expect(frames.filter(({ number, data }) => data.equals(chunks[number].data))).toHaveLength(64)
  }
})

test.each([
  ['gzip', createGunzip],
  ['br', createBrotliDecompress],
])('in %s, a part that is ready does not wait for a slow one', async (coding, decoder) => {
  let finish
  const slow = new Promise((resolve) => (finish = resolve))
  const app = new Hono().get('/', (c) => streamParts(c, [slow, Promise.resolve(Buffer.from('quick'))]))
  const server = await listen(app, { port: 0 })
  onTestFinished(() => server.close())
  const [response] = await once(
    request(server.url, { headers: { 'accept-encoding': coding } }).end(),
    'response',
  )
  const parts = []
  for await (const part of response.pipe(decoder())) {
    parts.push(String(part))
    finish(Buffer.from('slow'))
  }
  expect(parts).toEqual(['quick', 'slow'])
})
