import { describe, expect, test } from 'vitest'
import { NO_BROWSER } from '../support/browser.js'
import { Folder } from '../support/folder.js'
import { soon } from '../support/host.js'
import { studioBrowser } from '../support/studio-user.js'

const NAMED = {
  '⏎': 'Enter',
  '↵': 'Shift+Enter',
  '⇥': 'Tab',
  '⇤': 'Shift+Tab',
  '←': 'ArrowLeft',
  '⎋': 'Escape',
  '⌫': 'Backspace',
  '⌦': 'Delete',
}
const TABLE = '| a | b |\n| --- | --- |\n| c \\| d |  |'

/** The text with ‸ at the cursor, the keys, and the text after them. */
const CASES = [
  ['One‸', '⏎Two', 'One\n\nTwo'],
  ['One‸', '⏎⏎⏎Two', 'One\n\nTwo'],
  ['One\n\n‸Two', '⏎⏎⏎', 'One\n\n\n\nTwo'],
  ['One\n\n![A hive](a.png)‸', '⌫Two', 'One\n\nTwo'],
  ['One ‸![A hive](a.png)two', '⌦', 'One two'],
  ['![A hive‸](a.png)', '⌫', '![A hiv](a.png)'],
  ['One‸ two', '⏎', 'One\n\ntwo'],
  ['One\n‸\nThree', '⏎Two', 'One\n\nTwo\n\nThree'],
  ['## Head‸\nThree', '⏎Two', '## Head\n\nTwo\n\nThree'],
  ['It was in\n1984.‸', '⏎Then', 'It was in\n1984.\n\nThen'],
  ['‸', '| a |⏎| - |⏎b', '| a |\n| - |\n| b |'],
  ['One‸', '↵two', 'One  \ntwo'],
  ['## Head‸', '↵Text', '## Head\n\nText'],
  ['**bold‸**', '⏎plain', '**bold**\n\nplain'],
  ['**one *two‸ three* four**', '⏎', '**one *two***\n\n***three* four**'],
  ['[a li‸nk](https://a.example) on', '⏎', '[a link](https://a.example)\n\non'],
  ['- one‸', '⏎two⏎⏎After', '- one\n- two\n\nAfter'],
  ['- one‸', '⏎⏎After', '- one\n\nAfter'],
  ['- [x] one‸', '⏎two⏎⏎After', '- [x] one\n- [ ] two\n\nAfter'],
  ['- **one‸ two**', '⏎', '- **one**\n- **two**'],
  ['1. one‸\n2. three', '⏎two', '1. one\n2. two\n3. three'],
  ['10. one‸', '↵more', '10. one  \n    more'],
  ['> one‸', '⏎two↵three⏎⏎After', '> one\n>\n> two  \n> three\n\nAfter'],
  ['> - one‸', '⏎⏎In⏎⏎Out', '> - one\n>\n> In\n\nOut'],
  ['- one‸', '⏎⇥in⏎too⏎⏎two', '- one\n  - in\n  - too\n- two'],
  ['1. one‸', '⏎⇥in⏎too⇤', '1. one\n   1. in\n2. too'],
  ['1. one\n   - in\n2. two‸\n   more', '⇥', '1. one\n   - in\n   - two\n     more'],
  ['> - one\n> - two‸', '⇥', '> - one\n>   - two'],
  ['```\ncode‸\n```', '⏎⏎more', '```\ncode\n\nmore\n```'],
  ['```\ncode\n```‸', '⏎After', '```\ncode\n```\n\nAfter'],
  ['$$\na‸\n$$', '⏎b', '$$\na\nb\n$$'],
  [TABLE.replace('a', 'a‸'), '⇥B⇥C⇥D⇥E⇥F⇤G', '| a | B |\n| --- | --- |\n| C | D |\n| G | F |'],
  [TABLE.replace('b', 'b‸'), '⏎e↵f⏎After', `${TABLE.replace('|  |', '| e<br>f |')}\n\nAfter`],
]

describe.skipIf(NO_BROWSER)('in Chromium', () => {
  const open = studioBrowser()

  async function writing() {
    const blog = await Folder.blog(['alice'])
    blog.write('content/alice/new.md', '---\ntitle: New\ndraft: true\n---\n')
    const user = await open(blog)
    await user.edit('New')
    async function act(before, keys) {
      await user.press('Control+a')
      await user.press('Delete')
      await user.give('paste', { 'text/plain': before.replace('‸', '') })
      const back = '←'.repeat(before.length - 1 - before.indexOf('‸'))
      for (const key of back + keys) await (NAMED[key] ? user.press(NAMED[key]) : user.type(key))
    }
    return { user, act, body: () => blog.read('content/alice/new.md').split('\n---\n')[1] }
  }

  test('Enter, Shift+Enter and Tab do what they do in a word processor', async () => {
    const { user, act, body } = await writing()
    const found = []
    for (const [before, keys] of CASES) {
      await act(before, keys)
      await user.press('Control+s')
      await user.saved()
      found.push([before, keys, body()])
    }
    expect(found).toEqual(CASES)
    expect(user.errors).toEqual([])
  })

  test('readers get the paragraphs, lines and lists that were typed', async () => {
    const { user, act } = await writing()
    await act('One‸', '⏎Two↵lines⏎- a⏎⇥b⏎⏎⏎End')
    await user.saved()
    await user.click('Preview')
    const article = user.page.frameLocator('iframe').locator('article')
    await soon(async () =>
      expect((await article.innerHTML()).replaceAll('\n', '')).toContain(
        '<p>One</p><p>Two<br>lines</p><ul><li>a<ul><li>b</li></ul></li></ul><p>End</p>',
      ),
    )
  })

  test('Tab leaves the text from a paragraph, and after Escape from a list', async () => {
    const { user, act } = await writing()
    const hasFocus = () => user.box('Text').evaluate((box) => box === document.activeElement)
    await act('- one‸', '⇥')
    expect(await hasFocus()).toBe(true)
    await act('- one\n  - two‸', '⎋⇤')
    expect(await hasFocus()).toBe(false)
    await user.box('Text').focus()
    await act('One‸', '⇤')
    expect(await hasFocus()).toBe(false)
  })
})
