import { useContext, useState } from 'preact/hooks'
import { GoneActions } from '../editor/gone.js'
import { call, type Overview } from '../parts/api.js'
import { Badge, Button, Dialog, PageHead } from '../parts/controls.js'
import { isUnsafe, Keeping } from '../parts/keeping.js'
import { dayText, editLink, plural, stateName } from '../parts/words.js'
import { Pending, useEvery, useLoad } from '../parts/work.js'

const PAGE = 50
const WATCH_MS = 3000
const FILTERS = [
  ['', 'All'],
  ['draft', 'Drafts'],
  ['ready', 'Ready'],
  ['review', 'In review'],
  ['scheduled', 'Scheduled'],
  ['published', 'Published'],
  ['changed', 'Changed'],
] as const

function NewPost({ writers }: Pick<Overview, 'writers'>) {
  const [isAsking, setAsking] = useState(false)
  const authors = writers.filter(({ handle }) => handle !== 'pages')
  const begin = (handle = '') => {
    location.hash = editLink({ handle, path: `untitled-${crypto.randomUUID().slice(0, 8)}.md` })
  }
  const hasPages = authors.length < writers.length
  return (
    <div class="actions">
      {hasPages && (
        <Button kind="quiet" onClick={() => begin('pages')}>
          New page
        </Button>
      )}
      <Button
        kind="main"
        onClick={() => (authors.length === 1 ? begin(authors[0]?.handle) : setAsking(true))}
      >
        New post
      </Button>
      {isAsking && (
        <Dialog title="Who is writing?" onClose={() => setAsking(false)}>
          {authors.length === 0 && (
            <p>
              No author has a key on this computer yet. <a href="#/authors">Add one</a>.
            </p>
          )}
          <div class="choices">
            {authors.map(({ handle, name }) => (
              <Button key={handle} onClick={() => begin(handle)}>
                <bdi>{name}</bdi> <small>@{handle}</small>
              </Button>
            ))}
          </div>
        </Dialog>
      )}
    </div>
  )
}

export function Posts({ blog }: { blog: Overview }) {
  const [wanted, setWanted] = useState({ query: '', state: '', limit: PAGE })
  const safety = useContext(Keeping)
  const { value, error, reload } = useLoad(() => call('list', wanted), [wanted, safety?.isFetching])
  useEvery(WATCH_MS, () => value && reload())
  const names = new Map(blog.writers.map(({ handle, name }) => [handle, name]))
  const filters = FILTERS.filter(
    ([state]) => (state !== 'ready' && state !== 'review') || value?.counts[state] || wanted.state === state,
  )
  const countOf = (state: (typeof FILTERS)[number][0]) =>
    value &&
    (state
      ? value.counts[state]
      : Object.values(value.counts).reduce((sum, count) => sum + count)
    ).toLocaleString('en')
  return (
    <>
      <PageHead title="Posts">
        <NewPost writers={blog.writers} />
      </PageHead>
      <div class="filters">
        <fieldset class="tabs" aria-label="Show">
          {filters.map(([state, name]) => (
            <label key={state}>
              <input
                type="radio"
                name="state"
                checked={wanted.state === state}
                onChange={() => setWanted({ ...wanted, state, limit: PAGE })}
              />
              {name} <small>{countOf(state)}</small>
            </label>
          ))}
        </fieldset>
        <input
          type="search"
          aria-label="Search posts"
          placeholder="Search"
          dir="auto"
          onInput={({ currentTarget }) => setWanted({ ...wanted, query: currentTarget.value, limit: PAGE })}
        />
      </div>
      {!value && <Pending error={error} />}
      <p class={value?.total === 0 ? 'empty' : 'unseen'} role="status">
        {value &&
          (value.total > 0
            ? plural(value.total, 'post')
            : wanted.query || wanted.state
              ? 'No posts match.'
              : safety?.isFetching
                ? 'Your posts are on their way to this device.'
                : 'Nothing here yet. A new post is a draft until you say otherwise.')}
      </p>
      <ul class="rows">
        {value?.posts.map((post) => (
          <li key={`${post.handle}/${post.path}`}>
            <div>
              <a class="row-title" href={editLink(post)}>
                <bdi>{post.title}</bdi>
              </a>
              <small>
                <bdi>{names.get(post.handle)}</bdi> · {dayText(post.date, blog.timezone)}
                {isUnsafe(safety, post.path) && <span class="unsafe"> · On this device only</span>}
              </small>
              {post.fault && <small class="fault">{post.fault}</small>}
              {post.isGone && <GoneActions place={post} onRestored={reload} onUnpublished={reload} />}
            </div>
            <Badge kind={post.isLate || post.atHost?.state === 'returned' ? 'late' : post.state}>
              {stateName(post)}
            </Badge>
          </li>
        ))}
      </ul>
      {value && value.total > value.posts.length && (
        <div class="more">
          <Button onClick={() => setWanted({ ...wanted, limit: wanted.limit + 2 * PAGE })}>Show more</Button>
        </div>
      )}
    </>
  )
}
