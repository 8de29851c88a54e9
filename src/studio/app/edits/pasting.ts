/** Pasting and copying. */

import { cardOf } from '../../../post/render/web-addresses.js'
import { type Block, isEmpty, isProse, noteOf } from '../model/blocks.js'
import { fieldsOf } from '../model/cells.js'
import { changeFor, isTight } from '../model/layout.js'
import {
  arePictures,
  intoLetters,
  isSpace,
  type Letter,
  letter,
  markIn,
  NOTE_CALL,
} from '../model/letters.js'
import { contextOf, runsIn, type Spot } from '../model/post.js'
import { blocksIn } from '../model/read-blocks.js'
import { writeLetters } from '../model/write-letters.js'
import { Edit } from './edit.js'
import { addNotes, freeLabel, insertBlocks, moveOn } from './inserting.js'
import { canHave, isInCode, marksAt, takesMarks } from './marking.js'
import { removeSelected } from './removing.js'
import { fillCells, selectedCells } from './tables.js'
import { insert, type } from './typing.js'

/** Words that are cut leave their footnote behind, and find it again. */
function withoutKnownNotes(markdown: string, { state }: Edit): string {
  const text = `${state.doc}\n`
  return markdown.replace(/^\[\^[^\]\n]+\]: .*$(?!\n+ {4})/gm, (note) =>
    text.includes(`\n${note}\n`) ? '' : note,
  )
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
  // What is left at the cursor may be another kind of block.
  if (edit.isAll || edit.from.index !== edit.to.index) removeSelected(edit)
  if (isInCode(edit)) return type(edit, pasted.replace(/\r\n?/g, '\n'))
  const marks = edit.takesWords(edit.from.index) ? marksAt(edit) : []
  removeSelected(edit)
  const all = blocksIn(withOwnLabels(withoutKnownNotes(pasted, edit), edit)).filter(
    (block) => !isEmpty(block) || block.boxes.length > 0,
  )
  const blocks = all.filter((block) => noteOf(block) === undefined)
  addNotes(
    edit,
    all.filter((block) => !blocks.includes(block)),
  )
  if (edit.block.kind === 'table' && blocks.length === 1 && blocks[0]?.kind === 'table')
    return fillCells(edit, blocks[0])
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
      ...lettersOf(block).filter(({ kind }) => kind !== 'whole'),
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

const SIGNS_OF_MARKDOWN = [
  /(?:^|\n\n)(?:#{1,6} |> |```|\|.*\|\n|\[\^\w+\]: )/,
  /^([-*+]|\d+\.) .*\n *(?:\1|\d+\.) /m,
  /\]\(\S+(?: "[^"]*")?\)/,
  /(?:^|\s)(\*\*?|`|~~)[^\s*`~](?:.{0,200}?\S)?\1(?!\w)/,
]

export const looksLikeMarkdown = (text: string): boolean => SIGNS_OF_MARKDOWN.some((sign) => sign.test(text))

/** Plain text, in which a star is a star, unless it is plainly Markdown. Its lines stay lines. */
export function pasteText(edit: Edit, pasted: string): void {
  const text = pasted.replace(/\r\n?/g, '\n')
  if (edit.isAll || edit.from.index !== edit.to.index) removeSelected(edit)
  const isCode = isInCode(edit)
  const written = (part: string) => {
    const letters = [...part.trim()].map((sign) => (sign === '\n' ? lineEnd() : letter(sign)))
    return writeLetters('', [], letters, { context: edit.context, kind: 'text' }).text
  }
  const [before, after] = [/^ /, /\S $/].map((space) => (space.test(text) ? ' ' : ''))
  paste(
    edit,
    isCode || looksLikeMarkdown(text)
      ? text
      : before +
          text
            .split(/\n\s*\n/)
            .map(written)
            .join('\n\n') +
          after,
  )
}

/** The selection as readers see it. */
export function copiedText(edit: Edit): string {
  const shownOf = ({ kind, shown }: Letter) =>
    kind === 'break' ? '\n' : kind === 'whole' || kind === 'note' ? '' : shown
  function gapBefore({ index, field }: Spot): string {
    const [before, block] = [edit.blocks[index - 1], edit.blockAt(index)]
    if (field > 0) return fieldsOf(block)[field]?.column ? '\t' : '\n'
    return before && isTight(before, block) ? '\n' : '\n\n'
  }
  return edit
    .selected()
    .map(
      (part, i) =>
        (i > 0 ? gapBefore(part) : '') + edit.letters(part).slice(part.at, part.end).map(shownOf).join(''),
    )
    .join('')
}

/** The selection as Markdown that stands by itself. */
export function copied(state: Edit['state']): string {
  const edit = new Edit(state)
  const { from, to } = edit
  if (from.index === to.index && isInCode(edit))
    return edit
      .letters()
      .slice(from.at, to.at)
      .map(({ raw }) => raw)
      .join('')
  const isPart = from.index === to.index && from.field === to.field
  for (const part of edit.selected().filter(({ index }) => isPart || edit.blockAt(index).kind !== 'table'))
    edit.write(part, edit.letters(part).slice(part.at, part.end))
  const { from: start, to: end } = fieldsOf(edit.blockAt(from.index))[from.field] ?? {}
  if (!isPart && from.index === to.index && edit.block.kind === 'table') return selectedCells(edit)
  const blocks = edit.blocks.slice(from.index, to.index + 1)
  const isCalled = (note: Block) =>
    !blocks.includes(note) && blocks.some(({ text }) => text.includes(`[^${noteOf(note)}]`))
  if (isPart && takesMarks(edit) && !edit.blocks.some(isCalled))
    return (
      (isSpace(new Edit(state).letters()[from.at]) ? ' ' : '') +
      edit.blockAt(from.index).text.slice(start, end)
    )
  return changeFor(state.doc, [], [...blocks, ...edit.blocks.filter(isCalled)]).change.insert
}
