import { useLayoutEffect, useRef, useState } from 'preact/hooks'
import type { PostFields } from '../../desk/document.js'
import { call, type Overview } from '../parts/api.js'
import { Button, Dialog, Field } from '../parts/controls.js'
import { PictureField } from '../parts/picture-field.js'
import { Notice, TaskStatus, useTask } from '../parts/work.js'
import type { Draft } from './draft.js'

interface Props {
  draft: Draft
  blog: Overview
  /** The field that gets the focus. Each control has its field's name. */
  at?: keyof PostFields
  onClose(): void
  showVersions(): void
}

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
  const [[day = '', time = ''], setParts] = useState(date.split('T'))
  const change = (newDay: string, newTime: string) => {
    setParts([newDay, newTime])
    // A year begins with 0 while its digits are being typed.
    if (!newDay.startsWith('0')) onChange(newDay && `${newDay}T${newTime || '00:00'}`)
  }
  return (
    <div class="pair">
      <Field
        label="Date"
        name="date"
        type="date"
        max="9999-12-31"
        hint="A later date schedules the post."
        defaultValue={day}
        onText={(text) => change(text, time)}
      />
      <Field
        label="Time"
        type="time"
        hint={`In ${timezone}. By default, the start of the day.`}
        defaultValue={time}
        onText={(text) => change(day, text)}
      />
    </div>
  )
}

function Fields({ draft, blog }: Pick<Props, 'draft' | 'blog'>) {
  const { fields } = draft
  if (!fields)
    return <Notice>The top of this file cannot be read, so it is shown in the text. Correct it there.</Notice>
  const bound = (name: 'summary' | 'slug' | 'lang') => ({
    name,
    value: fields[name],
    onText: (text: string) => draft.edit({ [name]: text }),
  })
  const setTags = (text: string) =>
    draft.edit({
      tags: text
        .split(/[,，、]/)
        .map((tag) => tag.trim())
        .filter(Boolean),
    })
  return (
    <>
      <Field
        label="Tags"
        name="tags"
        hint="With commas between them."
        defaultValue={fields.tags.join(', ')}
        onText={setTags}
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
        onChange={(cover) => draft.edit({ cover })}
      />
      <div class="pair">
        <Field
          label="Slug"
          placeholder={draft.standing.slug}
          hint="The end of its address."
          {...bound('slug')}
        />
        <Field label="Language" placeholder={blog.lang} hint="A code, such as de." {...bound('lang')} />
      </div>
      <label class="check">
        <input
          type="checkbox"
          name="members"
          checked={fields.members}
          onChange={({ currentTarget }) => draft.edit({ members: currentTarget.checked })}
        />
        <span>
          Members only
          <small>
            {blog.host
              ? 'This is not offered to invited authors.'
              : !blog.isLive
                ? 'This needs a Bee node of your own.'
                : 'Only the title and the summary are public.'}
          </small>
        </span>
      </label>
    </>
  )
}

/** A post's fields, and what is seldom done to it. */
export function Details({ draft, blog, at, onClose, showVersions }: Props) {
  const form = useRef<HTMLDivElement>(null)
  useLayoutEffect(() => form.current?.querySelector<HTMLElement>(`[name="${at}"]`)?.focus(), [at])
  const task = useTask()
  const [isAsking, setAsking] = useState(false)
  const isOut = draft.standing.slug !== undefined || draft.standing.state === 'scheduled'
  const [action, meaning] = draft.standing.slug
    ? ['Unpublish', 'The post leaves the blog, and becomes a draft. Swarm keeps the versions that it has.']
    : isOut
      ? ['Unschedule', 'The post becomes a draft.']
      : ['Delete draft', 'Its file moves to .blog/trash/.']
  const withdraw = () =>
    task.run(
      'Working',
      async (listener) => {
        if (!(await draft.save())) throw new Error(draft.error)
        const result = await call(isOut ? 'unpublish' : 'discard', draft.place, listener)
        if (isOut) await draft.reload()
        else location.hash = '#/'
        setAsking(false)
        return result
      },
      'The post is a draft.',
    )
  return (
    <Dialog title="Details" kind="side" onClose={onClose} isBusy={!!task.doing}>
      <div class="form" ref={form}>
        {(draft.error ?? draft.standing.fault) && <Notice>{draft.error ?? draft.standing.fault}</Notice>}
        <Fields draft={draft} blog={blog} />
      </div>
      {draft.hash && (
        <div class="dialog-foot start">
          {isAsking ? <p>{meaning}</p> : <Button onClick={showVersions}>Earlier versions</Button>}
          <Button kind="danger" onClick={isAsking ? withdraw : () => setAsking(true)}>
            {isAsking ? `Yes, ${action.toLowerCase()}` : action}
          </Button>
          {isAsking && <Button onClick={() => setAsking(false)}>Keep it</Button>}
        </div>
      )}
      <TaskStatus task={task} />
    </Dialog>
  )
}
