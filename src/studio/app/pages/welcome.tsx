import type { ComponentChildren } from 'preact'
import { useState } from 'preact/hooks'
import { call, type Listener } from '../parts/api.js'
import { Button, Field, Form, PageHead } from '../parts/controls.js'
import { plural } from '../parts/words.js'
import { TaskStatus, useTask } from '../parts/work.js'

interface Way {
  name: string
  about: string
  action: string
  doing: string
  fields: ComponentChildren
  run(text: (name: string) => string, listener: Listener, data: FormData): Promise<unknown>
}

/** A backup of all keys says whose they are, and where their posts are. That of one key says neither. */
function RestoreFields() {
  const [isBare, setBare] = useState(false)
  const [url, setUrl] = useState('')
  async function look({ target }: Event) {
    const file = (target as HTMLInputElement).files?.[0]
    const backup = await new Response(file).json().catch(() => undefined)
    setBare(!!file && !backup?.keys)
    if (typeof backup?.from === 'string') setUrl((typed) => typed || backup.from)
  }
  return (
    <>
      <div onChange={look}>
        <Field label="The backup file" name="file" type="file" required />
      </div>
      <Field label="Its password" name="password" type="password" autoComplete="current-password" />
      {isBare && (
        <Field label="Your handle" name="name" hint='Or "admin", for the key of the blog itself.' required />
      )}
      <Field
        label="Where to fetch from"
        name="url"
        value={url}
        onText={setUrl}
        placeholder="https://blog.example"
        hint="The blog's address if you were invited, or else the one that you publish through."
        required
      />
    </>
  )
}

const WAYS: Way[] = [
  {
    name: 'Join by invitation',
    about: 'Somebody has sent you a link to write for their blog.',
    action: 'Join',
    doing: 'Joining',
    fields: (
      <>
        <Field label="Invitation link" name="link" required autoComplete="off" />
        <Field label="Your name" name="name" hint="As it appears above your posts." autoComplete="name" />
      </>
    ),
    run: (text, listener) => call('join', { link: text('link'), name: text('name') }, listener),
  },
  {
    name: 'Start a blog',
    about: 'It stays on this computer until you take it live.',
    action: 'Start',
    doing: 'Starting',
    fields: (
      <>
        <Field label="The blog's name" name="title" required />
        <Field
          label="Your name"
          name="name"
          hint="As it appears above your posts."
          required
          autoComplete="name"
        />
        <Field
          label="Handle"
          name="handle"
          hint="A short name for addresses, such as dana. By default, your first name."
        />
      </>
    ),
    run: (text, listener) =>
      call('start', { title: text('title'), name: text('name'), handle: text('handle') }, listener),
  },
  {
    name: 'Import a blog',
    about: 'From Ghost, WordPress, Medium, Substack, Blogger, Hugo, Jekyll, Obsidian and others.',
    action: 'Import',
    doing: 'Importing',
    fields: (
      <>
        <Field
          label="The old blog's folder, or its export file"
          name="path"
          placeholder="~/Downloads/export.json"
          hint="It is only read, and nothing is published."
          required
        />
        <Field
          label="Your name"
          name="name"
          hint="As it appears above your posts. If the old blog has several authors, they keep their own names."
          required
          autoComplete="name"
        />
        <details>
          <summary>If its pictures are not in there</summary>
          <div class="form">
            <Field label="A folder with the pictures" name="media" placeholder="~/Downloads/images" />
            <Field
              label="The old blog's address"
              name="url"
              type="url"
              placeholder="https://old.example"
              hint="Pictures and files that are still missing are fetched from there."
            />
          </div>
        </details>
      </>
    ),
    async run(text, listener) {
      const given = { path: text('path'), name: text('name'), media: text('media'), url: text('url') }
      const { posts, pages, drafts, bylines, problems } = await call('import', given, listener)
      const count = plural(posts, 'post') + (pages > 0 ? ` and ${plural(pages, 'page')}` : '')
      const asDrafts = drafts > 0 ? `, with ${plural(drafts, 'draft')} among them` : ''
      const by = bylines.length > 3 ? plural(bylines.length, 'author') : bylines.join(', ')
      return {
        problems: [
          `Imported ${count}${by && ` by ${by}`}${asDrafts}. Nothing is published yet.`,
          ...problems,
        ],
      }
    },
  },
  {
    name: 'Restore from a key',
    about: 'You have a backup, and your posts are on Swarm.',
    action: 'Restore',
    doing: 'Restoring',
    fields: <RestoreFields />,
    run: async (text, listener, data) =>
      call(
        'restore',
        {
          name: text('name').trim(),
          keystore: await (data.get('file') as File).text(),
          password: text('password'),
          url: text('url').trim(),
        },
        listener,
      ),
  },
]

/** For a folder that is no blog yet. `onDone` hears of what went only in part. */
export function Welcome({ dir, onDone }: { dir: string; onDone(notes: string[]): void }) {
  const [way, setWay] = useState<Way>()
  return (
    <main class="page narrow welcome">
      <p class="brand">Waggle</p>
      <PageHead title={way?.name ?? 'Welcome'} />
      <p class="lede">{way?.about ?? `Your posts and your key will live in ${dir}.`}</p>
      {way ? (
        <WayForm way={way} onBack={() => setWay(undefined)} onDone={onDone} />
      ) : (
        <div class="choices">
          {WAYS.map((each) => (
            <Button key={each.name} onClick={() => setWay(each)}>
              {each.name} <small>{each.about}</small>
            </Button>
          ))}
        </div>
      )}
    </main>
  )
}

function WayForm({ way, onBack, onDone }: { way: Way; onBack(): void; onDone(notes: string[]): void }) {
  const task = useTask()
  const submit = (text: (name: string) => string, data: FormData) =>
    task.run(way.doing, async (listener) => {
      const notes: string[] = []
      const { problems } = (await way.run(
        text,
        { ...listener, warning: (note) => notes.push(note) },
        data,
      )) as { problems: string[] }
      onDone([...problems, ...notes])
    })
  return (
    <Form onSubmit={submit}>
      {way.fields}
      <TaskStatus task={task} />
      <div class="actions">
        <Button kind="main">{way.action}</Button>
        <Button kind="quiet" onClick={onBack}>
          Back
        </Button>
      </div>
    </Form>
  )
}
