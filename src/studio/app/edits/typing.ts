/** Letters that are typed. */

import { isEmpty, paragraph } from '../model/blocks.js'
import { isSpace, type Letter, letter, markIn, shownIn } from '../model/letters.js'
import type { Edit } from './edit.js'
import { marksAt, takesMarks } from './marking.js'
import { removeSelected } from './removing.js'
import { complete, isInOpenCode, startBlock } from './typed-markdown.js'

/** Puts the cursor in an empty paragraph above or below the block. */
export function stepOut(edit: Edit, side: -1 | 1): void {
  const { index } = edit.from
  const { boxes } = edit.block
  const beside = edit.blocks[index + side]
  const isThere = isEmpty(beside) && beside?.boxes.at(-1) === boxes.at(-1)
  if (!isThere) edit.splice(side < 0 ? index : index + 1, 0, paragraph(boxes))
  edit.select(edit.startOf(edit.from.index + side))
}

/** Puts letters at the cursor. */
export function insert(edit: Edit, added: Letter[], isTyped = false): void {
  if (!edit.takesWords(edit.from.index)) stepOut(edit, edit.from.at === 0 ? -1 : 1)
  const { from } = edit
  const letters = edit.letters().toSpliced(from.at, 0, ...added, ...(edit.owesSpace ? [letter(' ')] : []))
  edit.owesSpace = false
  // A space at the end of bold text has lost its mark, and gets it back when a bold word follows.
  const [word, space] = [letters[from.at - 2], letters[from.at - 1]]
  const shared = word?.marks.filter(
    ({ kind }) =>
      kind !== 'url' && kind !== 'a' && kind !== 'code' && markIn(added[0], kind) && !markIn(space, kind),
  )
  if (space && isSpace(space) && shared?.length)
    letters[from.at - 1] = { ...space, marks: [...shared, ...space.marks] }
  // A line that began with "-" or "1." may need its backslash no more.
  for (let at = from.at - 1; isTyped && at >= 0 && at >= from.at - 4; at--) {
    const each = letters[at] as Letter
    if (
      each.raw[0] === '\\' &&
      /^\d*$/.test(shownIn(letters.slice(0, at))) &&
      /[-+*#.)=_~`:]/.test(each.shown)
    )
      letters[at] = letter(each.shown, each.marks)
  }
  edit.select({ ...from, at: from.at + added.length })
  edit.write(
    from,
    letters,
    isTyped &&
      added.some(({ raw }) => raw === ')' || raw === ']') &&
      !isInOpenCode(letters.slice(0, from.at)),
  )
}

/** `text` has one line, or goes into code. */
export function type(edit: Edit, text: string): void {
  const marks = takesMarks(edit) && edit.takesWords(edit.from.index) ? marksAt(edit) : (edit.marks ?? [])
  // Typing does not replace a picture that has only been clicked.
  if (!edit.isAll && edit.from.index === edit.to.index && !edit.takesWords(edit.from.index))
    edit.select(edit.to)
  removeSelected(edit)
  if (text === ' ' && startBlock(edit)) return
  const isInSource = [edit.from.at - 1, edit.from.at].every((at) => edit.letters()[at]?.kind === 'source')
  const added = [...text].map((sign) => letter(sign, marks, isInSource ? 'source' : 'plain'))
  insert(edit, added, true)
  complete(edit, text)
  edit.spaces = text === ' ' && edit.from.at === 0 ? (edit.spaces ?? 0) + 1 : edit.spaces
  edit.marks = marks
}
