/** Bold, italic, links and the like. */
import { isProse } from '../model/blocks.js'
import { isSpace, type Letter, letter, linkTo, type Mark, markIn } from '../model/letters.js'
import { markOf } from '../model/write-letters.js'
import type { Edit } from './edit.js'

export const takesMarks = (edit: Edit, index = edit.from.index): boolean =>
  isProse(edit.blockAt(index)) || edit.blockAt(index).kind === 'table'

/** In code or other source, where a sign is only a sign. */
export const isInCode = (edit: Edit): boolean => !takesMarks(edit) && edit.takesWords(edit.from.index)

const without = (marks: Mark[], kind: string) => marks.filter((mark) => mark.kind !== kind)
const isWords = ({ kind }: Letter) => ['plain', 'source', 'escape', 'soft'].includes(kind)

/** A footnote's number is a link already, and only words can be code. */
export const canHave = (each: Letter, kind: string): boolean =>
  isWords(each) || (kind === 'a' ? each.kind === 'picture' : kind !== 'code' && each.kind !== 'picture')

/** Those of the letter before or, if a selection is typed over, of its first. A link and code end where they end. */
export function marksAt(edit: Edit): Mark[] {
  if (edit.marks || edit.isAll) return edit.marks ?? []
  const [letters, { at }] = [edit.letters(), edit.from]
  const next = letters[edit.isCursor ? at : edit.to.at]
  const { marks = [] } = (edit.isCursor && letters[at - 1]) || letters[at] || {}
  const goesOn = (mark: Mark) => !edit.isCursor || (at > 0 && next?.marks.includes(mark))
  return marks.filter((mark) => mark.kind !== 'url' && (!['a', 'code'].includes(mark.kind) || goesOn(mark)))
}

function remark(edit: Edit, kind: string, mark?: Mark): void {
  const marked = (each: Letter): Letter =>
    canHave(each, kind) ? { ...each, marks: [...without(each.marks, kind), ...(mark ? [mark] : [])] } : each
  for (const part of edit.selected().filter(({ index, at, end }) => takesMarks(edit, index) && at < end))
    edit.write(
      part,
      edit.letters(part).map((each, i) => (i >= part.at && i < part.end ? marked(each) : each)),
    )
}

/** Widens the selection over the letters on either side that are `within` something. */
function widen(edit: Edit, within: (each?: Letter) => unknown): void {
  const letters = edit.letters()
  let [start, end] = [edit.from.at, edit.to.at]
  while (within(letters[start - 1])) start--
  while (within(letters[end])) end++
  edit.select({ ...edit.from, at: start }, { ...edit.from, at: end })
}

export function hasMark(edit: Edit, kind: string): boolean {
  if (edit.isCursor) return marksAt(edit).some((mark) => mark.kind === kind)
  const words = edit
    .selected()
    .flatMap((part) => (takesMarks(edit, part.index) ? edit.letters(part).slice(part.at, part.end) : []))
    .filter((each) => isWords(each) && !isSpace(each))
  return words.length > 0 && words.every((each) => markIn(each, kind))
}

/** For the selection, for the word that the cursor is in, or else for what is typed next. */
export function toggleMark(edit: Edit, kind: string): void {
  const { from, isCursor } = edit
  const mark = hasMark(edit, kind) ? undefined : markOf(kind)
  const isInWord = (each?: Letter) => each?.kind === 'plain' && /[\p{L}\p{N}\p{M}]/u.test(each.shown)
  if (
    isCursor &&
    !(isInWord(edit.letters()[from.at - 1]) && isInWord(edit.letters()[from.at]) && !edit.marks)
  ) {
    edit.marks = [...without(marksAt(edit), kind), ...(mark ? [mark] : [])]
    return
  }
  if (isCursor) widen(edit, isInWord)
  remark(edit, kind, mark)
  if (isCursor) edit.select(from)
}

/** The link that the selection is in. */
export function linkAt(edit: Edit): Mark | undefined {
  const { from, to } = edit
  if (from.index !== to.index || from.field !== to.field) return undefined
  const letters = edit.letters()
  const [first, last] = edit.isCursor ? [from.at - 1, from.at] : [from.at, to.at - 1]
  const link = markIn(letters[first], 'a')
  return link && letters[last]?.marks.includes(link) ? link : undefined
}

/** With no address, the link is taken away. With nothing selected, `words` go in as its text. */
export function setLink(edit: Edit, href: string, words = href): void {
  const link = linkAt(edit)
  if (link) widen(edit, (each) => each?.marks.includes(link))
  if (!edit.isCursor) remark(edit, 'a', href ? linkTo(href) : undefined)
  else if (href && takesMarks(edit)) {
    const marks = [...without(marksAt(edit), 'a'), linkTo(href)]
    const [old, { at }, added] = [edit.letters(), edit.from, [...words].map((sign) => letter(sign, marks))]
    edit.select({ ...edit.from, at: at + added.length })
    edit.write(edit.from, old.toSpliced(at, 0, ...added))
  }
  edit.marks = undefined
  edit.select(edit.to)
}
