import { call, type Overview } from '../parts/api.js'
import { Button, Field, Form, PageHead } from '../parts/controls.js'
import { TaskStatus, useTask } from '../parts/work.js'

function download(name: string, text: string): void {
  const href = URL.createObjectURL(new Blob([text], { type: 'application/json' }))
  Object.assign(document.createElement('a'), { href, download: name }).click()
  setTimeout(() => URL.revokeObjectURL(href), 60_000)
}

export function Keys({ blog, onChange }: { blog: Overview; onChange(): void }) {
  const task = useTask()
  const next = blog.keys.find(({ isBackedUp }) => !isBackedUp)
  const backUp = (text: (name: string) => string) =>
    task.run('Encrypting', async () => {
      if (text('password') !== text('again')) throw new Error('The two passwords differ.')
      const file = `waggle-key-${text('name')}.json`
      download(file, (await call('backup', { name: text('name'), password: text('password') })).keystore)
      onChange()
      return `${file} is in your downloads. Move it off this computer: to a password manager, a USB stick or your own mail.`
    })
  return (
    <>
      <PageHead title="Back up your key" />
      <p class="lede">
        Your key signs everything that you publish. It is only on this computer, and nobody can reset it. With
        a backup you can get your posts back anywhere.
      </p>
      <Form class="form card" onSubmit={backUp}>
        <label class="field" hidden={blog.keys.length === 1}>
          <span>Key</span>
          <select name="name" key={next?.name}>
            {blog.keys.map(({ name, isBackedUp }) => (
              <option key={name} value={name} selected={name === next?.name}>
                {name === 'admin' ? 'The blog itself (admin)' : name} ·{' '}
                {isBackedUp ? 'backed up' : 'no backup yet'}
              </option>
            ))}
          </select>
        </label>
        <Field
          label="Choose a password for the backup"
          name="password"
          type="password"
          minLength={8}
          hint="At least 8 characters. The file is useless without it."
          required
          autoComplete="new-password"
        />
        <Field label="The password again" name="again" type="password" required autoComplete="new-password" />
        <TaskStatus task={task} />
        <div class="actions">
          <Button kind={next ? 'main' : ''}>Download the backup</Button>
          <a class={`button ${next ? 'quiet' : 'main'}`} href="#/">
            {next ? 'Later' : 'Go to your posts'}
          </a>
        </div>
      </Form>
    </>
  )
}
