/** Letters that are typed. Markdown that is typed takes effect as soon as it is complete. */
import { withScheme } from '../../../post/render/web-addresses.js'
import { isEmpty, newBox, noteOf, paragraph } from '../model/blocks.js'
import { isSpace, type Letter, letter, linkTo, markIn, readRuns } from '../model/letters.js'
import { setHeading, setList } from './boxes.js'
import type { Edit } from './edit.js'
import { marksAt, takesMarks } from './marking.js'
import { removeSelected } from './removing.js'

export const shownIn = (letters: Letter[]) => letters.map(({ shown }) => shown).join('')

/** For each sign that can end something in Markdown, how that begins. Not within a word, so `2*3*4` stays a sum. */
const OPENINGS: Record<string, RegExp> = {
  ')': /\]\(/,
  ']': /\[/,
  '`': /`./,
  '*': /(?<![a-z\d\\*])\*./i,
  _: /(?<![a-z\d\\_])_./i,
  '~': /~~./,
  '=': /==./,
}

function mayClose(before: Letter[], added: Letter[]): boolean {
  const signs = [...before, ...added].map(({ kind, raw }) => (kind === 'plain' ? raw : ' ')).join('')
  return added.some(({ raw }) => OPENINGS[raw]?.test(signs))
}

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
  edit.write(from, letters, isTyped && mayClose(letters.slice(0, from.at), added))
}

/** A space after these, at the start of a paragraph, makes it another kind of block. */
const STARTS: [RegExp, (edit: Edit, index: number, typed: string) => void][] = [
  [/^#{1,6}$/, (edit, index, typed) => setHeading(edit, index, typed.length)],
  [/^[-+*]$/, (edit, index, typed) => setList(edit, index, 'bullets', typed)],
  [/^\d{1,3}[.)]$/, (edit, index, typed) => setList(edit, index, 'numbers', typed)],
  [
    /^\[[ xX]?\]$/,
    (edit, index, typed) => {
      setList(edit, index, 'tasks')
      edit.change(index, { lead: /x/i.test(typed) ? '[x] ' : '[ ] ' })
    },
  ],
  [
    /^>$/,
    (edit, index) => {
      const { boxes } = edit.block
      if (boxes.at(-1)?.kind !== 'quote') edit.change(index, { boxes: [...boxes, newBox('quote')] })
    },
  ],
  [
    /^\[\^[^\]\s]+\]:$/,
    (edit, index, typed) => edit.change(index, { boxes: [newBox('note', typed)], lead: '' }),
  ],
]

function startBlock(edit: Edit): boolean {
  const { block, from } = edit
  const head = edit.letters().slice(0, from.at)
  const isFit =
    block.kind === 'text' && noteOf(block) === undefined && head.every(({ marks }) => !marks.length)
  const [, start] = (isFit && STARTS.find(([pattern]) => pattern.test(shownIn(head)))) || []
  if (!start) return false
  edit.select(edit.startOf(from.index))
  edit.write(from, edit.letters().slice(from.at))
  start(edit, from.index, shownIn(head))
  return true
}

/** A link that has just been typed out gets its https. */
function completeLink(edit: Edit): void {
  const link = markIn(edit.letters()[edit.from.at - 1], 'a')
  if (!link?.href || withScheme(link.href) === link.href) return
  const mended = linkTo(withScheme(link.href))
  const mend = (each: Letter) => ({
    ...each,
    marks: each.marks.map((mark) => (mark === link ? mended : mark)),
  })
  edit.write(
    edit.from,
    edit.letters().map((each) => (each.marks.includes(link) ? mend(each) : each)),
  )
}

/** While a formula was being typed, its signs were only signs, and may have got backslashes. */
function completeFormula(edit: Edit): void {
  const [letters, { at }] = [edit.letters(), edit.from]
  const start = letters.slice(0, at - 1).findLastIndex(({ shown }) => shown === '$')
  const typed = letters.slice(start, at)
  const [read, more] = start < 0 ? [] : readRuns(shownIn(typed), edit.context)
  if (read?.kind !== 'source' || more || typed.some(({ kind }) => kind !== 'plain' && kind !== 'escape'))
    return
  edit.write(
    edit.from,
    letters.toSpliced(
      start,
      typed.length,
      ...typed.map(({ shown }) => letter(shown, typed[0]?.marks, 'source')),
    ),
  )
}

/** `text` has one line, or goes into code. */
export function type(edit: Edit, text: string): void {
  const marks = takesMarks(edit) && edit.takesWords(edit.from.index) ? marksAt(edit) : (edit.marks ?? [])
  // Typing does not replace a picture that has only been clicked.
  if (edit.from.index === edit.to.index && !edit.takesWords(edit.from.index)) edit.select(edit.to)
  removeSelected(edit)
  if (text === ' ' && startBlock(edit)) return
  const isInSource = [edit.from.at - 1, edit.from.at].every((at) => edit.letters()[at]?.kind === 'source')
  const added = [...text].map((sign) => letter(sign, marks, isInSource ? 'source' : 'plain'))
  insert(edit, added, true)
  if (text.endsWith(')')) completeLink(edit)
  if (text.endsWith('$')) completeFormula(edit)
  edit.marks = marks
}
