import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { brotliDecompressSync, gunzipSync } from 'node:zlib'
import { afterAll, beforeAll, beforeEach, describe, expect, test } from 'vitest'
import { Folder, ROOT } from '../support/folder.js'
import { asked, invited, keyOf, raw } from '../support/host.js'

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
      expect(sourcesIn(each, 'script-src')).toEqual(["'self'", "'wasm-unsafe-eval'"])
      expect(sourcesIn(each, 'worker-src')).toEqual(["'self'"])
      for (const directive of ['default-src', 'base-uri', 'form-action', 'frame-ancestors'])
        expect(sourcesIn(each, directive)).toEqual(["'none'"])
    }
  }
})

test('every file of the build is served', async () => {
  for (const name of readdirSync(join(BUILT, VERSION)))
    expect([name, (await get(`${STUDIO}${VERSION}/${name}`, {}, 'HEAD')).status]).toEqual([name, 200])
})

test.each(['nothing.js', '..%2f..%2findex.html', '..%2fpage%2fapp.js', `${VERSION}/`])(
  'its folder has no "%s"',
  async (name) => {
    expect(await get(STUDIO + name)).toMatchObject({ status: 404, text: 'The studio has no such file.\n' })
  },
)

describe('on a name of its own', () => {
  const [BLOG, OWN] = ['https://blog.example/b/', 'https://write.example/']
  const at = (name, path) => get(path, { host: name })
  beforeEach(() => admin.configure({ url: BLOG, studioUrl: OWN }))

  test.each(['join', 'join/', 'studio', 'studio/', 'studio/index.html'])(
    "/.waggle/%s on the blog's name leads there",
    async (path) => {
      let [url, answer] = [new URL(`https://blog.example/.waggle/${path}`)]
      for (let hop = 0; hop < 3; hop++) {
        answer = await at(url.host, url.pathname + url.search)
        if (answer.headers.location) url = new URL(answer.headers.location, url)
      }
      expect([answer.status, url.href]).toEqual([200, `${OWN}.waggle/studio/`])
    },
  )

  test.each([
    ['write.example', '/', 302, '.waggle/studio/'],
    ['Write.example:8443', '/archive/?a=b', 302, `${BLOG}archive/?a=b`],
    ['write.example', '//other.example/', 302, `${BLOG}/other.example/`],
    ['write.example', `/.waggle/bzz/${'a'.repeat(64)}/`, 302, `${BLOG}.waggle/bzz/${'a'.repeat(64)}/`],
    ['write.example', `${STUDIO}sw.js`, 200],
    ['blog.example', `${STUDIO}sw.js`, 404],
    ['blog.example', '/archive/', 200],
    ['127.0.0.1:1735', '/.waggle/studio?sent', 421],
  ])('%s%s is a %i', async (name, path, status, location) => {
    await get('/.waggle/hello')
    const answer = await at(name, path)
    expect([answer.status, answer.headers.location]).toEqual([status, location])
  })

  test('the studio can ask there whether the blog has a page', async () => {
    const statusOf = async (path) => (await get(path, { host: 'write.example' }, 'HEAD')).status
    expect([await statusOf('/archive/'), await statusOf('/posts/ana/none/')]).toEqual([200, 404])
  })

  test("the studio's link to the root leads to the blog", async () => {
    await get('/.waggle/hello')
    expect(
      (await get('/', { host: 'write.example', 'sec-fetch-site': 'same-origin' })).headers.location,
    ).toBe(BLOG)
  })

  test('a signed request counts under both names', async () => {
    const key = keyOf(await invited(admin, host, 'ana'))
    for (const name of ['blog.example', 'write.example'])
      expect((await asked(host, key, 'whoami', {}, { host: name })).json.handle).toBe('ana')
  })

  test("the blog's own name is not taken from its readers, and the admin is told", async () => {
    admin.configure({ studioUrl: 'https://blog.example:8443/' })
    expect(JSON.parse((await get('/.waggle/health')).text).problems).toEqual([
      expect.stringContaining('"studioUrl"'),
    ])
    for (const path of ['/archive/', STUDIO]) expect((await at('blog.example', path)).status).toBe(200)
  })
})
