/** The studio's frame and its routes. What differs between a computer and a host is handed in by the entry. */

import type { FunctionComponent } from 'preact'
import { useEffect, useState } from 'preact/hooks'
import type { Draft } from './editor/draft.js'
import { Editor } from './editor/editor.js'
import { LeftUnsaved } from './editor/notices.js'
import { recoverUnsaved } from './editor/unsaved.js'
import { Posts } from './pages/posts.js'
import { leaveWhenAdded } from './parts/adding.js'
import { call, type Overview } from './parts/api.js'
import { ask } from './parts/ask.js'
import { OutLink } from './parts/controls.js'
import { later } from './parts/later.js'
import { Notes, Pending, useEvery, useLoad } from './parts/work.js'

export interface PageProps {
  blog: Overview
  onChange(): void
}

export interface Page {
  route: string
  name: string
  Page: FunctionComponent<PageProps>
  isFor?(blog: Overview): boolean
}

interface Parts {
  /** Those between Profile and Trash. */
  pages: Page[]
  /** What stands above the list of posts. */
  Reminder: FunctionComponent<{ blog: Overview }>
  /** For a folder that is no blog yet. */
  Welcome?: FunctionComponent<{ dir: string; onDone(notes: string[]): void }>
}

const POSTS: Page = { route: '', name: 'Posts', Page: Posts }
const PROFILE: Page = {
  route: 'profile',
  name: 'Profile',
  Page: later(async () => (await import('./pages/profile.js')).Profile),
  isFor: ({ writers }) => writers.some(({ handle }) => handle !== 'pages'),
}
const INBOX: Page = {
  route: 'inbox',
  name: 'Inbox',
  Page: later(async () => (await import('./inbox/inbox.js')).Inbox),
  isFor: ({ hasInbox }) => hasInbox,
}
const COUNT_MS = 15_000
const TRASH: Page = {
  route: 'trash',
  name: 'Trash',
  Page: later(async () => (await import('./pages/trash.js')).Trash),
}

/** `visit` tells one arrival from the next. The editor changes the address by itself as a post gets its name. */
function useRoute() {
  const read = () => ({ route: location.hash.slice(2), visit: performance.now() })
  const [place, setPlace] = useState(read)
  useEffect(
    () =>
      addEventListener('hashchange', ({ oldURL }) =>
        leaveWhenAdded(
          () => setPlace(read),
          () => history.pushState(null, '', oldURL),
        ),
      ),
    [],
  )
  return place
}

function Shell({
  blog,
  route,
  notes,
  parts,
  onChange,
}: PageProps & { route: string; notes: string[]; parts: Parts }) {
  const pages = [POSTS, INBOX, PROFILE, ...parts.pages, TRASH].filter(({ isFor }) => isFor?.(blog) ?? true)
  const current = pages.find((page) => page.route === route) ?? POSTS
  const waiting = useLoad(async () => (blog.hasInbox ? (await ask('count', {})).count : 0), [blog])
  useEvery(COUNT_MS, waiting.reload)
  return (
    <div class="shell">
      <header class="side">
        <p class="brand">
          <bdi>{blog.title}</bdi>
        </p>
        <nav aria-label="Studio">
          {pages.map((page) => (
            <a key={page.route} href={`#/${page.route}`} aria-current={page === current ? 'page' : undefined}>
              {page.name}
              {page === INBOX && !!waiting.value && <small class="count"> {waiting.value}</small>}
            </a>
          ))}
          <OutLink href={blog.url} class="out">
            View the blog
          </OutLink>
        </nav>
      </header>
      <main class="page">
        <Notes notes={notes} />
        {current === POSTS && <parts.Reminder blog={blog} />}
        <current.Page blog={blog} onChange={onChange} />
      </main>
    </div>
  )
}

function Route({ parts, onLeft }: { parts: Parts; onLeft(draft: Draft): void }) {
  const { route, visit } = useRoute()
  const [notes, setNotes] = useState({ route, all: [] as string[] })
  const {
    value: blog,
    error,
    reload,
  } = useLoad(async () => {
    const overview = await call('overview', {})
    const copies = await recoverUnsaved(overview.dir)
    if (copies.length > 0)
      setNotes({
        route,
        all: [
          'Typing that had not been saved is now in a copy of its post, since the post has changed meanwhile. Both are under Posts.',
        ],
      })
    return overview
  }, [])
  const begin = (all: string[]) => {
    setNotes({ route: 'keys', all })
    location.hash = '#/keys'
    reload()
  }
  if (!blog)
    return (
      <main class="page narrow form">
        <h1 class="brand">Waggle</h1>
        <Pending error={error} />
      </main>
    )
  if (!blog.isBlog && parts.Welcome) return <parts.Welcome dir={blog.dir} onDone={begin} />
  const [, handle, path = ''] = /^edit\/([^/]+)\/(.*)/.exec(route) ?? []
  if (handle)
    return <Editor key={visit} blog={blog} handle={handle} path={decodeURIComponent(path)} onLeft={onLeft} />
  return (
    <Shell
      parts={parts}
      blog={blog}
      route={route}
      notes={notes.route === route ? notes.all : []}
      onChange={reload}
    />
  )
}

export function App(parts: Parts) {
  const [left, setLeft] = useState<Draft[]>([])
  const onLeft = (draft: Draft) => setLeft((all) => [...all.filter(({ isSaved }) => !isSaved), draft])
  return (
    <>
      {left.map((draft) => (
        <LeftUnsaved key={draft} draft={draft} />
      ))}
      <Route parts={parts} onLeft={onLeft} />
    </>
  )
}
