import { useState } from 'preact/hooks'
import { call, isInBrowser, type Overview, type Result } from '../parts/api.js'
import { Button, Dialog, PageHead } from '../parts/controls.js'
import { Difference } from '../parts/difference.js'
import { editLink, plural, timeText } from '../parts/words.js'
import { Pending, TaskStatus, useLoad, useTask } from '../parts/work.js'

const PAGE = 50

type Trashed = Result<'trash'>['posts'][number]

async function restore({ handle, name }: Trashed): Promise<void> {
  location.hash = editLink({ handle, ...(await call('undelete', { handle, name })) })
}

function Look({ post, onClose, onDeleted }: { post: Trashed; onClose(): void; onDeleted(): void }) {
  const { handle, name } = post
  const { value, error } = useLoad(() => call('trashed', { handle, name }), [])
  const [isAsking, setAsking] = useState(false)
  const task = useTask()
  const remove = () => task.run('Deleting', () => call('deleteForGood', { handle, name }).then(onDeleted))
  return (
    <Dialog title={post.title} kind="wide" onClose={onClose}>
      <div class="form">
        {value ? (
          <Difference passages={[{ kind: 'same', text: value.text }]} label="Its text" />
        ) : (
          <Pending error={error} />
        )}
        <TaskStatus task={task} />
        <div class="dialog-foot">
          {isAsking && <p>It cannot be brought back, and nor can its earlier versions.</p>}
          <Button kind="danger" onClick={isAsking ? remove : () => setAsking(true)}>
            {isAsking ? 'Yes, delete for good' : 'Delete for good'}
          </Button>
          {isAsking ? (
            <Button onClick={() => setAsking(false)}>Keep it</Button>
          ) : (
            <Button kind="main" onClick={() => task.run('Restoring', () => restore(post))}>
              Restore as a draft
            </Button>
          )}
        </div>
      </div>
    </Dialog>
  )
}

export function Trash({ blog }: { blog: Overview }) {
  const [limit, setLimit] = useState(PAGE)
  const { value, error, reload } = useLoad(() => call('trash', { limit }), [limit])
  const [opened, open] = useState<Trashed>()
  const task = useTask()
  const names = new Map(blog.writers.map(({ handle, name }) => [handle, name]))
  const onDeleted = () => {
    open(undefined)
    reload()
  }
  return (
    <>
      <PageHead title="Trash" />
      <p class="lede">
        Drafts that you deleted, and texts that another one has replaced. They stay{' '}
        {isInBrowser() ? 'private' : 'on this computer'}, and come back as drafts.
      </p>
      {!value && <Pending error={error} />}
      <TaskStatus task={task} />
      <p class={value?.total === 0 ? 'empty' : 'unseen'} role="status">
        {value && (value.total > 0 ? plural(value.total, 'post') : 'The trash is empty.')}
      </p>
      <ul class="rows">
        {value?.posts.map((post) => (
          <li key={`${post.handle}/${post.name}`}>
            <div>
              <button type="button" class="row-title" onClick={() => open(post)}>
                <bdi>{post.title}</bdi>
              </button>
              <small>
                <bdi>{names.get(post.handle)}</bdi> · {timeText(post.date, blog.timezone)} ·{' '}
                {plural(post.words, 'word')}
              </small>
              <small class="glimpse" dir="auto">
                {post.start}
              </small>
            </div>
            <Button
              label={`Restore ${post.title}`}
              onClick={() => task.run('Restoring', () => restore(post))}
            >
              Restore
            </Button>
          </li>
        ))}
      </ul>
      {value && value.total > value.posts.length && (
        <div class="more">
          <Button onClick={() => setLimit(limit + 2 * PAGE)}>Show more</Button>
        </div>
      )}
      {opened && <Look post={opened} onClose={() => open(undefined)} onDeleted={onDeleted} />}
    </>
  )
}
