import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { brotliDecompressSync, gunzipSync } from 'node:zlib'
import { afterAll, beforeAll, beforeEach, expect, test } from 'vitest'
import { Folder, ROOT } from '../support/folder.js'
import { raw } from '../support/host.js'

const BUILT = join(ROOT, 'dist/studio/hosted')
const VERSION = readdirSync(BUILT).find((name) => !name.includes('.'))
const STUDIO = '/.waggle/studio/'

let admin
let host
beforeAll(async () => {
  admin = await Folder.blog()
  host = await admin.serve('host')
})
afterAll(() => host.stop())
beforeEach(() => admin.configure({ url: undefined, studioUrl: undefined }))

const get = (path, headers, method) => raw(host, path, { headers, method })
const sourcesIn = ({ headers }, directive) =>
  new RegExp(`(?:^|; )${directive} ([^;]*)`).exec(headers['content-security-policy'])[1].trim().split(' ')

test.each(['join', 'join/', 'studio'])(
  '/.waggle/%s leads to the studio, also below a prefix',
  async (path) => {
    const { status, headers } = await get(`/.waggle/${path}`)
    expect(status).toBe(302)
    const to = new URL(headers.location, `https://a.example/blog/.waggle/${path}`)
    expect(to.href).toBe(`https://a.example/blog${STUDIO}`)
  },
)

test.each([
  ['', 'text/html', 'no-cache'],
  ['sw.js', 'text/javascript', 'no-cache'],
  [`${VERSION}/worker.js`, 'text/javascript', 'immutable'],
  [`${VERSION}/style.css`, 'text/css', 'immutable'],
  [`${VERSION}/LICENSES.txt`, 'text/plain', 'immutable'],
])('"%s" is served as it was built, under the policy', async (name, type, caching) => {
  const built = readFileSync(join(BUILT, name || 'index.html'))
  const codings = { identity: (bytes) => bytes, gzip: gunzipSync, 'gzip, br': brotliDecompressSync }
  for (const [accepted, decode] of Object.entries(codings)) {
    const answer = await get(STUDIO + name, { 'accept-encoding': accepted })
    expect(decode(answer.bytes).equals(built)).toBe(true)
    const again = await get(STUDIO + name, {
      'accept-encoding': accepted,
      'if-none-match': answer.headers.etag,
    })
    expect(again.status).toBe(304)
    for (const each of [answer, again]) {
      expect(each.headers).toMatchObject({
        'content-type': expect.stringContaining(type),
        'cache-control': expect.stringContaining(caching),
        'cross-origin-opener-policy': 'same-origin',
        'x-content-type-options': 'nosniff',
        'referrer-policy': 'no-referrer',
        vary: 'Accept-Encoding',
      })
      const folder = new URL(host.url).host + STUDIO
      expect(sourcesIn(each, 'script-src')).toEqual([folder, "'wasm-unsafe-eval'"])
      expect(sourcesIn(each, 'worker-src')).toEqual([folder])
      for (const directive of ['default-src', 'base-uri', 'form-action', 'frame-ancestors'])
        expect(sourcesIn(each, directive)).toEqual(["'none'"])
    }
  }
})

test.each(['nothing.js', '..%2f..%2findex.html', '..%2fpage%2fapp.js', `${VERSION}/`])(
  'its folder has no "%s"',
  async (name) => {
    expect(await get(STUDIO + name)).toMatchObject({ status: 404, text: 'The studio has no such file.\n' })
  },
)

test.each([
  ['passes the name on', undefined, 'blog.example', ['blog.example']],
  ['has a port of its own', undefined, 'Blog.example:8443', ['blog.example:8443']],
  ['takes a path off', 'https://a.example/my;blog/', 'a.example', ['a.example/my%3Bblog']],
  ['hides the name', 'https://a.example/b/', '127.0.0.1:1735', ['a.example/b', '127.0.0.1:1735']],
  ['passes on what is no name', 'https://a.example/', 'x;sandbox', ['a.example']],
])('the policy names the folder behind a proxy that %s', async (_, url, name, bases) => {
  admin.configure({ url })
  const answer = await get(STUDIO, { host: name })
  expect(sourcesIn(answer, 'worker-src')).toEqual(bases.map((base) => base + STUDIO))
})
