/** Any HTML as a plain tree: only tags that our pages have, blocks that hold blocks, and text only inside paragraphs. */

import { type ChildNode, type Element, isComment, isTag, isText } from 'domhandler'
import { appendChild } from 'domutils'
import { MORE_MARKER } from '../post/comment-syntaxes.js'
import { oneLine } from '../post/text.js'
import { type Marks, marksIn, paragraphsOf, type Run, without } from './inline.js'
import {
  all,
  BLOCKS,
  type Content,
  closest,
  h,
  is,
  linesIn,
  one,
  replace,
  styleOf,
  unwrap,
} from './rules/dom.js'

export interface Reading {
  /** A line end is a line break, as in WordPress's classic editor. */
  keepsLines?: boolean
  isPaste: boolean
}

/** Stand in a line of text, and have none inside. */
const LEAVES: Record<string, (element: Element) => Element | undefined> = {
  br: () => h('br', {}),
  img: ({ attribs: { src, alt = '', title = '' } }) =>
    h('img', { src, alt: oneLine(alt), title: oneLine(title) || undefined }),
  input: (box) =>
    is(box, '[type=checkbox]')
      ? h('input', { type: 'checkbox', checked: is(box, '[checked]') ? '' : undefined })
      : undefined,
  ...Object.fromEntries(
    ['x-ref', 'x-tex', 'x-anchor'].map((name) => [name, ({ attribs }: Element) => h(name, attribs)]),
  ),
  math: (formula) => formula.cloneNode(true),
}

/** Several paragraphs as one line. */
const joined = (blocks: Element[], between: () => Content = () => ' '): Content =>
  blocks.map((block, i) => [i > 0 && between(), block.name === 'p' ? unwrap(block) : block])

export class Blocks {
  /** Comments wait for the end of the outermost block, where they disturb no Markdown. */
  private readonly comments: Element[] = []
  private depth = 0

  constructor(private readonly reading: Reading) {}

  of(nodes: ChildNode[], around: Marks = new Map()): Element[] {
    const blocks: Element[] = []
    let runs: Run[] = []
    const end = (made: Element[] = []) => {
      for (const block of [...paragraphsOf(runs), ...made]) blocks.push(block)
      if (this.depth === 1) blocks.push(...this.comments.splice(0))
      runs = []
    }
    const visit = (node: ChildNode, outer: Marks, keepsLines: boolean) => {
      if (is(node, 'x-more') || (isComment(node) && MORE_MARKER.test(`<!--${node.data}-->`))) {
        this.comments.push(h('x-more', {}))
        if (this.depth === 1) end()
      }
      if (isText(node)) {
        const text = is(node.prev, 'br') ? node.data.replace(/^[ \t]*\n/, '') : node.data
        for (const [i, content] of (keepsLines ? text.split('\n') : [text]).entries())
          runs.push(...(i > 0 ? [{ content: h('br', {}), marks: outer }] : []), { content, marks: outer })
      }
      if (!isTag(node)) return
      const { name } = node
      const marks = marksIn(node, outer)
      if (name === 'x-kept') return void this.comments.push(h(name, node.attribs))
      const leaf = Object.hasOwn(LEAVES, name) && LEAVES[name]?.(node)
      if (leaf) return void runs.push({ content: leaf, marks })
      const isBlock = BLOCKS.has(name)
      if (isBlock) end()
      const built = isBlock ? this.build(node, marks) : undefined
      const keeps =
        keepsLines ||
        (this.reading.isPaste && /^pre(?:-wrap|-line)?$/.test(styleOf(node, 'white-space') ?? ''))
      for (const child of built ? [] : node.children) visit(child, marks, keeps)
      if (isBlock) end(built)
    }
    this.depth++
    for (const node of [...nodes]) visit(node, around, this.reading.keepsLines === true)
    end()
    this.depth--
    return joinLists(blocks)
  }

  /** `undefined` for an element that only groups its content. */
  private build(element: Element, marks: Marks): Element[] | undefined {
    const { name, attribs, children } = element
    const holding = (given: Record<string, string | undefined> = {}) => {
      const inside = this.of(children, marks)
      return inside.length > 0 ? [h(name, given, inside)] : []
    }
    if (/^h[1-6]$/.test(name)) return this.heading(element, marks)
    switch (name) {
      case 'hr':
        return [h('hr', {})]
      case 'pre':
        return this.code(element)
      case 'ul':
      case 'ol':
        return this.list(element, marks)
      case 'li':
        return [h('ul', { 'data-loose': '' }, h('li', {}, this.item(children, marks)))]
      case 'table':
        return this.table(element, marks)
      case 'figure':
        return this.figure(element, marks)
      case 'summary':
        return is(element.parent, 'details') ? [h(name, {}, joined(this.of(children, marks)))] : undefined
      case 'dt':
      case 'dd':
        return is(element.parent, 'dl') ? holding() : undefined
      case 'dl':
        return one(element, 'dt') && one(element, 'dd') ? holding() : undefined
      case 'blockquote':
      case 'details':
        return holding()
      case 'x-callout':
        return holding(attribs)
      case 'x-note':
        return [h(name, attribs, this.of(children, marks))]
      default:
        return undefined
    }
  }

  private heading({ name, attribs, children }: Element, marks: Marks): Element[] {
    const blocks = this.of(children, marks)
    const hasWords = (block: Element) => block.name === 'p' && linesIn(block).trim() !== ''
    if (!blocks.some(hasWords)) return blocks
    const id = this.reading.isPaste ? undefined : attribs.id
    const others = blocks.filter((block) => !hasWords(block))
    const heading = h(name, { id }, joined(blocks.filter(hasWords)))
    for (const part of all(heading, 'br, strong')) replace(part, part.name === 'br' ? ' ' : unwrap(part))
    return [heading, ...others]
  }

  /** Links and pictures in it stay, and then it cannot be a fence. */
  private code(pre: Element): Element[] {
    const partsOf = (node: Element): Content =>
      node.children.map((child) => {
        if (!isTag(child)) return isText(child) && child.data
        if (is(child, 'img')) return LEAVES.img?.(child)
        if (is(child, 'a[href]')) return h('a', { href: child.attribs.href }, partsOf(child))
        return child.name === 'br' ? '\n' : [partsOf(child), BLOCKS.has(child.name) && '\n']
      })
    const text = linesIn(pre)
      .replaceAll('\u00a0', ' ')
      .replace(/^(?:[ \t]*\n)+/, '')
      .trimEnd()
    if (one(pre, 'a[href]:not(:empty), img')) return [h('pre', pre.attribs, partsOf(pre))]
    return text ? [h('pre', pre.attribs, text)] : []
  }

  /** A task's box belongs to its first line, wherever the source has it. */
  private item(children: ChildNode[], marks: Marks): Element[] {
    const [first, second, ...rest] = this.of(children, marks)
    const isBox = first?.name === 'p' && first.children.length === 1 && is(first.children[0], 'input')
    if (isBox && second?.name === 'p') return [h('p', {}, joined([first, second])), ...rest]
    return [first ?? [], second ?? [], rest].flat()
  }

  private list({ name, attribs, children }: Element, marks: Marks): Element[] {
    const list = h(name, {
      start: name === 'ol' && /^(?!1$)\d{1,9}$/.test(attribs.start ?? '') ? attribs.start : undefined,
    })
    for (const child of [...children]) {
      const isItem = is(child, 'li')
      const blocks = isItem
        ? this.item((child as Element).children, marksIn(child as Element, marks))
        : this.of([child], marks)
      const loose = blocks.every((block) => is(block, '[data-loose]'))
      // Google Docs puts an inner list beside its item, and WordPress into an item of its own.
      const belongsToLast = list.lastChild && (!isItem || blocks.every((block) => is(block, 'ul, ol')))
      if (loose && !isItem)
        for (const item of blocks.flatMap((block) => [...block.children])) appendChild(list, item)
      else if (belongsToLast) for (const block of blocks) appendChild(list.lastChild as Element, block)
      else if (blocks.length > 0) appendChild(list, h('li', {}, blocks))
    }
    return list.children.length > 0 ? [list] : []
  }

  private table(table: Element, marks: Marks): Element[] | undefined {
    const rows = all(table, 'tr')
      .filter((row) => closest(row, 'table') === table)
      .map(({ children }) => children.filter((cell) => is(cell, 'td, th')) as Element[])
      .filter((row) => row.length > 0)
    const isForLayout =
      is(table, '[role=presentation]') ||
      one(table, 'table') ||
      (rows.every((row) => row.length < 2) && !one(table, 'th'))
    if (isForLayout) return undefined
    const span = (count = '') => (/^(?:[2-9]|[1-9]\d)$/.test(count) ? count : undefined)
    const cellOf = (cell: Element) => {
      const blocks = this.of(cell.children, marksIn(cell, without(marks, 'strong')))
      const { colspan, rowspan, align = styleOf(cell, 'text-align') } = cell.attribs
      const given = {
        colspan: span(colspan),
        rowspan: span(rowspan),
        align: /^(?:right|center)$/.exec(align ?? '')?.[0],
      }
      return h(
        cell.name,
        given,
        blocks.every((block) => block.name === 'p') ? joined(blocks, () => h('br', {})) : blocks,
      )
    }
    const [head = [], ...body] = rows.map((row) => row.map(cellOf))
    const isBold = ({ children }: Element) => children.every((child) => is(child, 'strong'))
    const isHead =
      (this.reading.isPaste && !one(table, 'th')) || head.every((cell) => cell.name === 'th' || isBold(cell))
    const top =
      isHead && body.length > 0
        ? head.map((cell) =>
            h('th', cell.attribs, isBold(cell) ? (cell.children as Element[]).map(unwrap) : unwrap(cell)),
          )
        : head
    const caption = joined(this.of(one(table, 'caption')?.children ?? [], marks)) as Content[]
    return [
      h(
        'table',
        {},
        caption.length > 0 && h('caption', {}, caption),
        [top, ...body].map((row) => h('tr', {}, row)),
      ),
    ]
  }

  private figure({ children }: Element, marks: Marks): Element[] {
    const isCaption = (child: ChildNode) => is(child, 'figcaption')
    const content = this.of(
      children.filter((child) => !isCaption(child)),
      marks,
    )
    const caption = this.of(children.filter(isCaption), marks)
    if (content.length === 0 || caption.length === 0) return [...content, ...caption]
    return [
      h(
        'figure',
        {},
        content,
        h(
          'figcaption',
          {},
          joined(caption, () => h('br', {})),
        ),
      ),
    ]
  }
}

/** Items that were copied without their list are one list. */
function joinLists(blocks: Element[]): Element[] {
  const joinedUp: Element[] = []
  for (const block of blocks) {
    const last = joinedUp.at(-1)
    if (last && is(last, '[data-loose]') && is(block, '[data-loose]'))
      for (const item of [...block.children]) appendChild(last, item)
    else joinedUp.push(block)
  }
  return joinedUp
}
