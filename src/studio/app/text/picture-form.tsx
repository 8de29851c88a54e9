import { useRef } from 'preact/hooks'
import { ACTIONS, type Action } from '../edits/actions.js'
import { setApart } from '../edits/inserting.js'
import { type Picture, pictureLetter } from '../model/letters.js'
import type { Spot } from '../model/post.js'
import { messageOf, upload } from '../parts/api.js'
import { Button, Form } from '../parts/controls.js'
import { KeepOriginal } from '../parts/keep-original.js'
import type { TextView } from './text-view.js'

export interface ChosenPicture extends Picture {
  spot: Spot
  /** Readers see a caption only under a picture that has no words beside it. */
  form: 'figure' | 'gallery' | 'inline'
}

export function PictureForm({
  text,
  picture,
  onDone,
}: {
  text: TextView
  picture: ChosenPicture
  onDone(): void
}) {
  const picker = useRef<HTMLInputElement>(null)
  const { spot, form, href, alt, caption } = picture
  const change = (changes: Partial<Picture>) =>
    text.act((edit) => {
      const letters = edit.letters(spot)
      const { picture: old, marks } = letters[spot.at] ?? {}
      if (old) edit.write(spot, letters.with(spot.at, pictureLetter({ ...old, ...changes }, marks)))
    }, 'input.type.field')
  const upon = (action: Action) => () => {
    text.act((edit) => {
      edit.select(spot, { ...spot, at: spot.at + 1 })
      action(edit)
    })
    onDone()
  }
  const field = (name: 'alt' | 'caption', label: string, placeholder: string) => (
    <label>
      <span>{label.split(' ')[0]}</span>
      <input
        dir="auto"
        aria-label={label}
        placeholder={placeholder}
        defaultValue={{ alt, caption }[name]}
        onInput={({ currentTarget }) => change({ [name]: currentTarget.value.trim() })}
        onKeyDown={({ key, isComposing }) => key === 'Escape' && !isComposing && onDone()}
      />
    </label>
  )
  const replace = (file?: File, kind?: 'original') =>
    file &&
    upload(text.place, file, kind).then(
      (link) => change({ href: link }),
      (error) => text.arrivals.failed(messageOf(error)),
    )
  return (
    <Form class="panel" onSubmit={onDone} key={href}>
      {field('alt', 'Description of the picture', 'For readers who cannot see the picture')}
      {form !== 'inline' && field('caption', 'Caption', 'Shown under the picture')}
      <Button kind="quiet" label="Replace picture" onClick={() => picker.current?.click()}>
        Replace
      </Button>
      <KeepOriginal href={href} take={replace} />
      {form !== 'figure' && (
        <Button kind="quiet" onClick={upon(setApart)}>
          Show by itself
        </Button>
      )}
      <Button kind="quiet" label="Remove picture" onClick={upon(ACTIONS.delete)}>
        Remove
      </Button>
      <Button>Done</Button>
      <input
        ref={picker}
        type="file"
        accept="image/*"
        hidden
        onChange={({ currentTarget }) => replace(currentTarget.files?.[0])}
      />
    </Form>
  )
}
