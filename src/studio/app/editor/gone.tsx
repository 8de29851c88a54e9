/** A published post whose file is not on this computer, and any post whose file is damaged. */
import { useState } from 'preact/hooks'
import { call, type Place } from '../parts/api.js'
import { Button } from '../parts/controls.js'
import { TaskStatus, useTask } from '../parts/work.js'

interface Props {
  place: Place
  onRestored(): void
  onUnpublished(): void
}

export function GoneActions({ place: { handle, path }, onRestored, onUnpublished }: Props) {
  const task = useTask()
  const [isAsking, setAsking] = useState(false)
  const restore = () =>
    task.run('Restoring', (listener) => call('revert', { handle, path }, listener).then(onRestored))
  const unpublish = () =>
    task.run('Unpublishing', async (listener) => {
      const result = await call('unpublish', { handle, path }, listener)
      if (result.problems.length === 0) onUnpublished()
      return result
    })
  return (
    <div class="gone">
      {isAsking && (
        <p>The post leaves the blog, and its text goes to the trash. Swarm keeps the versions that it has.</p>
      )}
      <div class="actions">
        <Button onClick={isAsking ? () => setAsking(false) : restore}>
          {isAsking ? 'Keep it' : 'Restore'}
        </Button>
        <Button kind="danger" onClick={isAsking ? unpublish : () => setAsking(true)}>
          {isAsking ? 'Yes, unpublish' : 'Unpublish'}
        </Button>
      </div>
      <TaskStatus task={task} />
    </div>
  )
}

export function Rescue({ place, onRestored }: Omit<Props, 'onUnpublished'>) {
  const task = useTask()
  const restore = () => task.run('Restoring', (listener) => call('rescue', place, listener).then(onRestored))
  return (
    <>
      <p>Its file is damaged. The studio still has the last text that was saved or published here.</p>
      <div class="actions">
        <Button kind="main" onClick={restore}>
          Restore that text
        </Button>
      </div>
      <TaskStatus task={task} />
    </>
  )
}
