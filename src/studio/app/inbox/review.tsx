import { useState } from 'preact/hooks'
import { Preview } from '../editor/preview.js'
import { call, type Result } from '../parts/api.js'
import { ask } from '../parts/ask.js'
import { Button, Dialog, Field, Form } from '../parts/controls.js'
import { Difference } from '../parts/difference.js'
import { timeText } from '../parts/words.js'
import { Notice, Pending, TaskStatus, useLoad, useTask } from '../parts/work.js'

/** `done` says what has been decided. */
type Closing = { id: string; onClose(done?: string): void }

/** With `editable`, a changed text can be suggested. */
export function SendBack({
  id,
  editable,
  onClose,
  onBack,
}: Closing & { editable?: Result<'review'>['editable']; onBack?(): void }) {
  const [changed, setChanged] = useState<typeof editable>()
  const [note, setNote] = useState('')
  const task = useTask()
  const isChanged = JSON.stringify(changed ?? editable) !== JSON.stringify(editable)
  const send = async () =>
    (await task.run('Sending', () =>
      call('sendBack', { id, note, changed: isChanged ? changed : undefined }),
    )) && onClose('The post is sent back to its author.')
  return (
    <Dialog
      title="Send this post back"
      kind={changed ? 'wide' : ''}
      onClose={onBack ?? (() => onClose())}
      isBusy={!!task.doing}
    >
      <Form onSubmit={send}>
        <Field label="Notes for the author" rows={4} value={note} onText={setNote} />
        {editable && !changed && (
          <div class="actions">
            <Button onClick={() => setChanged(editable)}>Suggest a changed text</Button>
          </div>
        )}
        {changed && (
          <>
            <Field
              label="Suggested title"
              value={changed.title}
              onText={(title) => setChanged({ ...changed, title })}
              required
            />
            <Field
              label="Suggested text"
              hint="In Markdown. Its author sees what you have changed, and only they can publish it."
              rows={16}
              value={changed.body}
              onText={(body) => setChanged({ ...changed, body })}
            />
          </>
        )}
        <TaskStatus task={task} />
        <div class="dialog-foot">
          <Button kind="main" disabled={!!task.doing}>
            Send back
          </Button>
        </div>
      </Form>
    </Dialog>
  )
}

export function Review({ id, timezone, onClose }: Closing & { timezone: string }) {
  const { value: post, error } = useLoad(() => call('review', { id }), [])
  const [isSendingBack, setSendingBack] = useState(false)
  const task = useTask()
  if (isSendingBack)
    return (
      <SendBack id={id} editable={post?.editable} onClose={onClose} onBack={() => setSendingBack(false)} />
    )
  const due = post?.due && Date.parse(post.due) > Date.now() && `on ${timeText(post.due, timezone)}`
  const approve = async () =>
    (await task.run('Approving', (listener) => ask('approve', { id }, listener))) &&
    onClose(`The post is approved, and goes out ${due || 'now'}.`)
  const files = post?.files.filter(({ isNew }) => isNew).map(({ name }) => name) ?? []
  return (
    <Dialog
      title={post?.isEdit ? 'Review this edit' : 'Review this post'}
      kind="wide"
      onClose={() => onClose()}
      isBusy={!!task.doing}
    >
      <div class="form review">
        {!post && <Pending error={error} />}
        {post?.isOnSwarm && (
          <Notice>
            Its author has put this on their own site, so it is on Swarm already. You decide whether the blog
            shows it.
          </Notice>
        )}
        {post?.difference && (
          <>
            <h3>Changes from the published version</h3>
            {post.difference.length > 0 ? (
              <Difference passages={post.difference} label="Changes" />
            ) : (
              <p>The text is the same.</p>
            )}
          </>
        )}
        {post && (
          <>
            <Preview html={post.page} />
            <dl class="facts">
              <dt>Address</dt>
              <dd>/posts/{post.post}/</dd>
              <dt>When</dt>
              <dd>{due ? `It goes out ${due}` : 'At once'}, and Swarm has no delete.</dd>
              {files.length > 0 && (
                <>
                  <dt>New files</dt>
                  <dd>{files.join(', ')}</dd>
                </>
              )}
            </dl>
            <details>
              <summary>Read exactly what is published</summary>
              <Difference passages={[{ kind: 'same', text: post.source }]} label="The source" />
            </details>
          </>
        )}
        <TaskStatus task={task} />
        <div class="dialog-foot">
          <Button onClick={() => setSendingBack(true)} disabled={!!task.doing}>
            Send back
          </Button>
          <Button kind="main" onClick={approve} disabled={!post || !!task.doing}>
            Approve
          </Button>
        </div>
      </div>
    </Dialog>
  )
}
