/** Markdown that is typed takes effect as soon as it is complete. */

import { withScheme } from '../../../post/render/web-addresses.js'
import { newBox, noteOf } from '../model/blocks.js'
import { type Letter, letter, linkTo, markIn, readRuns, shownIn } from '../model/letters.js'
import { markOf } from '../model/write-letters.js'
import { type ListKind, nest, setHeading, setList, unnest } from './boxes.js'
import type { Edit } from './edit.js'
import { canHave, takesMarks } from './marking.js'

/** Enter has begun an item already. The spaces that were typed before the mark say how deep it is meant to be. */
function startItem(edit: Edit, index: number, kind: ListKind, typed: string): void {
  const depthOf = () => edit.blockAt(index).boxes.filter((box) => box.kind === 'item').length
  const wanted = 1 + Math.floor((edit.spaces ?? 0) / 2)
  if (depthOf() > 0 && wanted > depthOf()) nest(edit, index)
  while (wanted < depthOf() && unnest(edit, index));
  edit.spaces = 0
  setList(edit, index, kind, typed)
}

/** A space after these, at the start of a paragraph, makes it another kind of block. */
const STARTS: [RegExp, (edit: Edit, index: number, typed: string) => void][] = [
  [/^#{1,6}$/, (edit, index, typed) => setHeading(edit, index, typed.length)],
  [/^[-+*]$/, (edit, index, typed) => startItem(edit, index, 'bullets', typed)],
  [/^\d{1,3}[.)]$/, (edit, index, typed) => startItem(edit, index, 'numbers', typed)],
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
    (edit, index, typed) => {
      edit.change(index, { boxes: [newBox('note', typed)], lead: '' })
      edit.isTypedNote = true
    },
  ],
]

export function startBlock(edit: Edit): boolean {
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

/** One sign for each letter, so that places in it are places among them. */
const signsOf = (letters: Letter[]) =>
  letters
    .map((each) =>
      /plain|escape|soft/.test(each.kind) && !markIn(each, 'code') && each.shown.length === 1
        ? each.shown
        : '\ufffc',
    )
    .join('')

export const isInOpenCode = (letters: Letter[]): boolean => /(?:^|[\s(])`[^`]+$/.test(signsOf(letters))

/** Emphasis begins at the start of a word, so `2*3*4` stays a sum. */
const SPANS = [
  /(?<!`)(`)[^`]+`$/,
  /(?<![a-z\d\\*])(\*{1,3})(?!\s)[^*]+(?<!\s)\1$/i,
  /(?<![a-z\d\\_])(_{1,3})(?!\s)[^_]+(?<!\s)\1$/i,
  /(?<!~)(~~)(?!\s)[^~]+(?<!\s)~~$/,
  /(?<![\w=])(==)(?!\s)[^=]+(?<!\s)==$/,
]
const KINDS: Record<string, string[]> = { '`': ['code'], '~~': ['del'], '==': ['mark'] }
const EMPHASIS = [['em'], ['strong'], ['em', 'strong']]

function completeSpan(edit: Edit): void {
  const [letters, { from }] = [edit.letters(), edit]
  const before = letters.slice(0, from.at)
  const found = SPANS.map((span) => span.exec(signsOf(before))).find(Boolean)
  if (!found || isInOpenCode(before)) return
  const { 1: signs = '', index } = found
  const marks = (KINDS[signs] ?? EMPHASIS[signs.length - 1] ?? []).map(markOf)
  const marked = before
    .slice(index + signs.length, -signs.length)
    .map((each) => ({ ...each, marks: [...marks.filter(({ kind }) => canHave(each, kind)), ...each.marks] }))
  edit.select({ ...from, at: index + marked.length })
  edit.write(from, letters.toSpliced(index, from.at - index, ...marked))
}

/** For after `typed` has gone in. */
export function complete(edit: Edit, typed: string): void {
  if (!takesMarks(edit)) return
  if (typed.endsWith(')')) completeLink(edit)
  else if (typed.endsWith('$')) completeFormula(edit)
  else if (/[`*_~=]$/.test(typed)) completeSpan(edit)
}
