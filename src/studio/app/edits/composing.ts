/*
 * An input method types a word in steps, and loses its place if the text around it changes. So its steps go into the
 * text as they come, and are made into one edit when the word is done.
 */
import {
  type ChangeSet,
  type EditorState,
  StateEffect,
  StateField,
  type TransactionSpec,
} from '@codemirror/state'
import { difference } from '../model/layout.js'
import { Edit, isWritten } from './edit.js'
import { removeSelected } from './removing.js'
import { type } from './typing.js'

export const COMPOSE = 'input.type.compose'
const end = StateEffect.define<null>()

export const composing = StateField.define<{ start: EditorState; changes: ChangeSet } | undefined>({
  create: () => undefined,
  update(before, made) {
    if (made.effects.some((effect) => effect.is(end))) return undefined
    if (!made.docChanged) return before
    if (!made.isUserEvent(COMPOSE)) return undefined
    return {
      start: before?.start ?? made.startState,
      changes: before?.changes.compose(made.changes) ?? made.changes,
    }
  },
})

/** `undefined` if there are none, or several. */
export function onlyChangeIn(changes: ChangeSet) {
  const parts: { from: number; to: number; text: string }[] = []
  changes.iterChanges((from, to, _from, _to, text) => parts.push({ from, to, text: text.toString() }))
  return parts.length === 1 ? parts[0] : undefined
}

export function composed(state: EditorState): TransactionSpec | undefined {
  const { start, changes } = state.field(composing, false) ?? {}
  if (!start || !changes) return undefined
  const part = onlyChangeIn(changes)
  if (!part) return { effects: end.of(null) }
  const edit = new Edit(start, part)
  if (part.text) type(edit, part.text)
  else removeSelected(edit)
  const made = start.update(edit.done(COMPOSE))
  // The cursor may have been put elsewhere, which is what has ended the word.
  const hasLeft = state.selection.main.head !== part.from + part.text.length
  return {
    changes: difference(state.doc.toString(), made.newDoc.toString()),
    selection: hasLeft ? undefined : made.newSelection,
    effects: [end.of(null), ...(hasLeft ? [] : made.effects)],
    annotations: isWritten.of(true),
    userEvent: COMPOSE,
  }
}
