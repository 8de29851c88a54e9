import { once } from 'node:events'
import { symlinkSync, writeFileSync } from 'node:fs'
import { connect } from 'node:net'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { NO_BROWSER } from '../support/browser.js'
import { Folder, tempDir } from '../support/folder.js'
import { invited, raw, soon } from '../support/host.js'
import { picture } from '../support/rich-blog.js'
import { startStudio } from '../support/studio.js'
import { studioBrowser } from '../support/studio-user.js'

let blog
let studio
let inside
const outside = tempDir()
beforeAll(async () => {
  blog = await Folder.blog(['alice'])
  blog.writePost('alice/trip.md', { title: 'Trip' })
  blog.write('README.md', 'SECRET')
  blog.write('content/bob/his.md', 'SECRET')
  writeFileSync(`${outside}/private.md`, 'SECRET')
  await picture(9, 9).png().toFile(`${outside}/private.png`)
  symlinkSync(outside, blog.path('content/alice/out'))
  symlinkSync(`${outside}/private.md`, blog.path('content/alice/link.md'))
  symlinkSync(blog.path('.blog/keys/alice.key'), blog.path('content/alice/key.md'))
  studio = await startStudio(blog)
  inside = new URL(studio.base).pathname
})
afterAll(() => studio.stop())

const ask = (path, headers) => raw(studio, path, { method: 'POST', body: '{}', headers })

test('it listens on 127.0.0.1 alone', async () => {
  const [error] = await once(connect(new URL(studio.url).port, '127.0.0.2'), 'error')
  expect(error.code).toBe('ECONNREFUSED')
})

test('nothing is served without the token', async () => {
  expect((await ask(`${inside}call/overview`)).status).toBe(200)
  const wrong = 'a'.repeat(48)
  for (const path of ['/call/overview', `/${wrong}/call/overview`, `${inside.slice(0, -2)}/call/overview`])
    expect((await ask(path)).status, path).toBe(401)
  for (const path of ['/', '/?token=', `/?token=${wrong}`, `/?token=${'%C3%A9'.repeat(24)}`, '/app.js'])
    expect((await raw(studio, path)).status, path).toBe(401)
})

test.each([
  { host: 'rebound.example' },
  { host: '127.0.0.1.example' },
  { host: '127.0.0.1:1' },
  { origin: 'https://elsewhere.example' },
  { origin: 'http://127.0.0.1:1' },
  { origin: 'null' },
  { 'sec-fetch-site': 'same-site' },
])('%j is refused, although it has the token', async (headers) => {
  expect((await ask(`${inside}call/overview`, headers)).status).toBe(403)
})

test.each([
  ['alice', '../../README.md'],
  ['alice', '..\\..\\README.md'],
  ['alice', '../bob/his.md'],
  ['alice', `${outside}/private.md`],
  ['alice', 'out/private.md'],
  ['alice', 'out/new/new.md'],
  ['alice', 'link.md'],
  ['alice', 'key.md'],
  ['alice', 'trip.md\0.md'],
  ['alice', 'script.sh'],
  ['bob', 'his.md'],
  ['..', 'README.md'],
])('%s %j is neither read nor written', async (handle, path) => {
  const before = blog.files('content')
  const given = { handle, path, base: '', head: '', changes: {}, body: 'Mine', theirs: 'trip.md' }
  const ways = ['versions', 'savedVersions', 'savedVersion', 'revert', 'gone', 'unpublish']
  for (const name of ['open', 'save', 'preview', 'plan', 'discard', 'prefer', ...ways])
    await expect(studio.call(name, { ...given, hash: '', restore: true }), name).rejects.toThrow(
      /inside content\/|is not here/,
    )
  await expect(studio.call('prefer', { handle, path: 'trip.md', theirs: path })).rejects.toThrow()
  expect(blog.files('content')).toEqual(before)
})

test('only pictures inside content/ are shown, and only pictures are taken in', async () => {
  const url = (query) =>
    `${studio.base}picture?${new URLSearchParams({ handle: 'alice', path: 'trip.md', ...query })}`
  const add = async (name, body) => (await fetch(url({ name }), { method: 'POST', body })).json()
  expect(await add('../../x.html', await picture(9, 9).png().toBuffer())).toEqual({ result: 'media/x.png' })
  expect((await add('x.png', '<script>')).error).toContain('not a picture')
  expect((await fetch(url({ href: 'media/x.png' }))).status).toBe(200)
  for (const href of ['out/private.png', `${outside}/private.png`, '../../.blog/keys/alice.key', 'key.md'])
    expect((await fetch(url({ href }))).status, href).toBe(204)
  const { result } = await add(
    'x.svg',
    '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><script/></svg>',
  )
  expect((await fetch(url({ href: result }))).headers.get('content-type')).toBe('image/webp')
})

test('no answer has a key in it, and a backup opens only with its password', async () => {
  const keys = Object.values(blog.files('.blog/keys')).flatMap(
    (bytes) => String(bytes).match(/[\da-f]{64}/) ?? [],
  )
  const given = { handle: 'alice', path: 'trip.md', name: 'alice', password: 'long enough' }
  const names = ['overview', 'settings', 'authors', 'storage', 'profile', 'list', 'plan', 'backup']
  const answers = []
  for (const name of names) answers.push(await studio.call(name, given))
  expect(keys).toHaveLength(2)
  expect(keys.filter((key) => JSON.stringify(answers).includes(key))).toEqual([])
  expect(JSON.parse(answers.at(-1).keystore)).toMatchObject({ version: 3, crypto: { kdf: 'scrypt' } })
  await expect(studio.call('backup', { name: 'alice', password: '' })).rejects.toThrow('at least 8')
  await expect(studio.call('backup', { ...given, name: '../../README' })).rejects.toThrow()
})

describe.skipIf(NO_BROWSER)('in Chromium', () => {
  const open = studioBrowser()

  test('a preview cannot reach the studio, even if it ran a script and knew the token', async () => {
    const user = await open(blog)
    await user.edit('Trip')
    await user.click('Preview')
    const frame = user.page.locator('iframe')
    await frame.contentFrame().getByRole('heading', { name: 'Trip' }).waitFor()
    expect(await frame.getAttribute('sandbox')).toBe('')
    const src = await frame.getAttribute('src')
    expect(src).not.toContain(new URL(user.studio.base).pathname)

    const { page } = await open(blog, { bypassCSP: true })
    await page.goto(src)
    const body = JSON.stringify({ handle: 'alice', path: 'trip.md' })
    const [response] = await Promise.all([
      page.waitForResponse(/discard/),
      page.evaluate(
        ([url, text]) => fetch(url, { method: 'POST', mode: 'no-cors', body: text }).catch(() => {}),
        [`${user.studio.base}call/discard`, body],
      ),
    ])
    expect([response.status(), blog.has('content/alice/trip.md')]).toEqual([403, true])
  })

  test("another author's name and titles are text", async () => {
    const admin = await Folder.blog()
    const host = await admin.serve('host')
    const markup = '<img src=x onerror=alert(1)>'
    const eve = await invited(admin, host, 'eve', '--name', markup)
    await eve.json('post', 'eve', `${markup}!`, 'Text')
    await soon(async () => expect((await raw(host, '/')).text).toContain('posts/eve/')).finally(() =>
      host.stop(),
    )
    const user = await open(admin)
    await user.link('Authors').click()
    await user.click(markup)
    await user.link(`${markup}!`).waitFor()
    expect([await user.page.locator('img').count(), user.errors]).toEqual([0, []])
  })
})
