import type { ComponentChildren } from 'preact'
import { useState } from 'preact/hooks'
import type { Listed } from '../../../formats/inbox/calls.js'
import type { Listener } from '../parts/api.js'
import { ask } from '../parts/ask.js'
import { Button, Field, Form } from '../parts/controls.js'
import { plural, timeText } from '../parts/words.js'
import { Pending, type Task, useLoad } from '../parts/work.js'

const PAGE = 30

interface Shared {
  timezone: string
  task: Task
  onChange(): void
}

const acting =
  ({ task, onChange }: Shared) =>
  (work: (listener: Listener) => Promise<unknown>, done: string) =>
    task.run('Working', (listener) => work(listener).finally(onChange), done)

function postOf(name: string) {
  const [handle = '', slug = ''] = name.split('/')
  return { handle, slug }
}

type Shown = Pick<Listed, 'id' | 'from' | 'title' | 'text' | 'post' | 'at' | 'parent'>

/** `answer` is what the reply's button says. */
function Comment({
  comment,
  answer,
  children,
  ...shared
}: Shared & { comment: Shown; answer: string; children: ComponentChildren }) {
  const { id, from, title, text, post, at, parent } = comment
  const [isReplying, setReplying] = useState(false)
  const reply = async (field: (name: string) => string) =>
    (await acting(shared)(
      (listener) => ask('reply', { id, post: postOf(post), text: field('reply') }, listener),
      'Your reply goes onto the page.',
    )) && setReplying(false)
  return (
    <li class="comment">
      <div>
        <small>
          <b>
            <bdi>{from}</bdi>
          </b>{' '}
          {parent ? 'replies under' : 'on'} <bdi>{title}</bdi> · {timeText(at, shared.timezone)}
        </small>
        <p class="words" dir="auto">
          {text}
        </p>
        {isReplying ? (
          <Form onSubmit={reply}>
            <Field label="Your reply" name="reply" rows={3} hint="It is public for good." required />
            <div class="actions">
              <Button kind="main">{answer}</Button>
              <Button onClick={() => setReplying(false)}>Cancel</Button>
            </div>
          </Form>
        ) : (
          <div class="actions">
            {children}
            <Button label={`Reply to ${from}`} onClick={() => setReplying(true)}>
              Reply
            </Button>
          </div>
        )}
      </div>
    </li>
  )
}

/** Asks before it acts. */
function Sure({ name, label, meaning, act }: { name: string; label?: string; meaning: string; act(): void }) {
  const [isAsking, setAsking] = useState(false)
  if (!isAsking)
    return (
      <Button kind="danger" label={label} onClick={() => setAsking(true)}>
        {name}
      </Button>
    )
  const confirm = () => {
    setAsking(false)
    act()
  }
  return (
    <>
      <span>{meaning}</span>
      <Button kind="danger" onClick={confirm}>
        Yes, {name.toLowerCase()}
      </Button>
      <Button onClick={() => setAsking(false)}>No</Button>
    </>
  )
}

export function WaitingComments({ comments, ...shared }: Shared & { comments: Listed[] }) {
  const [limit, setLimit] = useState(PAGE)
  const act = acting(shared)
  // One that comes in meanwhile has not been seen, and stays.
  const until = comments.at(-1)?.at
  return (
    <>
      <div class="actions spread">
        <p>An approved comment is public for good. One that you delete never reaches Swarm.</p>
        {comments.length > 1 && (
          <Sure
            name="Delete all"
            meaning={`That is ${plural(comments.length, 'comment')}.`}
            act={() => act(() => ask('clear', { until }), 'The comments are deleted.')}
          />
        )}
      </div>
      <ul class="rows">
        {comments.slice(0, limit).map((comment) => {
          const { id, from } = comment
          return (
            <Comment key={id} comment={comment} answer="Approve and reply" {...shared}>
              <Button
                kind="main"
                label={`Approve the comment by ${from}`}
                onClick={() =>
                  act((listener) => ask('approve', { id }, listener), 'The comment goes onto the page.')
                }
              >
                Approve
              </Button>
              <Button
                kind="danger"
                label={`Delete the comment by ${from}`}
                onClick={() => act(() => ask('reject', { id }), 'The comment is deleted.')}
              >
                Delete
              </Button>
            </Comment>
          )
        })}
      </ul>
      {comments.length > limit && (
        <div class="more">
          <Button onClick={() => setLimit(limit + 2 * PAGE)}>Show more</Button>
        </div>
      )}
    </>
  )
}

/** The newest, or all that one post has. */
export function OnTheBlog({ turn, ...shared }: Shared & { turn: number }) {
  const [only, setOnly] = useState<string>()
  const { value, error } = useLoad(
    () => ask('comments', { post: only ? postOf(only) : undefined }),
    [turn, only],
  )
  const choose = (field: (name: string) => string) =>
    setOnly(
      decodeURI(field('address'))
        .replace(/[?#].*|^.*?\bposts\/|\/(?:index\.html)?$/g, '')
        .trim() || undefined,
    )
  return (
    <>
      <Form class="inline" onSubmit={choose}>
        <Field label="Only those of the post at this address" name="address" />
        <Button>Show</Button>
      </Form>
      {!value && <Pending error={error} />}
      {value?.comments.length === 0 && <p class="empty">There are none.</p>}
      <ul class="rows">
        {value?.comments.map(({ name, date, ...comment }) => (
          <Comment
            key={comment.post + comment.id}
            comment={{ ...comment, from: name, at: date }}
            answer="Send the reply"
            {...shared}
          >
            <Sure
              name="Take off the page"
              label={`Take off the page: the comment by ${name}`}
              meaning="Its replies go too. Swarm keeps the earlier pages."
              act={() =>
                acting(shared)(
                  (listener) => ask('remove', { id: comment.id, post: postOf(comment.post) }, listener),
                  'The comment leaves the page.',
                )
              }
            />
          </Comment>
        ))}
      </ul>
    </>
  )
}
