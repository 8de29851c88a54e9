/** HTML as a tree, and the tables of rules that change it. */

import { compile, selectAll, selectOne } from 'css-select'
import { render } from 'dom-serializer'
import { type ChildNode, type Document, Element, isTag, type ParentNode, Text } from 'domhandler'
import { appendChild, prepend, removeElement, textContent } from 'domutils'
import { parse } from 'parse5'
import { adapter } from 'parse5-htmlparser2-tree-adapter'
import { oneLine } from '../../post/text.js'
import type { Problem } from '../../problems/problem.js'

export type Content = ChildNode | string | undefined | false | Content[]

export interface Context {
  /** It comes from a clipboard, and not from a page that was public. */
  isPaste: boolean
  note(problem: Problem): void
}

/** What each element that matches becomes. `undefined` leaves it in its place, and `[]` takes it out. */
export type Rule = [selector: string, rewrite: (element: Element, context: Context) => Content]

export const parseHtml = (html: string): Document => parse(html, { treeAdapter: adapter })

export const htmlOf = (nodes: ChildNode | ChildNode[]): string => render(nodes, { encodeEntities: 'utf8' })

function nodesIn(content: Content): ChildNode[] {
  if (Array.isArray(content)) return content.flatMap(nodesIn)
  return content ? [typeof content === 'string' ? new Text(content) : content] : []
}

/** A new element. Nodes that are given to it leave the place where they were. */
export function h(name: string, attribs: Record<string, string | undefined>, ...content: Content[]): Element {
  const given = Object.entries(attribs).filter((entry): entry is [string, string] => entry[1] !== undefined)
  const element = new Element(name, Object.fromEntries(given), [])
  for (const node of nodesIn(content)) appendChild(element, node)
  return element
}

const queries = new Map<string, (node: ChildNode) => boolean>()

function queryFor(selector: string) {
  const query = queries.get(selector) ?? compile<ChildNode, Element>(selector, { cacheResults: false })
  queries.set(selector, query)
  return query
}

export const is = (node: ChildNode | ParentNode | null | undefined, selector: string): boolean =>
  !!node && isTag(node) && queryFor(selector)(node)

export const all = (within: ParentNode, selector: string): Element[] =>
  selectAll<ChildNode, Element>(queryFor(selector), within.children)

export const one = (within: ParentNode, selector: string): Element | undefined =>
  selectOne<ChildNode, Element>(queryFor(selector), within.children) ?? undefined

export function closest(node: ChildNode, selector: string): Element | undefined {
  let at: ChildNode | null = node
  while (at && !is(at, selector)) at = at.parent
  return (at as Element | null) ?? undefined
}

export const wordsIn = (node?: ChildNode): string => (node ? oneLine(textContent(node)) : '')

/** Says that the element's text is shown, and nothing else of it. */
export const unwrap = ({ children }: Element): Content => [...children]

export const link = (href: string, ...label: Content[]): Element => h('a', { href }, ...label)

/** Stays in the file as a comment, which is not published. */
export const kept = (text: string): Element => h('x-kept', { text })

/** The last value that the element's `style` gives. */
export function styleOf({ attribs: { style } }: Element, property: string): string | undefined {
  if (!style?.toLowerCase().includes(property)) return undefined
  const values = style.split(';').flatMap((declaration) => {
    const [name = '', ...value] = declaration.toLowerCase().split(':')
    return name.trim() === property ? value.join(':').replace('!important', '').trim() : []
  })
  return values.at(-1)
}

export function replace(old: ChildNode, content: Content): void {
  for (const node of nodesIn(content)) prepend(old, node)
  removeElement(old)
}

function isInside(node: ChildNode, root: ParentNode): boolean {
  let at = node.parent
  while (at && at !== root) at = at.parent
  return at === root
}

export function apply(root: ParentNode, rules: Rule[], context: Context): void {
  for (const [selector, rewrite] of rules) {
    for (const element of all(root, selector)) {
      const content = isInside(element, root) ? rewrite(element, context) : undefined
      if (content !== undefined && content !== false) replace(element, content)
    }
  }
}

/** Elements that begin a line of their own. */
export const BLOCKS = new Set(
  (
    'html head body p div section article aside header footer main nav hgroup address center fieldset legend h1 h2 h3 h4 h5 h6 ' +
    'ul ol li dl dt dd blockquote pre hr table caption thead tbody tfoot tr th td figure figcaption details summary x-callout x-note'
  ).split(' '),
)

/** The text of an element with its spaces as they are, and a line end wherever a browser starts a new line. */
export function linesIn({ children }: ParentNode): string {
  let text = ''
  for (const child of children) {
    if (!isTag(child)) text += textContent(child)
    else if (child.name === 'br') text += '\n'
    else if (!BLOCKS.has(child.name)) text += linesIn(child)
    else text += `${/[^\n]$/.test(text) ? '\n' : ''}${linesIn(child).replace(/\n$/, '')}\n`
  }
  return text
}
