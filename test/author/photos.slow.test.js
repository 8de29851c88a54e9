// What a photo costs, in the studio and from the command line.
import { readdirSync, readFileSync } from 'node:fs'
import sharp from 'sharp'
import { describe, expect, onTestFinished, test } from 'vitest'
import { scaledDown } from '../../dist/author/photos.js'
import { launch, NO_BROWSER, watchedPage } from '../support/browser.js'
import { Folder } from '../support/folder.js'
import { raw, soon } from '../support/host.js'
import { distance } from '../support/pictures.js'
import { randomBytes } from '../support/random.js'
import { asUser, studioBrowser } from '../support/studio-user.js'
import { draftsIn } from '../support/studio-writer.js'

/** Seeded noise, whose grains are `grain` pixels wide. The finer it is, the more it costs. */
function grainy(width, height, grain, channels = 3) {
  const raw = { width: Math.round(width / grain), height: Math.round(height / grain), channels }
  const data = randomBytes(raw.width * raw.height * channels)
  return sharp(data, { raw }).resize(width, height, { fit: 'fill' })
}
const photo = (width, height, grain) => grainy(width, height, grain).jpeg({ quality: 97 }).toBuffer()
const PHOTO = await photo(3200, 2000, 24)

async function costOfPost(blog, text) {
  const posted = await blog.json('post', 'alice', `Post ${text.length}`, text)
  return posted.chunks + (await blog.json('aggregate')).chunks
}

test('a large photo gets a note, and its scaled copy costs at most 250 chunks more than a post without it', async () => {
  const blog = await Folder.blog(['alice'])
  const detailed = await photo(2400, 1800, 7)
  blog.write('content/alice/hill.jpg', detailed)
  blog.writePost('alice/hill.md', { title: 'Hill' }, '![](hill.jpg)')
  const chunks = Math.ceil(detailed.length / 4096)
  const [, noted] = /hill.jpg is large, and costs ([\d,]+) chunks.*"blog scale"/.exec(
    (await blog.run('publish', '--dry-run')).stderr,
  )
  expect(Number(noted.replace(',', '')) / chunks).toBeCloseTo(1, 1)
  blog.remove('content/alice/hill.md')

  const { photos } = await blog.json('scale', 'content/alice/hill.jpg')
  expect(photos).toMatchObject([{ copy: 'content/alice/hill.scaled.webp' }])
  expect((await blog.json('scale', 'content/alice/hill.jpg')).photos).toEqual(photos)
  expect(readFileSync(blog.path('content/alice/hill.jpg')).equals(detailed)).toBe(true)
  await costOfPost(blog, 'First.')
  const [bare, pictured] = [await costOfPost(blog, 'Text.'), await costOfPost(blog, '![](hill.scaled.webp)')]
  expect(pictured - bare).toBeGreaterThan(150)
  expect(pictured - bare).toBeLessThanOrEqual(250)
})

test('"blog scale" names what it cannot scale, and goes on', async () => {
  const blog = await Folder.blog()
  const files = {
    'a.txt': 'Text',
    'cut.jpg': PHOTO.subarray(0, 400_000),
    'b.jpg': PHOTO,
    'c.jpg': PHOTO,
    'c.scaled.webp': 'Mine',
  }
  for (const [name, bytes] of Object.entries(files)) blog.write(name, bytes)
  const { photos, stderr } = await blog.exits(3, 'scale', 'a.txt', 'none.jpg', 'cut.jpg', 'b.jpg', 'c.jpg')
  for (const words of [
    'a.txt is not a photo',
    'none.jpg is not a file',
    'cut.jpg cannot be read',
    'c.scaled.webp exists',
  ])
    expect(stderr).toContain(words)
  expect([photos, blog.read('c.scaled.webp')]).toMatchObject([[{ copy: 'b.scaled.webp' }], 'Mine'])
})

test('the copy is upright, has no metadata, keeps transparency, and looks the same at twice the width of the text', async () => {
  const turned = await sharp(PHOTO).withMetadata({ orientation: 6 }).jpeg({ quality: 95 }).toBuffer()
  const { bytes } = await scaledDown(turned)
  const { width, height, exif } = await sharp(bytes).metadata()
  expect([height / width, exif]).toEqual([1.6, undefined])
  const shown = (file) => sharp(file).rotate().resize({ width: 1376 }).png({ compressionLevel: 0 }).toBuffer()
  expect(await distance(await shown(PHOTO), await shown((await scaledDown(PHOTO)).bytes))).toBeLessThan(4)
  const clear = await scaledDown(await grainy(1800, 900, 60, 4).png().toBuffer())
  expect((await sharp(clear.bytes).metadata()).hasAlpha).toBe(true)
})

test.each([
  ['a small photo', () => photo(1200, 800, 20)],
  [
    'a cheap screenshot',
    () =>
      grainy(300, 200, 1)
        .resize(2400, 1600, { kernel: 'nearest' })
        .extend({ right: 2400, bottom: 1600 })
        .png()
        .toBuffer(),
  ],
  ['a very tall picture', () => photo(600, 4000, 4)],
  [
    'an animation',
    async () =>
      sharp([await photo(900, 900, 1), await photo(900, 900, 2)], { join: { animated: true } })
        .webp({ quality: 95 })
        .toBuffer(),
  ],
])('%s is left as it is', async (_, make) => {
  const bytes = await make()
  expect(bytes.length).toBeGreaterThan(200_000)
  expect(await scaledDown(bytes)).toBeUndefined()
})

describe.skipIf(NO_BROWSER)('in Chromium', () => {
  const writing = draftsIn(studioBrowser())
  const file = { name: 'Hill.jpg', mimeType: 'image/jpeg', buffer: PHOTO }

  test('a photo is scaled as it is added, unless its writer keeps the original', async () => {
    const { blog, user, written, choose } = await writing()
    await user.box('Text').click()
    await choose(() => user.click('Picture'), file)
    await soon(() => expect(written()).toContain('(media/hill.scaled.webp)'))
    expect(readdirSync(blog.path('content/alice/media'))).toEqual(['hill.scaled.webp'])
    await user.click(/^Keep the original \([\d.]+ MB\)$/)
    await soon(() => expect(written()).toContain('(media/hill.jpg)'))
    expect(readFileSync(blog.path('content/alice/media/hill.jpg')).equals(PHOTO)).toBe(true)
    await user.click('Publish')
    await user.page.getByRole('dialog').getByText('is published at its full size').waitFor()
  })

  test("at a host, the writer's browser does the same", async () => {
    const [admin, browser] = [await Folder.blog(), await launch()]
    const host = await admin.serve('host')
    onTestFinished(() => Promise.all([browser.close(), host.stop()]))
    const user = asUser(await watchedPage(browser))
    await user.page.goto((await admin.json('author', 'invite', 'dana', '--url', host.url)).link)
    await user.box('Your name').fill('Dana')
    await user.click('Join')
    await user.click('Continue')
    await user.write('Hill', 'A photo.\n')
    const [chooser] = await Promise.all([user.page.waitForEvent('filechooser'), user.click('Picture')])
    await chooser.setFiles(file)
    await user.button(/^Keep the original/).waitFor()
    await user.press('Escape')
    await user.publish()
    const [, src] = await soon(async () =>
      /<img src="\.\/([^"]+)"/.exec((await raw(host, '/posts/dana/hill/')).text).slice(),
    )
    const { format, width } = await sharp((await raw(host, `/posts/dana/hill/${src}`)).bytes).metadata()
    expect([format, width, user.errors]).toEqual(['webp', 1600, []])

    await user.page.locator('.md-picture').click()
    await user.click(/^Keep the original/)
    await user.button(/^Keep the original/).waitFor({ state: 'detached' })
    await user.press('Escape')
    await user.publish()
    await soon(async () =>
      expect((await raw(host, '/posts/dana/hill/index.md')).text).toMatch(/hill-\w+\.jpg/),
    )
  })
})
