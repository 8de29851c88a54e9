/** Everything that a key, a button or the slash menu does, by name. One that returns false does not apply here. */
import { EditorSelection, EditorState, type StateCommand, Transaction } from '@codemirror/state'
import { type Block, isProse, noteOf, paragraph } from '../model/blocks.js'
import { wholePost } from '../model/post.js'
import { lift, nest, toggleHeading, toggleList, toggleQuote } from './boxes.js'
import { COMPOSE, onlyChangeIn } from './composing.js'
import { Edit, isWritten } from './edit.js'
import { enter, newLine } from './enter.js'
import { insertBlocks, insertCallout, insertFootnote, leaveFootnote, moveOn } from './inserting.js'
import { toggleMark } from './marking.js'
import { codeBlock, divider, table } from './new-blocks.js'
import { looksLikeMarkdown, pasteText } from './pasting.js'
import { removeBeside, removeSelected } from './removing.js'
import {
  addColumn,
  addRow,
  alignColumn,
  cellBelow,
  nextCell,
  removeColumn,
  removeRow,
  removeTable,
} from './tables.js'
import { type } from './typing.js'

export type Action = (edit: Edit) => unknown

const isInTable = ({ block, from, to }: Edit) => block.kind === 'table' && from.index === to.index
const inTable =
  (action: Action): Action =>
  (edit) =>
    isInTable(edit) && action(edit)

const tab =
  (step: -1 | 1): Action =>
  (edit) => {
    if (isInTable(edit)) return nextCell(edit, step)
    if (edit.block.boxes.at(-1)?.kind !== 'item') return false
    const items = edit.blocks.slice(edit.from.index, edit.to.index + 1).map(({ boxes }) => boxes)
    // An item takes those that are in it along.
    const depth = edit.block.boxes.length
    for (const [i, boxes] of items.entries()) {
      if (
        boxes.length !== depth ||
        boxes.at(-1)?.kind !== 'item' ||
        boxes.at(-1) === items[i - 1]?.[depth - 1]
      )
        continue
      if (step > 0) nest(edit, edit.from.index + i)
      else lift(edit, edit.from.index + i)
    }
    return true
  }

/** Nothing that is selected is lost to it. */
const adding =
  (make: () => Block): Action =>
  (edit) => {
    edit.select(edit.to)
    insertBlocks(edit, [make()])
    if (edit.block.kind === 'rule') moveOn(edit)
  }

/** Selected paragraphs become the code. */
const code =
  (language: string): Action =>
  (edit) => {
    const parts = edit.selected()
    if (edit.isCursor || !parts.every(({ index }) => isProse(edit.blockAt(index)) && edit.takesWords(index)))
      return adding(() => codeBlock(language))(edit)
    const lines = parts.map((part) =>
      edit
        .letters(part)
        .slice(part.at, part.end)
        .map(({ kind, shown }) => (kind === 'break' ? '\n' : shown))
        .join(''),
    )
    return insertBlocks(edit, [codeBlock(language, lines.join('\n'))])
  }

const takesTyping = (edit: Edit, index: number) =>
  /^(?:text|heading)$/.test(edit.blocks[index]?.kind ?? '') && edit.takesWords(index)

export const ACTIONS = {
  enter: (edit) => (isInTable(edit) ? cellBelow(edit) : leaveFootnote(edit) || enter(edit)),
  newLine,
  backspace: (edit) => removeBeside(edit, -1),
  delete: (edit) => removeBeside(edit, 1),
  tab: tab(1),
  shiftTab: tab(-1),
  bold: (edit) => toggleMark(edit, 'strong'),
  italic: (edit) => toggleMark(edit, 'em'),
  strike: (edit) => toggleMark(edit, 'del'),
  underline: (edit) => toggleMark(edit, 'u'),
  code: (edit) => toggleMark(edit, 'code'),
  heading: (edit) => toggleHeading(edit, 2),
  subheading: (edit) => toggleHeading(edit, 3),
  quote: toggleQuote,
  list: (edit) => toggleList(edit, 'bullets'),
  numbers: (edit) => toggleList(edit, 'numbers'),
  tasks: (edit) => toggleList(edit, 'tasks'),
  callout: insertCallout,
  footnote: insertFootnote,
  codeBlock: code(''),
  formula: code('math'),
  divider: adding(divider),
  table: adding(() => table(['', ''], 2)),
  addRow: inTable(addRow),
  addColumn: inTable(addColumn),
  removeRow: inTable(removeRow),
  removeColumn: inTable(removeColumn),
  alignColumn: inTable(alignColumn),
  removeTable: inTable(removeTable),
  /** The end of the text, above its footnotes. If that takes no words, it gets a paragraph. */
  goToEnd(edit) {
    const index = edit.blocks.findLastIndex((block) => noteOf(block) === undefined)
    if (takesTyping(edit, index)) return edit.select(edit.endOf(index))
    edit.splice(index + 1, 0, paragraph())
    return edit.select(edit.startOf(index + 1))
  },
  goToStart(edit) {
    if (!takesTyping(edit, 0)) edit.splice(0, 0, paragraph())
    edit.select(edit.startOf(0))
  },
} satisfies Record<string, Action>

export type ActionName = keyof typeof ACTIONS

/** Does it as one step for Undo. */
export function act(
  view: { state: EditorState; dispatch(made: Transaction): void },
  action: Action,
  userEvent = 'input',
): boolean {
  const edit = new Edit(view.state)
  if (action(edit) === false) return false
  view.dispatch(view.state.update(edit.done(userEvent)))
  return true
}

/** A browser, an input method or CodeMirror changes the text as it stands, signs and all. This makes an edit of that. */
function asEdit({ startState: state, changes }: Transaction, userEvent: string) {
  const part = onlyChangeIn(changes)
  if (!part) return []
  const { from, to, text } = part
  const [isTyped, isAll] = [userEvent.startsWith('input.type'), from === 0 && to === state.doc.length]
  // A whole post that is pasted stays as it is written.
  if (isAll && text.trim().includes('\n') && (isTyped || looksLikeMarkdown(text))) return undefined
  const edit = new Edit(state, part)
  if (!text) removeSelected(edit)
  else if (text === '\t' && ACTIONS.tab(edit) !== false) return edit.done(userEvent)
  else if (/^\n[ \t]*$/.test(text)) ACTIONS.enter(edit)
  else if (text.includes('\n') || !isTyped || (isAll && /\S\s+\S/.test(text))) pasteText(edit, text)
  else type(edit, text)
  return edit.done(userEvent)
}

/** No change by the user, and no move of the cursor, gets to the text in any other way. */
export const guard = EditorState.transactionFilter.of((made) => {
  const userEvent = made.annotation(Transaction.userEvent) ?? ''
  if (made.annotation(isWritten) || made.isUserEvent(COMPOSE)) return made
  if (made.docChanged) return (userEvent && asEdit(made, userEvent)) || made
  const { main } = made.newSelection
  if (!made.selection || main.from < main.to) return made
  const open = wholePost(made.startState)
  const head = open.positionOf(open.spotAt(main.head))
  const cursor = EditorSelection.cursor(head, main.assoc, undefined, main.goalColumn)
  return main.empty && head === main.head ? made : [made, { selection: EditorSelection.create([cursor]) }]
})

/** Undo and Redo pass no filter, and can leave the selection among signs, or inside out. */
export const thenSettle =
  (command: StateCommand): StateCommand =>
  (view) => {
    const isDone = command(view)
    view.dispatch(view.state.update({ selection: view.state.selection }))
    return isDone
  }
