/** One edit in the making: the blocks, changed as a list, and the selection in them. */

import { Annotation, type EditorState, type TransactionSpec } from '@codemirror/state'
import { type Block, isProse, isWhole, noteOf, openedBy, type Placed, paragraph } from '../model/blocks.js'
import { type Field, fieldsOf, withField } from '../model/cells.js'
import { changeFor } from '../model/layout.js'
import {
  arePictures,
  type Context,
  intoLetters,
  type Letter,
  type Mark,
  pictureLetter,
} from '../model/letters.js'
import {
  contextOf,
  offsetOf,
  type Post,
  pending,
  runsIn,
  type Spot,
  setPending,
  wholePost,
} from '../model/post.js'
import { writeLetters } from '../model/write-letters.js'

/** Of a transaction that needs no checking, since it comes from an edit or from the file. */
export const isWritten = Annotation.define<true>()

export const isSameSpot = (a: Spot, b: Spot): boolean =>
  a.index === b.index && a.field === b.field && a.at === b.at

export class Edit {
  blocks: Block[]
  from: Spot
  to: Spot
  context: Context
  /** See `Pending`. */
  marks?: Mark[]
  owesSpace?: boolean
  spaces?: number
  isTypedNote?: boolean
  /** Whether all of the post is selected, with its first signs and its last. */
  isAll: boolean
  private readonly post: Post
  private readonly letterCache = new Map<Block, Letter[][]>()

  constructor(
    readonly state: EditorState,
    { from, to }: { from: number; to: number } = state.selection.main,
  ) {
    this.post = wholePost(state)
    this.blocks = [...this.post.blocks]
    this.context = this.post.context
    this.to = this.post.spotAt(to)
    this.from = from === to ? this.to : this.post.spotAt(from, -1)
    this.isAll = from === 0 && to === state.doc.length && to > 0
    if (from === to && to === state.selection.main.head) Object.assign(this, state.field(pending))
  }

  get block(): Block {
    return this.blockAt(this.from.index)
  }

  get isCursor(): boolean {
    return isSameSpot(this.from, this.to)
  }

  blockAt(index: number): Block {
    return this.blocks[index] as Block
  }

  letters({ index, field }: Omit<Spot, 'at'> = this.from): Letter[] {
    const block = this.blockAt(index)
    const fields = this.letterCache.get(block) ?? []
    this.letterCache.set(block, fields)
    const runs = () =>
      block.was?.text === block.text && block.was.kind === block.kind && this.context === this.post.context
        ? (this.post.runsOf(block as Placed)[field] ?? [])
        : runsIn(block, fieldsOf(block)[field] as Field, this.context)
    fields[field] ??= intoLetters(runs())
    return fields[field]
  }

  /** Whether words can go in it. They go above or below a divider or a row of pictures. */
  takesWords(index: number): boolean {
    const block = this.blockAt(index)
    return !isWhole(block) && !(block.kind === 'text' && arePictures(this.letters({ index, field: 0 })))
  }

  startOf(index: number, field = 0): Spot {
    return { index, field, at: 0 }
  }

  endOf(index: number, field = fieldsOf(this.blockAt(index)).length - 1): Spot {
    return { index, field, at: this.letters({ index, field }).length }
  }

  select(from: Spot, to = from): void {
    this.from = from
    this.to = to
    this.isAll = false
  }

  clear(): void {
    this.splice(0, this.blocks.length)
  }

  /** Each field that the selection touches, with the letters that are selected in it. */
  selected(): (Spot & { end: number })[] {
    const { from, to } = this
    return this.blocks.slice(from.index, to.index + 1).flatMap((block, i) => {
      const index = from.index + i
      const [first, last] = [
        i === 0 ? from : this.startOf(index),
        index === to.index ? to : this.endOf(index),
      ]
      return fieldsOf(block)
        .map((_, field) => ({
          index,
          field,
          at: field === first.field ? first.at : 0,
          end: field === last.field ? last.at : this.letters({ index, field }).length,
        }))
        .slice(first.field, last.field + 1)
    })
  }

  change(index: number, changes: Partial<Block>): void {
    const block = this.blockAt(index)
    const letters =
      changes.kind && changes.kind !== block.kind && isProse(block) && this.letters({ index, field: 0 })
    this.blocks[index] = { ...block, ...changes, ...(letters && { text: '' }) }
    // What may stand in a heading may need a backslash in a paragraph.
    if (letters) this.write({ index, field: 0 }, letters)
  }

  /** Gives a field these letters. The selection stays at the same places among them. */
  write({ index, field }: Omit<Spot, 'at'>, letters: Letter[], takesMarkdown = false): void {
    const block = this.blockAt(index)
    const { kind } = block
    if (kind === 'code' || kind === 'source' || kind === 'rule' || kind === 'htmlTable') {
      const text = letters.map(({ raw }) => raw).join('')
      this.blocks[index] = kind === 'code' || text.trim() ? { ...block, text } : paragraph(block.boxes)
      return
    }
    if (kind === 'figure') {
      // Its caption may have links, which stay until the caption itself is changed.
      const [{ picture: old } = {}, { picture, marks } = {}] = [this.letters({ index, field })[0], letters[0]]
      const keepsCaption = picture && letters.length === 1 && picture.caption === old?.caption
      this.blocks[index] = paragraph(block.boxes)
      this.write(
        { index, field },
        keepsCaption ? [pictureLetter({ ...picture, caption: '' }, marks)] : letters,
      )
      if (keepsCaption) this.blocks[index] = { ...block, text: this.blockAt(index).text }
      return
    }
    const place = fieldsOf(block)[field] as Field
    const written = writeLetters(
      block.text.slice(place.from, place.to),
      this.letters({ index, field }),
      letters,
      {
        context: this.context,
        kind: kind === 'table' ? 'cell' : kind,
        takesMarkdown,
      },
    )
    const changed = { ...block, text: withField(block, place, written.text) }
    this.blocks[index] = changed
    this.letterCache.set(changed, Object.assign([], { [field]: written.letters }))
    const moved = (spot: Spot) =>
      spot.index === index && spot.field === field ? { ...spot, at: written.placeOf(spot.at) } : spot
    this.select(moved(this.from), moved(this.to))
  }

  /** As an array's `splice`. The selection stays in its blocks, or goes to the start of the next. */
  splice(index: number, count: number, ...blocks: Block[]): void {
    this.blocks.splice(index, count, ...blocks)
    if (this.blocks.length === 0) this.blocks.push(paragraph())
    const moved = (spot: Spot) => {
      if (spot.index < index) return spot
      if (spot.index >= index + count) return { ...spot, index: spot.index + blocks.length - count }
      return index < this.blocks.length ? this.startOf(index) : this.endOf(index - 1)
    }
    this.select(moved(this.from), moved(this.to))
  }

  /** For after a footnote has been added. */
  readContext(): void {
    const context = contextOf(this.blocks)
    // The calls of a note that is gone must still be known, to be taken out.
    this.context = { ...context, notes: new Set([...this.context.notes, ...context.notes]) }
    this.letterCache.clear()
  }

  /** Takes away the signs that mean something only in a place that their block has lost. */
  private tidy(): void {
    const notes = new Set(this.context.notes.size > 0 ? this.blocks.map(noteOf) : [])
    const isGone = ({ kind, shown }: Letter) => kind === 'note' && !notes.has(shown)
    const hasLostNote = [...this.context.notes].some((label) => !notes.has(label))
    for (let index = this.blocks.length - 1; index >= 0; index--) {
      const block = this.blockAt(index)
      if (hasLostNote && block.text.includes('[^'))
        for (const field of fieldsOf(block).keys()) {
          const letters = this.letters({ index, field })
          if (letters.some(isGone))
            this.write(
              { index, field },
              letters.filter((each) => !isGone(each)),
            )
        }
      if (!block.lead.startsWith('[')) continue
      const opened = openedBy(this.blocks, index)?.kind
      if (block.kind === 'text' && block.lead && opened !== 'item') this.change(index, { lead: '' })
      if (block.kind === 'title' && opened !== 'quote') this.change(index, { kind: 'text', lead: '' })
    }
  }

  done(userEvent: string): TransactionSpec {
    this.tidy()
    const { change, positionOf } = changeFor(this.state.doc, this.post.blocks, this.blocks)
    const at = (spot: Spot, side: -1 | 1) => {
      const fields = fieldsOf(this.blockAt(spot.index))
      const field = Math.min(spot.field, fields.length - 1)
      const letters = this.letters({ index: spot.index, field })
      return positionOf(
        spot.index,
        (fields[field]?.from ?? 0) + offsetOf(letters, Math.min(spot.at, letters.length), side),
      )
    }
    return {
      changes: change,
      selection: { anchor: at(this.from, this.isCursor ? -1 : 1), head: at(this.to, -1) },
      effects: setPending.of(
        this.isCursor
          ? {
              marks: this.marks,
              owesSpace: this.owesSpace && userEvent.startsWith('delete'),
              spaces: userEvent.startsWith('input.type') ? this.spaces : 0,
              isTypedNote: this.isTypedNote && noteOf(this.block) !== undefined,
            }
          : {},
      ),
      annotations: isWritten.of(true),
      userEvent,
      scrollIntoView: true,
    }
  }
}
