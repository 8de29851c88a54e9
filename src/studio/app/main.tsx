import { render } from 'preact'
import { useEffect, useState } from 'preact/hooks'
import type { Draft } from './editor/draft.js'
import { Editor } from './editor/editor.js'
import { LeftUnsaved } from './editor/notices.js'
import { recoverUnsaved } from './editor/unsaved.js'
import { Authors } from './pages/authors.js'
import { Keys } from './pages/keys.js'
import { Posts } from './pages/posts.js'
import { Profile } from './pages/profile.js'
import { Settings } from './pages/settings.js'
import { Site } from './pages/site.js'
import { Trash } from './pages/trash.js'
import { Welcome } from './pages/welcome.js'
import { call, type Overview } from './parts/api.js'
import { OutLink } from './parts/controls.js'
import { Notes, Notice, Pending, useLoad } from './parts/work.js'

const PAGES = [
  { route: '', name: 'Posts', Page: Posts, isFor: () => true },
  {
    route: 'profile',
    name: 'Profile',
    Page: Profile,
    isFor: ({ writers }: Overview) => writers.some(({ handle }) => handle !== 'pages'),
  },
  { route: 'authors', name: 'Authors', Page: Authors, isFor: ({ isAdmin }: Overview) => isAdmin },
  { route: 'settings', name: 'Settings', Page: Settings, isFor: ({ isAdmin }: Overview) => isAdmin },
  { route: 'site', name: 'Publishing', Page: Site, isFor: () => true },
  { route: 'keys', name: 'Backup', Page: Keys, isFor: ({ keys }: Overview) => keys.length > 0 },
  { route: 'trash', name: 'Trash', Page: Trash, isFor: () => true },
] as const

/** `visit` tells one arrival from the next. The editor changes the address by itself as a post gets its name. */
function useRoute() {
  const read = () => ({ route: location.hash.slice(2), visit: performance.now() })
  const [place, setPlace] = useState(read)
  useEffect(() => addEventListener('hashchange', () => setPlace(read)), [])
  return place
}

function Shell({
  blog,
  route,
  notes,
  onChange,
}: {
  blog: Overview
  route: string
  notes: string[]
  onChange(): void
}) {
  const pages = PAGES.filter(({ isFor }) => isFor(blog))
  const current = pages.find((page) => page.route === route) ?? PAGES[0]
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
            </a>
          ))}
          <OutLink href={blog.url} class="out">
            View the blog
          </OutLink>
        </nav>
      </header>
      <main class="page">
        <Notes notes={notes} />
        {current.route === '' && blog.keys.some(({ isBackedUp }) => !isBackedUp) && (
          <Notice>
            A key here has no backup, and nobody could recover it. <a href="#/keys">Back it up</a>
          </Notice>
        )}
        <current.Page blog={blog} onChange={onChange} />
      </main>
    </div>
  )
}

function Route({ onLeft }: { onLeft(draft: Draft): void }) {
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
  if (!blog.isBlog) return <Welcome dir={blog.dir} onDone={begin} />
  const [, handle, path = ''] = /^edit\/([^/]+)\/(.*)/.exec(route) ?? []
  if (handle)
    return <Editor key={visit} blog={blog} handle={handle} path={decodeURIComponent(path)} onLeft={onLeft} />
  return <Shell blog={blog} route={route} notes={notes.route === route ? notes.all : []} onChange={reload} />
}

function App() {
  const [left, setLeft] = useState<Draft[]>([])
  const onLeft = (draft: Draft) => setLeft((all) => [...all.filter(({ isSaved }) => !isSaved), draft])
  return (
    <>
      {left.map((draft) => (
        <LeftUnsaved key={draft} draft={draft} />
      ))}
      <Route onLeft={onLeft} />
    </>
  )
}

render(<App />, document.body)
