/** What word processors, mail programs and note-taking apps say in their own ways. */

import { type Element, isText } from 'domhandler'
import { appendChild, nextElementSibling, prependChild, removeElement } from 'domutils'
import {
  all,
  type Content,
  closest,
  h,
  is,
  linesIn,
  one,
  type Rule,
  styleOf,
  unwrap,
  wordsIn,
} from './dom.js'

interface FlatItem {
  level: number
  /** The number of an item in a numbered list. */
  number?: number
  content: Content
}

/** Lists from items that only say how deep they are. */
function nested(items: FlatItem[]): Element[] {
  const [lists, open] = [[] as Element[], [] as { level: number; list: Element }[]]
  for (const { level, number, content } of items) {
    const name = number === undefined ? 'ul' : 'ol'
    const ends = (last = open.at(-1)) =>
      last && (last.level > level || (last.level === level && last.list.name !== name))
    while (ends()) open.pop()
    if (open.at(-1)?.level !== level) {
      const [list, parent] = [h(name, { start: number?.toString() }), open.at(-1)?.list.lastChild]
      if (parent) appendChild(parent as Element, list)
      else lists.push(list)
      open.push({ level, list })
    }
    appendChild(open.at(-1)?.list as Element, h('li', {}, content))
  }
  return lists
}

/** A rule for a run of neighbours that become one thing. */
const inRuns = (selector: string, join: (run: Element[]) => Content): Rule => [
  selector,
  (first) => {
    const run = [first]
    for (let next = nextElementSibling(first); next && is(next, selector); next = nextElementSibling(next))
      run.push(next)
    const content = join(run)
    for (const element of content ? run.slice(1) : []) removeElement(element)
    return content
  },
]

const flatList = (selector: string, read: (element: Element) => FlatItem[]): Rule =>
  inRuns(selector, (run) => nested(run.flatMap(read)))

function wordItem(paragraph: Element): FlatItem[] {
  const marker = one(paragraph, '[style*="mso-list:ignore" i]')
  const [, count] = /^\(?(?:[\d.]*?(\d+)[.)]?|[a-z]{1,5}[.)])$/i.exec(wordsIn(marker)) ?? [undefined, null]
  if (marker) removeElement(marker)
  const level = Number(/level(\d+)/.exec(styleOf(paragraph, 'mso-list') ?? '')?.[1] ?? 1)
  return [{ level, number: count === null ? undefined : Number(count ?? 1), content: unwrap(paragraph) }]
}

const itemsIn = (levelOf: (item: Element) => string | undefined) => (within: Element) =>
  all(within, 'li').map((item) => {
    const list = closest(item, 'ol, ul')
    const isNumbered = list?.name === 'ol' && item.attribs['data-list'] !== 'bullet'
    const number = isNumbered ? Number(list.attribs.start ?? 1) : undefined
    return { level: Number(levelOf(item) ?? 0), number, content: unwrap(item) }
  })

function tick(item: Element, isDone: boolean): undefined {
  for (const box of all(item, 'img[aria-roledescription=checkbox], img[alt$=checked], .checkbox'))
    removeElement(box)
  prependChild(item, h('input', { type: 'checkbox', checked: isDone ? '' : undefined }))
}

/** Notion's clipboard has the box as text. */
function tickInText(item: Element): undefined {
  let first = item.children.find((child) => wordsIn(child) !== '')
  if (is(first, 'p')) first = (first as Element).children[0]
  const [box, mark] = (first && isText(first) && /^\s*\[([ x])\]\s/.exec(first.data)) || []
  if (!box || !first || !isText(first)) return
  first.data = first.data.slice(box.length)
  tick(item, mark === 'x')
}

const renamed = (name: string) => (element: Element) => void Object.assign(element, { name })

/** Apple Notes and TextEdit have no headings, only large letters. */
function headingBySize(paragraph: Element): undefined {
  const sizeOf = (element: Element) => Number(/([\d.]+)px/.exec(styleOf(element, 'font') ?? '')?.[1] ?? 0)
  const parts = all(paragraph, 'span').filter((span) => wordsIn(span) === wordsIn(paragraph))
  const size = Math.max(...[paragraph, ...parts].map(sizeOf))
  const isBold =
    [paragraph, ...parts].some((each) => /bold/.test(each.attribs.style ?? '')) || one(paragraph, 'b')
  if (size >= 16 && isBold && wordsIn(paragraph).length < 150) paragraph.name = size >= 20 ? 'h2' : 'h3'
}

export const DOCUMENTS: Rule[] = [
  flatList('p[style*="mso-list:l" i]', wordItem),
  flatList(
    '.ListContainerWrapper',
    itemsIn(({ attribs }) => attribs['data-aria-level']),
  ),
  flatList(
    ':is(ul, ol):has(> li[class*=ql-indent-])',
    itemsIn(({ attribs }) => /ql-indent-(\d)/.exec(attribs.class ?? '')?.[1]),
  ),
  flatList(
    ':is(ul, ol):has(> li[aria-level="1"]):has(> li[aria-level="2"]):not(:has(ul, ol))',
    itemsIn(({ attribs }) => attribs['aria-level']),
  ),
  ['li[aria-checked]', (item) => tick(item, item.attribs['aria-checked'] === 'true')],
  ['li:has(> .checkbox)', (item) => tick(item, one(item, '.checkbox-on') !== undefined)],
  ['ul:is(.checklist, .Checklist) > li', (item) => tick(item, is(item, '.checked'))],
  ['li', (item, { isPaste }) => isPaste && tickInText(item)],
  ['.MsoQuote, .MsoIntenseQuote', renamed('blockquote')],
  ['.MsoTitle', renamed('h1')],
  [
    'p[role=heading]',
    (element) => renamed(`h${/^[1-6]$/.exec(element.attribs['aria-level'] ?? '') ?? 2}`)(element),
  ],
  [
    'body > p:is(.p1, .p2, .p3, .p4, .p5, .p6, .p7, .p8, .p9)',
    (paragraph, { isPaste }) => isPaste && headingBySize(paragraph),
  ],
  [
    '[id^=docs-internal-guid] span[style*=monospace]',
    (span) => void (closest(span, 'pre') || Object.assign(span, { name: 'code' })),
  ],
  inRuns(
    '[id^=docs-internal-guid] > p:has(> code):not(:has(> :not(code, br)))',
    (lines) =>
      lines.length > 1 && h('pre', {}, lines.map((line) => linesIn(line).replace(/\n$/, '')).join('\n')),
  ),
  // Notion's callout, and the same as its clipboard spells it out.
  ['aside, figure.callout', (box, { isPaste }) => isPaste && h('x-callout', {}, unwrap(box))],
  ['p', (paragraph, { isPaste }) => isPaste && notionAside(paragraph)],
]

function notionAside(opening: Element): Content {
  const [first] = opening.children
  if (!first || !isText(first) || !first.data.startsWith('<aside>')) return undefined
  const inside: Element[] = []
  let next = nextElementSibling(opening)
  for (; next && wordsIn(next) !== '</aside>'; next = nextElementSibling(next)) inside.push(next)
  if (!next) return undefined
  removeElement(next)
  first.data = first.data.slice('<aside>'.length)
  return h('x-callout', {}, h('p', {}, unwrap(opening)), inside)
}
