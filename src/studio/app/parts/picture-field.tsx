import { useLayoutEffect, useRef } from 'preact/hooks'
import { type Place, showPicture, upload } from './api.js'
import { Button } from './controls.js'
import { KeepOriginal } from './keep-original.js'
import { TaskStatus, useTask } from './work.js'

function Shown({ place, href, alt }: { place: Place; href: string; alt: string }) {
  const image = useRef<HTMLImageElement>(null)
  useLayoutEffect(() => showPicture(image.current as HTMLImageElement, place, href), [place.path, href])
  return <img ref={image} alt={alt} />
}

/** A picture that is a field, as against one in the text. `href` is the link to it from the file at `place`. */
export function PictureField({
  label,
  name,
  place,
  href,
  onChange,
}: {
  label: string
  name?: string
  place: Place
  href: string
  onChange(href: string): void
}) {
  const [input, task] = [useRef<HTMLInputElement>(null), useTask()]
  const take = (file?: File, kind?: 'original') =>
    file && task.run('Adding', async () => onChange(await upload(place, file, kind)))
  return (
    <fieldset class="field picture">
      <legend>{label}</legend>
      {href &&
        (/^https?:/.test(href) ? (
          <small>{href}</small>
        ) : (
          <Shown place={place} href={href} alt={`The ${label.toLowerCase()}`} />
        ))}
      <div class="actions">
        <Button name={name} onClick={() => input.current?.click()}>
          {href ? 'Change' : 'Choose a picture'}
        </Button>
        <KeepOriginal href={href} take={take} />
        {href && (
          <Button kind="quiet" onClick={() => onChange('')}>
            Remove
          </Button>
        )}
      </div>
      <input
        ref={input}
        type="file"
        accept="image/*"
        hidden
        onChange={({ currentTarget }) => take(currentTarget.files?.[0])}
      />
      <TaskStatus task={task} />
    </fieldset>
  )
}
