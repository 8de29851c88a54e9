import { useState } from 'preact/hooks'
import { call, type Result } from '../parts/api.js'
import { Button, Field, Form, PageHead } from '../parts/controls.js'
import { Pending, TaskStatus, useLoad, useTask } from '../parts/work.js'

type Menu = Result<'settings'>['menu']

function MenuFields({ menu, onChange }: { menu: Menu; onChange(menu: Menu): void }) {
  const raise = (i: number) => onChange(menu.toSpliced(i - 1, 2, ...menu.slice(i - 1, i + 1).reverse()))
  return (
    <fieldset class="field">
      <legend>Menu</legend>
      {menu.map((item, i) => (
        <div class="menu-item" key={i}>
          <input
            aria-label={`Name of item ${i + 1}`}
            placeholder="About"
            dir="auto"
            required
            value={item.title}
            onInput={({ currentTarget }) => onChange(menu.with(i, { ...item, title: currentTarget.value }))}
          />
          <input
            aria-label={`Address of item ${i + 1}`}
            placeholder="about/"
            required
            value={item.url}
            onInput={({ currentTarget }) => onChange(menu.with(i, { ...item, url: currentTarget.value }))}
          />
          <Button kind="quiet" label={`Move item ${i + 1} up`} disabled={i === 0} onClick={() => raise(i)}>
            Up
          </Button>
          <Button kind="quiet" label={`Remove item ${i + 1}`} onClick={() => onChange(menu.toSpliced(i, 1))}>
            Remove
          </Button>
        </div>
      ))}
      <div class="actions">
        <Button onClick={() => onChange([...menu, { title: '', url: '' }])}>Add an item</Button>
      </div>
    </fieldset>
  )
}

function SettingsForm({ settings, onChange }: { settings: Result<'settings'>; onChange(): void }) {
  const [menu, setMenu] = useState(settings.menu)
  const task = useTask()
  const save = (text: (name: string) => string, data: FormData) => {
    const texts = {
      title: text('title'),
      description: text('description'),
      lang: text('lang'),
      timezone: text('timezone'),
      url: text('url'),
    }
    const all = { ...texts, menu, remoteImages: data.has('remoteImages') }
    return task.run(
      'Building the homepage',
      (listener) => call('saveSettings', all, listener).finally(onChange),
      'The blog has the new settings.',
    )
  }
  return (
    <Form class="form card" onSubmit={save}>
      <Field label="The blog's name" name="title" defaultValue={settings.title} required />
      <Field label="Description" name="description" rows={2} defaultValue={settings.description} />
      <div class="pair">
        <Field label="Language" name="lang" defaultValue={settings.lang} required />
        <Field label="Time zone" name="timezone" list="zones" defaultValue={settings.timezone} required />
      </div>
      <datalist id="zones">
        {Intl.supportedValuesOf('timeZone').map((zone) => (
          <option key={zone} value={zone} />
        ))}
      </datalist>
      <Field
        label="Public address"
        name="url"
        type="url"
        defaultValue={settings.url}
        placeholder="https://blog.example"
        hint="For feeds, the sitemap and invitations."
      />
      <MenuFields menu={menu} onChange={setMenu} />
      <label class="check">
        <input type="checkbox" name="remoteImages" defaultChecked={settings.remoteImages} />
        <span>
          Show pictures from other sites<small>Those sites then learn of every reader.</small>
        </span>
      </label>
      <TaskStatus task={task} />
      <div class="actions">
        <Button kind="main">Save and rebuild</Button>
        <small>Every page is made again, which takes postage.</small>
      </div>
    </Form>
  )
}

export function Settings({ onChange }: { onChange(): void }) {
  const { value, error } = useLoad(() => call('settings', {}), [])
  return (
    <>
      <PageHead title="Settings" />
      {value ? <SettingsForm settings={value} onChange={onChange} /> : <Pending error={error} />}
    </>
  )
}
