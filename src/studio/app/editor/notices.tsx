/** What the editor has to tell or ask, without stopping the typing. */
import { call } from '../parts/api.js'
import { Button } from '../parts/controls.js'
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
        Another program or tab changed this post while you were typing, so both texts are kept. Yours is this
        copy, {draft.path}, which is never published.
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
