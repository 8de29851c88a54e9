import fc from 'fast-check'
import { expect, test } from 'vitest'
import { Code } from '../../dist/post/code.js'
import { renderMarkdown } from '../../dist/post/render/markdown.js'

const render = async (markdown) =>
  (await renderMarkdown({ markdown, title: 'T', slug: 't', search: false })).parts
    .filter((part) => typeof part === 'string')
    .join('')

/** For each word such as `w12w` that the page shows, whether it is in code. */
function wordsOn(html) {
  const words = new Map()
  let depth = 0
  for (const [part, slash, name] of html.matchAll(/<(\/?)(\w+)[^>]*>|w\d+w/g)) {
    if (!name) words.set(part, depth > 0)
    else if (/^(?:pre|code|kbd|samp)$/.test(name)) depth += slash ? -1 : 1
  }
  return words
}

const STARTS = [
  '',
  '',
  '',
  '',
  '> ',
  '> > ',
  '- ',
  '1. ',
  '- [ ] ',
  '  ',
  '    ',
  '\t',
  '      ',
  '> - ',
  '# ',
  '[^1]: ',
]
const LINES = [
  '',
  '',
  '',
  '```',
  '````',
  '~~~',
  '---',
  ':::note `W`',
  ':::',
  '> [!tip] W',
  '| W | `W \\| W` |\n|-|-|',
]
const ELEMENTS = ['<pre>W\n\nW</pre>', '<div>W `W` <code>W</code></div>', '<!-- <pre> -->']
const PIECES = [
  'W',
  'W',
  '`',
  '``',
  '`W`',
  '\\`',
  '*W*',
  '**`W`**',
  '[`W` \\[W\\]](/a)',
  '<kbd>W</kbd>',
  '<code>W</code>',
  '\t',
  '|',
]
const line = fc
  .tuple(
    fc.constantFrom(...STARTS),
    fc.oneof(
      fc.constantFrom(...LINES, ...ELEMENTS),
      fc.array(fc.constantFrom(...PIECES), { minLength: 1, maxLength: 5 }).map((pieces) => pieces.join(' ')),
    ),
  )
  .map((parts) => parts.join(''))

test('a word is in code exactly if the page shows it so', async () => {
  const seen = { true: 0, false: 0 }
  const property = fc.asyncProperty(fc.array(line, { maxLength: 10 }), async (lines) => {
    let number = 0
    const text = `A[^1]\n\n${lines.join('\n')}`.replaceAll('W', () => `w${number++}w`)
    const code = new Code(text)
    for (const [word, isCode] of wordsOn(await render(text))) {
      const kind = code.at(text.indexOf(word))?.kind
      // How far an element with no end runs is not told. It only ever holds a post.
      if (kind !== 'unclosed') expect([word, kind !== undefined], text).toEqual([word, isCode])
      seen[isCode]++
    }
  })
  await fc.assert(property, { seed: 1, numRuns: 600 })
  expect(Math.min(seen.true, seen.false)).toBeGreaterThan(300)
})

test('each piece of code has its kind and its place', () => {
  const text = '> - `a` $b^2$\n>\n>   ```\n>   c\n>   ```\n\n    d\n\n$$\ne\n$$\n\n<tt>f</tt> <code>g\n\nh'
  expect(new Code(text).ranges(/./).map(({ kind, start, end }) => [kind, text.slice(start, end)])).toEqual([
    ['span', '`a`'],
    ['math', '$b^2$'],
    ['fence', '```\n>   c\n>   ```'],
    ['indented', 'd'],
    ['math', '$$\ne\n$$'],
    ['element', '<tt>f</tt>'],
    ['unclosed', '<code>g'],
  ])
})

test.each([
  ['openings in one paragraph', 'a <!-- '.repeat(100_000), 'tooIntricate'],
  ['lines that leave a quote', '> a\nb\n'.repeat(100_000), 'tooIntricate'],
  ['nested quotes', '> '.repeat(5000), 'tooDeep'],
])('a text with too many %s is refused', (_, text, kind) => {
  expect(() => new Code(`${text}\`a\``).at(0)).toThrow(
    expect.objectContaining({ problem: expect.objectContaining({ kind }) }),
  )
})
