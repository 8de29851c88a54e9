/** Joining by invitation, keeping the recovery code, and signing in with it. */
import type { ComponentChildren } from 'preact'
import { useState } from 'preact/hooks'
import { Button, Field, Form, PageHead } from '../parts/controls.js'
import { Pending, TaskStatus, useLoad, useTask } from '../parts/work.js'
import { Code } from './code.js'
import { noteOwnInvitation } from './own-invitation.js'
import { HOST } from './own-worker.js'
import type { WorkerLine } from './worker-line.js'

declare const PasswordCredential: (new (given: { id: string; password: string }) => Credential) | undefined

interface Invitation {
  link: string
  /** Undefined if the link is damaged, which the worker has the words for. */
  handle?: string
}

/** The host has sent the link on to this page, with its fragment. The studio's own routes begin with a slash. */
export function invitationHere(): Invitation | undefined {
  const { hash } = location
  if (!/^#[\da-f]{8}/.test(hash)) return undefined
  return { link: `${HOST}.waggle/join${hash}`, handle: /^#\w+\.([\w-]+)\./.exec(hash)?.[1] }
}

export const Threshold = ({ title, children }: { title: string; children: ComponentChildren }) => (
  <main class="page narrow form">
    <p class="brand">{location.host}</p>
    <PageHead title={title} />
    {children}
  </main>
)

/** For password managers, which know a form by such fields. People have the ones that can be read. */
const ForManagers = (props: {
  name: string
  type?: 'password'
  autoComplete: string
  defaultValue?: string
}) => <input class="unseen" tabIndex={-1} aria-hidden="true" {...(props as object)} />

export function Join({ line, invitation: { link, handle } }: { line: WorkerLine; invitation: Invitation }) {
  const task = useTask()
  const join = (text: (name: string) => string) =>
    task.run('Joining', (listener) => {
      // Beforehand, since every tab hears that she is in before this one has its answer.
      noteOwnInvitation(link)
      return line.ask('join', { link, name: text('name').trim() }, listener).catch((error) => {
        noteOwnInvitation()
        throw error
      })
    })
  return (
    <Threshold title="You are invited to write">
      <p class="lede">
        You write here in the browser{handle && `, as @${handle}`}. There is nothing to install, and nothing
        to pay.
      </p>
      <Form class="form card" onSubmit={join}>
        <Field
          label="Your name"
          name="name"
          autoComplete="name"
          hint="Readers see it on your posts. You can change it later."
          required
        />
        <TaskStatus task={task} />
        <div class="actions">
          <Button kind="main" disabled={!!task.doing}>
            Join
          </Button>
        </div>
      </Form>
      <p>
        Have you used this link before? <a href="#/">Use your recovery code</a>.
      </p>
      <details>
        <summary>Write from your own computer instead</summary>
        <p>
          Install Waggle and make an empty folder. In it, run <code>blog join '{link}'</code>, and then{' '}
          <code>blog studio</code>. The link works once, so do not pass it on.
        </p>
      </details>
    </Threshold>
  )
}

export function KeepCode({ line, handle }: { line: WorkerLine; handle: string }) {
  const { value, error } = useLoad(() => line.ask('recoveryCode', {}), [])
  const task = useTask()
  function goOn(password: string) {
    if (typeof PasswordCredential === 'function')
      navigator.credentials.store(new PasswordCredential({ id: handle, password })).catch(() => {})
    return task.run('Opening the studio', () => line.ask('codeKept', {}))
  }
  return (
    <Threshold title="Keep this code">
      <p class="lede">
        It is your only way back in: on another device, or when this browser forgets you, as some do after a
        week. Nobody can reset it, not even the admin.
      </p>
      {value ? (
        <Form class="form card" onSubmit={() => goOn(value.code)}>
          <ForManagers name="username" autoComplete="username" defaultValue={handle} />
          <ForManagers
            name="password"
            type="password"
            autoComplete="new-password"
            defaultValue={value.code}
          />
          <Code handle={handle} code={value.code} />
          <p>
            If your browser offers to save it as a password, say yes. Show it to nobody: whoever has it can
            read your drafts and publish as you.
          </p>
          <TaskStatus task={task} />
          <div class="actions">
            <Button kind="main">Continue</Button>
          </div>
        </Form>
      ) : (
        <Pending error={error} />
      )}
    </Threshold>
  )
}

export function SignIn({ line }: { line: WorkerLine }) {
  const [isShown, setShown] = useState(false)
  const task = useTask()
  const signIn = (text: (name: string) => string) =>
    task.run('Signing in', (listener) => line.ask('signIn', { code: text('password') }, listener))
  return (
    <Threshold title="Welcome back">
      <p class="lede">The code that you kept when you joined brings your posts and drafts to this device.</p>
      <Form class="form card" onSubmit={signIn}>
        <ForManagers name="username" autoComplete="username" />
        <Field
          label="Recovery code"
          name="password"
          type={isShown ? 'text' : 'password'}
          autoComplete="current-password"
          spellcheck={false}
          hint="It begins with WAGGLE1. Your password manager may have it."
          required
        />
        <label class="check">
          <input type="checkbox" checked={isShown} onChange={() => setShown(!isShown)} />
          Show what I type
        </label>
        <TaskStatus task={task} />
        <div class="actions">
          <Button kind="main" disabled={!!task.doing}>
            Sign in
          </Button>
        </div>
      </Form>
      <p>
        <small>
          If you have lost it, a device that is still signed in shows it under Backup. If you are new here,
          ask the blog's admin for an invitation.
        </small>
      </p>
    </Threshold>
  )
}

export const SignedInAlready = ({ handle, invitation }: { handle: string; invitation: Invitation }) => (
  <Threshold title={`This browser is signed in as @${handle}`}>
    <p class="lede">
      {invitation.handle === handle
        ? 'You are signed in already, so this invitation has not been used. If the admin sent it to give you a new key, download your writing under Backup, sign out there, and open the link again.'
        : `The invitation is for ${invitation.handle ? `@${invitation.handle}` : 'someone else'}. Open it in another browser or profile, or sign out under Backup and open it again.`}
    </p>
    <div class="actions">
      <a class="button main" href="#/">
        Go to your posts
      </a>
    </div>
  </Threshold>
)
