/** What a reader gets from a tree, in a form that can be compared: words, pictures, code, list nesting, table cells, links. */

import { type ChildNode, type Element, isTag, isText } from 'domhandler'
import { textContent } from 'domutils'
import { decodeLink } from '../post/links.js'
import { THEME_WORD } from '../post/render/marks.js'
import { withoutControls } from '../post/text.js'
import { BLOCKS, is, one, wordsIn } from './rules/dom.js'

export interface Outline {
  /** In order. One that is no word starts with a space, which no word does. */
  parts: string[]
  links: Set<string>
}

const NO_TEXT = /^(?:script|style|iframe|object|video|audio|svg|form|canvas|applet)$/
const address = (url = '') => decodeLink(url.replace(/[\r\n\t]/g, ''))
const cell = ({ attribs }: Element) => `cell ${attribs.colspan} ${attribs.rowspan}`

/** These count as one part, whatever is inside. */
const WHOLE: Record<string, (element: Element) => string> = {
  img: ({ attribs }) =>
    `picture ${address(attribs.src)} ${(attribs.alt ?? '').replace(/[^\p{L}\p{N}]/gu, '')}`,
  input: ({ attribs }) => `task ${'checked' in attribs}`,
  hr: () => 'rule',
  math: () => 'formula',
  'x-tex': () => 'formula',
  'x-ref': () => 'footnote',
}

/** These have a part at their start and another at their end. */
const AROUND: Record<string, (element: Element) => string> = {
  ...Object.fromEntries(['ul', 'li', 'tr', 'blockquote', 'pre'].map((name) => [name, () => name])),
  ...Object.fromEntries([1, 2, 3, 4, 5, 6].map((level) => [`h${level}`, () => 'heading'])),
  ol: ({ attribs }) => `ol ${attribs.start}`,
  td: cell,
  th: cell,
}

/** `notes` begins the ids of the footnotes that our renderer has made. Their numbers and arrows are no part of the text. */
export function outlineOf(nodes: ChildNode[], notes?: string): Outline {
  const [parts, links] = [[] as string[], new Set<string>()]
  let text = ''
  const endWords = (part?: string) => {
    for (const word of withoutControls(text.replace(THEME_WORD, '')).match(/\S+/g) ?? []) parts.push(word)
    if (part) parts.push(` ${part}`)
    text = ''
  }
  const visit = (node: ChildNode) => {
    if (isText(node)) text += node.data
    if (!isTag(node) || NO_TEXT.test(node.name)) return
    const { name, attribs } = node
    if (notes && attribs.href?.startsWith(`#${notes}`)) return attribs.id ? endWords('footnote') : undefined
    if (Object.hasOwn(WHOLE, name)) return endWords(WHOLE[name]?.(node))
    if (attribs.href && (wordsIn(node) !== '' || one(node, 'img'))) links.add(address(attribs.href))
    const isOurs = notes && is(node, `:has(> [id^="${notes}"]):is(ol), [id^="${notes}"]`)
    const [isBlock, part] = [
      BLOCKS.has(name) || name === 'br',
      !isOurs && Object.hasOwn(AROUND, name) ? AROUND[name]?.(node) : undefined,
    ]
    if (isBlock) endWords(part)
    if (name === 'pre')
      parts.push(
        ` ${withoutControls(textContent(node))
          .replace(/^\n+|[ \t]+$/gm, '')
          .trimEnd()}`,
      )
    if (name === 'x-callout') text += `${attribs.title ?? ''} `
    for (const child of node.children) visit(child)
    if (isBlock) endWords(part && 'end')
  }
  for (const node of nodes) visit(node)
  endWords()
  return { parts, links }
}

/** A page may have more links, since it makes one of a bare address. */
export const isSame = (source: Outline, page: Outline): boolean =>
  source.parts.length === page.parts.length &&
  source.parts.every((part, i) => part === page.parts[i]) &&
  [...source.links].every((url) => page.links.has(url))

const picturesIn = ({ parts }: Outline) => parts.flatMap((part) => /^ picture (\S+)/.exec(part)?.[1] ?? [])

/** The words, links and pictures of `source` that `page` has nowhere. A word counts even inside a longer one. */
export function missingFrom(source: Outline, page: Outline): string[] {
  const isWord = (part: string) => !part.startsWith(' ')
  const letters = (text: string) => text.replace(/[^\p{L}\p{N}]/gu, '')
  const has = new Set([...page.parts, ...page.links, ...picturesIn(page)])
  const words = source.parts.filter((part) => isWord(part) && !has.has(part))
  const whole = words.length > 0 ? letters(page.parts.filter(isWord).join('')) : ''
  const addresses = [...source.links, ...picturesIn(source)].filter((url) => !has.has(url))
  return [...words.filter((word) => !whole.includes(letters(word))), ...addresses]
}
