import { useState } from 'preact/hooks'
import { call, type Overview } from '../parts/api.js'
import { Field } from '../parts/controls.js'
import { PictureField } from '../parts/picture-field.js'
import { Notice, useLoad } from '../parts/work.js'
import type { Draft } from './draft.js'
import { ListField, useTyped } from './list-field.js'

/** Two fields, since a browser gives nothing of a single one until its day and its time are both filled in. */
function When({
  date,
  timezone,
  onChange,
}: {
  date: string
  timezone: string
  onChange(date: string): void
}) {
  const [typed, setTyped] = useTyped(date, date)
  const [day = '', time = ''] = typed.split('T')
  const change = (newDay: string, newTime: string) => {
    // A year begins with 0 while its digits are being typed.
    const meant = newDay.startsWith('0') ? date : newDay && `${newDay}T${newTime || '00:00'}`
    setTyped(`${newDay}T${newTime}`, meant)
    if (meant !== date) onChange(meant)
  }
  return (
    <div class="pair">
      <Field
        label="Date"
        name="date"
        type="date"
        max="9999-12-31"
        hint="A later date schedules the post."
        value={day}
        onText={(text) => change(text, time)}
      />
      <Field
        label="Time"
        type="time"
        hint={`In ${timezone}. By default, the start of the day.`}
        value={time}
        onText={(text) => change(day, text)}
      />
    </div>
  )
}

/** An author whose posts a host pays for cannot have members, and sees this only to untick it. */
function MembersOnly({ draft, blog }: { draft: Draft; blog: Overview }) {
  const isTicked = !!draft.fields?.members
  const [wasTicked] = useState(isTicked)
  if (blog.host && !isTicked && !wasTicked) return null
  return (
    <label class="check">
      <input
        type="checkbox"
        name="members"
        checked={isTicked}
        onChange={({ currentTarget }) => draft.edit({ members: currentTarget.checked })}
      />
      <span>
        Members only
        <small>
          {blog.host
            ? 'This is not offered to you on this blog.'
            : blog.isLive
              ? 'Only the title and the summary are public.'
              : 'Such a post can be published once the blog is live.'}
        </small>
      </span>
    </label>
  )
}

export function Fields({ draft, blog }: { draft: Draft; blog: Overview }) {
  const { fields, handle } = draft
  const { value: known } = useLoad(() => call('suggestions', { handle }), [])
  if (!fields)
    return (
      <Notice>
        This post's details cannot be read, so they are shown at the top of its text. Correct them there, or
        restore an earlier version.
      </Notice>
    )
  const bound = (name: 'summary' | 'coverAlt' | 'slug' | 'lang') => ({
    name,
    value: fields[name],
    onText: (text: string) => draft.edit({ [name]: text }),
  })
  const listed = (name: 'tags' | 'with') => ({
    name,
    items: fields[name],
    onChange: (items: string[]) => draft.edit({ [name]: items }),
  })
  return (
    <>
      <ListField label="Tags" hint="With commas between them." known={known?.tags} {...listed('tags')} />
      <ListField
        label="Co-authors"
        hint="Further names for the byline, with commas between them."
        known={known?.authors}
        {...listed('with')}
      />
      <When date={fields.date} timezone={blog.timezone} onChange={(date) => draft.edit({ date })} />
      <Field
        label="Summary"
        rows={3}
        hint="For lists and feeds. By default, the first paragraph."
        {...bound('summary')}
      />
      <PictureField
        label="Cover"
        name="cover"
        place={draft}
        href={fields.cover}
        onChange={(cover) => draft.edit(cover ? { cover } : { cover, coverAlt: '' })}
      />
      <Field label="Description of the cover" hint="For readers who cannot see it." {...bound('coverAlt')} />
      <div class="pair">
        <Field
          label="Slug"
          placeholder={draft.standing.slug}
          hint="The end of its address."
          {...bound('slug')}
        />
        <Field label="Language" placeholder={blog.lang} hint="A code, such as de." {...bound('lang')} />
      </div>
      {(blog.mayTakeComments || fields.isClosed) && handle !== 'pages' && (
        <label class="check">
          <input
            type="checkbox"
            name="isClosed"
            checked={fields.isClosed}
            onChange={({ currentTarget }) => draft.edit({ isClosed: currentTarget.checked })}
          />
          <span>
            Close comments<small>Those that it has stay on the page.</small>
          </span>
        </label>
      )}
      <MembersOnly draft={draft} blog={blog} />
    </>
  )
}
