import { randomBytes } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { unzipSync } from 'fflate'
import sharp from 'sharp'
import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest'
import { launch, NO_BROWSER, watchedPage } from '../support/browser.js'
import { Folder } from '../support/folder.js'
import { raw, serving, soon } from '../support/host.js'
import { A, FaultyNode } from '../support/proxy.js'
import { asUser } from '../support/studio-user.js'
import { png } from '../support/studio-writer.js'

const PHONE = { viewport: { width: 390, height: 844 } }
const VERSION = /(?<=["'`/])[\da-f]{16}(?=["'`/])/g

describe.skipIf(NO_BROWSER)("the page of a host's studio", () => {
  let node
  let admin
  let host
  let front
  let browser
  let studioUrl
  /** What the server in front of the host makes of it: `isDown`, or upgraded to a `version`. */
  let mood = {}
  let writers = 0

  async function relay(incoming, response) {
    const [{ url, method, headers }, body] = [incoming, Buffer.concat(await incoming.toArray())]
    if (mood.isDown) return response.destroy()
    if (!mood.version || !url.includes('/studio/')) {
      const answer = await raw(host, url, { method, headers, body })
      return response.writeHead(answer.status, answer.headers).end(answer.bytes)
    }
    const [built] = (await raw(host, '/.waggle/studio/')).text.match(VERSION)
    if (url.includes(built)) return response.writeHead(404).end()
    const answer = await raw(host, url.replace(mood.version, built), { headers: { host: headers.host } })
    response.writeHead(answer.status, answer.headers).end(answer.text.replaceAll(built, mood.version))
  }

  beforeAll(async () => {
    ;[node, browser] = await Promise.all([FaultyNode.start(), launch()])
    admin = await Folder.blog([], { ...node.env, BATCH_ID: A })
    host = await admin.serve('host')
    front = await serving(relay)
    studioUrl = `${front.url}/.waggle/studio/`
  })
  afterEach(async () => {
    mood = {}
    for (const context of browser.contexts()) await context.close()
  })
  afterAll(async () => {
    await browser.close()
    front.close()
    await host.stop()
    await node.close()
  })

  const invite = async () =>
    (await admin.json('author', 'invite', `writer${++writers}`, '--url', front.url)).link

  async function device(url, options) {
    const user = asUser(await watchedPage(browser, options))
    await user.page.goto(url)
    return user
  }

  async function tabBeside({ page }, url = studioUrl) {
    const user = asUser({ page: await page.context().newPage() })
    await user.page.goto(url)
    return user
  }

  async function joined() {
    const user = await device(await invite())
    await user.box('Your name').fill('Dana')
    await user.click('Join')
    const code = await user.box('Recovery code').inputValue()
    await user.click('Continue')
    await user.button('New post').waitFor()
    return { ...user, code }
  }

  async function signedIn(code) {
    const user = await device(studioUrl)
    await user.box('Recovery code').fill(code)
    await user.click('Sign in')
    return user
  }

  async function downloaded(user, button) {
    const [file] = await Promise.all([user.page.waitForEvent('download'), user.click(button)])
    return readFileSync(await file.path())
  }

  const atHost = (user) => user.sees('Saved at the host')
  const hasText = (user, text) => soon(async () => expect(await user.box('Text').innerText()).toContain(text))

  test('joining takes the secret out of the address, and shows the code until she has kept it', async () => {
    const link = await invite()
    const user = await device(link, PHONE)
    await user.box('Your name').fill('Dana')
    expect(await user.violations()).toEqual([])
    await user.click('Join')
    const code = await user.box('Recovery code').inputValue()
    expect(user.page.url()).toBe(`${studioUrl}#/`)
    expect(await user.box('Recovery code').isEditable()).toBe(false)
    expect(await user.page.locator('form [autocomplete=new-password]').inputValue()).toBe(code)
    expect(await user.violations()).toEqual([])

    await user.page.reload()
    expect(await user.box('Recovery code').inputValue()).toBe(code)
    await user.click('Continue')
    await user.sees('Your drafts are kept at the host')
    expect(await user.violations()).toEqual([])
    expect(user.errors).toEqual([])

    await (await tabBeside(user, link)).button('New post').waitFor()
    await (await tabBeside(user, await invite())).sees('This browser is signed in as @writer')
  })

  test('signing out and in shows in every tab', async () => {
    const first = await joined()
    const second = await tabBeside(first)
    await second.link('Backup').click()
    await second.click('Show the code')
    expect(await second.box('Recovery code').inputValue()).toBe(first.code)
    expect(await second.violations()).toEqual([])
    const reloads = [first, second].map(({ page }) => page.waitForEvent('load'))
    await second.click('Sign out')
    await second.click('Yes, sign out')
    await Promise.all(reloads)

    await first.box('Recovery code').fill(first.code.slice(0, -5))
    await first.click('Sign in')
    await first.sees('The recovery code is not complete')
    expect(await first.violations()).toEqual([])
    await first.box('Recovery code').fill(first.code)
    await first.click('Sign in')
    for (const user of [first, second]) await user.button('New post').waitFor()
  })

  test('two tabs share one worker, which passes on when its tab closes', async () => {
    const first = await joined()
    const second = await tabBeside(first)
    await second.write('Shared', 'Before.')
    await first.edit('Shared')
    await hasText(first, 'Before.')
    expect(second.page.workers()).toEqual([])

    await Promise.all([second.type(' During.'), first.page.close()])
    await second.type(' After.')
    await atHost(second)
    const other = await signedIn(first.code)
    await other.edit('Shared')
    await hasText(other, 'Before. During. After.')
  })

  test('a tab takes the worker from one that has stopped with no word, which follows when it wakes', async () => {
    const first = await joined()
    const second = await tabBeside(first)
    await second.write('Awake', 'One.')
    await atHost(second)
    const session = await first.page.context().newCDPSession(first.page)
    await session.send('Debugger.enable')
    await Promise.all([
      new Promise((paused) => session.once('Debugger.paused', paused)),
      session.send('Debugger.pause'),
    ])

    await second.type(' Two.')
    await second.publish()
    await session.send('Debugger.resume')
    await first.edit('Awake')
    await hasText(first, 'One. Two.')
    await soon(() => expect(first.page.workers()).toEqual([]))
    expect((await raw(host, '/')).text).toContain('Awake')
  })

  test('a tab that is frozen gives the worker up', async () => {
    const first = await joined()
    const second = await tabBeside(first)
    await second.button('New post').waitFor()
    // The second is hidden too, and so would never steal it.
    await second.page.evaluate(() => Object.defineProperty(document, 'hidden', { value: true }))
    await first.page.evaluate(() => document.dispatchEvent(new Event('freeze')))
    await second.write('Thawed', 'Text.')
    await second.saved()
    await first.page.evaluate(() => document.dispatchEvent(new Event('resume')))
    await first.link('Thawed').waitFor()
    expect(first.page.workers()).toEqual([])
  })

  test('when the host has no room, she is told which post is on this device only', async () => {
    const user = await joined()
    await admin.json('author', 'quota', `writer${writers}`, '1MB')
    await user.write('Heavy', 'Words.')
    await atHost(user)
    const file = { name: 'noise.zip', mimeType: 'application/zip', buffer: randomBytes(2 << 20) }
    await user.page.locator('input[type=file]:not([accept])').setInputFiles(file)
    await user.page.getByRole('alert').waitFor()
    await user.sees('Saved on this device only')
    await user.link('Posts').click()
    await user.sees(/admin.*On this device only: .*Heavy/)
    await user.link('Backup').click()
    await user.click('Sign out')
    await user.sees(/would be lost: .*Heavy/)
    expect(await user.violations()).toEqual([])
  })

  test('the steps under Backup lead to a folder with her draft and her key', async () => {
    const user = await joined()
    await user.write('Packed', 'To go.')
    await user.link('Posts').click()
    await user.link('Packed').waitFor()
    await user.link('Backup').click()
    await user.click('Show the code')
    const folder = new Folder()
    for (const [name, bytes] of Object.entries(unzipSync(await downloaded(user, 'Download everything'))))
      folder.write(name, bytes)
    folder.write('code.txt', await downloaded(user, 'Save as a file'))
    await folder.json('key', 'import', 'code.txt')
    expect(JSON.stringify(await folder.json('status'))).toMatch(/untitled-\w+\.md/)
    await folder.json('key', 'export', `writer${writers}`, 'again.txt', '--recovery-code')
    expect(folder.read('again.txt')).toContain(user.code)
  })

  test('the menu of a slash and the entities work as on a computer', async () => {
    const user = await joined()
    await user.write('Signs', '/quo')
    await user.page.getByRole('option', { name: 'Quote' }).click()
    await user.give('paste', { 'text/plain': '**A** &copy; &#x41;&#66; &notit; &nosuch;' })
    await hasText(user, 'A © AB &notit; &nosuch;')
  })

  test('after one visit it opens offline, and says what is on this device only', async () => {
    const user = await joined()
    await user.write('Seen', 'Online.')
    await atHost(user)
    const isKept = async (name) =>
      !!(await caches.match(`${(await caches.keys())[0]}${name}`, { ignoreVary: true }))
    await soon(async () => expect(await user.page.evaluate(isKept, 'app-backup.js')).toBe(true))
    await (await user.page.context().newCDPSession(user.page)).send('Network.clearBrowserCache')
    mood = { isDown: true }
    await user.page.goto(studioUrl)
    await user.link('Seen').waitFor()
    await user.write('In a tunnel', 'Offline.')
    await user.sees('Saved on this device only')
    await user.link('Posts').click()
    await user.sees(/The host cannot be reached.*In a tunnel/)
    expect(await user.page.locator('.rows li:has(.unsafe) a').allInnerTexts()).toEqual(['In a tunnel'])
    expect(await user.violations()).toEqual([])

    const [question] = await Promise.all([
      user.page.waitForEvent('dialog'),
      user.page.close({ runBeforeUnload: true }),
    ])
    await question.dismiss()
    mood = {}
    await user.page.evaluate(() => dispatchEvent(new Event('online')))
    await user.sees('Your drafts are kept at the host')
  })

  test('a new version takes over, and a tab of the old one asks for a reload', async () => {
    const old = await joined()
    await old.write('Upgrade', 'Old.')
    await atHost(old)
    mood = { version: '0123456789abcdef' }
    const fresh = await tabBeside(old)
    await old.sees('A newer version of the studio is open')
    await fresh.edit('Upgrade')
    await old.type(' Late.')
    await old.sees('It is saved when you reload')
    await old.click('Reload')
    await hasText(fresh, 'Old. Late.')
    await soon(async () =>
      expect((await fresh.page.evaluate(() => caches.keys())).join()).toContain(mood.version),
    )
  })

  test('when two devices change a post, the one that comes second is told and has both texts', async () => {
    const laptop = await joined()
    await laptop.write('Both', 'Start.')
    await atHost(laptop)
    const phone = await signedIn(laptop.code)
    await phone.edit('Both')
    await phone.page.context().setOffline(true)
    await phone.press('End')
    await phone.type(' Phone.')
    await phone.sees('Saved on this device only')
    await laptop.type(' Laptop.')
    await atHost(laptop)

    await phone.page.context().setOffline(false)
    await phone.sees('Another device or tab changed this post')
    await hasText(phone, 'Start. Phone.')
    await phone.link('Open the other one').click()
    await hasText(phone, 'Start. Laptop.')
  })

  test('a picture is shown from a blob while its post is open, and the preview is of no origin', async () => {
    const user = await joined()
    await user.write('Seen', 'Words.')
    await user.give('paste', {}, await png(60, 40))
    const image = user.page.locator('.md-picture img[src^="blob:"]')
    await soon(async () =>
      expect(await image.evaluate(({ naturalWidth }) => naturalWidth)).toBeGreaterThan(0),
    )
    const url = await image.getAttribute('src')

    await user.click('Preview')
    const frame = user.page.frameLocator('.preview')
    await frame.getByText('Words.').waitFor()
    await soon(async () =>
      expect(await frame.locator('main img').evaluate((shown) => shown.naturalWidth)).toBeGreaterThan(0),
    )
    expect(await frame.locator('html').evaluate(() => origin)).toBe('null')
    expect(user.errors).toEqual([])

    await user.link('Posts').click()
    await user.button('New post').waitFor()
    const loads = (src) =>
      Object.assign(new Image(), { src })
        .decode()
        .then(
          () => true,
          () => false,
        )
    expect(await user.page.evaluate(loads, url)).toBe(false)
  })

  const jpeg = (name, buffer) => ({ name, mimeType: 'image/jpeg', buffer })
  const choose = (user, files) => user.page.locator('input[type=file][accept][multiple]').setInputFiles(files)
  const photo = (background) =>
    sharp({ create: { width: 600, height: 400, channels: 3, background } })
      .jpeg()
      .toBuffer()

  test('leaving a post waits for the pictures that are being added', async () => {
    const user = await joined()
    await user.write('Hurry', 'Words.')
    await atHost(user)
    await user.page.evaluate(() => {
      const [open, held] = [createImageBitmap, new Promise((resolve) => (window.letGo = resolve))]
      window.createImageBitmap = (file) => held.then(() => open(file))
    })
    await choose(user, [jpeg('a.jpg', await photo('red')), jpeg('b.jpg', await photo('blue'))])
    await user.sees('Adding…')
    expect(
      await user.page.evaluate(() => dispatchEvent(new Event('beforeunload', { cancelable: true }))),
    ).toBe(false)
    await user.link('Posts').click()
    await user.sees('The post closes as soon as')
    await user.page.evaluate(() => window.letGo())
    await user.edit('Hurry')
    await soon(async () => expect(await user.page.locator('.md-picture').count()).toBe(2))
  })

  test('an empty or damaged picture is refused by its name, and the others go in', async () => {
    const user = await joined()
    await user.write('Mixed', 'Words.')
    const good = await photo('red')
    const cut = good.subarray(0, good.length >> 1)
    await choose(user, [jpeg('empty.jpg', Buffer.alloc(0)), jpeg('cut.jpg', cut), jpeg('good.jpg', good)])
    await user.page.locator('.md-picture').waitFor()
    await atHost(user)
    await user.sees('“empty.jpg” was not added. The file is empty.')
    await user.sees('“cut.jpg” was not added. The picture is damaged')
    await user.click('Dismiss')
    await user.publish()
  })

  test('a picture that stops the publish has a button that leads to it', async () => {
    const user = await joined()
    await user.write('Stopped', 'Words.')
    await user.page.evaluate(() => (window.createImageBitmap = async () => ({ close() {} })))
    await choose(user, [jpeg('cut.jpg', (await photo('red')).subarray(0, 900))])
    await user.click('Publish')
    const dialog = user.page.getByRole('dialog')
    await dialog.getByRole('button', { name: 'Change the picture' }).waitFor()
    expect(await dialog.innerText()).toMatch(/The picture "cut-\w+\.jpg" cannot be published/)
  })

  test('a schedule cannot be called off offline, and stands until it is', async () => {
    const user = await joined()
    await user.write('Later', 'Words.')
    await user.click('Details')
    await user.fill({ Date: '2099-01-01' })
    await user.press('Escape')
    await user.publish('Schedule')
    await atHost(user)
    await user.click('Details')
    await user.button('Unschedule').waitFor()
    mood = { isDown: true }
    await user.click('Unschedule')
    await user.click('Yes, unschedule')
    await user.page.getByRole('dialog').getByRole('alert').waitFor()
    expect((await admin.json('inbox')).scheduled).toMatchObject([{ title: 'Later' }])
    await user.sees('The host publishes this post')
    mood = {}
    await user.click('Yes, unschedule')
    await user.button('Delete draft').waitFor()
    expect((await admin.json('inbox')).scheduled).toEqual([])
  })

  test('a link for a new key says what to do, and so does the old key once it is replaced', async () => {
    const user = await joined()
    const { link } = await admin.json('author', 'invite', `writer${writers}`, '--replace', '--url', front.url)
    await (await tabBeside(user, link)).sees(/signed in already.*download your writing/)
    const other = await device(link)
    await other.box('Your name').fill('Dana')
    await other.click('Join')
    await other.button('Continue').waitFor()
    await user.write('Late', 'Words.')
    await user.sees(/The admin has replaced your key.*new invitation\./)
  })

  test.each([
    ['workers', () => delete window.Worker],
    ['IndexedDB', () => delete window.indexedDB],
    ['WebCrypto', () => delete Crypto.prototype.subtle],
    ['Web Locks', () => delete Navigator.prototype.locks],
    ['WebAssembly', () => delete window.WebAssembly],
  ])('a browser without %s is told so, and how to join by command', async (what, remove) => {
    const user = asUser(await watchedPage(browser))
    await user.page.addInitScript(remove)
    await user.page.goto(studioUrl)
    expect(await user.page.getByRole('alert').innerText()).toMatch(
      new RegExp(`needs: [^,.]*${what}\\)?\\. Update it`),
    )
    expect(await user.page.getByText('blog join').isVisible()).toBe(true)
    expect(await user.violations()).toEqual([])
  })

  test('so is one with scripts turned off', async () => {
    const { page } = await device(studioUrl, { javaScriptEnabled: false })
    expect(await page.locator('noscript p').isVisible()).toBe(true)
    expect(await page.getByText('blog join').isVisible()).toBe(true)
    expect(await page.getByRole('progressbar').isVisible()).toBe(false)
  })

  test('and one that is not on HTTPS', async () => {
    const user = asUser(await watchedPage(browser))
    await user.page.route('http://blog.example/**', async (route) => {
      const { pathname } = new URL(route.request().url())
      const { status, headers, bytes } = await raw(host, pathname, { headers: { host: 'blog.example' } })
      await route.fulfill({ status, headers, body: bytes })
    })
    await user.page.goto('http://blog.example/.waggle/studio/')
    expect(await user.page.getByRole('alert').innerText()).toContain('ask the admin to put the blog on HTTPS')
    expect(await user.page.getByText('blog join').isVisible()).toBe(true)
  })
})
