/** One author, as the admin sees them. Every word here may be theirs, and is only ever text. */

import { useState } from 'preact/hooks'
import { call, type Given, type Result } from '../parts/api.js'
import { Button, Dialog, Field, Form, OutLink } from '../parts/controls.js'
import { dayText, ROLE_NAMES, sizeText } from '../parts/words.js'
import { Notes, TaskStatus, useLoad, useTask } from '../parts/work.js'
import { Choice } from './look-fields.js'

export type Author = Result<'authors'>['authors'][number]

export function AuthorDialog({
  author,
  onChange,
  onClose,
}: {
  author: Author
  onChange(): void
  onClose(): void
}) {
  const { handle, name, state, hidden, share } = author
  const [query, setQuery] = useState('')
  const [isAsking, setAsking] = useState(false)
  const posts = useLoad(() => call('postsOf', { handle, query }), [query, author])
  const task = useTask()
  const decide = (decision: Given<'decide'>['decision'], done: string, about?: string) =>
    task
      .run(
        'Updating the blog',
        (listener) => call('decide', { decision, handle, about }, listener).finally(onChange),
        done,
      )
      .then(() => setAsking(false))
  const setQuota = (text: (name: string) => string) =>
    task.run(
      'Saving',
      () => call('quota', { handle, bytes: Math.round(Number(text('quota')) * 1e6) }).finally(onChange),
      'The quota is set.',
    )
  return (
    <Dialog title={`${name} (@${handle})`} kind="wide" onClose={onClose} isBusy={!!task.doing}>
      <div class="form">
        <TaskStatus task={task} />
        <Notes
          notes={author.refused.map(({ slug, reason }) => `The post "${slug}" is not shown. ${reason}`)}
        />
        {author.posts > 8 && (
          <input
            type="search"
            aria-label="Search their posts"
            placeholder="Search their posts"
            onInput={({ currentTarget }) => setQuery(currentTarget.value)}
          />
        )}
        <ul class="rows scrolling" aria-label="Their posts">
          {hidden.map((slug) => (
            <li key={slug}>
              <div>
                <bdi>{slug}</bdi>
                <small>Hidden from the homepage</small>
              </div>
              <Button
                label={`Show again: ${slug}`}
                onClick={() => decide('unhide', 'The post is on the homepage again.', slug)}
              >
                Show again
              </Button>
            </li>
          ))}
          {posts.value?.map(({ slug, title, date, url }) => (
            <li key={`shown ${slug}`}>
              <div>
                <OutLink href={url} class="row-title">
                  <bdi>{title}</bdi>
                </OutLink>
                <small>{dayText(date)}</small>
              </div>
              <Button
                label={`Hide: ${title}`}
                onClick={() =>
                  decide('hide', "The post is off the homepage. It stays on its author's own site.", slug)
                }
              >
                Hide
              </Button>
            </li>
          ))}
        </ul>
        {state !== 'removed' && (
          <Choice
            label="Role"
            options={ROLE_NAMES}
            value={author.role}
            onChange={(role) => decide('role', 'They have that role now.', role || 'author')}
          />
        )}
        {share && (
          <Form class="inline" onSubmit={setQuota}>
            <Field
              label="Quota in MB"
              name="quota"
              type="number"
              min={0}
              required
              defaultValue={String(Math.round(share.quota / 1e6))}
              hint={`${sizeText(share.used)} used through the host.`}
            />
            <Button>Set</Button>
          </Form>
        )}
        <div class="dialog-foot start">
          {isAsking && <p>All their posts leave the homepage. You can undo it.</p>}
          {state === 'removed' && (
            <Button onClick={() => decide('restore', 'They are an author again.')}>Restore author</Button>
          )}
          {state === 'frozen' && !isAsking && (
            <Button onClick={() => decide('unfreeze', 'Their new posts are shown again.')}>Unfreeze</Button>
          )}
          {state !== 'frozen' && state !== 'removed' && !isAsking && (
            <Button
              onClick={() =>
                decide('freeze', 'Their posts stay as they are now, and later changes are ignored.')
              }
            >
              Freeze
            </Button>
          )}
          {state !== 'removed' && (
            <Button
              kind="danger"
              onClick={() => (isAsking ? decide('remove', 'They are removed.') : setAsking(true))}
            >
              {isAsking ? 'Yes, remove them' : 'Remove author'}
            </Button>
          )}
          {isAsking && <Button onClick={() => setAsking(false)}>Keep them</Button>}
        </div>
      </div>
    </Dialog>
  )
}
