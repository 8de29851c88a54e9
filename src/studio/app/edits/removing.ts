/** Deleting a selection, and what Backspace and Delete do at the ends of a block. */
import { findClusterBreak } from '@codemirror/state'
import { isEmpty, isProse, noteOf, openedBy, paragraph } from '../model/blocks.js'
import { rowsOf } from '../model/cells.js'
import { isSpace } from '../model/letters.js'
import { lift, setHeading } from './boxes.js'
import { type Edit, isSameSpot } from './edit.js'

export function removeSelected(edit: Edit) {
  if (edit.isAll) return edit.clear()
  if (edit.isCursor) return
  const hadSpace = isSpace(edit.letters(edit.to)[edit.to.at])
  remove(edit)
  const next = edit.letters()[edit.from.at]
  edit.owesSpace = hadSpace && next !== undefined && !isSpace(next) && edit.takesWords(edit.from.index)
}

function remove(edit: Edit) {
  const { from, to } = edit
  const [first, last] = [edit.block, edit.blockAt(to.index)]
  const [isFromStart, isToEnd] = [
    isSameSpot(from, edit.startOf(from.index)),
    isSameSpot(to, edit.endOf(to.index)),
  ]
  const [head, rest] = [edit.letters(from).slice(0, from.at), edit.letters(to).slice(to.at)]
  const ends = edit.selected().filter(({ index }) => index === from.index || index === to.index)
  edit.select(from)
  if (first !== last && isFromStart && isToEnd)
    return edit.splice(from.index, to.index + 1 - from.index, paragraph(first.boxes))
  const joins = isProse(first) && isProse(last) && !isFromStart && noteOf(first) === noteOf(last)
  if (first !== last && joins) {
    edit.splice(from.index + 1, to.index - from.index)
    return edit.write(from, [...head, ...rest])
  }
  for (const part of ends) edit.write(part, edit.letters(part).toSpliced(part.at, part.end - part.at))
  if (first === last) return
  const gone = from.index + (isFromStart ? 0 : 1)
  edit.splice(gone, to.index + (isToEnd ? 1 : 0) - gone)
}

/** The block `index` takes in the next. A picture or a divider there is selected instead, and a table or code is entered. */
function join(edit: Edit, index: number, side: -1 | 1) {
  const [here, there] = side < 0 ? [index + 1, index] : [index, index + 1]
  const [own, other] = [edit.blockAt(here), edit.blocks[there]]
  if (!other || (noteOf(own) !== noteOf(other) && !isEmpty(own))) return
  const [end, start] = [edit.endOf(index), edit.startOf(index + 1)]
  if (isEmpty(other) && other.boxes.length === 0) return edit.splice(there, 1)
  if (isEmpty(own) || !edit.takesWords(there) || !isProse(other)) {
    const spot = side < 0 ? end : start
    const far = edit.takesWords(there) ? spot : { ...spot, at: spot.at + side }
    edit.select(side < 0 ? far : spot, side < 0 ? spot : far)
    if (isEmpty(own)) edit.splice(here, 1)
  } else if (isProse(own) && edit.takesWords(here)) {
    const letters = [...edit.letters(end), ...edit.letters(start)]
    edit.select(end)
    edit.splice(index + 1, 1)
    edit.write(end, letters)
  }
}

function backAtStart(edit: Edit): void {
  const { block, from } = edit
  const opened = openedBy(edit.blocks, from.index)
  const isBlank =
    block.kind === 'table' ? rowsOf(block).every((row, i) => i === 1 || !row.join('')) : !block.text
  if (!isProse(block) && isBlank) edit.splice(from.index, 1, paragraph(block.boxes))
  else if (block.kind === 'heading' && !isEmpty(edit.blocks[from.index - 1])) setHeading(edit, from.index)
  else if (opened?.kind === 'note') isBlank && join(edit, from.index - 1, -1)
  else if (opened) lift(edit, from.index)
  else join(edit, from.index - 1, -1)
}

/** Backspace and Delete. */
export function removeBeside(edit: Edit, side: -1 | 1): void {
  const { from } = edit
  const letters = edit.letters()
  edit.marks = undefined
  if (edit.isCursor && !letters[side < 0 ? from.at - 1 : from.at]) {
    if (side < 0 && from.field === 0) backAtStart(edit)
    else if (side > 0 && isSameSpot(from, edit.endOf(from.index))) join(edit, from.index, 1)
    return
  }
  if (edit.isCursor) {
    // An emoji may be several letters, and a thing that is taken whole is one.
    const signs = letters.map(({ kind, raw }) => (kind === 'plain' ? raw : ' '))
    const before = signs.slice(0, from.at).join('').length
    const ends = [before, findClusterBreak(signs.join(''), before, side > 0, side > 0)].sort((a, b) => a - b)
    const at = from.at + side * [...signs.join('').slice(...ends)].length
    edit.select({ ...from, at: Math.min(at, from.at) }, { ...from, at: Math.max(at, from.at) })
  }
  // The space between two pictures goes with one of them.
  if (edit.from.index === edit.to.index && !edit.takesWords(from.index)) {
    const [start, end] = [edit.from.at, edit.to.at]
    const isOnlySpace = letters.slice(start, end).every(isSpace)
    if (isOnlySpace ? side > 0 : isSpace(letters[end])) edit.to = { ...from, at: end + 1 }
    else if (isOnlySpace || isSpace(letters[start - 1])) edit.from = { ...from, at: Math.max(0, start - 1) }
  }
  removeSelected(edit)
}
