/** Keeps the look of the text in step with it. Only blocks that have changed are dressed again. */

import { type ChangeSet, type Range, StateField } from '@codemirror/state'
import { Decoration, type DecorationSet, EditorView } from '@codemirror/view'
import { composing } from '../edits/composing.js'
import { type Box, isNumbered, noteOf, type Placed, type Read, sharedBoxes } from '../model/blocks.js'
import { isTight, marksOf } from '../model/layout.js'
import { calloutOf, headingLevels, kindOf, noteNumbers } from '../model/outline.js'
import { type Post, post } from '../model/post.js'
import type { Place } from '../parts/api.js'

import { Dresser, type Setting } from './dresser.js'

/** In a list or a quote, a block's look stays for as long as the block is not read anew. */
const looks = new WeakMap<Read, Pick<Setting, 'look' | 'marks'>>()

function settingsOf(open: Post, length: number, notes: Map<string, number>): Setting[] {
  const { blocks } = open
  const levels = headingLevels(blocks)
  let marks: Map<Box, string>[] | undefined
  return blocks.map((block, i) => {
    const [before, next] = [blocks[i - 1], blocks[i + 1]]
    const end = next ? next.start - 1 : open.isWhole ? length : block.start + block.was.length
    const kind = block.kind === 'heading' ? `md-h${levels.get(block)}` : `md-${block.kind}`
    if (block.boxes.length === 0) return { block, end, look: before ? `${kind} md-apart` : kind, marks: '' }
    const known = looks.get(block.was)
    if (known && before) return { block, end, look: known.look, marks: known.marks }
    const shared = sharedBoxes(before, block)
    const number = notes.get(noteOf(block) ?? '')
    const markOf = (box: Box) => {
      if (box.kind === 'note') return `${number ?? '?'}.`
      if (block.kind === 'text' && block.lead && box === block.boxes.at(-1))
        return /x/i.test(block.lead) ? '☑' : '☐'
      if (!isNumbered(box)) return '•'
      marks ??= marksOf(blocks)
      return `${Number.parseInt(marks[i]?.get(box) ?? '', 10)}.`
    }
    let look = kind
    if (before && !isTight(before, block)) look += shared > 0 ? ' md-apart-within' : ' md-apart'
    if (noteOf(block) !== undefined) look += number ? ' md-footnote' : ' md-footnote md-unused'
    const title = calloutOf(blocks, i)
    if (title) look += ` md-callout md-callout-${kindOf(title.lead)}`
    const opened = block.boxes.flatMap((box, depth) =>
      depth < shared || box.kind === 'quote' ? [] : `${depth}:${markOf(box)}`,
    )

    const found = { look, marks: opened.join(' ') }
    if (before && block.kind !== 'heading' && noteOf(block) === undefined) looks.set(block.was, found)
    return { block, end, ...found }
  })
}

const hasSameShape = ({ was: a }: Placed, { was: b }: Placed) =>
  a === b ||
  (a.kind === b.kind &&
    a.length === b.length &&
    a.lines[0] === b.lines[0] &&
    a.boxes.length === b.boxes.length &&
    a.boxes.every(({ kind }, depth) => kind === b.boxes[depth]?.kind))

/** Of two blocks that have the same text. */
const isAlike = (a?: Setting, b?: Setting) =>
  !!a &&
  !!b &&
  hasSameShape(a.block, b.block) &&
  a.end - a.block.start === b.end - b.block.start &&
  a.look === b.look &&
  a.marks === b.marks

interface Styled {
  open: Post
  key: string
  settings: Setting[]
  letters: DecorationSet
  cells: DecorationSet
}

export function styling(place: Place) {
  function styled(open: Post, length: number, before?: Styled, changes?: ChangeSet): Styled {
    const notes = noteNumbers(open)
    const [settings, key] = [settingsOf(open, length, notes), [...notes.keys()].join()]
    const old = before?.key === key && before.open.context === open.context ? before.settings : []
    let [from, after] = [0, 0]
    let [first, last] = [length + 1, -1]
    changes?.iterChangedRanges((_from, _to, start, end) => {
      ;[first, last] = [Math.min(first, start), end]
    })
    const grown = length - (changes?.length ?? 0)
    const isAbove = (a?: Setting, b?: Setting) => b && b.end < first && a?.end === b.end && isAlike(a, b)
    const isBelow = (a?: Setting, b?: Setting) =>
      b && b.block.start > last && a?.end === b.end - grown && isAlike(a, b)
    while (isAbove(old[from], settings[from])) from++
    while (
      after < Math.min(old.length, settings.length) - from &&
      isBelow(old.at(-1 - after), settings.at(-1 - after))
    )
      after++
    const dresser = new Dresser(open, place, notes)
    for (const setting of settings.slice(from, settings.length - after)) dresser.dress(setting)
    const [start, end] = [
      (settings[from - 1]?.end ?? -1) + 1,
      (after > 0 ? (settings.at(-after)?.block.start ?? 0) : length + 1) - 1,
    ]
    const renewed = (set: DecorationSet | undefined, add: Range<Decoration>[]) =>
      (set && changes && old.length > 0 ? set.map(changes) : Decoration.none).update({
        filterFrom: start,
        filterTo: Math.max(start, end),
        filter: (at) => at < start || at > end,
        add,
        sort: true,
      })
    return {
      open,
      key,
      settings,
      letters: renewed(before?.letters, dresser.found),
      cells: renewed(before?.cells, dresser.cells),
    }
  }
  // While an input method is at work, the look only moves with the text.
  const field = StateField.define<{ done: Styled; since?: ChangeSet }>({
    create: (state) => ({ done: styled(state.field(post), state.doc.length) }),
    update(before, { state, changes }) {
      const since = before.since?.compose(changes) ?? changes
      if (state.field(composing, false)) return { ...before, since }
      const open = state.field(post)
      return open === before.done.open ? before : { done: styled(open, state.doc.length, before.done, since) }
    },
    provide: (own) => [
      EditorView.decorations.from(own, ({ done, since }) => (since ? done.letters.map(since) : done.letters)),
      EditorView.outerDecorations.from(own, ({ done, since }) =>
        since ? done.cells.map(since) : done.cells,
      ),
    ],
  })
  return [field, EditorView.perLineTextDirection.of(true)]
}
