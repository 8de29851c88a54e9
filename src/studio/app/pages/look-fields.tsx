/** The controls of the Settings page that are more than a text box. */
import { useId, useRef } from 'preact/hooks'
import { call } from '../parts/api.js'
import { Button } from '../parts/controls.js'
import { Notice, TaskStatus, useLoad, useTask } from '../parts/work.js'

export type Links = { title: string; url: string }[]

/** `noun` tells the controls of one list from those of another. */
export function LinkFields({
  noun,
  add,
  links,
  onChange,
}: {
  noun: string
  add: string
  links: Links
  onChange(links: Links): void
}) {
  const raise = (i: number) => onChange(links.toSpliced(i - 1, 2, ...links.slice(i - 1, i + 1).reverse()))
  return (
    <>
      {links.map((item, i) => (
        <div class="menu-item" key={i}>
          <input
            aria-label={`Name of ${noun} ${i + 1}`}
            placeholder="About"
            dir="auto"
            required
            value={item.title}
            onInput={({ currentTarget }) => onChange(links.with(i, { ...item, title: currentTarget.value }))}
          />
          <input
            aria-label={`Address of ${noun} ${i + 1}`}
            placeholder="about/"
            required
            value={item.url}
            onInput={({ currentTarget }) => onChange(links.with(i, { ...item, url: currentTarget.value }))}
          />
          <Button kind="quiet" label={`Move ${noun} ${i + 1} up`} disabled={i === 0} onClick={() => raise(i)}>
            Up
          </Button>
          <Button
            kind="quiet"
            label={`Remove ${noun} ${i + 1}`}
            onClick={() => onChange(links.toSpliced(i, 1))}
          >
            Remove
          </Button>
        </div>
      ))}
      <div class="actions">
        <Button onClick={() => onChange([...links, { title: '', url: '' }])}>{add}</Button>
      </div>
    </>
  )
}

/** The first of `options` is the default, and is given as an empty value. */
export function Choice({
  label,
  options,
  value,
  onChange,
}: {
  label: string
  options: Record<string, string>
  value?: string
  onChange(value: string): void
}) {
  const [id, [first]] = [useId(), Object.keys(options)]
  return (
    <div class="field">
      <label for={id}>{label}</label>
      <select
        id={id}
        value={value || first}
        onChange={({ currentTarget }) => onChange(currentTarget.value === first ? '' : currentTarget.value)}
      >
        {Object.entries(options).map(([key, name]) => (
          <option key={key} value={key}>
            {name}
          </option>
        ))}
      </select>
    </div>
  )
}

const HONEY = '#f0b23e'

export function AccentField({ value = '', onChange }: { value?: string; onChange(value: string): void }) {
  const id = useId()
  return (
    <div class="field">
      <label for={id}>Accent colour</label>
      <div class="accent">
        <input
          type="color"
          aria-label="Pick a colour"
          value={/^#[\da-f]{6}$/i.test(value) ? value : HONEY}
          onInput={({ currentTarget }) => onChange(currentTarget.value)}
        />
        <input
          id={id}
          aria-describedby={`${id}-hint`}
          placeholder={HONEY}
          spellcheck={false}
          value={value}
          onInput={({ currentTarget }) => onChange(currentTarget.value.trim())}
        />
      </div>
      <small id={`${id}-hint`}>Links are made darker or lighter where they would be hard to read.</small>
    </div>
  )
}

const base64Of = (file: File) =>
  new Promise<string>((resolve, reject) => {
    const reader = new FileReader()
    reader.onload = () => resolve(String(reader.result).replace(/^[^,]*,?/, ''))
    reader.onerror = () => reject(new Error(`${file.name} cannot be opened. Choose it again.`))
    reader.readAsDataURL(file)
  })

export function SettingPicture({
  setting: key,
  label,
  hint,
  path = '',
  onChange,
}: {
  setting: 'logo' | 'icon' | 'image'
  label: string
  hint: string
  path?: string
  onChange(path: string): void
}) {
  const [input, task, name] = [useRef<HTMLInputElement>(null), useTask(), label.toLowerCase()]
  const shown = useLoad(async () => path && call('settingPicture', { key, path }), [path])
  async function take(chooser: HTMLInputElement) {
    const file = chooser.files?.[0]
    if (!file) return
    await task.run('Adding', async () =>
      onChange(await call('choosePicture', { key, name: file.name, base64: await base64Of(file) })),
    )
    chooser.value = ''
  }
  return (
    <fieldset class="field">
      <legend>{label}</legend>
      <div class="actions">
        {path && shown.value && <img class="chosen" src={shown.value} alt={`The ${name}`} />}
        <Button label={`${path ? 'Change' : 'Choose'} the ${name}`} onClick={() => input.current?.click()}>
          {path ? 'Change' : 'Choose'}
        </Button>
        {path && (
          <Button kind="quiet" label={`Remove the ${name}`} onClick={() => onChange('')}>
            Remove
          </Button>
        )}
      </div>
      <small>{hint}</small>
      <input
        ref={input}
        type="file"
        accept=".png,.jpg,.jpeg,.webp,.svg,.gif,.avif"
        hidden
        onChange={({ currentTarget }) => take(currentTarget)}
      />
      {shown.error && <Notice kind="error">{shown.error}</Notice>}
      <TaskStatus task={task} />
    </fieldset>
  )
}
