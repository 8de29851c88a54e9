import { useState } from 'preact/hooks'
import { call, type Overview, type Result } from '../parts/api.js'
import { Button, Field, Form, PageHead } from '../parts/controls.js'
import { PictureField } from '../parts/picture-field.js'
import { Pending, TaskStatus, useLoad, useTask } from '../parts/work.js'

function ProfileForm({
  handle,
  profile,
  onChange,
}: {
  handle: string
  profile: Result<'profile'>
  onChange(): void
}) {
  // A profile has no draft in the folder, so the tab keeps what is not published yet.
  const key = `profile ${handle}`
  const [fields, setFields] = useState<Record<keyof typeof profile, string>>(
    () =>
      JSON.parse(sessionStorage.getItem(key) ?? 'null') ?? { ...profile, links: profile.links.join('\n') },
  )
  const set = (name: keyof typeof fields) => (text: string) => {
    sessionStorage.setItem(key, JSON.stringify({ ...fields, [name]: text }))
    setFields({ ...fields, [name]: text })
  }
  const task = useTask()
  const publish = () =>
    task.run(
      'Publishing',
      async (listener) => {
        const links = fields.links.split(/\s+/).filter(Boolean)
        const result = await call('publishProfile', { ...fields, handle, links }, listener).finally(onChange)
        sessionStorage.removeItem(key)
        return result
      },
      'Your profile is published.',
    )
  return (
    <Form class="form card" onSubmit={publish}>
      <Field label="Name" value={fields.name} onText={set('name')} required />
      <Field label="About you" rows={3} value={fields.bio} onText={set('bio')} />
      <Field
        label="Links"
        rows={2}
        value={fields.links}
        onText={set('links')}
        hint="Web or mail addresses, one to a line."
      />
      <PictureField
        label="Portrait"
        place={{ handle, path: '_profile.md' }}
        href={fields.avatar}
        onChange={set('avatar')}
      />
      <TaskStatus task={task} />
      <div class="actions">
        <Button kind="main">Publish profile</Button>
        <small>Like a post, it is public for good.</small>
      </div>
    </Form>
  )
}

export function Profile({ blog, onChange }: { blog: Overview; onChange(): void }) {
  const authors = blog.writers.filter((writer) => writer.handle !== 'pages')
  const [handle, setHandle] = useState(authors[0]?.handle ?? '')
  const { value, error } = useLoad(
    async () => ({ handle, profile: await call('profile', { handle }) }),
    [handle],
  )
  return (
    <>
      <PageHead title="Profile">
        {authors.length > 1 && (
          <select
            aria-label="Author"
            value={handle}
            onChange={({ currentTarget }) => setHandle(currentTarget.value)}
          >
            {authors.map((author) => (
              <option key={author.handle} value={author.handle}>
                {author.name}
              </option>
            ))}
          </select>
        )}
      </PageHead>
      {value ? <ProfileForm key={value.handle} {...value} onChange={onChange} /> : <Pending error={error} />}
    </>
  )
}
