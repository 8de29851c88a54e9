/** Putting in whole things: pasted Markdown, pictures, footnotes and callouts. */
import { cardOf } from '../../../post/render/web-addresses.js'
import { type Block, isEmpty, isProse, newBox, noteOf, paragraph } from './blocks.js'
import { quoteOf, toggleQuote } from './boxes.js'
import { fieldsOf } from './cells.js'
import { Edit } from './edit.js'
import { changeFor } from './layout.js'
import {
  arePictures,
  intoLetters,
  isSpace,
  type Letter,
  letter,
  markIn,
  NOTE_CALL,
  type Picture,
  pictureLetter,
} from './letters.js'
import { canHave, marksAt, takesMarks } from './marking.js'
import { contextOf, runsIn } from './post.js'
import { blocksIn } from './read-blocks.js'
import { removeSelected } from './removing.js'
import { insert, split, stepOut, type } from './typing.js'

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

function freeLabel(taken: (label: string) => boolean): string {
  let number = 1
  while (taken(String(number))) number++
  return String(number)
}

function addNotes(edit: Edit, notes: Block[]): void {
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

/** Pasted footnotes get labels that the post does not have yet. */
function withOwnLabels(markdown: string, edit: Edit): string {
  const [labels, { notes }] = [new Map<string, string>(), edit.context]
  const isTaken = (label: string) =>
    notes.has(label) || markdown.includes(`[^${label}]`) || [...labels.values()].includes(label)
  return markdown.replace(NOTE_CALL, (call, label: string) => {
    if (!notes.has(label) || !markdown.includes(`${call}:`)) return call
    labels.set(label, labels.get(label) ?? freeLabel(isTaken))
    return `[^${labels.get(label)}]`
  })
}

const lineEnd = () => letter('  \n', [], 'break', '')

export function paste(edit: Edit, pasted: string) {
  if (!takesMarks(edit) && edit.takesWords(edit.from.index)) return type(edit, pasted.replace(/\r\n?/g, '\n'))
  const marks = edit.takesWords(edit.from.index) ? marksAt(edit) : []
  removeSelected(edit)
  const all = blocksIn(withOwnLabels(pasted, edit)).filter(
    (block) => !isEmpty(block) || block.boxes.length > 0,
  )
  const blocks = all.filter((block) => noteOf(block) === undefined)
  addNotes(
    edit,
    all.filter((block) => !blocks.includes(block)),
  )
  const context = contextOf([...edit.blocks, ...blocks])
  const lettersOf = (block: Block): Letter[] =>
    fieldsOf(block).flatMap((field, i) => [
      ...(i ? [letter(' ')] : []),
      ...intoLetters(runsIn(block, field, context)),
    ])
  const [first] = blocks
  const isWords =
    blocks.length === 1 && first?.kind === 'text' && !first.boxes.length && !arePictures(lettersOf(first))
  edit.marks = undefined

  if (isWords || !first || edit.block.kind === 'table' || noteOf(edit.block) !== undefined) {
    const [before = [], after = []] = [/^ /, /. $/].map((space) => (space.test(pasted) ? [letter(' ')] : []))
    const words = blocks.flatMap((block, i) => [
      ...(i ? [lineEnd()] : []),
      ...(block.kind === 'rule' ? [] : lettersOf(block)),
    ])
    const marked = (given: Letter) => {
      // Whoever pastes lines means them to stay lines.
      const each = given.kind === 'soft' || given.raw === '\n' ? lineEnd() : given
      const added = marks.filter(({ kind }) => !markIn(each, kind) && canHave(each, kind))
      return { ...each, marks: [...added, ...each.marks] }
    }
    const isAlone = isEmpty(edit.block) && edit.block.boxes.length === 0
    insert(edit, [...before, ...words, ...(isSpace(words.at(-1)) ? [] : after)].map(marked))
    if (isAlone && cardOf(pasted.trim()) && !/\s/.test(pasted.trim())) moveOn(edit)
    return
  }
  insertBlocks(edit, blocks)
  edit.select(edit.endOf(edit.from.index + blocks.length - 1))
  if (!isProse(edit.block) || !edit.takesWords(edit.from.index)) moveOn(edit)
}

/** The selection as Markdown that stands by itself. */
export function copied(state: Edit['state']): string {
  const edit = new Edit(state)
  const { from, to } = edit
  if (from.index === to.index && !takesMarks(edit) && edit.takesWords(from.index))
    return edit
      .letters()
      .slice(from.at, to.at)
      .map(({ raw }) => raw)
      .join('')
  const isPart = from.index === to.index && from.field === to.field
  for (const part of edit.selected().filter(({ index }) => isPart || edit.blockAt(index).kind !== 'table'))
    edit.write(part, edit.letters(part).slice(part.at, part.end))
  const { from: start, to: end } = fieldsOf(edit.blockAt(from.index))[from.field] ?? {}
  if (isPart && takesMarks(edit))
    return (
      (isSpace(new Edit(state).letters()[from.at]) ? ' ' : '') +
      edit.blockAt(from.index).text.slice(start, end)
    )
  return changeFor(state.doc, [], edit.blocks.slice(from.index, to.index + 1)).change.insert
}
