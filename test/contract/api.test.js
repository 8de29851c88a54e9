// Every expected value here is what Bee 2.8.1 answered. `npm test` holds `blog serve` to the same.
// The exception is marked by REAL: a node that runs out of peers before 32 have failed, as on a test network, words a
// miss differently. `blog serve` uses the words that Bee's source has for a large network.
import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { request } from 'node:http'
import { buffer } from 'node:stream/consumers'
import { Bee, Topic } from '@ethersphere/bee-js'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { makeChunk, nowhere } from '../../dist/swarm/chunks/chunk.js'
import { writeFile } from '../../dist/swarm/chunks/file-writer.js'
import { signChunk } from '../../dist/swarm/chunks/signed-chunk.js'
import { Signer } from '../../dist/swarm/chunks/signer.js'
import { feedAddress, feedOf, signUpdate } from '../../dist/swarm/feeds/feed.js'
import { Website } from '../../dist/swarm/manifests/website.js'
import { MemoryChunks } from '../support/memory.js'
import { eventually, network, REAL } from '../support/network.js'

let net
let node
beforeAll(async () => {
  net = await network()
  node = net.nodes[0]
})
afterAll(() => net?.stop())

/** The path goes out exactly as given, which `fetch` would not allow. */
async function send(method, path, { headers, body } = {}) {
  const { hostname, port } = new URL(node.url)
  const [response] = await once(request({ hostname, port, method, path, headers }).end(body), 'response')
  const bytes = await buffer(response)
  const isJson = method !== 'HEAD' && response.headers['content-type']?.startsWith('application/json')
  return {
    status: response.statusCode,
    headers: response.headers,
    bytes,
    text: bytes.toString(),
    json: isJson ? JSON.parse(bytes) : undefined,
  }
}
const get = (path, headers) => send('GET', path, { headers })
const post = (path, body, headers) =>
  send('POST', path, {
    body,
    headers: {
      'swarm-postage-batch-id': node.batch,
      'swarm-deferred-upload': 'false',
      'swarm-redundancy-level': '0',
      ...headers,
    },
  })
const postSigned = ({ owner, id, signature, wrapped }) =>
  post(`/soc/${owner}/${id.toString('hex')}?sig=${signature.toString('hex')}`, wrapped.data)
const unknown = () => randomBytes(32).toString('hex')
const error = (code, message) => ({ status: code, json: { code, message } })

async function uploadSite(files, settings) {
  const store = new MemoryChunks()
  const site = new Website(store)
  for (const [path, text] of Object.entries(files)) site.write(path, text, 'text/x-test')
  if (settings) await site.describe(settings)
  const root = await site.save()
  for (const data of store.chunks.values()) expect((await post('/chunks', data)).status).toBe(201)
  return root
}

async function newFeed(...roots) {
  const signer = Signer.generate()
  const feed = feedOf(signer.owner, 'contract')
  for (const [index, root] of roots.entries())
    if (root) await postSigned(signUpdate(signer, feed, index, root).chunk)
  const address = (await post(`/feeds/${feed.owner}/${feed.topic}`)).json.reference
  return { signer, feed, address, path: `/feeds/${feed.owner}/${feed.topic}` }
}

describe('the node', () => {
  test('health, readiness and postage read through bee-js', async () => {
    const bee = new Bee(node.url)
    expect(await bee.getHealth()).toMatchObject({ status: 'ok', version: expect.stringMatching(/^2\./) })
    expect((await bee.getReadiness()).status).toBe('ready')
    expect(await bee.getPostageBatch(node.batch)).toMatchObject({
      usable: true,
      bucketDepth: 16,
      immutableFlag: true,
    })
    expect(await get(`/stamps/${unknown()}`)).toMatchObject(error(404, 'issuer does not exist'))
  })

  test('a chunk takes one slot of its bucket, however often it is sent', async () => {
    const { address, data } = makeChunk(randomBytes(100))
    const used = async () =>
      (await get(`/stamps/${node.batch}/buckets`)).json.buckets[Number.parseInt(address.slice(0, 4), 16)]
        .collisions
    const before = await used()
    await post('/chunks', data)
    await post('/chunks', data)
    expect(await used()).toBe(before + 1)
  })

  test.each([
    ['GET', '/nothing', 404, 'Not Found'],
    ['PUT', '/bytes', 405, 'Method Not Allowed'],
    ['GET', '/chunks/xyz', 400, 'invalid path params'],
    ['GET', '/bzz/xyz/', 400, 'invalid path params'],
    ['GET', '/feeds/zz/aa', 400, 'invalid path params'],
    ['POST', '/bytes', 400, 'invalid header params'],
    [
      'POST',
      '/chunks',
      400,
      "Either 'Swarm-Postage-Stamp' or 'Swarm-Postage-Batch-Id' header must be set in the request",
    ],
  ])('%s %s is %i', async (method, path, code, message) => {
    expect(await send(method, path)).toMatchObject(error(code, message))
  })
})

describe('chunks and bytes', () => {
  test('a chunk is stored under its hash', async () => {
    const { address, data } = makeChunk(randomBytes(3000))
    expect(await post('/chunks', data)).toMatchObject({ status: 201, json: { reference: address } })
    expect(await get(`/chunks/${address}`)).toMatchObject({
      status: 200,
      bytes: data,
      headers: { 'content-type': 'binary/octet-stream' },
    })
    expect((await send('HEAD', `/chunks/${address}`)).status).toBe(200)
    expect((await get(`/stewardship/${address}`)).json).toEqual({ isRetrievable: true })
  })

  test('bad uploads', async () => {
    expect(await post('/chunks', Buffer.alloc(4))).toMatchObject(error(400, 'insufficient data length'))
    expect(await post('/chunks', Buffer.alloc(4150, 1))).toMatchObject(error(500, 'create chunk error'))
    expect((await post('/chunks', Buffer.alloc(5000))).status).toBe(413)
    expect(await post('/chunks', Buffer.alloc(9), { 'swarm-postage-batch-id': unknown() })).toMatchObject(
      error(404, 'batch with id not found'),
    )
  })

  test('what is missing', async () => {
    const { json } = await get(`/chunks/${unknown()}`)
    expect(json).toEqual(
      REAL ? { code: 500, message: 'read chunk failed' } : { code: 404, message: 'chunk not found' },
    )
    expect(await get(`/bytes/${unknown()}`)).toMatchObject(error(404, 'Not Found'))
    expect(await get(`/bzz/${unknown()}/`)).toMatchObject(error(404, 'address not found or incorrect'))
    expect(await get(`/bzz/${unknown()}/a`)).toMatchObject(error(404, 'Not Found'))
    expect((await get(`/stewardship/${unknown()}`)).json).toEqual({ isRetrievable: false })
  })

  test.each([0, 4096, 4097, 4096 * 128 + 1])('%i bytes get the address that we work out', async (size) => {
    const bytes = randomBytes(size)
    const { reference } = (await post('/bytes', bytes)).json
    expect(reference).toBe(writeFile(nowhere, bytes))
    const answer = await get(`/bytes/${reference}`)
    expect(answer.bytes.equals(bytes)).toBe(true)
    expect(answer.headers).toMatchObject({
      etag: `"${reference}"`,
      'content-type': 'application/octet-stream',
    })
  })

  test('a single file, as the guide uploads it', async () => {
    const { json } = await post('/bzz?name=authors.json', '[]', { 'content-type': 'application/json' })
    expect(json).toEqual({ reference: '152b23ba5a02ca19972f652f5b4028b3d471df027bd7ae63f1317c8f1a214e4e' })
    expect((await get(`/bzz/${json.reference}/`)).headers).toMatchObject({
      'content-type': 'application/json',
      'content-disposition': 'inline; filename="authors.json"',
    })
  })

  test('pins', async () => {
    const { reference } = (await post('/bytes', randomBytes(5000))).json
    const statuses = []
    for (const method of ['GET', 'POST', 'POST', 'GET', 'DELETE', 'DELETE'])
      statuses.push((await send(method, `/pins/${reference}`)).status)
    expect(statuses).toEqual([404, 201, 200, 200, 200, 404])
  })
})

describe('signed chunks and feeds', () => {
  test('a signed chunk is stored only with its signature', async () => {
    const chunk = signChunk(Signer.generate(), randomBytes(32), makeChunk(Buffer.from('signed')))
    const path = `/soc/${chunk.owner}/${chunk.id.toString('hex')}`
    expect(await postSigned({ ...chunk, owner: Signer.generate().owner })).toMatchObject(
      error(401, 'invalid chunk'),
    )
    expect(await postSigned({ ...chunk, wrapped: makeChunk(Buffer.from('forged')) })).toMatchObject(
      error(401, 'invalid chunk'),
    )
    expect(await postSigned({ ...chunk, wrapped: { data: Buffer.alloc(3) } })).toMatchObject(
      error(400, 'short chunk data'),
    )
    expect(await post(path, chunk.wrapped.data)).toMatchObject(error(400, 'invalid query params'))
    expect(await postSigned(chunk)).toMatchObject({ status: 201, json: { reference: chunk.address } })
    expect((await get(`/chunks/${chunk.address}`)).bytes).toEqual(chunk.data)
    expect(await get(path)).toMatchObject({
      text: 'signed',
      headers: { 'swarm-soc-signature': chunk.signature.toString('hex') },
    })
    expect(await get(`/soc/${chunk.owner}/${unknown()}`)).toMatchObject(
      error(404, 'requested chunk cannot be retrieved'),
    )
  })

  test('a second write to one address is accepted, and replaces the first', async () => {
    const [signer, id] = [Signer.generate(), randomBytes(32)]
    const [first, second] = ['first', 'second'].map((text) =>
      signChunk(signer, id, makeChunk(Buffer.from(text))),
    )
    expect([(await postSigned(first)).status, (await postSigned(second)).status]).toEqual([201, 201])
    await eventually(async () => expect((await get(`/chunks/${first.address}`)).bytes).toEqual(second.data))
  })

  test('a signed chunk sent to /chunks lands at the wrong address', async () => {
    const { data, address } = signChunk(Signer.generate(), randomBytes(32), makeChunk(Buffer.from('x')))
    const answer = await post('/chunks', data)
    expect(answer.status).toBe(201)
    expect(answer.json.reference).not.toBe(address)
  })

  test('a lookup gives the content of the latest update', async () => {
    const roots = []
    for (const text of ['zero', 'one', 'two'])
      roots.push((await post('/bytes', text + unknown())).json.reference)
    const { path, address, feed } = await newFeed(...roots)
    expect(address).toBe(feedAddress(feed))
    await eventually(async () => {
      expect(await get(path)).toMatchObject({
        text: expect.stringMatching(/^two/),
        headers: {
          'swarm-feed-index': '0000000000000002',
          'swarm-feed-index-next': '0000000000000003',
          'swarm-feed-resolved-version': 'v1',
          etag: `"${roots[2]}"`,
        },
      })
    })
    expect((await get(path, { 'swarm-only-root-chunk': 'true' })).bytes).toEqual(
      (await get(`/chunks/${roots[2]}`)).bytes,
    )
  })

  test('a v2 update holds the content itself', async () => {
    const { signer, path } = await newFeed()
    await new Bee(node.url)
      .makeFeedWriter(Topic.fromString('contract'), signer.revealSecret())
      .uploadPayload(node.batch, 'payload', { index: 0 })
    await eventually(async () =>
      expect(await get(path)).toMatchObject({
        text: 'payload',
        headers: { 'swarm-feed-resolved-version': 'v2' },
      }),
    )
  })

  test('a feed without update 0 is empty', async () => {
    const { path, address } = await newFeed(undefined, await uploadSite({ a: 'a' }))
    expect(await get(path)).toMatchObject(error(404, REAL ? 'lookup at failed' : 'no update found'))
    expect(await get(`/bzz/${address}/a`)).toMatchObject(
      error(404, REAL ? 'feed not found' : 'no update found'),
    )
  })
})

describe('/bzz', () => {
  const SETTINGS = { 'website-index-document': 'index.html', 'website-error-document': '404.html' }
  const PATHS = [
    'index.html',
    '404.html',
    'posts.html',
    'posts/a/index.html',
    'posts/b/index.html',
    'bare/file.txt',
    'café—図 #1.png',
    `${'long/'.repeat(20)}x`,
  ]
  let root
  let live
  beforeAll(async () => {
    root = await uploadSite(Object.fromEntries(PATHS.map((path) => [path, `file ${path}`])), SETTINGS)
    live = (await newFeed(root)).address
    await eventually(async () => expect((await get(`/bzz/${live}/`)).status).toBe(200))
  })

  test.each([
    ['', 'index.html'],
    ['posts.html', 'posts.html'],
    ['posts/a/', 'posts/a/index.html'],
    ['posts/a/?query', 'posts/a/index.html'],
    [encodeURIComponent('café—図 #1.png'), 'café—図 #1.png'],
    [PATHS.at(-1), PATHS.at(-1)],
    ['posts%2Fb%2Findex.html', 'posts/b/index.html'],
    [encodeURIComponent('café—図 #1.png'.normalize('NFD')), '404.html'],
    ['POSTS.html', '404.html'],
    ['bare/', '404.html'],
    ['posts.html/', '404.html'],
    ['no/such/index.html', '404.html'],
  ])('"%s" is served with 200 from %s', async (path, file) => {
    for (const address of [root, live])
      expect(await get(`/bzz/${address}/${path}`)).toMatchObject({ status: 200, text: `file ${file}` })
  })

  test.each([
    ['?q=1', 308, '/?q=1'],
    ['/posts/a?q=1', 308, '/posts/a/?q=1'],
    ['/bare', 308, '/bare/'],
    ['/posts//a/', 301, '/posts/a/'],
    ['/posts/a/../b/?q=1', 301, '/posts/b/?q=1'],
    ['/./posts.html', 301, '/posts.html'],
  ])('"%s" is redirected with %i', async (path, status, location) => {
    expect(await get(`/bzz/${root}${path}`)).toMatchObject({
      status,
      headers: { location: `/bzz/${root}${location}` },
    })
  })

  test('headers: no ETag through a feed, and the name in raw UTF-8', async () => {
    const path = encodeURIComponent('café—図 #1.png')
    const direct = (await get(`/bzz/${root}/${path}`)).headers
    expect(Buffer.from(direct['content-disposition'], 'latin1').toString()).toBe(
      'inline; filename="café—図 #1.png"',
    )
    expect(direct).toMatchObject({
      'content-type': 'text/x-test',
      etag: `"${writeFile(nowhere, 'file café—図 #1.png')}"`,
    })
    expect((await get(`/bzz/${root}/${path}`, { 'if-none-match': direct.etag })).status).toBe(304)
    const { headers } = await get(`/bzz/${live}/${path}`)
    expect([headers.etag, headers['cache-control'], headers['swarm-feed-index-next']]).toEqual([
      undefined,
      undefined,
      undefined,
    ])
    expect(headers).toMatchObject({
      'swarm-feed-index': '0000000000000000',
      'swarm-feed-resolved-version': 'v1',
    })
  })

  test('ranges, which HEAD ignores', async () => {
    const ranged = (range) => get(`/bzz/${root}/`, { range })
    expect(await ranged('bytes=5-9')).toMatchObject({
      status: 206,
      text: 'index',
      headers: { 'content-range': 'bytes 5-9/15' },
    })
    expect(await ranged('bytes=-4')).toMatchObject({ status: 206, text: 'html' })
    expect(await ranged('bytes=11-99')).toMatchObject({ status: 206, text: 'html' })
    expect(await ranged('bytes=15-')).toMatchObject({
      status: 416,
      headers: { 'content-range': 'bytes */15' },
    })
    expect(await send('HEAD', `/bzz/${root}/`, { headers: { range: 'bytes=0-1' } })).toMatchObject({
      status: 200,
      headers: { 'content-length': '15' },
    })
  })

  test('the root never falls back on the error page, and without one a miss is 404', async () => {
    const noIndex = await uploadSite({ '404.html': 'lost' }, { 'website-error-document': '404.html' })
    expect(await get(`/bzz/${noIndex}/`)).toMatchObject(error(404, 'address not found or incorrect'))
    expect(await get(`/bzz/${await uploadSite({ a: 'a' })}/b`)).toMatchObject(
      error(404, 'path address not found'),
    )
  })

  test('a feed is followed only once', async () => {
    const { address } = await newFeed(live)
    await eventually(async () =>
      expect(await get(`/bzz/${address}/`)).toMatchObject(error(404, 'address not found or incorrect')),
    )
  })
})
