import { useState } from 'preact/hooks'
import { call, type Listener, type Overview } from '../parts/api.js'
import { Button, Dialog, Field, Form, PageHead } from '../parts/controls.js'
import { plural, sizeText } from '../parts/words.js'
import { Notes, Pending, TaskStatus, useLoad, useTask } from '../parts/work.js'
import { BatchFacts, Spend } from './postage.js'
import { Space } from './space.js'

interface ConfirmProps {
  title: string
  action: string
  /** What would happen, in words, or `undefined` if nothing would. */
  look(): Promise<string | undefined>
  act(listener: Listener): Promise<unknown>
  onClose(): void
}

function Confirm({ title, action, look, act, onClose }: ConfirmProps) {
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

async function lookAtAll({ isLive }: Overview): Promise<string | undefined> {
  const { posts, bytes } = await call('publishAll', { dryRun: true })
  const some = posts.slice(0, 5).join(', ') + (posts.length > 5 ? ' and others' : '')
  return posts.length === 0
    ? undefined
    : `${plural(posts.length, 'post')}, of ${sizeText(bytes)} in all, would be public for good${isLive ? '' : ' once the blog is live'}: ${some}.`
}

function Homepage({ isAdmin, publishAll }: { isAdmin: boolean; publishAll(): void }) {
  const task = useTask()
  const aggregate = () =>
    task.run("Reading the authors' feeds", async (listener) => {
      const { changed, problems } = await call('aggregate', {}, listener)
      for (const problem of problems) listener.warning?.(problem)
      return changed ? 'The homepage has the new posts.' : 'There was nothing new.'
    })
  return (
    <section class="form card">
      <h2>{isAdmin ? 'Homepage' : 'Many posts at once'}</h2>
      <p>
        {isAdmin && "The homepage is built from the authors' feeds. "}
        Posts that were imported or written in another program can all go out at once. Drafts and unfinished
        edits never do.
      </p>
      <TaskStatus task={task} />
      <div class="actions">
        {isAdmin && <Button onClick={aggregate}>Update the homepage</Button>}
        <Button onClick={publishAll}>Publish all that is ready</Button>
      </div>
    </section>
  )
}

/** For whoever pays. */
function Storage({ blog, onChange }: { blog: Overview; onChange(): void }) {
  const [bee, setBee] = useState<string>()
  const [dialog, setDialog] = useState<'spend' | 'live' | 'back'>()
  const { value, error, reload } = useLoad(() => call('storage', { bee }), [bee, blog])
  const { batch, spare, canUpload } = value ?? {}
  const close = () => {
    setDialog(undefined)
    onChange()
  }
  const connect = (text: (name: string) => string) => (text('bee') === bee ? reload() : setBee(text('bee')))
  return (
    <>
      <section class="form card">
        <h2>{blog.isLive ? 'Storage on Swarm' : 'Go live'}</h2>
        {blog.isLive ? (
          <p>Storage is rented. The blog lasts as long as its postage does.</p>
        ) : (
          <>
            <p>
              The blog is only on this computer. To put it on Swarm, at the same address, run a funded Bee
              node such as Swarm Desktop.
            </p>
            <Form class="inline" onSubmit={connect}>
              <Field
                label="Your Bee node"
                name="bee"
                type="url"
                defaultValue="http://localhost:1633"
                required
              />
              <Button>Connect</Button>
            </Form>
          </>
        )}
        {value ? <Notes notes={value.problems} /> : <Pending error={error} />}
        {batch && <BatchFacts batch={batch} />}
        {canUpload && (
          <div class="actions">
            {batch && !blog.isLive && (
              <Button kind="main" onClick={() => setDialog('live')}>
                Go live
              </Button>
            )}
            {spare && (
              <Button kind="main" onClick={() => setDialog('back')}>
                Bring the blog back
              </Button>
            )}
            <Button onClick={() => setDialog('spend')}>{batch ? 'Extend' : 'Buy postage'}</Button>
          </div>
        )}
      </section>
      {dialog === 'spend' && <Spend batch={batch} bee={bee} onClose={close} />}
      {dialog === 'back' && spare && (
        <Confirm
          title="Bring the blog back?"
          action="Bring it back"
          look={async () =>
            'Everything that was published is sent again under the new postage, to the same address.'
          }
          act={(listener) => call('bringBack', { batch: spare }, listener)}
          onClose={close}
        />
      )}
      {dialog === 'live' && bee && (
        <Confirm
          title="Go live?"
          action="Go live now"
          look={async () =>
            `Every published post becomes public for good. That takes ${sizeText((await call('goLive', { bee, dryRun: true })).bytes)} of the postage. Drafts stay here.`
          }
          act={(listener) => call('goLive', { bee, dryRun: false }, listener)}
          onClose={close}
        />
      )}
    </>
  )
}

export function Site({ blog, onChange }: { blog: Overview; onChange(): void }) {
  const [isAsking, setAsking] = useState(false)
  const close = () => {
    setAsking(false)
    onChange()
  }
  return (
    <>
      <PageHead title="Publishing" />
      {blog.host ? <Space blog={blog} /> : <Storage blog={blog} onChange={onChange} />}
      <Homepage isAdmin={blog.isAdmin} publishAll={() => setAsking(true)} />
      {isAsking && (
        <Confirm
          title="Publish all that is ready?"
          action="Publish them"
          look={() => lookAtAll(blog)}
          act={(listener) => call('publishAll', { dryRun: false }, listener)}
          onClose={close}
        />
      )}
    </>
  )
}
