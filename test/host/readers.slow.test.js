import { randomBytes } from 'node:crypto'
import { readdirSync, statSync } from 'node:fs'
import { brotliDecompressSync, gunzipSync } from 'node:zlib'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { MediaCache } from '../../dist/host/readers/media-cache.js'
import { makeChunk } from '../../dist/swarm/chunks/chunk.js'
import { Folder, MISSING, tempDir, titlesIn } from '../support/folder.js'
import { invited, raw, soon } from '../support/host.js'
import { FaultyNode } from '../support/proxy.js'

const FILM = randomBytes(1_200_000)

async function blogWithFilm(env) {
  const blog = await Folder.blog(['alice'], env)
  blog.write('content/alice/film.mp4', FILM)
  blog.writePost('alice/café.md', { title: 'Café', slug: 'café', aliases: '[old]' }, '![](film.mp4)')
  await blog.json('publish')
  await blog.json('aggregate')
  return blog
}

describe('on the local store', () => {
  let blog
  let host
  const POST = '/posts/alice/caf%C3%A9/'
  beforeAll(async () => {
    blog = await blogWithFilm()
    host = await blog.serve('host')
  })
  afterAll(() => host.stop())

  test.each([
    ['/archive?a=b', 301, '/archive/?a=b'],
    ['/posts/alice/old/?a=b', 301, `${POST}?a=b`],
    ['/posts/alice/old', 301, POST],
    ['/no/such/page', 404],
    ['/posts/', 404],
    ['//evil.example', 404],
    ['/%2e%2e/blog.config.json', 400],
    ['/%ff', 400],
    [`/${'a'.repeat(5000)}`, 404],
  ])('path %#', async (path, status, to) => {
    const answer = await raw(host, path)
    const location = answer.headers.location && new URL(answer.headers.location, host.url + path).href
    expect([answer.status, location]).toEqual([status, to && host.url + to])
    if (status === 404) expect(answer.text).toContain(MISSING)
  })

  test("the readers' service worker is left out", async () => {
    expect((await raw(host, '/sw.js')).status).toBe(404)
  })

  test('a page has its ETag, compression and security headers, from memory too', async () => {
    const get = (headers, method) => raw(host, POST, { headers, method })
    for (const _ of ['first', 'again']) {
      const { bytes, headers } = await get()
      expect(headers).toMatchObject({
        'x-content-type-options': 'nosniff',
        'content-security-policy': "frame-ancestors 'none'",
        'cache-control': 'no-cache',
        vary: 'Accept-Encoding',
      })
      expect(gunzipSync((await get({ 'accept-encoding': 'gzip, br;q=0' })).bytes)).toEqual(bytes)
      expect(brotliDecompressSync((await get({ 'accept-encoding': 'gzip, br' })).bytes)).toEqual(bytes)
      expect(await get({ 'if-none-match': `"x", W/${headers.etag}` })).toMatchObject({
        status: 304,
        text: '',
      })
      expect(await get({}, 'HEAD')).toMatchObject({
        status: 200,
        text: '',
        headers: { 'content-length': String(bytes.length) },
      })
    }
  })

  test('ranges', async () => {
    const get = (headers) => raw(host, `${POST}film.mp4`, { headers })
    expect((await get()).bytes.equals(FILM)).toBe(true)
    const part = await get({ range: 'bytes=4000-999999' })
    expect([part.status, part.headers['content-range'], part.bytes.equals(FILM.subarray(4000, 1e6))]).toEqual(
      [206, 'bytes 4000-999999/1200000', true],
    )
    expect((await get({ range: 'bytes=2000000-' })).status).toBe(416)
    expect((await get({ range: 'bytes=0-9', 'if-range': '"other"' })).status).toBe(200)
  })

  test('a signed copy is sandboxed, and goes when its post is hidden', async () => {
    const copy = await fetch(`${host.url}/authors/alice/signed/?post=caf%C3%A9`)
    expect([copy.url, copy.headers.get('content-security-policy')]).toEqual([
      `${host.url}/.waggle/bzz/${blog.feeds.alice}/posts/caf%C3%A9/`,
      expect.stringMatching(/^sandbox (?!.*allow-same-origin)/),
    ])
    await blog.json('author', 'hide', 'alice', 'café')
    expect((await fetch(copy.url)).status).toBe(404)
    await soon(async () => expect((await raw(host, POST)).status).toBe(404))
  })

  test('readers never go back while an invited author posts', async () => {
    const dana = await invited(blog, host, 'dana')
    const counts = []
    const reading = (async () => {
      while (counts.at(-1) !== 3) counts.push(titlesIn((await raw(host, '/')).text).length)
    })()
    for (const title of ['One', 'Two', 'Three']) await dana.json('post', 'dana', title, 'Text')
    await reading
    expect(counts).toEqual(counts.toSorted())
    await blog.json('gc')
    expect((await dana.json('check')).lost).toBe(0)
    expect(host.output.stderr).not.toContain('127.0.0.1')
  })
})

test('a mirror needs no key or folder, checks what it fetches, and outlasts its node', async () => {
  const node = await FaultyNode.start()
  const blog = await blogWithFilm(node.env)
  const folder = new Folder(node.env)
  const mirror = await folder.serve('host', blog.home, '--interval', '1')
  const film = () => raw(mirror, '/posts/alice/caf%C3%A9/film.mp4', { headers: { range: 'bytes=0-99' } })
  await blog.json('post', 'alice', 'Later', 'Text')
  await blog.json('aggregate')
  await soon(async () => expect(titlesIn((await raw(mirror, '/')).text)).toEqual(['Later', 'Café']))
  node.intercept = async (_, forward) => {
    const answer = await forward()
    return answer.body.includes(FILM.subarray(0, 99))
      ? { ...answer, body: answer.body.fill(0, 50, 60) }
      : answer
  }
  expect((await film()).status).toBe(503)
  node.intercept = () => {}
  expect((await film()).bytes).toEqual(FILM.subarray(0, 100))
  expect((await raw(mirror, '/.waggle/hello')).status).toBe(404)

  await node.close()
  for (const path of ['/posts/alice/later/', '/authors/alice/', '/feed.xml'])
    expect((await raw(mirror, path)).status).toBe(200)
  expect((await film()).status).toBe(206)
  expect((await raw(mirror, '/posts/alice/caf%C3%A9/film.mp4')).status).toBe(503)
  expect(JSON.parse((await raw(mirror, '/.waggle/health')).text)).toMatchObject({
    ok: false,
    node: 'unreachable',
  })
  expect((await mirror.stop()).code).toBe(0)
  expect(readdirSync(folder.dir)).toEqual([])
})

test('the cache stays within its limit, keeps what is in use, and outlasts a restart', async () => {
  const dir = tempDir()
  const cache = new MediaCache(dir, 200_000)
  const [used, ...others] = Array.from({ length: 300 }, () => makeChunk(randomBytes(4096)))
  for (const chunk of [used, ...others]) {
    cache.put(chunk)
    expect(cache.get(used.address)).toEqual(used.data)
  }
  expect(cache.get(others[0].address)).toBeUndefined()
  await cache.close()
  expect(
    readdirSync(dir).reduce((sum, name) => sum + statSync(`${dir}/${name}/chunks.dat`).size, 0),
  ).toBeLessThanOrEqual(200_000)
  const again = new MediaCache(dir, 200_000)
  expect(again.get(others.at(-1).address)).toEqual(others.at(-1).data)
  await again.close()
})
