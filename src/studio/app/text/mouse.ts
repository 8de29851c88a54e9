/** Clicks and drags. CodeMirror finds a place by a line's text, which fails where cells or pictures stand side by side. */
import { EditorSelection } from '@codemirror/state'
import { Decoration, EditorView } from '@codemirror/view'
import { ACTIONS, act } from '../edits/actions.js'
import { type Post, post, type Spot, wholePost } from '../model/post.js'

const WORDS = new Intl.Segmenter(undefined, { granularity: 'word' })

const between = (open: Post, spot: Spot, start: number, end: number) =>
  EditorSelection.range(
    open.positionOf({ ...spot, at: start }, start < end ? 1 : -1),
    open.positionOf({ ...spot, at: end }),
  )

/** The picture, divider or other whole thing after a spot, as a selection. */
export function thingAt(open: Post, spot: Spot) {
  const kind = open.lettersAt(spot)[spot.at]?.kind
  return kind === 'picture' || kind === 'whole' ? between(open, spot, spot.at, spot.at + 1) : undefined
}

const clamp = (value: number, least: number, most: number) => Math.max(least, Math.min(value, most))

/** The place in a cell that is nearest to a point. */
export function positionInCell(view: EditorView, cell: Element, x: number, y: number): number {
  const open = wholePost(view.state)
  const spot = open.spotAt(view.posAtDOM(cell, cell.childNodes.length))
  const places = [...open.lettersAt(spot), undefined].map((_, at) => open.positionOf({ ...spot, at }))
  const distances = places.map((place) => {
    const { left = 0, top = 0, bottom = 0 } = view.coordsAtPos(place, place === places[0] ? 1 : -1) ?? {}
    return 1000 * Math.abs(y - clamp(y, top, bottom)) + Math.abs(x - left)
  })
  return places[distances.indexOf(Math.min(...distances))] ?? 0
}

/** The cell of a row that is nearest to `x`. */
export function cellIn(row: Element | null | undefined, x: number): Element | undefined {
  const distanceOf = (cell: Element) => {
    const { left, right } = cell.getBoundingClientRect()
    return Math.abs(x - clamp(x, left, right))
  }
  return [...(row?.querySelectorAll('.md-cell') ?? [])].sort((a, b) => distanceOf(a) - distanceOf(b))[0]
}

function positionAt(view: EditorView, { clientX: x, clientY: y }: MouseEvent): number {
  const cell = cellIn(document.elementFromPoint(x, y)?.closest('.cm-line'), x)
  return cell ? positionInCell(view, cell, x, y) : view.posAtCoords({ x, y }, false)
}

/** A place, a word, or a whole paragraph or cell. In code, that is a line. */
function rangeAt(view: EditorView, position: number, clicks: number) {
  const open = wholePost(view.state)
  const spot = open.spotAt(position)
  if (clicks < 2) return between(open, spot, spot.at, spot.at)
  // One sign for each letter, so that places in it are places among them.
  const signs = open
    .lettersAt(spot)
    .map(({ shown }) => (shown.length === 1 ? shown : '\ufffc'))
    .join('')
  if (clicks > 2) {
    const end = signs.indexOf('\n', spot.at)
    return between(open, spot, signs.slice(0, spot.at).lastIndexOf('\n') + 1, end < 0 ? signs.length : end)
  }
  const [after, before] = [spot.at, spot.at - 1].map((at) => WORDS.segment(signs).containing(at))
  const { index = spot.at, segment = '' } = (after?.isWordLike || !before?.isWordLike ? after : before) ?? {}
  return between(open, spot, index, index + segment.length)
}

const selecting = EditorView.mouseSelectionStyle.of((view, first) => {
  if (first.button !== 0) return null
  let pressed = rangeAt(view, positionAt(view, first), first.detail)
  let { anchor } = view.state.selection.main
  return {
    update({ changes }) {
      pressed = pressed.map(changes)
      anchor = changes.mapPos(anchor)
    },
    get(event, extend) {
      const { from, to } = event === first ? pressed : rangeAt(view, positionAt(view, event), first.detail)
      if (extend) return EditorSelection.single(anchor, from < anchor ? from : to)
      return from < pressed.from
        ? EditorSelection.single(pressed.to, from)
        : EditorSelection.single(pressed.from, Math.max(to, pressed.to))
    },
  }
})

/** `onThing` hears which part of a picture or the like was clicked, once that is selected. */
function click(event: MouseEvent, view: EditorView, onThing: (part: Element) => void): boolean {
  const target = event.target as HTMLElement
  const [open, thing] = [wholePost(view.state), target.closest('.md-picture, .md-rule, .md-html, .md-box')]
  const isBelow = event.clientY > view.documentTop + view.lineBlockAt(view.state.doc.length).bottom
  if (event.button !== 0 || event.shiftKey || !(thing || isBelow)) return false
  if (!thing && !act(view, ACTIONS.goToEnd)) return false
  view.focus()
  if (thing?.matches('.md-box')) {
    const index = open.blockAt(view.posAtDOM(thing))
    act(view, (edit) => edit.change(index, { lead: /x/i.test(edit.blockAt(index).lead) ? '[ ] ' : '[x] ' }))
  } else if (thing) {
    const range = thingAt(open, open.spotAt(view.posAtDOM(thing), -1))
    if (range) view.dispatch({ selection: EditorSelection.create([range]), userEvent: 'select.pointer' })
    onThing(target)
  }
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

export const mouse = (onThing: (part: Element) => void) => [
  selecting,
  chosen,
  // Dragging words would move signs without their partners.
  EditorView.domEventHandlers({
    mousedown: (event, view) => click(event, view, onThing),
    dragstart: () => true,
  }),
]
