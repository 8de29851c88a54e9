import type { Listener } from './api.js'
import { Button, Dialog } from './controls.js'
import { Pending, TaskStatus, useLoad, useTask } from './work.js'

interface ConfirmProps {
  title: string
  action: string
  /** What would happen, in words, or `undefined` if nothing would. */
  look(): Promise<string | undefined>
  act(listener: Listener): Promise<unknown>
  onClose(): void
}

export function Confirm({ title, action, look, act, onClose }: ConfirmProps) {
  const { value, error } = useLoad(async () => ({ meaning: await look() }), [])
  const task = useTask()
  return (
    <Dialog title={title} onClose={onClose} isBusy={!!task.doing}>
      <div class="form">
        {value ? (
          !task.done && <p>{value.meaning ?? 'There is nothing to send.'}</p>
        ) : (
          <Pending error={error} doing="Working out what would be sent" />
        )}
        <TaskStatus task={task} />
        <div class="dialog-foot">
          <Button onClick={onClose} disabled={!!task.doing}>
            {task.done ? 'Done' : 'Not yet'}
          </Button>
          {value?.meaning && !task.done && (
            <Button kind="main" onClick={() => task.run('Sending', act, 'That is done.')}>
              {action}
            </Button>
          )}
        </div>
      </div>
    </Dialog>
  )
}
