import { useContext, useState } from 'preact/hooks'
import { Button, Dialog, PageHead } from '../parts/controls.js'
import { download } from '../parts/download.js'
import { Keeping } from '../parts/keeping.js'
import { Notice, TaskStatus, useTask } from '../parts/work.js'
import { Code, STUDIO_URL } from './code.js'
import { titlesOf } from './safety.js'
import type { WorkerLine } from './worker-line.js'

interface Props {
  line: WorkerLine
  handle: string
}

function CodeAgain({ line, handle }: Props) {
  const [code, setCode] = useState<string>()
  const task = useTask()
  const show = () => task.run('Loading', async () => setCode((await line.ask('recoveryCode', {})).code))
  return (
    <section class="form card">
      <h2>Your way back in</h2>
      <p>
        Your recovery code signs you in on any device, at {STUDIO_URL}. Nobody can reset it, and whoever has
        it can read your drafts and publish as you.
      </p>
      <TaskStatus task={task} />
      <div class="actions">
        <Button onClick={code ? () => setCode(undefined) : show}>
          {code ? 'Hide the code' : 'Show the code'}
        </Button>
      </div>
      {code && <Code handle={handle} code={code} />}
    </section>
  )
}

function Everything({ line }: Props) {
  const task = useTask()
  const fetchAll = () =>
    task.run('Gathering your posts', async (listener) => {
      const { name, zip } = await line.ask('download', {}, listener)
      download(name, zip)
      return `${name} is in your downloads.`
    })
  return (
    <section class="form card">
      <h2>Your writing</h2>
      <p>All your posts and drafts as Markdown, with their pictures, in one zip file.</p>
      <TaskStatus task={task} />
      <div class="actions">
        <Button onClick={fetchAll} disabled={!!task.doing}>
          Download everything
        </Button>
      </div>
      <details>
        <summary>Move to your own computer</summary>
        <p>
          Here you trust the host for the program that holds your key. On your own computer you need not, and
          your posts keep their addresses.
        </p>
        <ol>
          <li>Download everything, and unpack it.</li>
          <li>Show your code, and save it as a file.</li>
          <li>
            Install Waggle. In the unpacked folder, run <code>blog key import &lt;that file&gt;</code>, and
            then <code>blog studio</code>.
          </li>
        </ol>
      </details>
    </section>
  )
}

function SignOut({ line, onClose }: Pick<Props, 'line'> & { onClose(): void }) {
  const { unsafe = [], isSending } = useContext(Keeping) ?? {}
  const task = useTask()
  const anyway = unsafe.length > 0 || !!isSending
  return (
    <Dialog title="Sign out?" onClose={onClose} isBusy={!!task.doing}>
      <div class="form">
        <p>
          Your key and your texts are removed from this browser. Only your recovery code gets you back in, so
          be sure that you have it.
        </p>
        {unsafe.length > 0 && (
          <Notice kind="error">
            The host does not have this yet, so it would be lost: {titlesOf(unsafe)}.
          </Notice>
        )}
        {isSending && <Notice kind="error">A publish is not finished yet, and would be given up.</Notice>}
        <TaskStatus task={task} />
        <div class="dialog-foot">
          <Button onClick={onClose} disabled={!!task.doing}>
            Stay
          </Button>
          <Button
            kind="danger"
            onClick={() => task.run('Signing out', () => line.ask('signOut', { anyway }))}
          >
            {anyway ? 'Sign out, and lose it' : 'Yes, sign out'}
          </Button>
        </div>
      </div>
    </Dialog>
  )
}

export function Backup(props: Props) {
  const [isLeaving, setLeaving] = useState(false)
  return (
    <>
      <PageHead title="Backup" />
      <CodeAgain {...props} />
      <Everything {...props} />
      <section class="form card">
        <h2>This device</h2>
        <p>It is signed in as @{props.handle}. If others use it too, sign out when you have finished.</p>
        <div class="actions">
          <Button onClick={() => setLeaving(true)}>Sign out</Button>
        </div>
      </section>
      {isLeaving && <SignOut line={props.line} onClose={() => setLeaving(false)} />}
    </>
  )
}
