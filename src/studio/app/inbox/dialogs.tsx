import { useState } from 'preact/hooks'
import { ask } from '../parts/ask.js'
import { Button, Dialog, Field, Form } from '../parts/controls.js'
import { HANDLE_HINT, Invitation } from '../parts/invitation.js'
import { LinkBox } from '../parts/link-box.js'
import { dayText } from '../parts/words.js'
import { Pending, TaskStatus, useLoad, useTask } from '../parts/work.js'

type Closing = { onClose(): void }

export function FeedDialog({ onClose }: Closing) {
  const [renewals, setRenewals] = useState(0)
  const { value, error } = useLoad(() => ask('feed', { renew: renewals > 0 }), [renewals])
  return (
    <Dialog title="Follow the inbox by feed" onClose={onClose}>
      <div class="form">
        <p>
          Give this address to a feed reader, and it tells you of what comes in. Keep it to yourself: whoever
          has it can read the start of each item.
          {value && !value.host && " Put the address of the blog's host before it."}
        </p>
        {value ? (
          <LinkBox label="The feed's address" link={(value.host ?? '/') + value.path}>
            <Button kind="quiet" onClick={() => setRenewals(renewals + 1)}>
              Make a new address, and end this one
            </Button>
          </LinkBox>
        ) : (
          <Pending error={error} />
        )}
      </div>
    </Dialog>
  )
}

export function InviteDialog({ url, onClose }: Closing & { url: string }) {
  const task = useTask()
  const [made, setMade] = useState<Parameters<typeof Invitation>[0]>()
  const invite = (text: (name: string) => string) =>
    task.run('Inviting', async () => setMade(await ask('invite', { handle: text('handle').trim(), url })))
  return (
    <Dialog title="Invite a contributor" onClose={onClose}>
      {made ? (
        <Invitation {...made} />
      ) : (
        <Form onSubmit={invite}>
          <p>Whatever a contributor publishes waits here for approval.</p>
          <Field label="Their handle" name="handle" hint={HANDLE_HINT} required />
          <TaskStatus task={task} />
          <div class="dialog-foot">
            <Button kind="main">Make the link</Button>
          </div>
        </Form>
      )}
    </Dialog>
  )
}

export function HideDialog({ onClose }: Closing) {
  const [query, setQuery] = useState('')
  const { value, error, reload } = useLoad(() => ask('posts', { query }), [query])
  const task = useTask()
  const set = (post: { handle: string; slug: string }, hide: boolean) =>
    task.run(
      'Updating the blog',
      () => ask('hide', { ...post, hide }).finally(reload),
      hide
        ? "The post leaves the blog in a moment. It stays on its author's own site."
        : 'The post is back on the blog in a moment.',
    )
  // The homepage takes a moment to follow.
  const shown = value?.posts.filter(
    (post) => !value.hidden.some(({ handle, slug }) => handle === post.handle && slug === post.slug),
  )
  return (
    <Dialog title="Hide a post" kind="wide" onClose={onClose} isBusy={!!task.doing}>
      <div class="form">
        <TaskStatus task={task} />
        <input
          type="search"
          aria-label="Search the blog's posts"
          placeholder="Search by title or @handle"
          onInput={({ currentTarget }) => setQuery(currentTarget.value)}
        />
        {!value && <Pending error={error} />}
        <ul class="rows scrolling" aria-label="The blog's posts">
          {value?.hidden.map(({ handle, slug }) => (
            <li key={`hidden ${handle}/${slug}`}>
              <div>
                <bdi>{slug}</bdi>
                <small>@{handle} · Hidden</small>
              </div>
              <Button label={`Show again: ${slug}`} onClick={() => set({ handle, slug }, false)}>
                Show again
              </Button>
            </li>
          ))}
          {shown?.map(({ handle, slug, title, date }) => (
            <li key={`${handle}/${slug}`}>
              <div>
                <bdi class="row-title">{title}</bdi>
                <small>
                  @{handle} · {dayText(date)}
                </small>
              </div>
              <Button label={`Hide: ${title}`} onClick={() => set({ handle, slug }, true)}>
                Hide
              </Button>
            </li>
          ))}
        </ul>
      </div>
    </Dialog>
  )
}
