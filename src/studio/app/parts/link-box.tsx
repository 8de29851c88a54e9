import type { ComponentChildren } from 'preact'
import { Button } from './controls.js'
import { TaskStatus, useTask } from './work.js'

/** An address to pass on, at the end of a dialog. `children` are further buttons. */
export function LinkBox({
  label,
  link,
  children,
}: {
  label: string
  link: string
  children?: ComponentChildren
}) {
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
        {children}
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
