/** Keys. The cursor stops once between any two letters that readers see, and nowhere else. */

import { historyKeymap, standardKeymap, temporarilySetTabFocusMode } from '@codemirror/commands'
import { EditorSelection, type SelectionRange, type StateCommand } from '@codemirror/state'
import { type Command, EditorView, type KeyBinding, keymap } from '@codemirror/view'
import { ACTIONS, type ActionName, act, thenSettle } from '../edits/actions.js'
import { composed, composing } from '../edits/composing.js'
import { Edit, isSameSpot } from '../edits/edit.js'
import { noteOf } from '../model/blocks.js'
import { wholePost } from '../model/post.js'
import { cellIn, positionInCell, thingAt } from './mouse.js'

const HALF_A_LINE = 9

export const SHORTCUTS: Partial<Record<ActionName, string>> = {
  bold: 'Mod-b',
  italic: 'Mod-i',
  underline: 'Mod-u',
  code: 'Mod-e',
  strike: 'Mod-Shift-x',
  heading: 'Mod-Alt-2',
  subheading: 'Mod-Alt-3',
  numbers: 'Mod-Shift-7',
  list: 'Mod-Shift-8',
  quote: 'Mod-Shift-9',
}

const doing =
  (name: ActionName, userEvent?: string): Command =>
  (view) =>
    act(view, ACTIONS[name], userEvent)

/** A post may begin or end with a table or the like, and the cursor must get past that. */
function pastTheEnd(view: EditorView, isForward: boolean): true {
  act(view, (edit) =>
    isForward ? noteOf(edit.block) === undefined && ACTIONS.goToEnd(edit) : ACTIONS.goToStart(edit),
  )
  return true
}

/** Left and right. They select a picture on their way. */
const sideways =
  (isRight: boolean, extend = false): Command =>
  (view) => {
    const { main } = view.state.selection
    if (!main.empty && !extend) return false
    const open = wholePost(view.state)
    const isForward = isRight === (view.textDirectionAt(main.head) === 0)
    const here = open.spotAt(main.head)
    let next = EditorSelection.cursor(main.head, main.assoc)
    for (let last = -1; next.head !== last && isSameSpot(open.spotAt(next.head, isForward ? 1 : -1), here); )
      [last, next] = [next.head, view.moveByChar(next, isForward)]
    const there = open.spotAt(next.head, isForward ? 1 : -1)
    if (isSameSpot(there, here)) return extend || pastTheEnd(view, isForward)
    const head = open.positionOf(there)
    const thing =
      there.index === here.index && there.field === here.field && thingAt(open, isForward ? here : there)
    const range = extend
      ? EditorSelection.range(main.anchor, head)
      : thing || EditorSelection.cursor(head, next.assoc)
    view.dispatch({ selection: EditorSelection.create([range]), scrollIntoView: true, userEvent: 'select' })
    return true
  }

function drawnAt(view: EditorView, position: number, selector: string) {
  const { node } = view.domAtPos(position, -1)
  return (node instanceof Element ? node : node.parentElement)?.closest(selector)
}

/** The line above or below, in the same column of a table. `undefined` at the end of the text. */
function placeBeside(view: EditorView, from: SelectionRange, isDown: boolean): SelectionRange | undefined {
  const caret = view.coordsAtPos(from.head, -1) ?? view.coordsAtPos(from.head)
  if (!caret) return view.moveVertically(from, isDown)
  const [x, y] = [caret.left, isDown ? caret.bottom + HALF_A_LINE : caret.top - HALF_A_LINE]
  const [line, cell] = [view.lineBlockAt(from.head), cellIn(drawnAt(view, from.head, '.cm-line'), x)]
  const moved = cell
    ? EditorSelection.cursor(positionInCell(view, cell, x, y))
    : view.moveVertically(from, isDown)
  const rise = Math.abs((view.coordsAtPos(moved.head, moved.assoc || -1)?.top ?? caret.top) - caret.top)
  const isInLine = view.lineBlockAt(moved.head).from === line.from
  if (
    isInLine &&
    rise > HALF_A_LINE &&
    new Edit(view.state).takesWords(wholePost(view.state).blockAt(from.head))
  )
    return moved
  const beyond = isDown ? line.to + 1 : line.from - 1
  if (beyond < 0 || beyond > view.state.doc.length) return undefined
  const next = view.lineBlockAt(beyond)
  const nextCell = cellIn(drawnAt(view, next.from, '.cm-line'), x)
  if (nextCell) return EditorSelection.cursor(positionInCell(view, nextCell, x, y))
  if (!cell && view.lineBlockAt(moved.head).from === next.from) return moved
  return EditorSelection.cursor(
    view.posAtCoords({ x, y: view.documentTop + (isDown ? next.top + 1 : next.bottom - 1) }, false),
  )
}

/** Up and down. They select a picture on their way, since no cursor shows beside one. */
const upright =
  (isDown: boolean): Command =>
  (view) => {
    const [open, { main }] = [wholePost(view.state), view.state.selection]
    const place = placeBeside(
      view,
      main.empty ? main : EditorSelection.cursor(isDown ? main.to : main.from),
      isDown,
    )
    if (!place) return pastTheEnd(view, isDown)
    const index = open.blockAt(place.head)
    const thing = !new Edit(view.state).takesWords(index) && thingAt(open, { index, field: 0, at: 0 })
    view.dispatch({
      selection: EditorSelection.create([thing || place]),
      scrollIntoView: true,
      userEvent: 'select',
    })
    return true
  }

const withinCell =
  (isToEnd: boolean, extend = false): Command =>
  (view) => {
    const [open, { anchor, head }] = [wholePost(view.state), view.state.selection.main]
    const spot = open.spotAt(head)
    if (open.blocks[spot.index]?.kind !== 'table') return false
    const to = open.positionOf({ ...spot, at: isToEnd ? open.lettersAt(spot).length : 0 })
    view.dispatch({ selection: { anchor: extend ? anchor : to, head: to }, userEvent: 'select' })
    return true
  }

/** Outside lists and tables, and after Escape, Tab moves the focus as usual. */
const KEYS: KeyBinding[] = [
  { key: 'Enter', run: doing('enter'), shift: doing('newLine') },
  { key: 'Tab', run: doing('tab'), shift: doing('shiftTab') },
  {
    key: 'Backspace',
    run: doing('backspace', 'delete.backward'),
    shift: doing('backspace', 'delete.backward'),
  },
  { key: 'Delete', run: doing('delete', 'delete.forward') },
  { key: 'ArrowLeft', run: sideways(false), shift: sideways(false, true) },
  { key: 'ArrowRight', run: sideways(true), shift: sideways(true, true) },
  { key: 'ArrowUp', run: upright(false) },
  { key: 'ArrowDown', run: upright(true) },
  { key: 'Home', run: withinCell(false), shift: withinCell(false, true) },
  { key: 'End', run: withinCell(true), shift: withinCell(true, true) },
  { key: 'Escape', run: (view) => temporarilySetTabFocusMode(view) && false },
  ...Object.entries(SHORTCUTS).map(([name, key]) => ({
    key,
    run: doing(name as ActionName),
    preventDefault: true,
  })),
]

/** The next key or word may come before the timer does. */
function endWord(_: unknown, view: EditorView): void {
  const made = !view.composing && composed(view.state)
  if (made) view.dispatch(made)
}

export const wordProcessorKeys = [
  composing,
  EditorView.domEventObservers({
    compositionend: (event, view) => void setTimeout(endWord, 0, event, view),
    compositionstart: endWord,
    beforeinput: endWord,
    keydown: endWord,
  }),
  keymap.of(KEYS),
]
export const commonKeys = keymap.of([
  ...historyKeymap.map((key) => ({ ...key, run: thenSettle(key.run as StateCommand) })),
  ...standardKeymap,
])
