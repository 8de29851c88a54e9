/** What the editor has to tell or ask, without stopping the typing. */
import { useEffect, useReducer } from 'preact/hooks'
import { call, isInBrowser } from '../parts/api.js'
import { Button } from '../parts/controls.js'
import { download } from '../parts/download.js'
import { editLink } from '../parts/words.js'
import { Notice, TaskStatus, useTask } from '../parts/work.js'
import type { Draft } from './draft.js'

export function Conflict({ draft }: { draft: Draft }) {
  const task = useTask()
  const theirs = draft.theirs ?? draft.path.replace(/ \(conflict [^()]*\)(?=\.md$)/, '')
  if (theirs === draft.path) return null
  const other = editLink({ handle: draft.handle, path: theirs })
  const prefer = () =>
    task.run('Replacing', async () => {
      if (!(await draft.save())) throw new Error(draft.error)
      await call('prefer', { ...draft.place, theirs })
      location.hash = other
    })
  return (
    <Notice kind="error">
      <p>
        Another {isInBrowser() ? 'device' : 'program'} or tab changed this post while you were typing, so both
        texts are kept. Yours is this copy, which is never published.
      </p>
      <div class="actions">
        <a class="button" href={other}>
          Open the other one
        </a>
        <Button onClick={prefer}>Use mine in its place</Button>
      </div>
      <TaskStatus task={task} />
    </Notice>
  )
}

function downloadText(draft: Draft): void {
  const title = draft.fields?.title
  download(`${title || 'Untitled'}.md`, (title ? `# ${title}\n\n` : '') + draft.readBody())
}

/** Why a save has failed, and how the text can be got out of this tab all the same. */
export const Unsaved = ({ draft }: { draft: Draft }) => (
  <Notice kind="error">
    <p>{draft.error}</p>
    {draft.isOffline && isInBrowser() && (
      <p>
        Your latest typing is not saved yet.{' '}
        {draft.isKeptInBrowser ? 'It is saved when you reload.' : 'Download it before you reload.'}
      </p>
    )}
    {draft.isOffline && !isInBrowser() && (
      <p>
        Your latest typing is not saved yet, so keep this tab open.{' '}
        {draft.isKeptInBrowser
          ? `It is saved when you open the new link in this browser, if that begins with ${location.origin}/ too. If not, download it.`
          : 'This browser cannot keep it for the next studio, so download it.'}
      </p>
    )}
    {!draft.isSaved && (
      <div class="actions">
        <Button onClick={() => downloadText(draft)}>Download my text</Button>
      </div>
    )}
  </Notice>
)

/** The same for a post that has been closed. It goes on trying to save, and says nothing unless that fails. */
export function LeftUnsaved({ draft }: { draft: Draft }) {
  const [, redraw] = useReducer((turn: number) => turn + 1, 0)
  useEffect(() => {
    const over = new AbortController()
    draft.listener = { changed: () => redraw(undefined), replaced() {} }
    redraw(undefined)
    addEventListener('storage', (event) => draft.hear(event), over)
    addEventListener('beforeunload', (event) => !draft.isSaved && draft.error && event.preventDefault(), over)
    return () => over.abort()
  }, [draft])
  if (draft.isSaved || !draft.error) return null
  return (
    <aside class="left-unsaved" aria-label="Not saved">
      <h2>
        Not saved: <bdi>{draft.fields?.title || 'Untitled'}</bdi>
      </h2>
      <Unsaved draft={draft} />
    </aside>
  )
}
