/** Shows one block as the page does, and hides every sign around its letters. */

import type { Range } from '@codemirror/state'
import { Decoration } from '@codemirror/view'
import { cardOf, withScheme } from '../../../post/render/web-addresses.js'
import { alignmentOf } from '../edits/tables.js'
import { type Box, type Placed, positionIn } from '../model/blocks.js'
import { type Field, fieldsOf, rowsOf } from '../model/cells.js'
import { arePictures, type Letter } from '../model/letters.js'
import { kindOf } from '../model/outline.js'
import type { Post } from '../model/post.js'
import type { Place } from '../parts/api.js'
import { HtmlTable } from './html-table.js'
import { withLinesJoined } from './joined-lines.js'
import { PictureWidget, Sign } from './widgets.js'

/** How far each box moves its text in. */
const STEP_EM = { quote: 1.1, item: 1.6, note: 1.8 }
const HIDDEN = Decoration.replace({})
const sign = (look: string, text?: string, tag?: string) =>
  Decoration.replace({ widget: new Sign(look, text, tag) })
const [SPACE, BREAK, RULE] = [sign('md-space', ' '), sign('', '', 'br'), sign('md-rule')]

/** All that a block's look depends on, besides the block. */
export interface Setting {
  block: Placed
  /** Up to the next block's first line. */
  end: number
  look: string
  /** The bullets and numbers of the boxes that it opens, each after the depth of its box. */
  marks: string
}

/** The indent of each box, with a bar for each quote. */
function geometryOf(boxes: Box[]) {
  let indent = 0
  const bars: string[] = []
  const ends = boxes.map(({ kind }) => {
    if (kind === 'quote')
      bars.push(`linear-gradient(var(--bar) 0 0) var(--side) ${indent}em top / 3px 100% no-repeat`)
    indent += STEP_EM[kind]
    return indent
  })
  return { ends, style: boxes.length > 0 ? `--indent: ${indent}em; --bars: ${bars.join() || 'none'}` : '' }
}

export class Dresser {
  readonly found: Range<Decoration>[] = []
  readonly cells: Range<Decoration>[] = []
  /** All before it is shown or hidden. */
  private at = 0
  private line = HIDDEN

  constructor(
    private readonly open: Post,
    private readonly place: Place,
    private readonly notes: Map<string, number>,
  ) {}

  private hideTo(to: number, by = HIDDEN): void {
    if (to > this.at) this.found.push(by.range(this.at, to))
    this.at = Math.max(this.at, to)
  }

  /** Goes on to the line of the block's text that begins at `offset`. */
  private newLine(block: Placed, offset: number, line = this.line): void {
    const number = (block.lead + block.text.slice(0, offset)).split('\n').length - 1
    const start = positionIn(block, offset) - (block.was.prefixes[number]?.length ?? 0)
    this.hideTo(start - 1)
    this.found.push(line.range(start))
    this.at = start
  }

  private run(block: Placed, each: Letter, base: number) {
    const { kind, raw, shown, marks, picture } = each
    const [from, to] = [positionIn(block, base + each.at), positionIn(block, base + each.at + raw.length)]
    this.hideTo(from)
    if (kind === 'break' && raw.endsWith('\n')) return this.newLine(block, base + each.at + raw.length)
    if (kind === 'soft') this.hideTo(to, SPACE)
    else if (kind === 'break') this.hideTo(to, BREAK)
    else if (kind === 'note') this.hideTo(to, sign('md-call', String(this.notes.get(shown)), 'sup'))
    else if (kind === 'wiki') this.hideTo(to, sign('md-a', shown))
    else if (picture) this.hideTo(to, Decoration.replace({ widget: new PictureWidget(this.place, picture) }))
    else if (kind === 'escape' && raw[0] === '\\') this.hideTo(from + 1)
    else if (kind === 'escape') this.hideTo(to, sign('', shown))
    const looks = [
      ...marks.map((mark) => mark.kind.replace('url', 'a')),
      ...(kind === 'source' ? ['written'] : []),
    ]
    if (looks.length > 0)
      this.found.push(Decoration.mark({ class: looks.map((look) => `md-${look}`).join(' ') }).range(from, to))
    this.at = to
  }

  private table(block: Placed, lineOf: (look: string) => Decoration): void {
    const [aligned = [], runs] = [rowsOf(block)[1], this.open.runsOf(block)]
    const fields = fieldsOf(block)
    const flexes = flexesOf(fields, runs)
    for (const [i, { start, end, from, row, column }] of fields.entries()) {
      if (column === 0 && row > 0)
        this.newLine(block, block.text.lastIndexOf('\n', start - 1) + 1, lineOf(''))
      // Its bars and spaces are in a cell too, so that a row holds nothing but cells.
      const [first, isLast] = [this.at, !/^\|[^\n]*\S/.test(block.text.slice(end))]
      for (const each of runs[i] ?? []) this.run(block, each, from)
      this.hideTo(positionIn(block, from))
      const lineEnd = isLast ? end + block.text.slice(end).search(/\n|$/) : end
      if (runs[i]?.length === 0 && from < end)
        this.hideTo(positionIn(block, from + 1), sign('md-blank', '\u200b'))
      this.hideTo(positionIn(block, lineEnd))
      const attributes = {
        class: 'md-cell',
        style: `flex: ${flexes[column]}; text-align: ${alignmentOf(aligned[column])}`,
        'data-column': String(column),
      }
      if (this.at > first)
        this.cells.push(Decoration.mark({ attributes, inclusive: true }).range(first, this.at))
    }
  }

  dress({ block, end, look, marks }: Setting): void {
    const { kind, text, start, boxes } = block
    const [runs = []] = this.open.runsOf(block)
    const { ends, style } = geometryOf(boxes)
    const lineOf = (more: string, data?: Record<string, string>) =>
      Decoration.line({
        class: `${more.includes('md-first') ? look : look.replace(/ md-apart\S*/, '')} ${more}`,
        attributes: { dir: 'auto', style, 'data-in': boxes.map((box) => box.kind).join(' '), ...data },
      })
    const { more, label } =
      kind === 'text' || kind === 'figure' ? formOf(runs) : { more: '', label: labelOf(block) }
    this.line = lineOf(more)
    this.found.push(lineOf(`md-first ${more}`, label ? { 'data-label': label } : {}).range(start))
    for (const [depth, mark] of marks ? marks.split(' ').map((each) => each.split(':')) : []) {
      const widget = new Sign(
        /[☐☑]/.test(mark ?? '') ? 'md-marker md-box' : 'md-marker',
        mark,
        'span',
        ends[Number(depth)],
      )
      this.found.push(Decoration.widget({ widget, side: -1 }).range(start))
    }
    this.at = start
    if (kind === 'table') this.table(block, lineOf)
    else if (kind === 'rule') this.hideTo(start + block.was.length, RULE)
    else if (kind === 'htmlTable')
      this.hideTo(start + block.was.length, Decoration.replace({ widget: new HtmlTable(text) }))
    else if (kind === 'code' || kind === 'source') {
      let offset = 0
      for (const line of text.split('\n')) {
        if (offset > 0) this.newLine(block, offset)
        this.hideTo(positionIn(block, offset))
        this.at += line.length
        offset += line.length + 1
      }
    } else {
      for (const each of withLinesJoined(runs)) this.run(block, each, 0)
      // The cursor is where the next letter would be.
      if (text === '' || text.endsWith('\n')) this.hideTo(positionIn(block, text.length))
    }
    this.hideTo(end)
  }
}

/** A column has room for its longest word, and a share of the rest by its longest cell. */
function flexesOf(fields: Field[], runs: Letter[][]): string[] {
  const columns: { word: number; cell: number }[] = []
  for (const [i, { column }] of fields.entries()) {
    const text = (runs[i] ?? []).map(({ shown }) => shown || ' ').join('')
    const { word = 4, cell = 8 } = columns[column] ?? {}
    const longest = Math.max(...text.split(' ').map(({ length }) => length))
    columns[column] = {
      word: Math.max(word, Math.min(longest, 16)),
      cell: Math.max(cell, Math.min(text.length, 60)),
    }
  }
  return columns.map(({ word, cell }) => `${cell} 1 calc(${word * 0.62}rem + 2 * var(--pad))`)
}

const ATTACHED = /^(?![a-z][\w+.-]*:|[/#]).*\.(?!(?:md|markdown)$)([a-z\d]{2,5})$/i

/** A paragraph that is only pictures, or only a link to a video or a file, is more than its letters. */
function formOf(runs: Letter[]): { more: string; label?: string } {
  const count = runs.filter(({ picture }) => picture).length
  if (arePictures(runs)) return { more: count > 1 ? 'md-gallery' : 'md-figure' }
  const hrefs = new Set(
    runs.filter(({ shown }) => shown.trim()).map(({ marks }) => marks.find((mark) => mark.href)?.href),
  )
  const [href = ''] = hrefs.size === 1 && count === 0 ? hrefs : []
  const [card, ending] = [cardOf(href), ATTACHED.exec(withScheme(href))?.[1]]
  if (ending) return { more: 'md-card', label: ending.toUpperCase() }
  return card ? { more: `md-card md-card-${card.kind}`, label: card.site } : { more: '' }
}

function labelOf({ kind, lead, text }: Placed): string | undefined {
  if (kind === 'source' && /^<!--\s*more\s*-->/i.test(text)) return 'The summary ends here'
  if (kind === 'source' && text.startsWith('<'))
    return text.startsWith('<!--') ? 'Hidden from readers' : 'HTML'
  if (kind === 'title') return text ? undefined : kindOf(lead).replace(/^./, (first) => first.toUpperCase())
  return kind === 'code' ? /[\w#+-]+/.exec(lead)?.[0].replace(/^math$/, 'Formula') : undefined
}
