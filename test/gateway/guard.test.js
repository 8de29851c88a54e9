import { once } from 'node:events'
import { request } from 'node:http'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { Folder } from '../support/folder.js'

let server
beforeAll(async () => {
  server = await new Folder().serve()
})
afterAll(() => server.stop())

async function status(method, path, headers) {
  const sent = request(server.url + path, {
    method,
    headers: { 'swarm-postage-batch-id': server.batch, ...headers },
  })
  const [response] = await once(sent.end(method === 'POST' ? 'data' : undefined), 'response')
  return response.resume().statusCode
}

test('blog serve listens on loopback, and answers only to its own names', async () => {
  expect(new URL(server.url).hostname).toBe('127.0.0.1')
  expect(await status('GET', '/health', { host: 'localhost:1' })).toBe(200)
  for (const host of ['evil.example', 'localhost.evil.example', '127.0.0.1.evil.example:80']) {
    expect(await status('GET', '/health', { host })).toBe(403)
  }
})

test('it refuses writes from other origins', async () => {
  expect(await status('POST', '/bytes', { origin: server.url })).toBe(201)
  for (const origin of ['https://evil.example', 'null', 'http://127.0.0.1:1'])
    expect(await status('POST', '/bytes', { origin })).toBe(403)
})
