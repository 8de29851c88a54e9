import { Button } from './controls.js'
import { TaskStatus, useTask } from './work.js'

/** An address to pass on. */
export function LinkBox({ label, link }: { label: string; link: string }) {
  const task = useTask()
  return (
    <>
      <input
        class="link"
        readOnly
        aria-label={label}
        value={link}
        onFocus={({ currentTarget }) => currentTarget.select()}
      />
      <TaskStatus task={task} />
      <div class="dialog-foot">
        <Button
          kind="main"
          onClick={() => task.run('Copying', () => navigator.clipboard.writeText(link), 'Copied.')}
        >
          Copy the link
        </Button>
      </div>
    </>
  )
}
