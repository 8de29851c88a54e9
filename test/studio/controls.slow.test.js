import { describe, expect, test } from 'vitest'
import { NO_BROWSER } from '../support/browser.js'
import { soon } from '../support/host.js'
import { studioBrowser } from '../support/studio-user.js'
import { draftsIn, png } from '../support/studio-writer.js'
import { shownInEditor } from '../support/what-is-shown.js'

describe.skipIf(NO_BROWSER)('in Chromium', () => {
  const writing = draftsIn(studioBrowser())

  test('the arrow keys stop once between any two letters, and never among signs', async () => {
    const { user, keys, becomes } = await writing(
      '## **a**\n\n- [b](https://b.example)\n  c\n\n| d | e |\n|-|-|\n',
    )
    for (let i = 0; i < 10; i++) await keys('x', 'ArrowRight')
    await becomes('## **xax**\n\n- x[b](https://b.example)x\n  xcx\n\n| xdx | xex |\n|-|-|\n\n\n')
    await keys('ArrowLeft', 'Shift+ArrowLeft', 'Shift+ArrowLeft', 'y', 'Control+Home', 'End', 'z')
    await becomes('## **xaxz**\n\n- x[b](https://b.example)x\n  xcx\n\n| xdx | xy |\n|-|-|\n\n\n')
    expect(user.errors).toEqual([])
  })

  test('a picture is selected by a click or an arrow, and deleted as one thing', async () => {
    const { user, keys, becomes } = await writing('One\n\n![A](a.png)\n\n![B](a.png)\n\nTwo')
    await user.page.getByRole('img', { name: 'B' }).click()
    await user.page.locator('.md-chosen img[alt=B]').waitFor()
    await user.box('Caption').fill('The "second"')
    await keys('Enter')
    await becomes('One\n\n![A](a.png)\n\n![B](a.png "The \\"second\\"")\n\nTwo')
    await keys('Control+Home', 'End', 'ArrowRight', 'ArrowRight', 'Delete', 'Backspace')
    await becomes('One\n\n![B](a.png "The \\"second\\"")\n\nTwo')
    await keys('ArrowDown', 'ArrowDown', 'Home', 'x', 'ArrowUp', 'Backspace', 'y')
    await becomes('One\n\ny\n\nxTwo')
  })

  test('the caption of an imported picture is shown, and keeps its link until it is changed', async () => {
    const figure = (alt) =>
      `<figure>\n\n![${alt}](a.png)\n\n<figcaption>By <a href="https://b.example/">Bo</a></figcaption>\n\n</figure>\n`
    const { user, becomes } = await writing(figure('A'))
    expect(await user.box('Text').textContent()).toBe('By Bo')
    await user.page.getByRole('img', { name: 'A' }).click()
    await user.box('Description of the picture').fill('A hive')
    await becomes(figure('A hive'))
    await user.box('Caption').fill('By Ann')
    await becomes('![A hive](a.png "By Ann")\n')
  })

  test('several pictures make a gallery, and one can leave it', async () => {
    const { user, choose, becomes, onPage } = await writing()
    const file = async (name) => ({ name, mimeType: 'image/png', buffer: await png(400, 300) })
    await choose(() => user.click('Picture'), await Promise.all(['b.png', 'c.png', 'd.png'].map(file)))
    await becomes('![](media/b.png)\n![](media/c.png)\n![](media/d.png)\n\n')
    await user.box('Description of the picture').fill('First')
    await user.press('Enter')
    await user.box('Description of the picture').fill('Second')
    await user.click('Show by itself')
    await becomes('![First](media/b.png)\n\n![Second](media/c.png)\n\n![](media/d.png)\n\n')
    await user.press('Control+z')
    expect(await onPage()).toContain('class="gallery"')
  })

  test('a table is filled in and reshaped by its controls', async () => {
    const { user, more, keys, becomes } = await writing()
    await more('Table')
    await user.type('Hive\tKilos\tOak\t12')
    await user.click('Add column')
    await user.type('good')
    await user.page.locator('.md-cell').nth(6).click()
    await user.click('Delete row')
    await user.page.locator('.md-cell').nth(2).click()
    await user.type('Year')
    await keys('Enter', 'Enter')
    await user.type('After')
    await becomes('| Hive | Kilos | Year |\n| --- | --- | --- |\n| Oak | 12 | good |\n\nAfter')
  })

  test('links, cards, attachments, callouts and footnotes have controls', async () => {
    const { user, more, choose, keys, becomes, onPage } = await writing()
    await user.type('See this')
    await keys('Control+Shift+ArrowLeft', 'Control+k')
    await user.type('example.com\n.')
    await more('Footnote')
    await user.type('A note\n\n')
    await user.give('paste', { 'text/plain': 'https://youtu.be/abcdefghijk' })
    await choose(() => more('Attachment'), {
      name: 'Hive map.pdf',
      mimeType: 'application/pdf',
      buffer: Buffer.from('%PDF'),
    })
    await user.sees('Hive map.pdf')
    await more('Callout')
    await user.type('Mind the bees')
    await user.page.getByLabel('Kind of callout').selectOption('Warning')
    await becomes(
      'See [this](https://example.com).[^1]\n\nhttps://youtu.be/abcdefghijk\n\n[Hive map.pdf](media/hive-map.pdf)\n\n' +
        '> [!warning]\n> Mind the bees\n\n[^1]: A note',
    )
    expect((await onPage()).match(/card-video|card-file|alert-warning/g)).toEqual([
      'card-video',
      'card-file',
      'alert-warning',
    ])
    await user.sees('8 words')
    expect(user.requests.filter((url) => !url.startsWith('http://127.0.0.1:'))).toEqual([])
    expect(await user.violations()).toEqual([])
  })

  test('the slash menu takes an Enter that comes at once, and is accessible', async () => {
    const { user, becomes } = await writing()
    await user.type('/quote\nSaid\n\n/')
    await user.page.getByRole('option', { name: 'Divider' }).waitFor()
    expect(await user.violations()).toEqual([])
    await user.press('Escape')
    await user.type('\n')
    await becomes('> Said\n\n/\n\n')
  })

  test('the cursor stays when another program changes the text above it and below', async () => {
    const { blog, user, becomes } = await writing('one\n\ntwo\n\nthree\n')
    await user.page.getByText('two').dblclick()
    blog.write('content/alice/new.md', '---\ntitle: New\ndraft: true\n---\nFirst\n\ntwo\n\nThird\n')
    await user.sees('Third')
    await user.type('2')
    await becomes('First\n\n2\n\nThird\n')
  })

  test('the Markdown itself can be shown and edited', async () => {
    const { user, more, keys, becomes } = await writing('**One**')
    await more('Show Markdown')
    await keys('End', 'Backspace', 'Home', 'Delete')
    await becomes('*One*')
    await more('Hide Markdown')
    expect(await shownInEditor(user.box('Text'))).toEqual(['text: ‹em›One'])
  })

  test('lines of Chinese are joined as on the page, and stay lines in the file', async () => {
    const { user, keys, becomes } = await writing('去公\n园， \n**散步**\nand\n한국\n어')
    expect(await shownInEditor(user.box('Text'))).toEqual(['text: 去公园，‹strong›散步 and 한국 어'])
    await keys('Control+End')
    await user.type('x')
    await becomes('去公\n园， \n**散步**\nand\n한국\n어x')
  })

  test('Tab leaves the text from a paragraph, and after Escape from a list', async () => {
    const { user, keys } = await writing('- one\n- two\n\nThree')
    const hasFocus = () => user.box('Text').evaluate((box) => box === document.activeElement)
    await keys('Tab')
    expect(await hasFocus()).toBe(true)
    await keys('Escape', 'Shift+Tab')
    expect(await hasFocus()).toBe(false)
    await user.box('Text').focus()
    await keys('Control+End', 'Shift+Tab')
    expect(await hasFocus()).toBe(false)
  })

  const TABLE = '| Name | Age | Town |\n| --- | --- | --- |\n| Ann |  | Oslo |\n| Bob | 7 | Rome |'

  test('clicks and arrows find their cell, and the cursor gets past a table at either end', async () => {
    const { user, keys, becomes } = await writing(TABLE)
    const cell = (number) => user.page.locator('.md-cell').nth(number)
    for (const number of [1, 4, 6]) {
      await cell(number).click()
      await user.type(String(number))
    }
    await cell(5).click({ clickCount: 3 })
    await user.type('Bergen')
    await keys('ArrowDown', 'Home', 'a', 'ArrowDown', 'b')
    await cell(4).click()
    await keys('ArrowUp', 'End', 'c', 'ArrowUp', 'd')
    await becomes(
      'd\n\n| Name | Age1c | Town |\n| --- | --- | --- |\n| Ann | 4 | Bergen |\n| Bob6 | 7 | aRome |\n\nb',
    )
  })

  test('a double click takes a word, a triple click a paragraph, and a click below the text goes above its footnotes', async () => {
    const { user, becomes } = await writing('**First** one[^1]\n\nSecond\n\n## Head\n\n[^1]: Note')
    await user.page.getByText('First').dblclick()
    await user.type('Early')
    await user.page.getByText('Second').click({ clickCount: 3 })
    await user.type('New')
    const { height } = await user.box('Text').boundingBox()
    await user.box('Text').click({ position: { x: 50, y: height - 10 } })
    await user.type('s')
    await becomes('**Early** one[^1]\n\nNew\n\n## Heads\n\n[^1]: Note')
  })

  test('an input method types each word once, in bold, beside a link and in an empty item', async () => {
    const { user, keys, becomes } = await writing('[a](https://a.example)')
    const input = await user.page.context().newCDPSession(user.page)
    async function compose(word) {
      for (let end = 1; end <= word.length; end++)
        await input.send('Input.imeSetComposition', {
          text: word.slice(0, end),
          selectionStart: end,
          selectionEnd: end,
        })
      await input.send('Input.insertText', { text: word })
    }
    await keys('End')
    await compose('nd')
    await keys('Enter')
    await user.click('Bulleted list')
    await user.click('Bold')
    await compose('busy')
    await user.type(' ')
    await compose('bees')
    await becomes('[a](https://a.example)nd\n\n- **busy bees**')
  })

  test('a copy is words and HTML to others, and comes back whole', async () => {
    const { user, keys, becomes } = await writing('A **b** \\* [c](https://c.example)')
    const copy = user.page.evaluate(
      () =>
        new Promise((done) =>
          addEventListener('copy', ({ clipboardData }) =>
            done(['plain', 'html'].map((type) => clipboardData.getData(`text/${type}`))),
          ),
        ),
    )
    await keys('Control+a', 'Control+c', 'End', 'Enter', 'Control+v')
    expect(await copy).toEqual([
      'A b * c',
      '<p>A <strong>b</strong> * <a href="https://c.example">c</a></p>\n',
    ])
    await becomes('A **b** \\* [c](https://c.example)\n\nA **b** \\* [c](https://c.example)')
  })

  test('one undo takes back a paste over a selection', async () => {
    const { user, keys, becomes } = await writing('Old words')
    await keys('Control+Shift+ArrowRight')
    await user.give('paste', { 'text/plain': 'New', 'text/html': '<b>New</b>' })
    await becomes('**New** words')
    await keys('Control+z')
    await becomes('Old words')
  })

  test('a table with merged cells is shown as one, and its words can be changed', async () => {
    const table = (words) =>
      `<table><tr><th colspan="2">Both</th></tr>\n<tr><td>${words}</td><td onclick="x()"><img src="https://a.example/a.png">b</td></tr>\n</table>`
    const { user, becomes } = await writing(table('a'))
    await user.page.locator('.md-html td').first().click()
    await user.box('Words in the cell').fill('1 < 2')
    await becomes(table('1 &lt; 2'))
    expect(await user.page.locator('.md-html tr').last().innerHTML()).toBe(
      '<td>1 &lt; 2</td><td><span></span>b</td>',
    )
    expect(user.requests.filter((url) => url.includes('a.example'))).toEqual([])
  })

  test('on a phone the cursor stays in sight after a picture, whose panel goes when the writing goes on', async () => {
    const { user, keys, more, choose, becomes } = await writing('Line\n\n'.repeat(25), {
      viewport: { width: 375, height: 667 },
    })
    await keys('Control+End')
    await choose(() => user.click('Picture'), {
      name: 'b.png',
      mimeType: 'image/png',
      buffer: await png(400, 400),
    })
    await user.box('Caption').waitFor()
    await soon(async () => {
      const [line, panel] = await Promise.all(
        ['.cm-line', '.panel'].map((part) => user.page.locator(part).last().boundingBox()),
      )
      expect([line.y > 300, line.y + line.height <= panel.y]).toEqual([true, true])
    })
    await user.type('- a\nb')
    await user.box('Caption').waitFor({ state: 'detached' })
    await more('Indent')
    await becomes(`${'Line\n\n'.repeat(25)}![](media/b.png)\n\n- a\n  - b`)
  })
})
