import { readFileSync } from 'node:fs'
import sharp from 'sharp'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { launch, NO_BROWSER, watchedPage } from '../support/browser.js'
import { Folder, ROOT, titlesIn } from '../support/folder.js'
import { inFrontOf, raw, soon } from '../support/host.js'
import { A, FaultyNode } from '../support/proxy.js'
import { picture } from '../support/rich-blog.js'
import { asUser } from '../support/studio-user.js'

const PHONE = { viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true }
const PLACE = {
  IFD3: { GPSLatitudeRef: 'N', GPSLatitude: '51/1 30/1 3230/100', GPSMapDatum: 'SECRET-PLACE' },
}

// One story, in which each test goes on from the last.
describe.skipIf(NO_BROWSER)('Dana, who installs nothing,', () => {
  let node
  let admin
  let host
  let front
  let browser
  let phone
  let laptop
  let code
  let folder
  const sent = []

  beforeAll(async () => {
    ;[node, browser] = await Promise.all([FaultyNode.start(), launch()])
    admin = await Folder.blog([], { ...node.env, BATCH_ID: A })
    host = await admin.serve('host')
    front = await inFrontOf(host, ({ url, body }) => void sent.push(Buffer.from(url), body))
  })
  afterAll(async () => {
    await browser.close()
    front.close()
    await host.stop()
    await node.close()
  })

  const text = async (path) => (await raw(host, path)).text
  const shown = (title) => soon(async () => expect(titlesIn(await text('/'))).toContain(title))
  const hasText = (user, words) =>
    soon(async () => expect(await user.box('Text').innerText()).toContain(words))

  async function signIn(user) {
    await user.page.goto(`${front.url}/.waggle/studio/`)
    await user.box('Recovery code').fill(code)
    await user.click('Sign in')
    return user
  }

  async function addPicture(user, name, buffer) {
    const count = await user.page.locator('.md-picture').count()
    const [chooser] = await Promise.all([user.page.waitForEvent('filechooser'), user.click('Picture')])
    await chooser.setFiles({ name, mimeType: '', buffer })
    await user.page.locator('.md-picture img[src^="blob:"]').nth(count).waitFor()
    await user.press('Escape')
  }

  test('opens her link on a phone, joins, and has a post with photos on the homepage', async () => {
    phone = asUser(await watchedPage(browser, PHONE))
    await phone.page.goto((await admin.json('author', 'invite', 'dana', '--url', front.url)).link)
    await phone.box('Your name').fill('Dana <Bee>')
    await phone.click('Join')
    code = await phone.box('Recovery code').inputValue()
    await phone.click('Continue')
    await phone.write('From the hill', 'Two photos.\n')
    await addPicture(phone, 'image.jpg', await picture(2000, 1200).withExifMerge(PLACE).jpeg().toBuffer())
    await addPicture(phone, 'IMG_0001.HEIC', readFileSync(`${ROOT}/test/fixtures/phone.heic`))
    await phone.publish()

    await shown('From the hill')
    const page = await text('/posts/dana/from-the-hill/')
    expect(page).toContain('Dana &lt;Bee&gt;')
    const copies = [...page.matchAll(/([^\s",]+\.webp) (\d+)w/g)]
    expect(copies.map(([, , width]) => width)).toEqual(expect.arrayContaining(['480', '960', '1600']))
    expect(copies.some(([, name]) => name.includes('img_0001') || name.includes('img-0001'))).toBe(true)
    for (const [, name, width] of copies)
      expect(
        await sharp(
          (await raw(host, new URL(name, `${host.url}/posts/dana/from-the-hill/`).pathname)).bytes,
        ).metadata(),
      ).toMatchObject({
        format: 'webp',
        width: Number(width),
      })
    expect(sent.some((bytes) => bytes.includes('SECRET-PLACE'))).toBe(false)
    expect(phone.errors).toEqual([])
    expect(phone.requests.filter((url) => !url.replace('blob:', '').startsWith(front.url))).toEqual([])
  })

  test('finds a draft with its picture in another browser', async () => {
    await phone.link('Posts').click()
    await phone.write('TITLE-MARK', 'Not for anybody yet: DRAFT-MARK.\n')
    await addPicture(
      phone,
      'NAME-MARK.png',
      Buffer.concat([await picture(90, 60).png().toBuffer(), Buffer.from('PICTURE-MARK')]),
    )
    await phone.sees('Saved at the host')

    laptop = await signIn(asUser(await watchedPage(browser)))
    await laptop.link('From the hill').waitFor()
    await laptop.edit('TITLE-MARK')
    await hasText(laptop, 'DRAFT-MARK')
    const image = laptop.page.locator('.md-picture img[src^="blob:"]')
    await soon(async () => expect(await image.evaluate(({ naturalWidth }) => naturalWidth)).toBe(90))
  })

  test('loses nothing when her browser throws its storage away', async () => {
    await phone.box('Title').fill('TITLE-MARK, later')
    await soon(async () => expect(await laptop.box('Title').inputValue()).toBe('TITLE-MARK, later'))
    await laptop.page.context().close()
    await phone.page.goto(front.url)
    const session = await phone.page.context().newCDPSession(phone.page)
    await session.send('Storage.clearDataForOrigin', { origin: front.url, storageTypes: 'all' })

    await signIn(phone)
    await phone.edit('TITLE-MARK, later')
    await hasText(phone, 'DRAFT-MARK')
    await phone.page.locator('.md-picture img[src^="blob:"]').waitFor()
    await phone.link('Posts').click()
    await phone.edit('From the hill')
    await hasText(phone, 'Two photos.')
    await phone.page.locator('.md-picture img[src^="blob:"]').first().waitFor()
  })

  test('has the command take her feed over, and hand it back', async () => {
    folder = new Folder()
    folder.write('code.txt', `${code}\n`)
    await folder.json('key', 'import', 'dana', 'code.txt')
    await folder.json('pull', front.url)
    const path = 'content/dana/from-the-hill.md'
    expect((await folder.json('publish')).authors).toMatchObject([{ added: [], updated: [] }])
    folder.write(path, folder.read(path).replace('Two photos.', 'Two photos, by command.'))
    folder.writePost('dana/typed.md', { title: 'Typed' })
    await folder.json('publish')
    await shown('Typed')

    await phone.page.goto(`${front.url}/.waggle/studio/`)
    await phone.link('Typed').waitFor()
    await phone.edit('From the hill')
    await hasText(phone, 'Two photos, by command.')
    await phone.box('Title').fill('From the hill, again')
    await phone.publish()
    await shown('From the hill, again')
    expect(titlesIn(await text('/'))).toContain('Typed')
    await folder.json('pull')
    expect(folder.read(path)).toMatch(/From the hill, again.*by command/s)
  })

  test('makes the same pages in the browser as the command does', async () => {
    await phone.link('Posts').click()
    await phone.write('Everything', '')
    const markdown =
      '## Heading\n\nSome *words*[^1] :bee: and $x^2$.\n\n```js\nlet a = 1\n```\n\n[^1]: A note.\n'
    await phone.give('paste', { 'text/plain': markdown })
    await phone.publish()
    const { feedManifest } = (await admin.json('author', 'list')).authors.find(
      ({ handle }) => handle === 'dana',
    )
    const pages = () =>
      Promise.all(
        ['posts/everything/', 'posts/typed/'].map((path) => text(`/.waggle/bzz/${feedManifest}/${path}`)),
      )
    const before = await pages()
    expect(before[0]).toMatch(/<math.*hljs-keyword/s)

    await folder.json('pull')
    await folder.json('publish', '--rebuild')
    expect(await pages()).toEqual(before)
  })

  test("has left no key and no draft readable on the host's disk, on the way there, or on Swarm", async () => {
    const key = folder.read('.blog/keys/dana.key').trim()
    const secrets = [
      code,
      code.replaceAll('-', ''),
      key,
      ...['TITLE', 'DRAFT', 'PICTURE'].map((word) => `${word}-MARK`),
    ]
    const forms = [Buffer.from(key, 'hex'), 'name-mark', ...secrets].flatMap((secret) =>
      ['latin1', 'hex', 'base64'].map((encoding) =>
        Buffer.from(secret).toString(encoding).replace(/=+$/, ''),
      ),
    )
    const files = admin.files('.')
    expect(Object.keys(files).filter((name) => name.includes('lockers')).length).toBeGreaterThan(3)
    const all = [...Object.entries(files).flat(), ...sent, ...node.requests.map(({ body }) => body)]
      .map((bytes) => bytes.toString('latin1'))
      .join('\n')
    expect(all).toContain('Two photos')
    expect(forms.filter((form) => all.includes(form))).toEqual([])
  })
})
