/** What waits for this person. Every word of it may be a stranger's, and is only ever text. */
import type { ComponentChildren } from 'preact'
import { useState } from 'preact/hooks'
import type { Listed, OwnPost } from '../../../formats/inbox/calls.js'
import type { Overview } from '../parts/api.js'
import { ask } from '../parts/ask.js'
import { Button, PageHead } from '../parts/controls.js'
import { editLink, timeText } from '../parts/words.js'
import { Notice, Pending, TaskStatus, useEvery, useLoad, useTask } from '../parts/work.js'
import { OnTheBlog, WaitingComments } from './comments.js'
import { FeedDialog, HideDialog, InviteDialog } from './dialogs.js'
import { Review, SendBack } from './review.js'

const WATCH_MS = 5000

const Section = ({ title, children }: { title: string; children: ComponentChildren }) => (
  <section class="inbox-part" aria-label={title}>
    <h2>{title}</h2>
    {children}
  </section>
)

function fateOf({ state, due, verdict, failure }: OwnPost, timezone: string): string {
  if (failure) return `It could not go out yet. ${failure}`
  if (state === 'review') return 'Waits for review'
  if (state === 'returned') return `Sent back by ${verdict?.by}`
  if (state === 'out') return `Approved by ${verdict?.by}`
  return state === 'cleared' && due ? `Goes out on ${timeText(due, timezone)}` : 'Going out'
}

const aboutPost = ({ from, at, due, isEdit }: Listed, timezone: string) =>
  [
    `@${from}`,
    isEdit ? 'An edit' : 'A new post',
    timeText(at, timezone),
    due && `To go out on ${timeText(due, timezone)}`,
  ]
    .filter(Boolean)
    .join(' · ')

export function Inbox({ blog, onChange }: { blog: Overview; onChange(): void }) {
  const { timezone } = blog
  const me = useLoad(() => ask('count', {}), [])
  const { value, error, reload } = useLoad(() => ask('list', {}), [])
  const [dialog, setDialog] = useState<'feed' | 'invite' | 'hide' | { review: string } | { stop: string }>()
  const [turn, setTurn] = useState(0)
  const task = useTask()
  useEvery(WATCH_MS, () => (value || error) && !dialog && !task.doing && reload())
  function changed() {
    reload()
    setTurn((before) => before + 1)
    onChange()
  }
  function close(done?: string) {
    setDialog(undefined)
    changed()
    if (done) void task.run('Working', async () => done)
  }
  const { items = [], scheduled = [], yours = [] } = value ?? {}
  const [posts = [], comments = []] = ['post', 'comment'].map((wanted) =>
    items.filter(({ kind }) => kind === wanted),
  )
  const others = scheduled.filter(({ id }) => !yours.some((post) => post.id === id))
  return (
    <>
      <PageHead title="Inbox">
        <div class="actions">
          <Button kind="quiet" onClick={() => setDialog('feed')}>
            Follow by feed
          </Button>
          {me.value?.isEditor && !blog.isAdmin && (
            <>
              <Button onClick={() => setDialog('hide')}>Hide a post</Button>
              <Button onClick={() => setDialog('invite')}>Invite a contributor</Button>
            </>
          )}
        </div>
      </PageHead>
      <TaskStatus task={task} />
      {!value && <Pending error={error} />}
      {value && items.length === 0 && <p class="empty">Nothing waits for your decision.</p>}
      {posts.length > 0 && (
        <Section title="Posts to review">
          <ul class="rows">
            {posts.map((post) => (
              <li key={post.id}>
                <div>
                  <bdi class="row-title">{post.title}</bdi>
                  <small>{aboutPost(post, timezone)}</small>
                </div>
                <Button
                  kind="main"
                  label={`Review: ${post.title}`}
                  onClick={() => setDialog({ review: post.id })}
                >
                  Review
                </Button>
              </li>
            ))}
          </ul>
        </Section>
      )}
      {comments.length > 0 && (
        <Section title="Comments to approve">
          <WaitingComments comments={comments} timezone={timezone} task={task} onChange={changed} />
        </Section>
      )}
      {yours.length > 0 && (
        <Section title="Your posts">
          <ul class="rows">
            {yours.map((post) => (
              <li key={post.id}>
                <div>
                  <a class="row-title" href={editLink({ handle: post.handle, path: post.entry.path })}>
                    <bdi>{post.entry.title}</bdi>
                  </a>
                  <small>{fateOf(post, timezone)}</small>
                  {post.verdict?.note && (
                    <p class="words" dir="auto">
                      {post.verdict.note}
                    </p>
                  )}
                </div>
              </li>
            ))}
          </ul>
        </Section>
      )}
      {others.length > 0 && (
        <Section title="Scheduled">
          <ul class="rows">
            {others.map(({ id, from, title, due, failure }) => (
              <li key={id}>
                <div>
                  <bdi class="row-title">{title}</bdi>
                  <small>
                    @{from} · {timeText(due, timezone)}
                  </small>
                  {failure && <Notice kind="error">{failure}</Notice>}
                </div>
                <Button label={`Send back: ${title}`} onClick={() => setDialog({ stop: id })}>
                  Send back
                </Button>
              </li>
            ))}
          </ul>
        </Section>
      )}
      {me.value?.takesComments && (
        <Section title="Comments on the blog">
          <OnTheBlog turn={turn} timezone={timezone} task={task} onChange={changed} />
        </Section>
      )}
      {dialog === 'feed' && <FeedDialog onClose={() => close()} />}
      {dialog === 'invite' && <InviteDialog url={value?.host ?? ''} onClose={() => close()} />}
      {dialog === 'hide' && <HideDialog onClose={() => close()} />}
      {typeof dialog === 'object' &&
        ('review' in dialog ? (
          <Review id={dialog.review} timezone={timezone} onClose={close} />
        ) : (
          <SendBack id={dialog.stop} onClose={close} />
        ))}
    </>
  )
}
