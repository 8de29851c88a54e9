/** Putting in whole things: blocks, pictures, footnotes and callouts. */
import { type Block, isEmpty, isProse, newBox, noteOf, paragraph } from '../model/blocks.js'
import { fieldsOf } from '../model/cells.js'
import { letter, type Picture, pictureLetter } from '../model/letters.js'
import { quoteOf, toggleQuote } from './boxes.js'
import type { Edit } from './edit.js'
import { split } from './enter.js'
import { takesMarks } from './marking.js'
import { removeSelected } from './removing.js'
import { insert, stepOut } from './typing.js'

/** The cursor goes to the start of the first. */
export function insertBlocks(edit: Edit, blocks: Block[]): void {
  removeSelected(edit)
  const { block, from } = edit
  if (isProse(block) && block.kind !== 'title' && from.at > 0 && from.at < edit.letters().length) split(edit)
  const isAbove = edit.from.at === 0 && edit.from.field === 0 && block.kind !== 'title' && isProse(block)
  let index = edit.from.index + (isAbove ? 0 : 1)
  // Only words go in a footnote, and the items of a pasted list stand beside the one at the cursor.
  const isInNote = noteOf(block) !== undefined
  while (isInNote && index > 0 && noteOf(edit.blockAt(index - 1)) !== undefined) index--
  const leavesItem = block.boxes.at(-1)?.kind === 'item' && (blocks[0]?.boxes[0]?.kind === 'item' || isAbove)
  const boxes = isInNote ? [] : block.boxes.slice(0, leavesItem ? -1 : undefined)
  const placed = blocks.map((each) => ({ ...each, boxes: [...boxes, ...each.boxes] }))
  edit.splice(index, Number(isEmpty(block) && !isInNote), ...placed)
  edit.select(edit.startOf(index))
}

/** After something that takes no words, the cursor goes on to the next paragraph, which is made if there is none. */
export function moveOn(edit: Edit): void {
  const next = edit.blocks[edit.from.index + 1]
  if (next && isEmpty(next) && next.boxes.length === 0) edit.select(edit.startOf(edit.from.index + 1))
  else stepOut(edit, 1)
}

/** A picture that comes right after another joins it, which makes a gallery. Returns where it is. */
export function insertPicture(edit: Edit, picture: Picture) {
  if (!edit.takesWords(edit.to.index)) edit.select(edit.to)
  removeSelected(edit)
  const added = pictureLetter(picture)
  if (edit.block.kind === 'table') {
    insert(edit, [added])
    return { ...edit.from, at: edit.from.at - 1 }
  }
  const hasPictures = (index: number) => edit.blocks[index]?.kind === 'text' && !edit.takesWords(index)
  const isBelow = isEmpty(edit.block) && hasPictures(edit.from.index - 1)
  if (isBelow || hasPictures(edit.from.index)) {
    edit.select(edit.endOf(edit.from.index - Number(isBelow)))
    edit.write(edit.from, [...edit.letters(), letter('\n', [], 'soft', ' '), added])
  } else insertBlocks(edit, [paragraph([], added.raw)])
  const { index } = edit.from
  moveOn(edit)
  return { index, field: 0, at: edit.endOf(index).at - 1 }
}

/** Takes the selected picture out of its gallery, to a paragraph of its own. */
export function setApart(edit: Edit): void {
  const { from, to } = edit
  edit.select(to)
  if (to.at < edit.letters().length) split(edit)
  edit.select(from)
  if (from.at > 0) split(edit)
  edit.select(edit.from, { ...edit.from, at: 1 })
}

export function freeLabel(taken: (label: string) => boolean): string {
  let number = 1
  while (taken(String(number))) number++
  return String(number)
}

export function addNotes(edit: Edit, notes: Block[]): void {
  edit.splice(edit.blocks.length, 0, ...notes)
  if (notes.length > 0) edit.readContext()
}

/** The cursor goes into the note, at the end of the post. */
export function insertFootnote(edit: Edit): void {
  edit.select(edit.to)
  if (!takesMarks(edit) || noteOf(edit.block) !== undefined) return
  const text = edit.state.doc.toString()
  const label = freeLabel((each) => text.includes(`[^${each}]`))
  addNotes(edit, [paragraph([newBox('note', `[^${label}]:`)])])
  insert(edit, [letter(`[^${label}]`, [], 'note', label)])
  edit.select(edit.startOf(edit.blocks.length - 1))
  edit.marks = undefined
}

/** From a footnote to the place that calls it. */
export function leaveFootnote(edit: Edit): boolean {
  const label = noteOf(edit.block)
  if (label === undefined) return false
  if (edit.isTypedNote) {
    edit.splice(edit.from.index + 1, 0, paragraph())
    edit.select(edit.startOf(edit.from.index + 1))
    return true
  }
  for (const [index, block] of edit.blocks.entries())
    for (const field of block.text.includes(`[^${label}]`) ? fieldsOf(block).keys() : []) {
      const at = edit
        .letters({ index, field })
        .findIndex(({ kind, shown }) => kind === 'note' && shown === label)
      if (at < 0) continue
      edit.select({ index, field, at: at + 1 })
      return true
    }
  return true
}

/** Makes a callout of the selection, or of the quote that it is in. */
export function insertCallout(edit: Edit): void {
  const quote = quoteOf(edit.block) ?? toggleQuote(edit)
  const index = edit.blocks.findIndex(({ boxes }) => quote && boxes.includes(quote))
  const first = edit.blocks[index]
  if (!quote || !first || (first.kind === 'title' && first.boxes.at(-1) === quote)) return
  const boxes = first.boxes.slice(0, first.boxes.indexOf(quote) + 1)
  edit.splice(index, 0, { ...paragraph(boxes), kind: 'title', lead: '[!note]' })
}
