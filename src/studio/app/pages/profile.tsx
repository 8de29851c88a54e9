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
  const [avatar, setAvatar] = useState<string>(profile.avatar)
  const task = useTask()
  const publish = (text: (name: string) => string) => {
    const fields = {
      handle,
      avatar,
      name: text('name'),
      bio: text('bio'),
      links: text('links').split(/\s+/).filter(Boolean),
    }
    return task.run(
      'Publishing',
      (listener) => call('publishProfile', fields, listener).finally(onChange),
      'Your profile is published.',
    )
  }
  return (
    <Form class="form card" onSubmit={publish}>
      <Field label="Name" name="name" defaultValue={profile.name} required />
      <Field label="About you" name="bio" rows={3} defaultValue={profile.bio} />
      <Field
        label="Links"
        name="links"
        rows={2}
        defaultValue={profile.links.join('\n')}
        hint="One to a line, each starting with https:// or mailto:"
      />
      <PictureField
        label="Portrait"
        place={{ handle, path: '_profile.md' }}
        href={avatar}
        onChange={setAvatar}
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
