/** From the syntax tree to blocks. */

import { countColumn, Text } from '@codemirror/state'
import type { SyntaxNode, Tree } from '@lezer/common'
import { formulaAt } from '../../../post/extensions.js'
import { type Block, type Box, FILLER, newBox, type Placed, paragraph, type Read } from './blocks.js'
import { blockParser } from './syntax.js'

type Parts = Omit<Block, 'boxes'>

/** Blocks, each with the start of its first line. */
type Found = { read: Read; start: number }[]

const TITLE = /^\[!\p{L}[\p{L}\d_-]{0,30}(?:\|[^\]\n]*)?\][+-]?(?![([])[ \t]*/u
const TASK = /^\[[ xX]\] +(?=\S)/
/** Closing marks, or an anchor as in `{#id}`. */
const HEADING_END = /(?:(?:^| )#+| ?\{:?[ \t]*(?:[.#](?!\d+\})[\p{L}\p{N}_:.-]+[ \t]*)+\})[ \t]*$/u
const isFormulaOrFence = (text: string) => /^(?:\$\$\n|:::)/.test(text) || !!formulaAt(text)

/** What the boxes put before a line other than their first. A line may leave some of it out. */
function prefixLength(line: string, boxes: Box[]): number {
  let [at, column] = [0, 0]
  for (const { kind, mark, indent, gap } of boxes) {
    if (kind === 'quote') {
      at += /^[ \t]*> ?/.exec(line.slice(at))?.[0].length ?? 0
      column = countColumn(line, 4, at)
    } else {
      column += kind === 'note' ? 4 : indent + mark.length + gap
      while (/[ \t]/.test(line.charAt(at)) && countColumn(line, 4, at) < column) at++
    }
  }
  return at
}

function partsOf(name: string, written: string, opened?: Box): Parts {
  const cut = (kind: Block['kind'], lead = '', tail = ''): Parts => ({
    kind,
    lead,
    tail,
    text: written.slice(lead.length, written.length - tail.length),
  })
  const found = (pattern: RegExp, text = written) => pattern.exec(text)?.[0] ?? ''
  if (name === 'Table') return cut('table')
  if (name === 'HorizontalRule') return cut('rule')
  if (name === 'HTMLBlock' && /^<table[\s>][\s\S]*<\/table>\s*$/i.test(written)) return cut('htmlTable')
  if (name.startsWith('Setext')) return cut('heading', '', found(/\n.*$/))
  if (name.startsWith('ATX')) {
    const lead = found(/^#+[ \t]*/)
    return cut('heading', lead, found(HEADING_END, written.slice(lead.length)))
  }
  if (name === 'FencedCode') {
    const [lead, fence] = [found(/^.*\n/), found(/^(?:`+|~+)/)]
    const tail = found(new RegExp(`\\n {0,3}${fence}+[ \\t]*$`))
    return lead && lead.length + tail.length <= written.length ? cut('code', lead, tail) : cut('source')
  }
  if (name !== 'Paragraph' || isFormulaOrFence(written)) return cut('source')
  const lead = opened?.kind === 'item' ? found(TASK) : ''
  const last = written.slice(lead.length).split('\n').at(-1)
  return cut('text', lead, last === FILLER ? FILLER : '')
}

/** The blocks in one node at the top of the tree. */
class Reader {
  private readonly found: Found = []

  constructor(private readonly doc: Text) {}

  private columnAt(at: number): number {
    const { from, text } = this.doc.lineAt(at)
    return countColumn(text, 4, at - from)
  }

  private add(parts: Parts, boxes: Box[], start: number, prefixes: string[]): void {
    const written = (parts.lead + parts.text + parts.tail).split('\n')
    let at = 0
    const starts = written.map((line, i) => {
      const begins = at + (prefixes[i]?.length ?? 0)
      at = begins + line.length + 1
      return begins
    })
    const leads = parts.lead.split('\n')
    const lines = starts.slice(leads.length - 1, leads.length - 1 + parts.text.split('\n').length)
    lines[0] = (lines[0] ?? 0) + (leads.at(-1)?.length ?? 0)
    this.found.push({ start, read: { ...parts, boxes, prefixes, lines, length: at - 1 } })
  }

  private leaf({ name, from, to }: SyntaxNode, boxes: Box[], opened?: Box): void {
    const first = this.doc.lineAt(from)
    const lines = this.doc.sliceString(first.from, this.doc.lineAt(to).to).split('\n')
    const isIndentKept = /Code|HTML|Comment/.test(name)
    const prefixes = lines.map((line, i) => {
      if (i === 0 && (name !== 'CodeBlock' || opened)) return line.slice(0, from - first.from)
      const length = prefixLength(line, boxes)
      return line.slice(0, isIndentKept ? length : length + line.slice(length).search(/[^ \t]|$/))
    })
    const written = lines.map((line, i) => line.slice(prefixes[i]?.length))
    const [top = ''] = written
    const [title] = (name === 'Paragraph' && opened?.kind === 'quote' && TITLE.exec(top)) || []
    if (!title) return void this.add(partsOf(name, written.join('\n'), opened), boxes, first.from, prefixes)
    const parts = { kind: 'title', lead: title, text: top.slice(title.length), tail: '' } as const
    this.add(parts, boxes, first.from, prefixes.slice(0, 1))
    if (lines.length > 1)
      this.add(partsOf(name, written.slice(1).join('\n')), boxes, first.to + 1, prefixes.slice(1))
  }

  /** `column` is where what is in the box begins. */
  private inside(node: SyntaxNode, boxes: Box[], column: number): void {
    const children: SyntaxNode[] = []
    for (let child = node.firstChild; child; child = child.nextSibling)
      if (!child.name.endsWith('Mark')) children.push(child)
    const line = this.doc.lineAt(node.from)
    const beginsEmpty = !children[0] || children[0].from > line.to
    if (beginsEmpty) this.add(paragraph(), boxes, line.from, [line.text])
    for (const [i, child] of children.entries())
      this.read(child, boxes, column, i === 0 && !beginsEmpty ? boxes.at(-1) : undefined)
  }

  private list(node: SyntaxNode, boxes: Box[], column: number): void {
    const items = node.getChildren('ListItem')
    const marks = items.map((item) => item.getChild('ListMark') ?? item)
    const isLoose = items.slice(1).some(({ from }) => {
      const above = this.doc.line(this.doc.lineAt(from).number - 1)
      return /^[\s>]*$/.test(above.text)
    })
    const mark = this.doc.sliceString(marks[0]?.from ?? 0, marks[0]?.to ?? 0)
    for (const [i, item] of items.entries()) {
      const { from, to } = marks[i] ?? item
      const line = this.doc.lineAt(to)
      const next = to + line.text.slice(to - line.from).search(/\S|$/)
      const spaces = this.columnAt(next) - this.columnAt(to)
      const gap = next === line.to || spaces > 4 ? 1 : spaces
      const indent = Math.max(0, this.columnAt(from) - column)
      this.inside(item, [...boxes, { kind: 'item', mark, indent, gap, isLoose }], this.columnAt(to) + gap)
    }
  }

  /** With places that count from the node's start. */
  all(node: SyntaxNode): Found {
    this.read(node)
    return this.found.map(({ read, start }) => ({ read, start: start - node.from }))
  }

  private read(node: SyntaxNode, boxes: Box[] = [], column = 0, opened?: Box): void {
    const mark = node.firstChild ?? node
    if (node.name.endsWith('List')) this.list(node, boxes, column)
    else if (node.name === 'Blockquote')
      this.inside(node, [...boxes, newBox('quote')], this.columnAt(mark.to) + 1)
    else if (node.name === 'Footnote')
      this.inside(node, [newBox('note', this.doc.sliceString(mark.from, mark.to))], 4)
    else this.leaf(node, boxes, opened)
  }
}

/** The parser uses a node again while its text stays, so only the blocks near a change are read again. */
const known = new WeakMap<Tree, Found>()

const blankLine = (text: string): Read => ({
  ...paragraph(),
  prefixes: [text],
  lines: [text.length],
  length: text.length,
})

const place = (was: Read, start: number): Placed => {
  const { kind, boxes, lead, text, tail } = was
  return { kind, boxes, lead, text, tail, was, start }
}

/** Of several empty lines, every other one parts two paragraphs, and the rest are empty paragraphs. */
function addEmpty(blocks: Placed[], doc: Text, next?: number): void {
  const last = blocks.at(-1)
  let at = last ? last.start + last.was.length + 1 : 0
  if (last && (next ?? doc.length + 1) - at < 2) return
  const lines = doc.sliceString(at, next === undefined ? doc.length : Math.max(0, next - 1)).split('\n')
  for (const [i, line] of lines.entries()) {
    const isApart = i % 2 === (last ? 1 : 0) && (next === undefined || i < lines.length - 1)
    if (isApart && line.trim() === '') blocks.push(place(blankLine(line), at))
    at += line.length + 1
  }
}

/** Imports write a picture with a caption as HTML around Markdown, which the parser takes for four blocks. */
const FIGURE = /^(<figure>\n\n)(\[?!\[.*\))(\n\n<figcaption>(.*)<\/figcaption>\n\n<\/figure>)$/
const figures = new WeakMap<Read, Read>()

function joinFigure(blocks: Placed[], doc: Text): void {
  const [first, picture, , last] = blocks.slice(-4)
  const found = first && last && FIGURE.exec(doc.sliceString(first.start, last.start + last.was.length))
  if (!found || !picture) return
  const [{ length }, lead = '', text = '', tail = ''] = found
  const known = figures.get(picture.was)
  const read: Read =
    known?.tail === tail
      ? known
      : {
          kind: 'figure',
          boxes: [],
          lead,
          text,
          tail,
          length,
          lines: [lead.length],
          prefixes: Array(7).fill(''),
        }
  figures.set(picture.was, read)
  blocks.splice(-4, 4, place(read, first.start))
}

const LONG = 1000
/** The parser also makes anew the nodes beside a change. The long ones are known by their text. */
let longOnes = new Map<string, Found>()

/** As far as the tree goes. There is always one. */
export function readBlocks(doc: Text, tree: Tree): Placed[] {
  const blocks: Placed[] = []
  const [cursor, before] = [tree.cursor(), longOnes]
  const used = new Set<Found>()
  for (let more = cursor.firstChild(); more; more = cursor.nextSibling()) {
    const { from, to } = cursor
    let found = cursor.tree && known.get(cursor.tree)
    if (!found || used.has(found)) {
      const text = to - from > LONG ? doc.sliceString(doc.lineAt(from).from, doc.lineAt(to).to) : ''
      found = before.get(text)
      if (!found || used.has(found)) found = new Reader(doc).all(cursor.node)
      if (longOnes === before) longOnes = new Map()
      if (text) longOnes.set(text, found)
      if (cursor.tree) known.set(cursor.tree, found)
    }
    if (to - from > LONG) used.add(found)
    addEmpty(blocks, doc, from + (found[0]?.start ?? 0))
    for (const { read, start } of found) blocks.push(place(read, from + start))
    if (blocks.at(-1)?.text === '</figure>') joinFigure(blocks, doc)
  }
  if (tree.length >= doc.length) addEmpty(blocks, doc)
  return blocks.length > 0 ? blocks : [place(blankLine(''), 0)]
}

/** For Markdown from elsewhere. */
export const blocksIn = (markdown: string): Block[] =>
  readBlocks(Text.of(markdown.split(/\r\n?|\n/)), blockParser.parse(markdown.replace(/\r\n?/g, '\n'))).map(
    ({ kind, boxes, lead, text, tail }) => ({ kind, boxes, lead, text, tail }),
  )
