import { useState } from 'preact/hooks'
import { call } from '../parts/api.js'
import { Button, Dialog } from '../parts/controls.js'
import { Difference } from '../parts/difference.js'
import { timeText } from '../parts/words.js'
import { Pending, TaskStatus, useLoad, useTask } from '../parts/work.js'
import type { Draft } from './draft.js'

export function Versions({ draft, timezone, onClose }: { draft: Draft; timezone: string; onClose(): void }) {
  const versions = useLoad(() => draft.save().then(() => call('versions', draft.place)), [])
  const [chosen, setChosen] = useState<number>()
  const index = chosen ?? versions.value?.[1]?.index ?? versions.value?.[0]?.index
  const shown = useLoad(
    async () =>
      index === undefined ? undefined : call('version', { ...draft.place, index, restore: false }),
    [index],
  )
  const task = useTask()
  const restore = () =>
    task.run('Restoring', async () => {
      await call('version', { ...draft.place, index: index ?? 0, restore: true })
      await draft.reload()
      onClose()
    })
  const passages = shown.value?.difference
  return (
    <Dialog title="Earlier versions" kind="wide" onClose={onClose}>
      {!versions.value && <Pending error={versions.error} />}
      {versions.value?.length === 0 && (
        <p>No version of this post has been published, or none that is still kept.</p>
      )}
      {index !== undefined && (
        <div class="form">
          <label class="field">
            <span>As it was published on</span>
            <select value={index} onChange={({ currentTarget }) => setChosen(Number(currentTarget.value))}>
              {versions.value?.map((version) => (
                <option key={version.index} value={version.index}>
                  {version.date ? timeText(version.date, timezone) : `Update ${version.index}`} ·{' '}
                  {version.title}
                </option>
              ))}
            </select>
          </label>
          {!passages && <Pending error={shown.error} />}
          {passages?.length === 0 && <p>That is the text that you have now.</p>}
          {!!passages?.length && <Difference passages={passages} label="What restoring it changes" />}
          <TaskStatus task={task} />
          <div class="dialog-foot">
            <p>Restoring publishes nothing. Your present text is kept in .blog/trash/.</p>
            <Button kind="main" disabled={!passages?.length} onClick={restore}>
              Restore
            </Button>
          </div>
        </div>
      )}
    </Dialog>
  )
}
