/** Keys and clicks. The cursor stops once between any two letters that readers see, and nowhere else. */
import { historyKeymap, standardKeymap, temporarilySetTabFocusMode } from '@codemirror/commands'
import { EditorSelection, type StateCommand } from '@codemirror/state'
import { type Command, Decoration, EditorView, type KeyBinding, keymap } from '@codemirror/view'
import { ACTIONS, type ActionName, act, thenSettle } from '../model/actions.js'
import { isSameSpot } from '../model/edit.js'
import { type Post, post, type Spot } from '../model/post.js'

export const SHORTCUTS: Partial<Record<ActionName, string>> = {
  bold: 'Mod-b',
  italic: 'Mod-i',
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

/** The picture or the divider after a spot, as a selection. */
function thingAt(open: Post, spot: Spot) {
  const kind = open.lettersAt(spot)[spot.at]?.kind
  return kind === 'picture' || kind === 'rule'
    ? EditorSelection.range(open.positionOf(spot, 1), open.positionOf({ ...spot, at: spot.at + 1 }))
    : undefined
}

/** Left and right. They select a picture on their way. */
const sideways =
  (isRight: boolean, extend = false): Command =>
  (view) => {
    const { main } = view.state.selection
    if (!main.empty && !extend) return false
    const open = view.state.field(post)
    const isForward = isRight === (view.textDirectionAt(main.head) === 0)
    const here = open.spotAt(main.head)
    let next = EditorSelection.cursor(main.head, main.assoc)
    for (let last = -1; next.head !== last && isSameSpot(open.spotAt(next.head, isForward ? 1 : -1), here); )
      [last, next] = [next.head, view.moveByChar(next, isForward)]
    const there = open.spotAt(next.head, isForward ? 1 : -1)
    if (isSameSpot(there, here)) return isForward && !extend ? doing('paragraphAtEnd')(view) || true : true
    const head = open.positionOf(there)
    const thing =
      there.index === here.index && there.field === here.field && thingAt(open, isForward ? here : there)
    const range = extend
      ? EditorSelection.range(main.anchor, head)
      : thing || EditorSelection.cursor(head, next.assoc)
    view.dispatch({ selection: EditorSelection.create([range]), scrollIntoView: true, userEvent: 'select' })
    return true
  }

const downAtEnd: Command = (view) => {
  const { main } = view.state.selection
  const [open, below] = [view.state.field(post), view.moveVertically(main, true)]
  const isLastLine =
    view.lineBlockAt(below.head).from === view.lineBlockAt(main.head).from &&
    below.head === view.state.doc.length
  return isLastLine && open.isWhole && doing('paragraphAtEnd')(view)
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
  { key: 'ArrowDown', run: downAtEnd },
  { key: 'Escape', run: (view) => temporarilySetTabFocusMode(view) && false },
  ...Object.entries(SHORTCUTS).map(([name, key]) => ({
    key,
    run: doing(name as ActionName),
    preventDefault: true,
  })),
]

function click(event: MouseEvent, view: EditorView): boolean {
  const target = event.target as HTMLElement
  const [open, thing] = [view.state.field(post), target.closest('.md-picture, .md-rule, .md-box')]
  const isBelow = event.clientY > view.documentTop + view.lineBlockAt(view.state.doc.length).bottom
  if (event.button !== 0 || event.shiftKey || !(thing || isBelow)) return false
  if (!thing) {
    if (!doing('paragraphAtEnd')(view)) return false
  } else if (thing.matches('.md-box')) {
    const index = open.blockAt(view.posAtDOM(thing))
    act(view, (edit) => edit.change(index, { lead: /x/i.test(edit.blockAt(index).lead) ? '[ ] ' : '[x] ' }))
  } else {
    const range = thingAt(open, open.spotAt(view.posAtDOM(thing), -1))
    if (range) view.dispatch({ selection: EditorSelection.create([range]), userEvent: 'select.pointer' })
  }
  view.focus()
  return true
}

const CHOSEN = Decoration.mark({ class: 'md-chosen', inclusive: true })

/** A browser shows no selection on a picture. */
const chosen = EditorView.outerDecorations.compute(['selection', post], (state) => {
  const { from, to, empty } = state.selection.main
  const open = state.field(post)
  const thing = !empty && thingAt(open, open.spotAt(from, -1))
  return thing && thing.to === to ? Decoration.set(CHOSEN.range(thing.from, thing.to)) : Decoration.none
})

export const wordProcessorKeys = [keymap.of(KEYS), EditorView.domEventHandlers({ mousedown: click }), chosen]
export const commonKeys = keymap.of([
  ...historyKeymap.map((key) => ({ ...key, run: thenSettle(key.run as StateCommand) })),
  ...standardKeymap,
])
