import { useState } from 'preact/hooks'
import { call, type Given, type Result } from '../parts/api.js'
import { Badge, Button, Dialog, Field, Form, PageHead } from '../parts/controls.js'
import { HANDLE_HINT, Invitation } from '../parts/invitation.js'
import { dayText, plural, ROLE_NAMES, sizeText } from '../parts/words.js'
import { Pending, TaskStatus, useEvery, useLoad, useTask } from '../parts/work.js'
import { AuthorDialog } from './author.js'
import { Choice } from './look-fields.js'

const STATES = {
  active: ['published', 'Active'],
  unread: ['draft', 'Not read yet'],
  refused: ['changed', 'Has refused posts'],
  frozen: ['scheduled', 'Frozen'],
  removed: ['draft', 'Removed'],
} as const

function Invite({ url, onClose }: { url?: string; onClose(): void }) {
  const task = useTask()
  const [made, setMade] = useState<Result<'invite'>>()
  const [role, setRole] = useState<Given<'invite'>['role']>('author')
  const invite = (text: (name: string) => string) =>
    task.run('Inviting', async (listener) =>
      setMade(
        await call('invite', { handle: text('handle').trim(), url: text('url').trim(), role }, listener),
      ),
    )
  return (
    <Dialog title="Invite an author" onClose={onClose}>
      {made ? (
        <>
          <Invitation {...made} />
          <TaskStatus task={task} />
        </>
      ) : (
        <Form onSubmit={invite}>
          <Field label="Their handle" name="handle" hint={HANDLE_HINT} required />
          <Choice
            label="Role"
            options={ROLE_NAMES}
            value={role}
            onChange={(chosen) => setRole((chosen || 'author') as typeof role)}
          />
          <Field
            label="The blog's address"
            name="url"
            type="url"
            defaultValue={url}
            placeholder="https://blog.example"
            hint="That of its host, which has to run on this folder. They then have nothing to set up or to pay."
            required
          />
          <TaskStatus task={task} />
          <div class="dialog-foot">
            <Button kind="main">Make the link</Button>
          </div>
        </Form>
      )}
    </Dialog>
  )
}

function AddHere({ onClose }: { onClose(): void }) {
  const task = useTask()
  const add = async (text: (name: string) => string) =>
    (await task.run('Adding', () =>
      call('decide', { decision: 'add', handle: text('handle').trim(), about: text('name') }),
    )) && onClose()
  return (
    <Dialog title="Add an author on this computer" onClose={onClose} isBusy={!!task.doing}>
      <Form onSubmit={add}>
        <Field label="Name" name="name" required />
        <Field
          label="Handle"
          name="handle"
          hint={`${HANDLE_HINT} Their key is made in this folder.`}
          required
        />
        <TaskStatus task={task} />
        <div class="dialog-foot">
          <Button kind="main">Add</Button>
        </div>
      </Form>
    </Dialog>
  )
}

export function Authors({ onChange }: { onChange(): void }) {
  const { value, error, reload } = useLoad(() => call('authors', {}), [])
  const [dialog, setDialog] = useState<{ handle: string } | 'invite' | 'add'>()
  const task = useTask()
  useEvery(3000, () => dialog || reload())
  const decide = (decision: Given<'decide'>['decision'], handle: string, about?: string) =>
    task.run('Working', (listener) => call('decide', { decision, handle, about }, listener).finally(reload))
  const close = () => {
    setDialog(undefined)
    reload()
    onChange()
  }
  const opened = value?.authors.find(({ handle }) => typeof dialog === 'object' && handle === dialog.handle)
  return (
    <>
      <PageHead title="Authors">
        <div class="actions">
          <Button kind="quiet" onClick={() => setDialog('add')}>
            Add on this computer
          </Button>
          <Button kind="main" onClick={() => setDialog('invite')}>
            Invite
          </Button>
        </div>
      </PageHead>
      <TaskStatus task={task} />
      {!value && <Pending error={error} />}
      <ul class="rows">
        {value?.requests.map(({ handle, name, owner }) => (
          <li key={handle + owner}>
            <div>
              <b>
                <bdi>{name}</bdi> asks to join as @{handle}
              </b>
              <small>Anybody can ask, so check with them that their key is 0x{owner}</small>
            </div>
            <Button label={`Admit ${handle}`} onClick={() => decide('approve', handle, owner)}>
              Admit
            </Button>
            <Button kind="quiet" label={`Reject ${handle}`} onClick={() => decide('reject', handle, owner)}>
              Reject
            </Button>
          </li>
        ))}
        {value?.invitations.map(({ handle, state, expires }) => (
          <li key={`invited ${handle}`}>
            <div>
              <b>@{handle}</b>
              <small>
                {state === 'open' ? 'Invited. The link works until' : 'The invitation expired on'}{' '}
                {dayText(expires)}
              </small>
            </div>
            <Button label={`Revoke the invitation of ${handle}`} onClick={() => decide('revoke', handle)}>
              Revoke
            </Button>
          </li>
        ))}
        {value?.authors.map(({ handle, name, posts, hidden, state, share }) => (
          <li key={handle}>
            <div>
              <button type="button" class="row-title" onClick={() => setDialog({ handle })}>
                <bdi>{name}</bdi>
              </button>
              <small>
                {[
                  `@${handle}`,
                  plural(posts, 'post'),
                  hidden.length > 0 && `${hidden.length} hidden`,
                  !!share?.used && `${sizeText(share.used)} of ${sizeText(share.quota)}`,
                ]
                  .filter(Boolean)
                  .join(' · ')}
              </small>
            </div>
            <Badge kind={STATES[state][0]}>{STATES[state][1]}</Badge>
          </li>
        ))}
      </ul>
      {value?.authors.length === 0 && <p class="empty">Nobody is on the published list yet.</p>}
      {dialog === 'invite' && <Invite url={value?.url} onClose={close} />}
      {dialog === 'add' && <AddHere onClose={close} />}
      {opened && <AuthorDialog author={opened} onChange={reload} onClose={close} />}
    </>
  )
}
