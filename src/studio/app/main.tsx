/** The entry of the studio on a computer. */
import { render } from 'preact'
import { App, type Page, type PageProps } from './app.js'
import { Authors } from './pages/authors.js'
import { Keys } from './pages/keys.js'
import { Settings } from './pages/settings.js'
import { Site } from './pages/site.js'
import { Storage } from './pages/storage.js'
import { Welcome } from './pages/welcome.js'
import { connect, type Overview } from './parts/api.js'
import { httpLine } from './parts/http-line.js'
import { Notice } from './parts/work.js'

const Publishing = (props: PageProps) => (
  <Site {...props}>
    <Storage {...props} />
  </Site>
)

const PAGES: Page[] = [
  { route: 'authors', name: 'Authors', Page: Authors, isFor: ({ isAdmin }) => isAdmin },
  { route: 'settings', name: 'Settings', Page: Settings, isFor: ({ isAdmin }) => isAdmin },
  { route: 'site', name: 'Publishing', Page: Publishing },
  { route: 'keys', name: 'Backup', Page: Keys, isFor: ({ keys }) => keys.length > 0 },
]

const Reminder = ({ blog }: { blog: Overview }) =>
  blog.keys.every(({ isBackedUp }) => isBackedUp) ? null : (
    <Notice>
      A key here has no backup, and nobody could recover it. <a href="#/keys">Back it up</a>
    </Notice>
  )

connect(httpLine)
render(<App pages={PAGES} Reminder={Reminder} Welcome={Welcome} />, document.body)
