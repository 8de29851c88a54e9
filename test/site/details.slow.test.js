// What only a browser can tell of a post's page: direction, accessible names and printing.
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { violationsOn } from '../support/axe.js'
import { launch, NO_BROWSER } from '../support/browser.js'
import { Folder } from '../support/folder.js'
import { siteOf } from '../support/site.js'

const row = (cell) => `|${[...'abcdefgh'].map(cell).join('|')}|\n`
const TEXT = `## First

این تابع \`foo.bar();\` را صدا می‌زند.

${row((name) => name)}${row(() => '-')}${row((name) => name.repeat(20))}
| Price | Notes |
|-|-|
| 12500.00 | ${'Many words. '.repeat(200)} |

\`\`\`
${'x'.repeat(400)}
\`\`\`

> [!tip]- Folded
> FOLDEDTIP
`

describe.skipIf(NO_BROWSER)('in Chromium', () => {
  let browser
  let page
  beforeAll(async () => {
    const blog = await Folder.blog(['alice'])
    blog.writePost('alice/one.md', { title: 'One', date: '2024-01-02', lang: 'fa' }, TEXT)
    await blog.json('publish')
    await blog.json('aggregate')
    browser = await launch()
    page = await browser.newPage({ viewport: { width: 700, height: 900 }, bypassCSP: true })
    await page.setContent((await siteOf(blog, blog.home))['posts/alice/one/index.html'])
  })
  afterAll(() => browser?.close())

  test('a heading is named by its words alone', async () => {
    expect(await page.getByRole('heading', { name: 'First', exact: true }).count()).toBe(1)
    expect(await violationsOn(page)).toEqual([])
  })

  test('code in right-to-left text reads from left to right', async () => {
    const places = await page.locator('p code').evaluate(({ firstChild: text }) =>
      [...text.data].map((_, at) => {
        const range = new Range()
        range.setStart(text, at)
        range.setEnd(text, at + 1)
        return range.getBoundingClientRect().x
      }),
    )
    expect(places).toEqual(places.toSorted((a, b) => a - b))
  })

  test('wide tables, long code and folded text are printed whole', async () => {
    const isTipShown = () => page.getByText('FOLDEDTIP').evaluate((tip) => tip.checkVisibility())
    expect(await isTipShown()).toBe(false)
    await page.emulateMedia({ media: 'print' })
    expect(await isTipShown()).toBe(true)
    const beyond = (boxes) => boxes.map((box) => box.scrollWidth - box.clientWidth)
    expect(await page.locator('.prose, table, pre').evaluateAll(beyond)).toEqual([0, 0, 0, 0])
    const lines = (cell) => {
      const range = new Range()
      range.selectNodeContents(cell)
      return range.getClientRects().length
    }
    expect(await page.getByText('12500.00').evaluate(lines)).toBe(1)
  })
})
