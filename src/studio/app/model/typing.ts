/** Letters, Enter and Shift+Enter. Markdown that is typed takes effect as soon as it is complete. */
import { withScheme } from '../../../post/render/web-addresses.js'
import { type Block, isEmpty, isProse, isWhole, newBox, noteOf, openedBy, paragraph } from './blocks.js'
import { lift, rebox, setHeading, setList } from './boxes.js'
import { rowText } from './cells.js'
import type { Edit } from './edit.js'
import { isSpace, type Letter, letter, linkTo, markIn } from './letters.js'
import { marksAt, takesMarks } from './marking.js'
import { removeSelected } from './removing.js'

const shownIn = (letters: Letter[]) => letters.map(({ shown }) => shown).join('')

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

export const codeBlock = (language = '', text = ''): Block => ({
  ...paragraph([], text),
  kind: 'code',
  lead: `\`\`\`${language}\n`,
})
export const divider = (): Block => ({ ...paragraph([], '***'), kind: 'rule' })
export const table = (head: string[], rows = 1): Block => {
  const lines = [head, head.map(() => '---'), ...Array.from({ length: rows }, () => head.map(() => ''))]
  return { ...paragraph([], lines.map(rowText).join('\n')), kind: 'table' }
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
  edit.marks = marks
}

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

/** Code is left from its last line, by a third Enter or a fence. Other source is left at its end. */
function enterInSource(edit: Edit) {
  const { block, from } = edit
  const exit =
    from.at === edit.letters().length &&
    (block.kind === 'code' ? /\n\n$|(?:^|\n)(?:```|\$\$)$/ : /$/).exec(block.text)
  if (!exit) return insert(edit, [letter('\n')])
  edit.change(from.index, { text: block.text.slice(0, exit.index) })
  stepOut(edit, 1)
}

export function enter(edit: Edit) {
  if (edit.from.index === edit.to.index && !edit.takesWords(edit.from.index)) edit.select(edit.to)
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
