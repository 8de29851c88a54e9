/** What is amiss with the open post. Each warning leads to its place, and has the buttons that mend it. */
import { useId, useState } from 'preact/hooks'
import type { PostFields } from '../../desk/document.js'
import type { LineNote } from '../../desk/line-note.js'
import { call } from '../parts/api.js'
import { editLink, plural } from '../parts/words.js'
import { Notice, TaskStatus, useLoad, useTask } from '../parts/work.js'
import type { Draft } from './draft.js'

/** How a warning takes the writer to its place. Each closes whatever is in the way. */
export interface Ways {
  /** `line` is counted in the text box. */
  goTo(line: number, written?: string): void
  openField(name: keyof PostFields): void
}

interface Props {
  draft: Draft
  ways: Ways
  onMended?(note: LineNote): void
}

const FIELD_NAMES: Partial<Record<keyof PostFields, string>> = {
  slug: 'address',
  lang: 'language',
  members: 'readers',
}

function wayTo({ line = 0, written, thing, field }: LineNote, { draft, ways }: Props) {
  if (field) return [{ label: `Change the ${FIELD_NAMES[field] ?? field}`, act: () => ways.openField(field) }]
  const label = thing ? `Change the ${thing}` : 'Show me'
  return line > draft.headLines ? [{ label, act: () => ways.goTo(line - draft.headLines, written) }] : []
}

function Warning({ note, ...props }: Props & { note: LineNote }) {
  const [{ draft, onMended }, { message, written, mends = [] }] = [props, note]
  const [id, task] = [useId(), useTask()]
  const mend = (label: string) =>
    task.run('Mending', async () => {
      if (!(await draft.save())) throw new Error(draft.error)
      const { path } = await call('mend', { ...draft.place, message, written, label })
      if (path !== draft.path) return location.replace(editLink({ handle: draft.handle, path }))
      await draft.reload()
      onMended?.(note)
    })
  const buttons = [...mends.map((label) => ({ label, act: () => mend(label) })), ...wayTo(note, props)]
  return (
    <li>
      <p id={id}>{message}</p>
      <div class="actions">
        {buttons.map(({ label, act }) => (
          <button key={label} type="button" aria-describedby={id} onClick={act}>
            {label}
          </button>
        ))}
      </div>
      {task.error && <TaskStatus task={task} />}
    </li>
  )
}

const List = ({ notes, ...props }: Props & { notes: LineNote[] }) => (
  <ul class="warnings" aria-label="Warnings">
    {notes.map((note) => (
      <Warning key={`${note.line} ${note.written} ${note.message}`} note={note} {...props} />
    ))}
  </ul>
)

export const Warnings = (props: Props & { notes: LineNote[] }) =>
  props.notes.length === 0 ? null : (
    <Notice>
      <List {...props} />
    </Notice>
  )

/** Above the text. While the writer types they take one line, unless one of them keeps the post from going out. */
export function PostWarnings({
  notes,
  isPreview,
  ...props
}: Props & { notes: LineNote[]; isPreview: boolean }) {
  const { draft, ways } = props
  const { fault } = draft.standing
  const [wantsOpen, setOpen] = useState<boolean>()
  // They are worked out anew only a moment later.
  const [mended, setMended] = useState<LineNote[]>([])
  const left = notes.filter((note) => !mended.includes(note))
  const all = !fault || left.some(({ message }) => message === fault) ? left : [{ message: fault }, ...left]
  if (all.length === 0 || / \(conflict /.test(draft.path)) return null
  const isOpen = wantsOpen ?? (isPreview || !!fault)
  // Open, the list may cover the words that it leads to.
  const goTo: Ways['goTo'] = (line, written) => {
    setOpen(false)
    ways.goTo(line, written)
  }
  const onMended = (note: LineNote) => {
    setOpen(true)
    setMended([...mended, note])
  }
  return (
    <Notice>
      <button type="button" class="disclosure" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
        {plural(all.length, 'thing')} to check
      </button>
      {isOpen && <List {...props} notes={all} ways={{ ...ways, goTo }} onMended={onMended} />}
    </Notice>
  )
}

/** Why the post cannot be published. `error` says so until the buttons are known, and if there are none. */
export function Obstacles({ error, ...props }: Props & { error: string }) {
  const { value = [] } = useLoad(() => call('obstacles', props.draft.place), [error])
  const notes = value.filter(({ message }) => error.includes(message))
  return <Notice kind="error">{notes.length > 0 ? <List {...props} notes={notes} /> : error}</Notice>
}
