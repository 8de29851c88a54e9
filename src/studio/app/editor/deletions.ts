import { StateEffect } from '@codemirror/state'
import { EditorView } from '@codemirror/view'

const MANY_CHARACTERS = 12

/** Tells of the text as it was just before much of it went. It may be seconds old, and never have been saved. */
export function watchDeletions(view: EditorView, tell: (before: string) => void): void {
  const listener = EditorView.updateListener.of(({ docChanged, changes, startState: { doc } }) => {
    if (!docChanged) return
    let removed = 0
    changes.iterChangedRanges((from, to) => {
      removed += to - from
    })
    const isMost = removed > 1 && 2 * removed > doc.length
    if (isMost || changes.length - changes.newLength >= MANY_CHARACTERS) tell(doc.toString())
  })
  view.dispatch({ effects: StateEffect.appendConfig.of(listener) })
}
