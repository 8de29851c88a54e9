import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { Marked, Parser } from 'marked'
import footnotes from 'marked-footnote'
import { expect, test } from 'vitest'
import { math } from '../../dist/post/math.js'
import { lex } from '../../dist/post/quick-lexer.js'
import { ROOT } from '../support/folder.js'
import { pick, seeded } from '../support/random.js'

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
  for (let run = 0; run < Number(process.env.FUZZ_RUNS ?? 10_000); run++) {
    const length = 1 + Math.floor(random() * 16)
    expectSameHtml(Array.from({ length }, () => pick(random, FRAGMENTS)).join(''), extensions)
  }
})

test("the docs, and a long paragraph with an underline, give marked's own HTML", () => {
  const docs = readdirSync(join(ROOT, 'docs')).map((name) => readFileSync(join(ROOT, 'docs', name), 'utf8'))
  for (const text of [...docs, `${'line\n'.repeat(80)}===\n`]) expectSameHtml(text, () => [])
})
