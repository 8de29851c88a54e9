import { call, type Overview } from '../parts/api.js'
import { Button, Field, Form, PageHead } from '../parts/controls.js'
import { download } from '../parts/download.js'
import { TaskStatus, useTask } from '../parts/work.js'

export function Keys({ blog, onChange }: { blog: Overview; onChange(): void }) {
  const task = useTask()
  const isDue = blog.keys.some(({ isBackedUp }) => !isBackedUp)
  const hasSeveral = blog.keys.length > 1
  const backUp = (text: (name: string) => string) =>
    task.run('Encrypting', async () => {
      if (text('password') !== text('again')) throw new Error('The two passwords differ.')
      const file = `waggle-backup-${new Date().toISOString().slice(0, 10)}.json`
      download(file, (await call('backup', { password: text('password') })).keystore)
      onChange()
      return `${file} is in your downloads. Move it off this computer: to a password manager, a USB stick or your own mail.`
    })
  return (
    <>
      <PageHead title={hasSeveral ? 'Back up your keys' : 'Back up your key'} />
      <p class="lede">
        {hasSeveral
          ? `The ${blog.keys.length} keys here sign everything that you publish, and one file holds them all. They are only on this computer, and nobody can reset them.`
          : 'Your key signs everything that you publish. It is only on this computer, and nobody can reset it.'}{' '}
        With a backup you can get your published posts back anywhere
        {blog.isLive ? '' : ', once the blog is live'}.
      </p>
      <Form class="form card" onSubmit={backUp}>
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
          <Button kind={isDue ? 'main' : ''}>Download the backup</Button>
          <a class={`button ${isDue ? 'quiet' : 'main'}`} href="#/">
            {isDue ? 'Later' : 'Go to your posts'}
          </a>
        </div>
      </Form>
    </>
  )
}
