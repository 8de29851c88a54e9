// A browser's worker makes the pages that Node makes.
import { readdirSync } from 'node:fs'
import { afterAll, beforeAll, beforeEach, describe, expect, onTestFinished, test } from 'vitest'
import { launch, NO_BROWSER, watchedPage } from '../support/browser.js'
import { ROOT } from '../support/folder.js'
import { make, renderer } from '../support/page-maker.js'
import { askWorker, CLIPBOARD, POSTS, pageSite } from '../support/page-site.js'

const NOT_LOADED = { error: expect.stringContaining('Check your connection'), isNotLoaded: true }

describe.skipIf(NO_BROWSER)('in a browser', () => {
  let browser
  let site
  let tab
  const ask = (...request) => tab.page.evaluate(askWorker, request)
  const parts = () => site.asked.flatMap((name) => /(?<=^part-).*(?=\.js)/.exec(name) ?? [])

  beforeAll(async () => {
    ;[browser, site] = await Promise.all([launch(), pageSite()])
  })
  beforeEach(async () => {
    Object.assign(site, { asked: [], down: undefined })
    tab = await watchedPage(browser, { locale: 'tr-TR', timezoneId: 'Pacific/Auckland' })
    await tab.page.goto(site.origin)
    return () => tab.page.context().close()
  })
  afterAll(() => Promise.all([browser?.close(), site?.close(), renderer.close()]))

  test('each kind of post gives the same site, and a paste the same text', async () => {
    for (const [name, [file, sign]] of Object.entries(POSTS)) {
      const expected = await make('siteOf', file)
      expect(JSON.stringify(expected.body?.parts ?? expected), name).toContain(sign)
      expect(await ask('siteOf', file), name).toEqual(expected)
    }
    expect(await ask('paste', CLIPBOARD)).toEqual(await make('paste', CLIPBOARD))
    expect(tab.errors).toEqual([])
  })

  test("so does each of the theme's languages", async () => {
    for (const lang of readdirSync(`${ROOT}/templates/lang`).map((name) => name.replace('.json', '')))
      expect(await ask('siteOf', POSTS.links[0], lang), lang).toEqual(
        await make('siteOf', POSTS.links[0], lang),
      )
  })

  test('a faulty post is refused in the same words', async () => {
    for (const file of ['---\ntags: [a\n---\nx', '+++\na = \n+++\nx', `${'> '.repeat(5000)}x`]) {
      const expected = await make('siteOf', file)
      expect(expected.problem).toBeDefined()
      expect(await ask('siteOf', file)).toEqual(expected)
    }
  })

  test('a post loads only the parts that it needs', async () => {
    await ask('siteOf', POSTS.prose[0])
    expect(parts()).toEqual(['theme'])
    await ask('siteOf', `${POSTS.prose[0]}\n~~~rust\nlet a\n~~~`)
    expect(parts().filter((name) => name !== 'marked')).toEqual(['theme', 'highlighter', 'language-rust'])
  })

  test.each([
    ['render-worker.js', 'prose'],
    ['render-worker-main.js', 'prose'],
    ['part-theme.js', 'prose'],
    ['part-yaml.js', 'yaml'],
    ['part-language-css.js', 'code'],
    ['part-temml.js', 'math'],
    ['part-mermaid.js', 'diagrams'],
    ['part-emoji.js', 'emoji'],
    ['part-sanitizer.js', 'html'],
  ])('without %s it blames the connection, and the next try is right', async (file, name) => {
    site.down = new RegExp(`^${file}$`)
    expect(await ask('siteOf', POSTS[name][0])).toEqual(NOT_LOADED)
    site.down = undefined
    expect(await ask('siteOf', POSTS[name][0])).toEqual(await make('siteOf', POSTS[name][0]))
  })

  test('a module that cannot be fetched is known for that', async () => {
    await ask('siteOf', POSTS.prose[0])
    site.down = /./
    expect(await ask('paste', CLIPBOARD)).toMatchObject({ isNotLoaded: true })
  })

  test('a post that never ends is stopped without blame, and the next is rendered', async () => {
    const temml = site.files.get('part-temml.js')
    onTestFinished(() => site.files.set('part-temml.js', temml))
    site.files.set('part-temml.js', 'var wagglePart = { renderToString() { for (;;); } }')
    expect(await ask('siteOf', POSTS.math[0])).toEqual({
      error: expect.stringContaining('took too long'),
      isNotLoaded: false,
    })
    expect(await ask('siteOf', POSTS.prose[0])).toEqual(await make('siteOf', POSTS.prose[0]))
  })

  test('once warmed up, it reads any front matter offline', async () => {
    site.down = /^part-/
    expect(await ask('warmUp')).toBe(false)
    site.down = undefined
    expect(await ask('warmUp')).toBe(true)
    await expect.poll(() => site.asked).toContain('render-worker-main.js')
    site.down = /./
    for (const [file] of [POSTS.yaml, POSTS.toml, POSTS.utf16])
      expect(await ask('siteOf', file)).toEqual(await make('siteOf', file))
  })
})
