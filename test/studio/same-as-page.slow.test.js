import { describe, expect, test } from 'vitest'
import { NO_BROWSER } from '../support/browser.js'
import { soon } from '../support/host.js'
import { pick, seeded } from '../support/random.js'
import { studioBrowser } from '../support/studio-user.js'
import { draftsIn } from '../support/studio-writer.js'
import { shownInEditor, shownOnPage } from '../support/what-is-shown.js'

describe.skipIf(NO_BROWSER)('in Chromium', () => {
  const writing = draftsIn(studioBrowser())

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
  const SEEDS = (process.env.EDITOR_SEEDS ?? '1 2 3').split(' ').map(Number)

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
