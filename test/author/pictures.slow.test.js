import sharp from 'sharp'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { drawPreview, measureImage } from '../../dist/author/content/images.node.js'
import { Resizer, resizedIn } from '../../dist/author/content/resizer.js'
import { withBlog } from '../../dist/folder/blog.js'
import { withoutLocation } from '../../dist/post/location.js'
import { writeFile } from '../../dist/swarm/chunks/file-writer.js'
import { launch, NO_BROWSER } from '../support/browser.js'
import { Folder } from '../support/folder.js'
import {
  askWorker,
  DRAWN,
  distance,
  NO_PICTURES,
  PICTURES,
  pictureSite,
  svgWithText,
  turnedWebp,
  UNOPENED,
} from '../support/pictures.js'
import { siteOf } from '../support/site.js'

test("a phone's HEIC loses its location, and keeps its pixels and its rotation", async () => {
  const [make, wanted] = PICTURES['a sideways HEIC in tiles']
  const cleaned = withoutLocation(make())
  // In the Exif, in the maker's notes and in the XMP.
  expect(String(make()).match(/SECRET-PLACE/g)).toHaveLength(3)
  expect(String(cleaned)).not.toContain('SECRET-PLACE')
  const measured = await measureImage(cleaned, wanted)
  expect(measured).toMatchObject({ width: 750, height: 1000 })
  expect(measured).toEqual(await measureImage(make(), wanted))
})

test('a mishap is not remembered', async () => {
  const [make, wanted] = PICTURES['a small PNG']
  const [resizer, bytes] = [new Resizer({}), await make()]
  const failing = () => {
    throw Object.assign(new Error('too many open files'), { code: 'EMFILE' })
  }
  await expect(resizer.resize('ref', failing, wanted)).rejects.toThrow('too many')
  expect(await resizer.resize('ref', () => bytes, wanted)).toMatchObject({ width: 480 })
})

describe.skipIf(NO_BROWSER)("in a browser's worker", () => {
  let browser
  let site
  beforeAll(async () => {
    ;[browser, site] = await Promise.all([launch(), pictureSite()])
  })
  afterAll(async () => {
    site?.close()
    await browser?.close()
  })

  async function newWorker(quirk) {
    Object.assign(site, { asked: [], isDown: false })
    const page = await browser.newPage()
    onTestFinished(() => page.close())
    await page.goto(site.origin)
    return async ([make, wanted], isPreview) =>
      page.evaluate(askWorker, { file: (await make()).toString('base64'), wanted, quirk, isPreview })
  }
  const codecsLoaded = () => site.asked.filter((name) => /\.(?:wasm|ttf)$/.test(name))

  async function expectAsSharp(measure, [make, wanted]) {
    const [ours, sharps] = [await measure([make, wanted]), await measureImage(await make(), wanted)]
    expect(ours).toEqual({
      ...sharps,
      copies: sharps.copies.map(({ width }) => ({ width, bytes: expect.any(String) })),
    })
    for (const [at, { bytes }] of sharps.copies.entries()) {
      const copy = Buffer.from(ours.copies[at].bytes, 'base64')
      const { format, width, height, exif, xmp } = await sharp(copy).metadata()
      const expected = await sharp(bytes).metadata()
      expect({ format, width, exif, xmp }).toEqual({ format: 'webp', width: expected.width })
      expect(Math.abs(height - expected.height)).toBeLessThanOrEqual(1)
      expect(await distance(copy, bytes)).toBeLessThan(2)
    }
  }

  test.each(['an SVG', 'an AVIF', 'an animated WebP', 'a sideways HEIC in tiles', 'a transparent PNG'])(
    "the link preview of %s is a JPEG like sharp's",
    async (name) => {
      const [make, { isVector }] = PICTURES[name]
      const ours = Buffer.from(await (await newWorker())(PICTURES[name], true), 'base64')
      const sharps = await drawPreview(await make(), isVector)
      const { width, height } = await sharp(sharps).metadata()
      expect(await sharp(ours).metadata()).toMatchObject({ format: 'jpeg', width, height })
      expect(await distance(ours, sharps)).toBeLessThan(3)
    },
  )

  test.each(Object.keys(PICTURES))('%s comes out as from sharp, with no codec but its own', async (name) => {
    await expectAsSharp(await newWorker(), PICTURES[name])
    expect(codecsLoaded()).toEqual(
      /HEIC/.test(name) ? ['libheif.wasm'] : /SVG/.test(name) ? ['resvg.wasm'] : [],
    )
  })

  test('a WebP is turned upright from every orientation', async () => {
    const measure = await newWorker()
    for (let orientation = 1; orientation <= 8; orientation++)
      await expectAsSharp(measure, turnedWebp(orientation))
  })

  test("the command finds no change in a picture that has a browser's copies, and keeps them", async () => {
    const picture = PICTURES['a mirrored JPEG']
    const copy = Buffer.from((await (await newWorker())(picture)).copies[0].bytes, 'base64')
    const blog = await Folder.blog(['alice'])
    blog.write('content/alice/hive.jpg', await picture[0]())
    blog.writePost('alice/a.md', { title: 'A' }, '![](hive.jpg)')
    await blog.json('publish')
    const changeNotes = (change) =>
      withBlog({ dir: blog.dir }, ({ store }) => {
        for (const [key, noted] of resizedIn(store).entries()) change(store, key, noted)
      })
    await changeNotes((store, key, noted) =>
      resizedIn(store).set(key, { ...noted, copies: [{ width: 480, ref: writeFile(store, copy) }] }),
    )
    blog.writePost('alice/b.md', { title: 'B' }, '![](hive.jpg)')
    await blog.json('publish')
    await changeNotes((store, key) => resizedIn(store).set(key, undefined))

    blog.writePost('alice/b.md', { title: 'B' }, '![](hive.jpg)')
    expect((await blog.json('publish')).authors[0].updated).toEqual([])
    blog.writePost('alice/b.md', { title: 'B' }, '![The hive](hive.jpg)')
    expect((await blog.json('publish')).authors[0].updated).toEqual(['b'])
    const site = await siteOf(blog, blog.feeds.alice)
    expect(site['posts/b/hive.jpg.480.webp']).toBe(String(copy))
    expect(site['posts/a/hive.jpg.480.webp']).not.toBe(String(copy))
  })

  test('where a canvas writes no WebP, libwebp does', async () => {
    const measure = await newWorker('writesNoWebp')
    for (const name of ['a sideways JPEG', 'a transparent PNG']) await expectAsSharp(measure, PICTURES[name])
    expect(codecsLoaded()).toEqual(['webp.wasm'])
  })

  test('a canvas that scrambles is never used for a copy', async () => {
    const measure = await newWorker('scrambles')
    expect((await measure(PICTURES['a mirrored JPEG'])).error).toEqual({
      code: 'EPICTURE',
      message: expect.stringContaining('fingerprinting'),
    })
    await expectAsSharp(measure, PICTURES['a HEIC'])
    expect(codecsLoaded()).toEqual(['libheif.wasm', 'webp.wasm'])
  })

  test('the text of an SVG is drawn, or the lack of a font is named', async () => {
    const measure = await newWorker()
    const { copies } = await measure([() => svgWithText('Пчёлы'), DRAWN])
    const { channels } = await sharp(Buffer.from(copies[0].bytes, 'base64')).stats()
    expect(channels[3].mean).toBeGreaterThan(20)
    expect((await measure([() => svgWithText('蜜蜂'), DRAWN])).error).toEqual({
      code: 'EPICTURE',
      message: expect.stringContaining('into paths'),
    })
  })

  test.each(Object.keys(NO_PICTURES))('%s is no picture, as for sharp, and the next one is', async (name) => {
    const [make, wanted] = NO_PICTURES[name]
    const measure = await newWorker()
    await expect(measureImage(await make(), wanted)).rejects.toThrow()
    expect(await measure(NO_PICTURES[name])).toEqual({ error: { message: expect.any(String) } })
    await expectAsSharp(measure, PICTURES['an SVG'])
  })

  test.each(Object.keys(UNOPENED))('%s gets no verdict from a browser that cannot open it', async (name) => {
    const measure = await newWorker()
    expect((await measure(UNOPENED[name])).error).toEqual({
      code: 'EPICTURE',
      message: expect.stringContaining('could not open'),
    })
  })

  test.each(['a HEIC', 'an SVG', 'a still GIF'])('offline, %s is a mishap that passes', async (name) => {
    const measure = await newWorker('writesNoWebp')
    await measure(PICTURES['a small PNG'])
    site.isDown = true
    expect((await measure(PICTURES[name])).error).toEqual({
      code: 'EPICTURE',
      message: expect.stringContaining('Check your connection'),
    })
    site.isDown = false
    await expectAsSharp(measure, PICTURES[name])
  })
})
