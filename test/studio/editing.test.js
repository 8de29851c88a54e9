// The editor's model, without a browser. ‸ is the cursor, and «…» a selection.
import { history, redo, undo } from '@codemirror/commands'
import { ensureSyntaxTree } from '@codemirror/language'
import { EditorState } from '@codemirror/state'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { renderMarkdown } from '../../dist/post/render/markdown.js'
import { ACTIONS, act, guard, thenSettle } from '../../src/studio/app/edits/actions.ts'
import { insertPicture } from '../../src/studio/app/edits/inserting.ts'
import { setLink } from '../../src/studio/app/edits/marking.ts'
import { copied, paste } from '../../src/studio/app/edits/pasting.ts'
import { fieldsOf } from '../../src/studio/app/model/cells.ts'
import { marksOf } from '../../src/studio/app/model/layout.ts'
import { countWords, headingLevels, kindOf, noteNumbers } from '../../src/studio/app/model/outline.ts'
import { model, post } from '../../src/studio/app/model/post.ts'
import { lineOf, notesLast, shownOnPage } from '../support/what-is-shown.js'

const KEYS = { '⏎': 'enter', '↵': 'newLine', '⇥': 'tab', '⇤': 'shiftTab', '⌫': 'backspace', '⌦': 'delete' }

class Editor {
  constructor(marked) {
    const doc = marked.replace(/[‸«»]/g, '')
    const anchor = Math.max(0, marked.search(/[‸«]/))
    this.state = EditorState.create({ doc, extensions: [model, guard, history()] })
    this.dispatch(this.state.update({}))
    this.change({ selection: { anchor, head: marked.includes('»') ? marked.indexOf('»') - 1 : anchor } })
  }

  dispatch = ({ state }) => {
    // The parser gives up after some milliseconds, and a view would ask it to go on.
    ensureSyntaxTree(state, state.doc.length, 600_000)
    this.state = state.update({}).state
  }

  change = (...specs) => this.dispatch(this.state.update(...specs))
  get text() {
    return this.state.doc.toString()
  }

  get spots() {
    const open = this.state.field(post)
    return open.blocks.flatMap((block, index) =>
      fieldsOf(block).flatMap((_, field) =>
        [...open.lettersAt({ index, field }), null].map((_, at) => ({ index, field, at })),
      ),
    )
  }

  do(step) {
    if (typeof step === 'string') {
      for (const key of step)
        if (KEYS[key]) act(this, ACTIONS[KEYS[key]], '⌫⌦'.includes(key) ? 'delete' : 'input')
        else this.change(this.state.replaceSelection(key), { userEvent: 'input.type' })
    } else if (step.tool) act(this, ACTIONS[step.tool])
    else if (step.paste) act(this, (edit) => paste(edit, step.paste))
    else if (step.text) this.change(this.state.replaceSelection(step.text), { userEvent: 'input.paste' })
    else if (step.link) act(this, (edit) => setLink(edit, step.link, 'link'))
    else if (step.picture)
      act(this, (edit) => insertPicture(edit, { href: 'a.png', alt: 'pic', caption: '' }))
    else if (step.history) thenSettle({ undo, redo }[step.history])(this)
    else {
      const [open, { spots }] = [this.state.field(post), this]
      const from = step.at % spots.length
      const [anchor, head] = [from, Math.min(spots.length - 1, from + step.more)].map((i) =>
        open.positionOf(spots[i]),
      )
      this.change({ selection: { anchor, head } })
    }
    return this
  }

  get shown() {
    const open = this.state.field(post)
    const [levels, numbers, marks] = [headingLevels(open.blocks), noteNumbers(open), marksOf(open.blocks)]
    const names = new Map()
    const lines = open.blocks.map((block, index) => {
      const nameOf = (box) => {
        const isOwn = box === block.boxes.at(-1)
        if (box.kind === 'note') return `note ${numbers.get(box.mark.slice(2, -2))}.`
        if (box.kind === 'quote') return isOwn && block.kind === 'title' ? 'callout' : 'quote'
        if (isOwn && block.kind === 'text' && block.lead) return /x/.test(block.lead) ? '☑' : '☐'
        return /\d/.test(box.mark) ? marks[index].get(box).replace(')', '.') : '•'
      }
      const reopened = block.boxes.findIndex((box, depth) => box !== open.blocks[index - 1]?.boxes[depth])
      for (const box of reopened < 0 ? [] : block.boxes.slice(reopened)) names.set(box, nameOf(box))
      return fieldsOf(block).flatMap(({ row, column }, field) => {
        const kind =
          { heading: `h${levels.get(block)}`, table: `${row ? 'td' : 'th'}${column}` }[block.kind] ??
          block.kind
        const runs = open.runsOf(block)[field].map(({ kind, shown, marks, picture }) => {
          const thing = {
            picture: `🖼${picture?.alt}`,
            note: `^${numbers.get(shown)}`,
            break: '\n',
            whole: '',
          }[kind]
          return thing === undefined
            ? [shown, marks.map((mark) => mark.kind.replace('url', 'a'))]
            : [thing, []]
        })
        const title = kind === 'title' && !block.text ? [[`\uE010${kindOf(block.lead)}\uE011`, []]] : runs
        return lineOf(
          kind,
          block.boxes.map((box) => names.get(box)),
          title,
        )
      })
    })
    return notesLast(lines.flat().filter((line) => !line.startsWith('note undefined')))
  }
}

async function pageOf(markdown) {
  const { parts } = await renderMarkdown({ markdown, title: '', slug: 'a', search: false })
  const tag = ({ tag, href, attributes }) =>
    `<${tag} href="${href}" ${Object.entries(attributes)
      .map(([name, value]) => `${name}="${value}"`)
      .join(' ')}>`
  return shownOnPage(parts.map((part) => (typeof part === 'string' ? part : tag(part))).join(''))
}

const TABLE = '| a | b |\n| --- | --- |\n| c \\| d |  |'
const tool = (name) => ({ tool: name })

describe.each([
  [
    'Enter',
    [
      ['One‸', '⏎Two', 'One\n\nTwo'],
      ['One‸\n', '⏎⏎⏎Two', 'One\n\nTwo\n'],
      ['One\n\n‸Two', '⏎⏎⏎', 'One\n\n\n\nTwo'],
      ['One‸ two', '⏎', 'One\n\ntwo'],
      ['## Head‸\nThree', '⏎Two', '## Head\n\nTwo\n\nThree'],
      ['It was in‸ 1984. Then', '⏎', 'It was in\n\n1984\\. Then'],
      ['One‸', '↵two↵↵three', 'One  \ntwo  \n\\\nthree'],
      ['One‸  \ntwo', ' more', 'One more\\\ntwo'],
      ['## Head‸', '↵Text', '## Head\n\nText'],
      ['**bold‸**', '⏎plain', '**bold**\n\nplain'],
      ['**one *two‸ three* four**', '⏎', '**one *two***\n\n***three* four**'],
      ['[a li‸nk](https://a.example) on', '⏎', '[a li](https://a.example)\n\n[nk](https://a.example) on'],
      ['- one‸', '⏎two⏎⏎After', '- one\n- two\n\nAfter'],
      ['- [x] one‸', '⏎two⏎⏎After', '- [x] one\n- [ ] two\n\nAfter'],
      ['1. one‸\n2. three', '⏎two', '1. one\n2. two\n3. three'],
      ['10. one‸', '↵more', '10. one  \n    more'],
      ['> one‸', '⏎two↵three⏎⏎After', '> one\n>\n> two  \n> three\n\nAfter'],
      ['> - one‸', '⏎⏎In⏎⏎Out', '> - one\n>\n> In\n\nOut'],
      ['```\ncode‸\n```', '⏎⏎more⏎⏎⏎After', '```\ncode\n\nmore\n```\n\nAfter'],
    ],
  ],
  [
    'Tab',
    [
      ['- one‸', '⏎⇥in⏎too⏎⏎two', '- one\n  - in\n  - too\n- two'],
      ['- one‸', '⏎⇥', '- one\n  - &nbsp;'],
      ['1. one‸', '⏎⇥in⏎too⇤', '1. one\n   1. in\n2. too'],
      ['1. one\n   - in\n2. two‸\n   more', '⇥', '1. one\n   - in\n   - two\n     more'],
      ['* one\n\t* in‸\n* two', '⏎too', '* one\n\t* in\n    * too\n* two'],
      [TABLE.replace('a', 'a‸'), '⇥B⇥C⇥D⇥E⇥F⇤G|', '| a | B |\n| --- | --- |\n| C | D |\n| G\\| | F |'],
      [TABLE.replace('b', 'b‸'), '⏎e g↵f⏎After', `${TABLE.replace('|  |', '| e g<br>f |')}\n\nAfter`],
    ],
  ],
  [
    'Backspace and Delete',
    [
      ['One\n\n![A hive](a.png)‸', '⌫Two', 'One\n\nTwo'],
      ['One ‸![A hive](a.png)two', '⌦', 'One two'],
      ['![a](a.png)\n\n‸Two', '⌫', '![a](a.png)\n\nTwo'],
      ['![a](a.png)\n![b](b.png)‸', '⌫', '![a](a.png)'],
      ['One **b‸** two', '⌫', 'One  two'],
      ['One **bold a‸** two', '⌫', 'One **bold**  two'],
      ['O«ne **bo»ld** two', '⌫', 'O**ld** two'],
      ['- Hi‸ there', '⌫⌫Ho', '- Ho there'],
      ['«Hi» there', 'Ho', 'Ho there'],
      ['## ‸Head', '⌫', 'Head'],
      ['- one\n- ‸two', '⌫', '- one\n\ntwo'],
      ['- one\n- ‸two', '⌫⌫', '- onetwo'],
      ['One‸\n\n> *two*', '⌦', 'One*two*'],
      ['O«ne\n\n```js\nco»de\n```', '⌫', 'O\n\n```js\nde\n```'],
      ['A[^1]\n\n[^1]: x‸', '⌫⌫', 'A'],
      ['👩‍🔬‸ a', '⌫', 'a'],
    ],
  ],
  [
    'Markdown that is typed',
    [
      ['‸', '## Head⏎**bold** and *it* `a*b` on', '## Head\n\n**bold** and *it* `a*b` on'],
      ['‸', '- one⏎- two⏎⏎> said', '- one\n- two\n\n> said'],
      ['‸', '-5 degrees⏎1.5 m⏎#tag⏎-', '-5 degrees\n\n1.5 m\n\n#tag\n\n\\-'],
      ['‸', '```js⏎a⏎```⏎---⏎End', '```js\na\n```\n\n***\n\nEnd'],
      ['‸', '| a | b |⏎c⇥d', '| a | b |\n| --- | --- |\n| c | d |'],
      ['‸', 'If a<b and c>d, 2*3*4, C:\\*.txt', 'If a\\<b and c>d, 2\\*3\\*4, C:\\\\\\*.txt'],
      ['‸', 'A <!-- 2*3*4 --> %%b%%', 'A <!-- 2\\*3\\*4 --> %%b%%'],
      ['‸', 'So $a\\,b*c*d$ is', 'So $a\\,b*c*d$ is'],
      ['‸', 'use `<div>`, `__init__` and `a*b*[c](d)`.', 'use `<div>`, `__init__` and `a*b*[c](d)`.'],
      ['‸', '**a *b* c** and _d **e** f_ ~~g~~', '**a *b* c** and *d **e** f* ~~g~~'],
      [
        '‸',
        '| A | B |⏎| --- | --: |⏎| 1 | **2** |⏎| 3 | 4 |⏎⏎End',
        '| A | B |\n| --- | --: |\n| 1 | **2** |\n| 3 | 4 |\n\nEnd',
      ],
      ['‸', 'A[^1] b[^2]⏎⏎[^1]: one⏎[^2]: two⏎⏎End', 'A[^1] b[^2]\n\n[^1]: one\n\n[^2]: two\n\nEnd'],
      ['‸', '- a⏎  - b⏎  - c⏎- d', '- a\n  - b\n  - c\n- d'],
      ['‸', '> a⏎>⏎> b', '> a\n>\n> b'],
      ['‸', '[hive](example.com/a) on', '[hive](https://example.com/a) on'],
      ['‸', 'A[^n]⏎[^n]: Note', 'A[^n]\n\n[^n]: Note'],
    ],
  ],
  [
    'Editing what was written elsewhere',
    [
      ['__old‸__ style', ' er', '__old er__ style'],
      [':::note\nxx‸\n:::', '⏎Z', ':::note\nxx\nZ\n:::'],
      ['A\n\n    b‸\n    c', '⏎Z', 'A\n\n    b\n    Z\n    c'],
      ['«[a][r] b\n\n[r]: https://r.example»', 'New', 'New'],
      ['«![](a.png)»', 'New', 'New'],
      ['- a\n\n  b‸', [tool('tasks')], '- a\n- [ ] b'],
      ['## Head‸ {#head}', ' two', '## Head two {#head}'],
      ['Head‸\n====\nText', 's', 'Heads\n====\nText'],
      [
        '**[B‸ee]**\n\n[bee]: https://b.example',
        'r',
        '**[Bree](https://b.example)**\n\n[bee]: https://b.example',
      ],
      ['| a‸     | b |\n|-|-|', 'c d', '| ac d | b |\n|-|-|'],
      ['a|b<br/>c‸\n-|-', 'd', 'a|b<br/>cd\n-|-'],
      ['<figure>\n\n![a](a.png)‸\n\n<figcaption>B</figcaption>\n\n</figure>\n\nEnd', '⌫', '\n\nEnd'],
      [
        '<figure>\n\n![a](a.png)‸\n\n<figcaption>B</figcaption>\n\n</figure>',
        'End',
        '<figure>\n\n![a](a.png)\n\n<figcaption>B</figcaption>\n\n</figure>\n\nEnd',
      ],
    ],
  ],
  [
    'The tools',
    [
      ['Very ‸', [tool('bold'), 'busy bees ', tool('bold'), 'fly'], 'Very **busy bees** fly'],
      ['Very bu‸sy', [tool('italic')], 'Very *busy*'],
      ['«One \n\n- two»', [tool('bold')], '**One** \n\n- **two**'],
      ['**one «two» three**', [tool('bold')], '**one** two **three**'],
      ['a«(b)»c', [tool('bold')], 'a<strong>(b)</strong>c'],
      ['«a \\* `» b', [tool('code')], '`` a * ` `` b'],
      ['`«*a*»`', [tool('code')], '\\*a\\*'],
      ['«One\n\nTwo»', [tool('numbers')], '1. One\n2. Two'],
      ['Above\n\n- o‸ne\n- two', [tool('heading')], 'Above\n\n## one\n\n- two'],
      ['One‸ two', [tool('footnote'), 'Note⏎,'], 'One[^1], two\n\n[^1]: Note'],
      ['‸', [tool('callout'), 'Mind⏎⏎Out'], '> [!note]\n> Mind\n\nOut'],
      ['See «this»', [{ link: 'https://a.example/(b)' }, ' on'], 'See [this](https://a.example/%28b%29) on'],
      ['‸', [{ picture: true }, { picture: true }, 'On'], '![pic](a.png)\n![pic](a.png)\n\nOn'],
      [
        TABLE.replace('a', 'a‸'),
        [tool('addColumn'), 'n', tool('alignColumn'), tool('removeRow')],
        '| c \\| d |  |  |\n| --- | :---: | --- |',
      ],
    ],
  ],
  [
    'A paste',
    [
      ['- one ‸', [{ paste: '**two**' }], '- one **two**'],
      [
        '‸',
        [{ text: 'List\n# of them: 3\n<name> __init__.py\n\nEnd' }],
        'List  \n\\# of them: 3  \n\\<name> \\_\\_init\\_\\_.py\n\nEnd',
      ],
      ['A‸', [{ text: '## Head\n\n**b**' }], 'A\n\n## Head\n\n**b**'],
      [
        '| a | b |\n|-|-|\n| c | d‸ |',
        [{ paste: '| 1 | 2 |\n|-|-|\n| 3 | 4 |' }],
        '| a | b |  |\n| - | - | --- |\n| c | 1 | 2 |\n|  | 3 | 4 |',
      ],
      ['One‸', [{ text: ' a\nb' }], 'One a  \nb'],
      ['> On‸e', [{ paste: '## Head\n\n- a' }], '> On\n>\n> ## Head\n>\n> - a\n>\n> e'],
      ['A‸\n\n[^1]: a', [{ paste: 'B[^1]\n\n[^1]: a' }], 'AB[^1]\n\n[^1]: a'],
      ['A[^1]‸\n\n[^1]: a', [{ paste: 'B[^1]\n\n[^1]: b' }], 'A[^1]B[^2]\n\n[^1]: a\n\n[^2]: b'],
      [
        'A‸',
        [{ paste: '<figure>\n\n![a](a.png)\n\n<figcaption>"B"</figcaption>\n\n</figure>' }],
        'A\n\n<figure>\n\n![a](a.png)\n\n<figcaption>"B"</figcaption>\n\n</figure>\n\n',
      ],
    ],
  ],
])('%s', (_, cases) => {
  test.each(cases)('%j with %j', (before, steps, after) => {
    const editor = new Editor(before)
    for (const step of [steps].flat()) editor.do(step)
    expect(editor.text).toBe(after)
  })
})

test.each([
  ['One **bo«ld** and *mo»re*', '**ld** and *mo*'],
  ['## He«ad\n\n1. one\n2. t»wo', '## ad\n\n1. one\n2. t'],
  ['«A[^1]» b\n\n[^1]: c', 'A[^1]\n\n[^1]: c'],
  ['| a | b | c |\n|-|-|-|\n| d | «e | f» |', '| e | f |\n| - | - |'],
  ['```\na «*b* c»\n```', '*b* c'],
])('a copy of %j stands by itself', (before, markdown) => {
  expect(copied(new Editor(before).state)).toBe(markdown)
})

test('words are counted without signs, addresses and code', () => {
  expect(
    countWords(
      new Editor('## Two words\n\n- [a link](https://a.example) – **bo**ld\n\n```\nno\n```').state.field(
        post,
      ),
    ),
  ).toBe(5)
})

const STARTS = [
  '',
  'aa **bb cc** dd *ee* `ff gg` [hh ii](https://x.example) jj\nkk ~~ll~~\n',
  '- aa bb\n- cc **dd ee**\n  - ff gg\n- [x] hh\n\n1. ii\n\n2. jj',
  '> aa bb\n>\n> cc _dd ee_\n> - ff gg\n> - hh\n\n> [!tip] ii\n> jj',
  '## aa bb\n\ncc[^a] dd  \nee ff\n\n![pic](a.png)\n\n```js\ngg\n```\n\n***\n\n| hh | ii |\n|--|--|\n| jj | **kk** |\n\n[^a]: ll',
]
const PASTES = [
  'pp **qq** rr',
  'pp\nqq',
  '## pp\n\nqq *rr*',
  '- pp\n  - qq\n- rr',
  '> pp',
  '| p | q |\n|-|-|\n| r | s |',
  'p[^a]\n\n[^a]: q',
]
const steps = (keys) =>
  fc.array(
    fc.oneof(
      { weight: 5, arbitrary: fc.constantFrom(...keys, ...'⏎⏎↵⇥⇤⌫⌫⌦') },
      { weight: 3, arbitrary: fc.record({ at: fc.nat(200), more: fc.constantFrom(0, 0, 1, 2, 5, 14) }) },
      { weight: 2, arbitrary: fc.constantFrom('bold', 'italic', 'strike', 'code').map(tool) },
      {
        weight: 2,
        arbitrary: fc.constantFrom(...Object.keys(ACTIONS).filter((name) => name !== 'formula')).map(tool),
      },
      fc.constantFrom(...PASTES).map((paste) => ({ paste })),
      fc.array(fc.constantFrom(...keys, '\n')).map((signs) => ({ text: `p${signs.join('')}` })),
      fc.constantFrom(
        { link: 'https://y.example' },
        { picture: true },
        { history: 'undo' },
        { history: 'redo' },
      ),
    ),
    { minLength: 1, maxLength: 25, size: 'max' },
  )

const [seed, numRuns] = [Number(process.env.EDIT_SEED ?? 1), Number(process.env.EDIT_RUNS ?? 300)]

test.each([
  ['words leave no sign of Markdown', [...'xy  ,"(é蜂'], /[*_~`#>[\]|\\<&]|: [-+] |^source/],
  ['signs of Markdown mean the same to both', [...'x  *_`~[]()#>-1.|!\\'], /^$/],
])('the editor shows what readers get, and %s', async (_, keys, stray) => {
  const property = fc.asyncProperty(fc.constantFrom(...STARTS), steps(keys), async (start, all) => {
    const editor = new Editor(start)
    for (const step of all) editor.do(step)
    const { text, shown } = editor
    expect(await pageOf(text), text).toEqual(shown)
    // Markdown that is pasted into code is code.
    expect(
      shown.filter((line) => !/\bcode: /.test(line) && stray.test(line)),
      text,
    ).toEqual([])
  })
  await fc.assert(property, { seed, numRuns })
})
