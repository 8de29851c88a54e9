/** Code and formulas, as the usual plugins and highlighters mark them up. Each becomes a plain `pre` or an `x-tex`. */

import { type Element, isText, type Text } from 'domhandler'
import { filter, getSiblings, textContent } from 'domutils'
import {
  all,
  type Content,
  closest,
  h,
  is,
  linesIn,
  one,
  type Rule,
  replace,
  unwrap,
  wordsIn,
} from './dom.js'

const IN_CLASS =
  /(?:^|\s)(?:lang(?:uage)?[-:]|brush: ?|highlight-(?:source-|text-)?|sourceCode |syntaxhighlighter +(?:nogutter +)?|highlight (?=[a-z]+$))([\w#+-]+)/
const NAMED = [
  'data-language',
  'data-lang',
  'data-enlighter-language',
  'data-code-block-lang',
  'data-code-language',
]
const NO_LANGUAGE = /^(?:none|plain(?:text)?|text|txt|generic|default|nohighlight|auto|rouge|undefined|null)$/

function languageOf(element: Element): string | undefined {
  const { parent } = element
  const around = [one(element, 'code'), element, parent, parent?.parent].filter((each) =>
    is(each, '*'),
  ) as Element[]
  const names = around.flatMap(({ attribs, name }) => [
    ...NAMED.map((key) => attribs[key]),
    IN_CLASS.exec(attribs.class ?? '')?.[1],
    name === 'pre'
      ? (attribs.lang ?? (attribs.name === 'code' ? attribs.class?.split(':')[0] : undefined))
      : undefined,
  ])
  const name = names.find((each) => /^[\w#+-]{1,30}$/.test(each ?? ''))?.toLowerCase()
  return name && !NO_LANGUAGE.test(name) ? name : undefined
}

export const codeBlock = (text: string, lang?: string): Element => h('pre', { 'data-language': lang }, text)

function isCounting(cell: Element): boolean {
  const numbers = linesIn(cell).trim().split(/\s+/).map(Number)
  return numbers.every((number, i) => number === (numbers[0] as number) + i && number > 0)
}

/** One cell has the numbers of the lines, and the other the code. */
function numberedCode(table: Element): Content {
  const [numbers, code, third] = all(table, 'td')
  const isCode = code && (one(code, 'pre, code') || is(code, '[class*=code]'))
  if (!numbers || !code || third || !isCode || !isCounting(numbers)) return undefined
  if (!one(code, 'pre, .line, [class*=-line]') && !/\s/.test(linesIn(numbers).trim())) return undefined
  const box = closest(table, '.crayon-syntax, .urvanov-syntax-highlighter-syntax') ?? table
  const lang = [one(code, 'pre') ?? code, table, box].map(languageOf).find(Boolean)
  return codeBlock(linesIn(code), lang)
}

/** A `code` of several lines that is all of its paragraph. */
function looseCode(code: Element): Content {
  const isAlone = getSiblings(code).every((other) => other === code || wordsIn(other) === '')
  const isLong = one(code, 'br') !== undefined && /\S[ \t]*\n\s*\S/.test(linesIn(code))
  if (!isLong || !(isAlone || is(code.parent, 'body')) || closest(code, 'pre, td')) return undefined
  for (const { next } of all(code, 'br')) if (next && isText(next)) next.data = next.data.replace(/^\n/, '')
  return codeBlock(linesIn(code), languageOf(code))
}

export const tex = (source: string, isDisplay: boolean): Element =>
  h('x-tex', { source: source.trim().replace(/\s*\n\s*/g, ' '), display: isDisplay ? '' : undefined })

/** As MathJax and WordPress.com find them in a text. */
const FORMULA =
  /\$\$([^$]{1,5000})\$\$|\\\[([\s\S]{1,5000}?)\\\]|\\\(([\s\S]{1,1000}?)\\\)|\$latex[ =]([^$]{1,2000})\$/

/** Only a command in one of them shows that a page drew formulas. */
function withFormulas(body: Element): undefined {
  const texts = filter(
    (node) => isText(node) && FORMULA.test(node.data) && !closest(node, 'pre, code, script, style, x-kept'),
    body,
  ) as Text[]
  const matchesIn = ({ data }: Text) => [...data.matchAll(new RegExp(FORMULA, 'g'))]
  const hasCommand = texts
    .flatMap(matchesIn)
    .some(([whole]) => /\\[a-zA-Z]{2}|[_^]\{|^\\[([].*\w\^\w|^\$latex/.test(whole))
  for (const text of hasCommand ? texts : []) {
    const pieces: Content[] = []
    let done = 0
    for (const { 0: whole, 1: dollars, 2: square, 3: round, 4: named = '', index } of matchesIn(text)) {
      const source = dollars ?? square ?? round ?? named.replace(/&(?:s|bg|fg)=\S*/g, '')
      pieces.push(text.data.slice(done, index), tex(source, (dollars ?? square) !== undefined))
      done = index + whole.length
    }
    replace(text, [pieces, text.data.slice(done)])
  }
}

function drawnFormula(formula: Element): Content {
  const source = one(formula, 'annotation[encoding="application/x-tex"]')
  const isDisplay =
    is(formula, '.katex-display, [display=block]') || one(formula, '[display=block]') !== undefined
  return source && tex(textContent(source), isDisplay)
}

export const FORMULAS: Rule[] = [
  ['.katex-display, .katex, .mwe-math-element, math', drawnFormula],
  [
    'script[type^="math/tex"]',
    (script) => tex(textContent(script), /display/.test(script.attribs.type ?? '')),
  ],
  ['img.latex[alt]', ({ attribs }) => tex(attribs.alt ?? '', false)],
]

export const CODE: Rule[] = [
  ['.crayon-toolbar, .crayon-plain-wrap, .syntaxhighlighter .toolbar, .code-toolbar > .toolbar', () => []],
  [
    ':is(pre, code) :is(.linenos, .lineno, .ln, .line-number, .line-numbers-rows, .linenumber, .hljs-ln-numbers)',
    () => [],
  ],
  ['table', numberedCode],
  // GitHub has a row for each line.
  [
    'table:has(td.blob-code)',
    (table) =>
      codeBlock(
        all(table, 'td.blob-code')
          .map((line) => linesIn(line).replace(/\n/g, ''))
          .join('\n'),
      ),
  ],
  ['code', looseCode],
  ['textarea, xmp', (box) => !closest(box, 'form') && codeBlock(textContent(box), languageOf(box))],
  ['pre pre', unwrap],
  [
    'pre',
    (pre) => {
      const lang = languageOf(pre)
      pre.attribs = lang ? { 'data-language': lang } : {}
      return undefined
    },
  ],
  ['body', withFormulas],
]
