import { describe, expect, test } from 'vitest'
import { NO_BROWSER } from '../support/browser.js'
import { Folder } from '../support/folder.js'
import { soon } from '../support/host.js'
import { pick, seeded } from '../support/random.js'
import { picture } from '../support/rich-blog.js'
import { studioBrowser } from '../support/studio-user.js'
import { shownInEditor, shownOnPage } from '../support/what-is-shown.js'

const png = (width, height) => picture(width, height).png().toBuffer()

describe.skipIf(NO_BROWSER)('in Chromium', () => {
  const open = studioBrowser()

  async function writing(body = '', options = undefined) {
    const blog = await Folder.blog(['alice'])
    blog.write('content/alice/new.md', `---\ntitle: New\ndraft: true\n---\n${body}`)
    blog.write('content/alice/a.png', await png(300, 200))
    const user = await open(blog, options)
    await user.edit('New')
    const written = () => blog.read('content/alice/new.md').split('\n---\n')[1]
    async function more(name) {
      await user.click('More')
      await user.click(name)
    }
    async function choose(opening, files) {
      const [chooser] = await Promise.all([user.page.waitForEvent('filechooser'), opening()])
      await chooser.setFiles(files)
    }
    async function onPage() {
      await user.press('Control+s')
      await user.saved()
      const { url } = await user.studio.call('preview', { handle: 'alice', path: 'new.md' })
      return /<article class="prose".*?>(.*)<\/article>/s.exec(await (await fetch(url)).text())[1]
    }
    const keys = async (...names) => {
      for (const name of names) await user.press(name)
    }
    const becomes = (text) => soon(() => expect(written()).toBe(text))
    return { blog, user, written, becomes, more, choose, onPage, keys }
  }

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

  test('the Markdown itself can be shown and edited', async () => {
    const { user, more, keys, becomes } = await writing('**One**')
    await more('Show Markdown')
    await keys('End', 'Backspace', 'Home', 'Delete')
    await becomes('*One*')
    await more('Hide Markdown')
    expect(await shownInEditor(user.box('Text'))).toEqual(['text: ‹em›One'])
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

  const KEYS =
    'Enter Enter Shift+Enter Backspace Backspace Delete Tab Shift+Tab Home End Control+z Control+z Control+Shift+Z Control+Backspace Control+x Control+v Control+b Control+i'
  const MOVES =
    'ArrowLeft ArrowRight ArrowUp ArrowDown Shift+ArrowLeft Shift+ArrowRight Shift+ArrowUp Shift+ArrowDown Control+Shift+ArrowLeft'
  const WORDS = ['bee', 'hive ', ' wax', ' ', '. ', '"(a)"', 'é', '蜜']
  const BUTTONS = ['Heading', 'Bold', 'Italic', 'Quote', 'Bulleted list', 'Numbered list', 'Code']
  const MORE = [
    'Subheading',
    'Checklist',
    'Callout',
    'Footnote',
    'Table',
    'Code block',
    'Divider',
    'Strike through',
  ]
  const PASTES = [
    { 'text/plain': 'one two' },
    { 'text/plain': 'one\ntwo\n\nthree' },
    { 'text/plain': 'one two', 'text/html': '<b>one <i>two</i></b>' },
    {
      'text/plain': 'one two',
      'text/html':
        '<h2>one</h2><ul><li>two<ol><li><a href="https://a.example/">three</a></li></ol></li></ul>',
    },
    {
      'text/plain': 'one two',
      'text/html': '<table><tr><th>one</th><th>two</th></tr><tr><td>three</td><td></td></tr></table>',
    },
  ]
  const START =
    'One **two *three*** four[^a]\nfive [six](https://b.example/)\n\n- seven\n  1. eight\n\n> nine\n\n![ten](a.png "Eleven")\n\n[^a]: twelve\n'
  const SEEDS = (process.env.SEEDS ?? '1 2 3').split(' ').map(Number)

  test.each(SEEDS)(
    'seed %i: after any keys, tools, pastes and undos, the editor shows what the page does',
    async (seed) => {
      const random = seeded(seed)
      // The editor draws only the lines that are in view.
      const { user, more, onPage, written } = await writing(START, {
        viewport: { width: 1100, height: 6000 },
      })
      async function paste(data) {
        const converted =
          data['text/html'] && user.page.waitForResponse(/call\/paste/, { timeout: 1500 }).catch(() => {})
        await user.give('paste', data)
        await converted
      }
      async function link() {
        await user.click('Link')
        await user.box('Link address').fill('c.example.com')
        await user.press('Enter')
      }
      const steps = [
        ...[1, 2, 3].map(() => () => user.type(pick(random, WORDS))),
        ...[KEYS, KEYS, KEYS, MOVES, MOVES, MOVES].map(
          (keys) => () => user.press(pick(random, keys.split(' '))),
        ),
        () => user.click(pick(random, BUTTONS)),
        () => (random() < 0.8 ? more(pick(random, MORE)) : link()),
        () => paste(pick(random, PASTES)),
      ]
      for (let round = 0; round < 12; round++) {
        for (let i = 0; i < 8; i++) {
          await user.box('Text').focus()
          await pick(random, steps)()
        }
        const shown = await soon(async () => {
          const page = shownOnPage(await onPage())
          expect(await shownInEditor(user.box('Text')), written()).toEqual(page)
          return page
        })
        // What is pasted into code is code.
        expect(
          shown.filter((line) => !/\bcode: /.test(line) && /[*_~`#>[\]|\\<&]|: - /.test(line)),
          written(),
        ).toEqual([])
      }
      expect(user.errors).toEqual([])
    },
  )
})
