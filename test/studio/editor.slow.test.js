import { describe, expect, test } from 'vitest'
import { NO_BROWSER } from '../support/browser.js'
import { Folder } from '../support/folder.js'
import { soon } from '../support/host.js'
import { picture } from '../support/rich-blog.js'
import { fileHas, studioBrowser } from '../support/studio-user.js'

describe.skipIf(NO_BROWSER)('in Chromium', () => {
  const open = studioBrowser()

  async function writing(body = '') {
    const blog = await Folder.blog(['alice'])
    blog.write('content/alice/new.md', `---\ntitle: New\ndraft: true\n---\n${body}`)
    blog.writePost('alice/2025/a (long) trip.md', { title: 'A [long] trip' }, 'Past the meadow.')
    const user = await open(blog)
    await user.edit('New')
    const becomes = (text) =>
      soon(() => expect(blog.read('content/alice/new.md').split('\n---\n')[1]).toBe(text))
    return { blog, user, becomes }
  }

  test('shortcuts, the toolbar and the slash menu write the Markdown, which is styled without its marks', async () => {
    const { user, becomes } = await writing()
    await user.type('/head')
    await user.page.getByRole('option', { name: 'Heading', exact: true }).click()
    await user.type('Bees\n\nVery ')
    await user.press('Control+b')
    await user.type('busy')
    await user.press('Control+b')
    await user.type(' ones\n\n')
    await user.click('Bulleted list')
    await user.type('one\ntwo')
    await becomes('## Bees\n\nVery **busy** ones\n\n- one\n- two')
    expect(await user.box('Text').innerText()).not.toMatch(/[#*]/)
    expect(await user.page.getByText('busy').evaluate((span) => getComputedStyle(span).fontWeight)).toBe(
      '700',
    )
  })

  test('a link to another post completes, and the preview resolves it', async () => {
    const { user, becomes } = await writing()
    await user.type('See [[mead')
    await user.page.getByRole('option', { name: 'A [long] trip' }).waitFor()
    await user.press('Enter')
    await becomes('See [A [long] trip](2025/a%20%28long%29%20trip.md)')
    await user.click('Preview')
    const link = user.page.frameLocator('iframe').getByRole('link', { name: 'A [long] trip' })
    expect(await link.getAttribute('href')).toContain('a-long-trip/')
  })

  test.each([
    [
      'a web page',
      '<h2>Hive</h2><p>A <a href="https://b.example/">link</a>, <em>*stars*</em>, &lt;b&gt;</p><ol><li>one<ul><li>in</li></ul></li></ol><table><tr><th>a|b</th></tr><tr><td>1</td></tr></table><script>x()</script>',
      '## Hive\n\nA [link](https://b.example/), *\\*stars\\**, \\<b>\n\n1. one\n   - in\n\n| a\\|b |\n| --- |\n| 1 |\n\n',
    ],
    ['a paper', '<p>10<sup>2</sup>, %%y%%, $a$, ==b==</p>', '10<sup>2</sup>, %\\%y%\\%, \\$a\\$, =\\=b=\\='],
    [
      'Google Docs',
      '<b style="font-weight:normal" id="docs-internal-guid"><p><span style="font-weight:700">Bold</span><span style="font-weight:400"> and plain</span></p></b>',
      '**Bold** and plain',
    ],
    [
      'a code editor',
      '<div style="white-space: pre;"><div><span style="font-weight:bold">let</span></div></div>',
      'plain',
    ],
  ])('what is pasted from %s becomes Markdown', async (_, html, markdown) => {
    const { user, becomes } = await writing()
    await user.give('paste', { 'text/html': html, 'text/plain': 'plain' })
    await becomes(markdown)
    expect(user.errors).toEqual([])
  })

  test('a paste stores its pictures, and says which did not come along', async () => {
    const { user, becomes } = await writing()
    const data = (await picture(30, 10).png().toBuffer()).toString('base64')
    const html = `<p><img src="data:image/png;base64,${data}"></p><p>Text<img src="file:///a.png" alt="A field"></p>`
    await user.give('paste', { 'text/html': html, 'text/plain': 'Text' })
    await user.sees('The picture "A field" did not come along')
    await becomes('![](media/picture.png)\n\nText')
  })

  test('a dropped picture is shown in place and described, and one on another site is not fetched', async () => {
    const { user, becomes } = await writing('![Far](https://elsewhere.example/a.png)\n\nText\n\n')
    await user.give('drop', {}, await picture(300, 100).png().toBuffer())
    await user.box('Description of the picture').fill('A [green] field')
    await user.press('Enter')
    await becomes(
      '![Far](https://elsewhere.example/a.png)\n\nText\n\n![A \\[green\\] field](media/image.png)\n\n',
    )
    await soon(async () =>
      expect(await user.page.locator('.md-picture img').evaluate((image) => image.naturalWidth)).toBe(300),
    )
    expect(user.requests.filter((url) => !url.startsWith('http://127.0.0.1:'))).toEqual([])
  })

  test('an input method composes across saves, and its Enter stays in the title', async () => {
    const { blog, user, becomes } = await writing('**蜂**')
    const input = await user.page.context().newCDPSession(user.page)
    const compose = (text) =>
      input.send('Input.imeSetComposition', { text, selectionStart: text.length, selectionEnd: text.length })
    await user.press('Control+End')
    for (const text of ['み', 'みつ', 'みつばち']) {
      await compose(text)
      await soon(() => expect(blog.read('content/alice/new.md')).toContain(text))
    }
    await input.send('Input.insertText', { text: '蜜蜂' })
    await becomes('**蜂蜜蜂**')

    await user.box('Title').fill('')
    await compose('mifeng')
    await fileHas(blog, 'alice/new.md', 'mifeng')
    await input.send('Input.dispatchKeyEvent', {
      type: 'rawKeyDown',
      key: 'Enter',
      windowsVirtualKeyCode: 229,
    })
    await input.send('Input.insertText', { text: '蜜蜂' })
    await soon(() => expect(blog.read('content/alice/new.md')).toMatch(/^title: 蜜蜂$/m))
  })

  test('a formula keeps its backslashes and stars', async () => {
    const { user } = await writing('A \\* star\n\n$$\na \\, *b*\n$$\n\n$a \\, b$')
    expect(await user.box('Text').innerText()).toMatch(/^A \* star.*a \\, \*b\*.*\$a \\, b\$$/s)
  })

  test('each paragraph runs in its own direction', async () => {
    const { user } = await writing('رقصة النحل\n\nEnglish\n## ריקוד')
    const directions = await user.page
      .locator('.cm-line')
      .evaluateAll((lines) => lines.map((line) => getComputedStyle(line).direction))
    expect(directions).toEqual(['rtl', 'ltr', 'rtl'])
  })

  test('the details are fields of the file', async () => {
    const { blog, user } = await writing('Text')
    blog.configure({ timezone: 'Asia/Tokyo' })
    await user.click('Details')
    await user.fill({
      Tags: 'bees, 蜂、honey',
      Date: '2026-03-04',
      Time: '05:06',
      Summary: 'Why: this',
      Slug: 'why',
      Language: 'de',
    })
    await user.page.getByLabel('Members only').check()
    const [chooser] = await Promise.all([
      user.page.waitForEvent('filechooser'),
      user.click('Choose a picture'),
    ])
    await chooser.setFiles({
      name: 'My Cover.jpeg',
      mimeType: 'image/jpeg',
      buffer: await picture(9, 9).jpeg().toBuffer(),
    })
    const fields = [
      'tags: [bees, 蜂, honey]',
      'date: 2026-03-04T05:06:00+09:00',
      'summary: "Why: this"',
      'slug: why',
      'lang: de',
      'members: true',
      'cover: media/my-cover.jpg',
    ]
    for (const line of fields) await fileHas(blog, 'alice/new.md', `\n${line}\n`)
  })

  test('a day with no time schedules the post', async () => {
    const { blog, user } = await writing('Text')
    await user.click('Details')
    await user.fill({ Date: '2099-03-04' })
    await user.press('Escape')
    await user.publish('Schedule')
    await fileHas(blog, 'alice/new.md', '\ndate: 2099-03-04T00:00:00')
    expect((await blog.json('publish')).authors[0].held).toEqual(['new'])
  })

  test('typing after a picture goes into the text', async () => {
    const { user, becomes } = await writing()
    await user.give('paste', {}, await picture(30, 10).png().toBuffer())
    await user.box('Description of the picture').waitFor()
    await user.type('On')
    await becomes('![](media/image.png)\n\nOn')
  })

  test('a warning underlines its link, and leads to the control that mends it', async () => {
    const { user, becomes } = await writing('One\n\nIt is [gone](gone.md) now\n')
    expect(await user.page.locator('.cm-lintRange-warning').first().innerText()).toBe('gone')
    await user.click('Preview')
    await user.click('Change the link')
    await user.box('Link address').fill('example.com/here')
    await user.press('Enter')
    await becomes('One\n\nIt is [gone](https://example.com/here) now\n')
  })

  test('the list tells the states apart, and searches titles and texts', async () => {
    const blog = await Folder.blog(['alice'])
    for (const title of ['Out', 'Edited']) blog.writePost(`alice/${title}.md`, { title })
    await blog.json('publish')
    blog.writePost('alice/Edited.md', { title: 'Edited' }, 'A meadow')
    blog.writePost('alice/a.md', { title: 'Meadow', draft: true, date: '2020-01-01' })
    blog.writePost('alice/c.md', { title: 'Imported' })
    blog.writePost('alice/b.md', { title: 'Later', date: '2099-01-01' })
    blog.write('content/alice/broken.md', '---\ndate: 03/04/2025\n---\nText')
    const { page, sees } = await open(blog)
    const shows = (rows) =>
      soon(async () =>
        expect((await page.locator('.rows :is(a, .badge)').allInnerTexts()).join(' ')).toBe(rows),
      )
    await sees('March or April')
    for (const [name, rows] of [
      ['Ready', 'Imported Ready'],
      ['Scheduled', 'Later Scheduled'],
      ['Published', 'Out Published'],
      ['Changed', 'Edited Changed'],
    ]) {
      await page.getByRole('radio', { name }).check()
      await shows(rows)
    }
    await page.getByRole('radio', { name: 'All' }).check()
    await page.getByRole('searchbox').fill('MEADOW')
    await shows('Meadow Draft Edited Changed')
  })
})
