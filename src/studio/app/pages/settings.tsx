import { useState } from 'preact/hooks'
import { call, type Given, type Listener, type Result } from '../parts/api.js'
import { Button, Field, Form, PageHead } from '../parts/controls.js'
import { Pending, TaskStatus, useLoad, useTask } from '../parts/work.js'
import { FrontPreview } from './front-preview.js'
import { AccentField, Choice, LinkFields, type Links, SettingPicture } from './look-fields.js'

type Saved = Result<'settings'>
type Lists = { menu: Links; footerLinks: Links; hideFromMenu: string[] }
type Values = Omit<Given<'saveSettings'>, keyof Lists> & Lists
type Part = { values: Values; set(changes: Partial<Values>): void }

const FONTS: Record<NonNullable<Saved['font']>, string> = {
  system: "The reader's own",
  inter: 'Inter (sans serif)',
  nunito: 'Nunito (rounded)',
  lora: 'Lora (serif)',
  'source-serif-4': 'Source Serif (serif)',
}
const LAYOUTS: Record<NonNullable<Saved['layout']>, string> = { list: 'List', magazine: 'Magazine' }
const MENU_ENTRIES = { archive: 'Archive', authors: 'Authors', tags: 'Tags', search: 'Search' }
const PICTURES = [
  ['logo', 'Logo', "At the top of every page. A wide one takes the place of the blog's name."],
  ['icon', 'Icon', "A square picture for the browser's tab. Without one, the logo is used."],
  ['image', 'Share image', 'Shown with a link to a page that has no picture. Best at 1200 × 630.'],
] as const

const About = ({ values, set }: Part) => (
  <section class="form card">
    <h2>About the blog</h2>
    <Field label="The blog's name" value={values.title} onText={(title) => set({ title })} required />
    <Field
      label="Description"
      rows={2}
      value={values.description}
      onText={(description) => set({ description })}
    />
    <div class="pair">
      <Field label="Language" value={values.lang} onText={(lang) => set({ lang })} required />
      <Field
        label="Time zone"
        list="zones"
        value={values.timezone}
        onText={(timezone) => set({ timezone })}
        required
      />
    </div>
    <datalist id="zones">
      {Intl.supportedValuesOf('timeZone').map((zone) => (
        <option key={zone} value={zone} />
      ))}
    </datalist>
    <Field
      label="Public address"
      type="url"
      value={values.url}
      onText={(url) => set({ url })}
      placeholder="https://blog.example"
      hint="For feeds, the sitemap and invitations."
    />
    <label class="check">
      <input
        type="checkbox"
        checked={values.remoteImages}
        onChange={() => set({ remoteImages: !values.remoteImages })}
      />
      <span>
        Show pictures from other sites<small>Those sites then learn of every reader.</small>
      </span>
    </label>
    <label class="check">
      <input
        type="checkbox"
        checked={!!values.comments}
        onChange={() => set({ comments: !values.comments })}
      />
      <span>
        Let readers comment
        <small>This needs the blog's host. A comment appears once it is approved under Inbox.</small>
      </span>
    </label>
  </section>
)

const Look = ({ values, set }: Part) => (
  <section class="form card">
    <h2>Look</h2>
    <div class="pair">
      <Choice label="Layout" options={LAYOUTS} value={values.layout} onChange={(layout) => set({ layout })} />
      <Choice label="Font" options={FONTS} value={values.font} onChange={(font) => set({ font })} />
    </div>
    <AccentField value={values.accent} onChange={(accent) => set({ accent })} />
    {PICTURES.map(([key, label, hint]) => (
      <SettingPicture
        key={key}
        setting={key}
        label={label}
        hint={hint}
        path={values[key]}
        onChange={(path) => set({ [key]: path })}
      />
    ))}
  </section>
)

function MenuAndFooter({ values, set }: Part) {
  const { hideFromMenu: hidden } = values
  const toggle = (name: string) =>
    set({ hideFromMenu: hidden.includes(name) ? hidden.filter((each) => each !== name) : [...hidden, name] })
  return (
    <section class="form card">
      <h2>Menu and footer</h2>
      <fieldset class="field">
        <legend>Menu</legend>
        <div class="actions entries">
          {Object.entries(MENU_ENTRIES).map(([name, label]) => (
            <label class="check" key={name}>
              <input type="checkbox" checked={!hidden.includes(name)} onChange={() => toggle(name)} />
              {label}
            </label>
          ))}
        </div>
        <LinkFields noun="item" add="Add an item" links={values.menu} onChange={(menu) => set({ menu })} />
      </fieldset>
      <Field label="Footer text" value={values.footer ?? ''} onText={(footer) => set({ footer })} />
      <fieldset class="field">
        <legend>Footer links</legend>
        <LinkFields
          noun="link"
          add="Add a link"
          links={values.footerLinks}
          onChange={(footerLinks) => set({ footerLinks })}
        />
      </fieldset>
    </section>
  )
}

/** A link that is still being typed should not hold the preview up. */
const whole = (links: Links) => links.filter(({ title, url }) => title.trim() && url.trim())

const valuesOf = ({ url = '', footerLinks = [], hideFromMenu = [], ...rest }: Saved): Values => ({
  ...rest,
  url,
  footerLinks,
  hideFromMenu,
})

/** They wait here while another page of the studio is open. */
let unsaved: Partial<Values> = {}

function SettingsForm({ saved, onChange }: { saved: Saved; onChange(): void }) {
  const [values, setValues] = useState<Values>({ ...valuesOf(saved), ...unsaved })
  const task = useTask()
  function set(changes: Partial<Values>) {
    unsaved = { ...unsaved, ...changes }
    setValues((before) => ({ ...before, ...changes }))
  }
  const part: Part = { values, set }
  // Only what was changed here, since the config may have been edited meanwhile.
  async function saveChanges(listener: Listener) {
    const changes = unsaved
    const result = await call(
      'saveSettings',
      { ...valuesOf(await call('settings', {})), ...changes },
      listener,
    )
    if (unsaved === changes) unsaved = {}
    return result
  }
  const save = () =>
    task.run(
      'Building the homepage',
      (listener) => saveChanges(listener).finally(onChange),
      'The blog has the new settings.',
    )
  return (
    <div class="settings">
      <Form onSubmit={save}>
        <About {...part} />
        <Look {...part} />
        <MenuAndFooter {...part} />
        <div class="form save">
          <TaskStatus task={task} />
          <div class="actions">
            <Button kind="main">Save and rebuild</Button>
            <small>
              {Object.keys(unsaved).length > 0 && 'Not saved yet. '}Every page is made again, which takes
              postage.
            </small>
          </div>
        </div>
      </Form>
      <FrontPreview
        settings={{ ...values, menu: whole(values.menu), footerLinks: whole(values.footerLinks) }}
      />
    </div>
  )
}

export function Settings({ onChange }: { onChange(): void }) {
  const { value, error } = useLoad(() => call('settings', {}), [])
  return (
    <>
      <PageHead title="Settings" />
      {value ? <SettingsForm saved={value} onChange={onChange} /> : <Pending error={error} />}
    </>
  )
}
