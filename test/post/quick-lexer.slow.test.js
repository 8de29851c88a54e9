import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { Marked, Parser } from 'marked'
import cjk from 'marked-cjk-friendly'
import footnotes from 'marked-footnote'
import { expect, test } from 'vitest'
import { math } from '../../dist/post/render/math.js'
import { lex } from '../../dist/post/render/quick-lexer.js'
import { simpleInline } from '../../dist/post/render/simple-inline.js'
import { ROOT } from '../support/folder.js'
import { pick, seeded } from '../support/random.js'

const RUNS = Number(process.env.FUZZ_RUNS ?? 10_000)
const FRAGMENTS = [
  ...'\\<>![]()`*~_$&@:#|-=.+/"é😀',
  ...[
    'word',
    'a',
    'x1',
    'two words',
    ' ',
    ' ',
    '  ',
    '    ',
    '\t',
    '\n',
    '\n',
    '\n\n',
    '  \n',
    '**',
    '~~',
    '```',
  ],
  ...[
    'http://a.example',
    'HTTPS://b.example/c_d',
    'ftp://',
    'www.',
    'www.a.example',
    'a@b.example',
    'mailto:',
    'xmpp:',
  ],
  ...[
    '&#65;',
    '&#x2a;',
    '&amp;',
    '<a href="x">',
    '</a>',
    '<code>',
    '</code>',
    '[a](b)',
    '[^n]',
    '\n[^n]: ',
    '\n[a]: b\n',
  ],
  ...['\n---\n', '\n===\n', '\n- ', '\n> ', '\n1. ', '\n# ', '\n|-|-|\n', '\n:-|-\n', '\n - | -\n', 'a|b'],
]

function expectSameHtml(text, extensions) {
  const [own, quick] = [new Marked(...extensions()), new Marked(...extensions())]
  const tokens = lex(text, quick.defaults)
  if (quick.defaults.walkTokens) quick.walkTokens(tokens, quick.defaults.walkTokens)
  expect(Parser.parse(tokens, quick.defaults), JSON.stringify(text)).toBe(own.parse(text))
}

test.each([
  ['no extension', () => []],
  ['math and footnotes', () => [math, footnotes()]],
])("with %s, random Markdown gives marked's own HTML", (_, extensions) => {
  const random = seeded(1)
  for (let run = 0; run < RUNS; run++) {
    const length = 1 + Math.floor(random() * 16)
    expectSameHtml(Array.from({ length }, () => pick(random, FRAGMENTS)).join(''), extensions)
  }
})

const SPANS = [
  '*a*',
  '**b c**',
  '_é_',
  '__d, e__',
  '`f`',
  '`<g *h*`',
  '`[i](`',
  '[j k](l_m_/n?o=%20)',
  '[www.a.b](#c)',
  '\\[[`a1`](https://b.example/c)]',
  '[[#1](d)]',
  '**(E-F)**',
  '**g_h `i` [j](k)**',
  'https://l.example/m_n/',
  'o_p',
  '@q',
  '\\*',
  'r \\\ns',
]
const BETWEEN = [' ', ' ', ' ', ' ', ' (', ') ', '. ', '! ', ': ', '\n', ' & ', " it's ", ' “q” ']

test("prose that is simple, or one fragment short of it, gives marked's own HTML", () => {
  const random = seeded(2)
  let simple = 0
  for (let run = 0; run < RUNS; run++) {
    const prose = Array.from(
      { length: 1 + (run % 4) },
      () => pick(random, SPANS) + pick(random, BETWEEN),
    ).join('')
    const at = Math.floor(random() * prose.length)
    const text = prose.slice(0, at) + pick(random, FRAGMENTS) + prose.slice(at)
    if (simpleInline(text)) simple++
    expectSameHtml(text, () => (run % 2 ? [math, footnotes()] : []))
  }
  expect(simple).toBeGreaterThan(RUNS / 10)
})

test("a list that is flat, or one fragment short of it, gives marked's own HTML", () => {
  const random = seeded(3)
  for (let run = 0; run < RUNS; run++) {
    const items = Array.from(
      { length: 1 + (run % 3) },
      () => `${run % 5 ? '-' : '*'} ${pick(random, SPANS)} a\n`,
    )
    const list =
      pick(random, ['', 'b\n', '# b\n', '> ']) + items.join('') + pick(random, ['', '\nb', '\n# b', 'b'])
    const at = Math.floor(random() * (list.length + 1))
    const text = list.slice(0, at) + pick(random, FRAGMENTS) + list.slice(at)
    expectSameHtml(text, () => (run % 2 ? [math, footnotes(), cjk()] : []))
  }
})

test("the docs, and a long paragraph with an underline, give marked's own HTML", () => {
  const docs = readdirSync(join(ROOT, 'docs')).map((name) => readFileSync(join(ROOT, 'docs', name), 'utf8'))
  for (const text of [...docs, `${'line\n'.repeat(80)}===\n`]) expectSameHtml(text, () => [])
})
