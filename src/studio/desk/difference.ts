import { diffWordsWithSpace } from 'diff'

export interface Passage {
  kind: 'same' | 'added' | 'removed' | 'skipped'
  text: string
}

const CONTEXT = 120

/** Word by word, with only the ends of a long passage that is the same. Empty if the texts are. */
export function differenceOf(before: string, after: string): Passage[] {
  if (before === after) return []
  const changes = diffWordsWithSpace(before, after, { timeout: 500 }) ?? [
    { value: before, removed: true, added: false },
    { value: after, removed: false, added: true },
  ]
  return changes.flatMap(({ value: text, added, removed }, i): Passage[] => {
    if (added || removed) return [{ kind: added ? 'added' : 'removed', text }]
    if (text.length < 3 * CONTEXT) return [{ kind: 'same', text }]
    return [
      { kind: 'same', text: i > 0 ? text.slice(0, CONTEXT).replace(/\S*$/, '') : '' },
      { kind: 'skipped', text: '…' },
      { kind: 'same', text: i < changes.length - 1 ? text.slice(-CONTEXT).replace(/^\S*/, '') : '' },
    ]
  })
}
