import type { PostFields } from '../../desk/document.js'
import type { LineNote } from '../../desk/line-note.js'
import { Button } from '../parts/controls.js'
import { Notice } from '../parts/work.js'
import type { Draft } from './draft.js'

/** How a warning takes the writer to its place. Each closes whatever is in the way. */
export interface Ways {
  /** `line` is counted in the text box. */
  goTo(line: number, written?: string): void
  openField(name: keyof PostFields): void
}

interface Props {
  draft: Draft
  notes: LineNote[]
  ways: Ways
}

export const Warnings = ({ draft, notes, ways }: Props) =>
  notes.length === 0 ? null : (
    <Notice>
      <ul class="warnings" aria-label="Warnings">
        {notes.map(({ line = 0, written, message }) => (
          <li key={`${line} ${message}`}>
            {line > draft.headLines && (
              <Button kind="quiet" onClick={() => ways.goTo(line - draft.headLines, written)}>
                Line {line}
              </Button>
            )}
            {message}
          </li>
        ))}
      </ul>
    </Notice>
  )

/** Above the text: why the post cannot go out as it is, and what its last rendering has found. */
export function PostWarnings({ draft, notes, ways, isPreview }: Props & { isPreview: boolean }) {
  const { fault } = draft.standing
  if (isPreview) return <Warnings draft={draft} notes={notes} ways={ways} />
  return fault && !/ \(conflict /.test(draft.path) ? <Notice>{fault}</Notice> : null
}
