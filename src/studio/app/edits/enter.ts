/** Enter, and Shift with Enter. */

import { type Block, isEmpty, isProse, isWhole, openedBy, paragraph } from '../model/blocks.js'
import { isSpace, type Letter, letter, shownIn } from '../model/letters.js'
import { lift, rebox, setHeading } from './boxes.js'
import type { Edit } from './edit.js'
import { marksAt, takesMarks } from './marking.js'
import { codeBlock, divider, table } from './new-blocks.js'
import { removeSelected } from './removing.js'

import { insert, stepOut } from './typing.js'

/** The block that a paragraph of only these signs stands for. */
function blockFor(typed: string): Block | undefined {
  const language = /^(?:```|~~~)\s*([\w#+-]*)$/.exec(typed)?.[1]
  if (language !== undefined || typed === '$$') return codeBlock(language ?? 'math')
  if (/^(?:-{3,}|\*{3,}|_{3,})$/.test(typed)) return divider()
  return /^\|(?:[^|\\]*\|){2,}$/.test(typed)
    ? table(
        typed
          .slice(1, -1)
          .split('|')
          .map((cell) => cell.trim()),
      )
    : undefined
}

/** Cuts the block at the cursor, which goes to the start of the second part. */
export function split(edit: Edit): void {
  const { block, from } = edit
  const letters = edit.letters()
  const isGap = (each?: Letter) => isSpace(each) || each?.kind === 'break'
  let [end, start] = [from.at, from.at]
  while (isGap(letters[end - 1])) end--
  while (isGap(letters[start])) start++
  const isHeading = block.kind === 'heading' && start < letters.length
  edit.splice(from.index + 1, 0, isHeading ? { ...block, text: '', was: undefined } : paragraph(block.boxes))
  edit.write(from, letters.slice(0, end))
  if (isHeading && end === 0) setHeading(edit, from.index)
  edit.select(edit.startOf(from.index + 1))
  edit.write(edit.from, letters.slice(start))
}

/** An empty line would end it, so one has a fixed space, which the next letter replaces. */
function newSourceLine(edit: Edit): void {
  const [letters, { at }] = [edit.letters(), edit.from]
  const [above = '', below = ''] = [
    shownIn(letters.slice(0, at)).split('\n').at(-1),
    shownIn(letters.slice(at)).split('\n')[0],
  ]
  const added = `${above.trim() ? '' : '\u00a0'}\n${/^[ \t]*/.exec(above)?.[0]}${below.trim() ? '' : '\u00a0'}`
  insert(
    edit,
    [...added].map((sign) => letter(sign)),
  )
  if (!below.trim()) edit.select({ ...edit.from, at: edit.from.at - 1 }, edit.from)
}

/** Code is left from its last line, by a third Enter or a fence. Other source is left at its end. */
function enterInSource(edit: Edit) {
  const { block, from } = edit
  const exit =
    from.at === edit.letters().length &&
    (block.kind === 'code' ? /\n\n$|(?:^|\n)(?:```|\$\$)$/ : /$/).exec(block.text)
  if (!exit) return block.kind === 'code' ? insert(edit, [letter('\n')]) : newSourceLine(edit)
  edit.change(from.index, { text: block.text.slice(0, exit.index) })
  stepOut(edit, 1)
}

export function enter(edit: Edit) {
  if (!edit.isAll && edit.from.index === edit.to.index && !edit.takesWords(edit.from.index))
    edit.select(edit.to)
  removeSelected(edit)
  edit.marks = undefined
  const { block, from } = edit
  const { index } = from
  const [box, letters] = [block.boxes.at(-1), edit.letters()]
  const isPlain =
    !box &&
    block.kind !== 'code' &&
    block.kind !== 'rule' &&
    block.kind !== 'heading' &&
    from.at === letters.length
  const meant = isPlain && letters.every(({ marks }) => !marks.length) && blockFor(shownIn(letters).trim())
  if (meant) {
    edit.splice(index, 1, meant)
    if (meant.kind === 'rule') stepOut(edit, 1)
    else edit.select(edit.startOf(index, meant.kind === 'table' ? shownIn(letters).split('|').length - 2 : 0))
  } else if (block.kind === 'table') return
  else if (isWhole(block)) stepOut(edit, from.at === 0 ? -1 : 1)
  else if (!isProse(block)) enterInSource(edit)
  else if (block.kind === 'title' && from.at === letters.length) stepOut(edit, 1)
  else if (block.kind === 'heading' && letters.length === 0) setHeading(edit, index)
  else if (box?.kind === 'quote' && shownIn(letters) === '>') edit.write(from, [])
  else if (isEmpty(block)) lift(edit, index)
  // Readers get no empty paragraphs, so room for one is enough.
  else if (box || from.at > 0 || !isEmpty(edit.blocks[index - 1])) {
    const opensItem = openedBy(edit.blocks, index)
    split(edit)
    if (box?.kind !== 'item') return
    const next = { ...box }
    rebox(edit, box, (boxes, depth) => boxes.toSpliced(depth, 1, next), index + 1)
    if (opensItem && block.kind === 'text' && block.lead) edit.change(index + 1, { lead: '[ ] ' })
  }
}

export function newLine(edit: Edit) {
  const { kind } = edit.block
  const isInWords = (kind === 'text' || kind === 'table') && edit.takesWords(edit.from.index)
  if (!isInWords) return enter(edit)
  const marks = marksAt(edit)
  removeSelected(edit)
  if (!takesMarks(edit) || edit.from.at === 0) return
  const { from } = edit
  if (isSpace(edit.letters()[from.at - 1])) edit.select({ ...from, at: from.at - 1 }, from)
  removeSelected(edit)
  insert(edit, [
    letter(
      '  \n',
      marks.filter((mark) => mark.kind !== 'code'),
      'break',
      '',
    ),
  ])
  edit.marks = marks
}
