import { Button } from '../parts/controls.js'
import { download } from '../parts/download.js'
import { TaskStatus, useTask } from '../parts/work.js'
import { HOST } from './own-worker.js'

export const STUDIO_URL = `${HOST}.waggle/studio/`

const asFile = (handle: string, code: string) =>
  `The recovery code of @${handle}\n\n${code}\n\nIt signs you in at ${STUDIO_URL}\nWhoever has it can publish as you, so show it to nobody.\n`

/** The recovery code, to be read, copied or saved. */
export function Code({ handle, code }: { handle: string; code: string }) {
  const task = useTask()
  const refused = () =>
    Promise.reject(new Error('This browser did not allow that. Select the code, and copy it yourself.'))
  const copy = () =>
    task.run('Copying', () => navigator.clipboard.writeText(code).catch(refused), 'The code is copied.')
  const save = () =>
    task.run('Saving', async () => {
      const name = `waggle-recovery-${handle}.txt`
      download(name, asFile(handle, code))
      return `${name} is in your downloads. Keep a copy off this device.`
    })
  return (
    <>
      <div class="field">
        <label for="code">Recovery code</label>
        <textarea
          id="code"
          class="code"
          readOnly
          rows={3}
          spellcheck={false}
          translate={false}
          value={code}
          onFocus={({ currentTarget }) => currentTarget.select()}
        />
      </div>
      <div class="actions">
        <Button onClick={copy}>Copy</Button>
        <Button onClick={save}>Save as a file</Button>
      </div>
      <TaskStatus task={task} />
    </>
  )
}
