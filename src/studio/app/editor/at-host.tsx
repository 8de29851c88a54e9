/** What the editor says of a post that the inbox has, and the link to a draft. */
import { useState } from 'preact/hooks'
import type { AtHost } from '../../desk/post-state.js'
import { call, type Result } from '../parts/api.js'
import { Button, Dialog, Field, Form } from '../parts/controls.js'
import { Difference } from '../parts/difference.js'
import { LinkBox } from '../parts/link-box.js'
import { plural, timeText } from '../parts/words.js'
import { Notice, Pending, TaskStatus, useLoad, useTask } from '../parts/work.js'
import type { Draft } from './draft.js'

type Props = { draft: Draft; onClose(): void }

async function saved(draft: Draft): Promise<void> {
  if (!(await draft.save())) throw new Error(draft.error)
}

function Suggestion({ draft, onClose }: Props) {
  const { value, error } = useLoad(() => saved(draft).then(() => call('suggestion', draft.place)), [])
  const task = useTask()
  const accept = async () =>
    (await task.run('Working', () => call('acceptSuggestion', draft.place).then(() => draft.reload()))) &&
    onClose()
  return (
    <Dialog title="The suggested text" kind="wide" onClose={onClose} isBusy={!!task.doing}>
      <div class="form">
        {!value && <Pending error={error} />}
        {value?.difference.length === 0 && (
          <p>Your text is as it was suggested. Use Publish to hand it in.</p>
        )}
        {!!value?.difference.length && (
          <>
            <Difference passages={value.difference} label="Suggested changes" />
            <p>
              If you take it, your own text stays under Earlier versions. Nothing goes out until you use
              Publish.
            </p>
          </>
        )}
        <TaskStatus task={task} />
        <div class="dialog-foot">
          <Button onClick={onClose}>Keep my text</Button>
          <Button kind="main" onClick={accept} disabled={!value?.difference.length}>
            Use the suggested text
          </Button>
        </div>
      </div>
    </Dialog>
  )
}

function wordsFor({ state, due, by, isEdited, failure }: AtHost, timezone: string): string {
  if (state === 'returned')
    return `${by} has sent this post back. Change it, and use Publish to hand it in again.`
  if (state === 'approved' && !failure) return 'This post is on its way to the blog.'
  const fate = failure
    ? `This post could not go out yet. ${failure}`
    : state === 'review'
      ? 'This post waits for an editor to approve it.'
      : `The host publishes this post on ${timeText(due ?? '', timezone)}.`
  return isEdited
    ? `${fate} That is the text from before your latest changes: use Publish to replace it, or take it back under Details.`
    : fate
}

export function AtHostNotice({ draft, timezone }: { draft: Draft; timezone: string }) {
  const [isOpen, setOpen] = useState(false)
  const { atHost } = draft.standing
  if (!atHost) return null
  const isReturned = atHost.state === 'returned'
  return (
    <Notice>
      <p>{wordsFor(atHost, timezone)}</p>
      {isReturned && atHost.note && (
        <p class="words" dir="auto">
          {atHost.note}
        </p>
      )}
      {isReturned && atHost.hasSuggestion && (
        <div class="actions">
          <Button onClick={() => setOpen(true)}>See the suggested text</Button>
        </div>
      )}
      {isOpen && <Suggestion draft={draft} onClose={() => setOpen(false)} />}
    </Notice>
  )
}

export function Share({ draft, timezone, onClose }: Props & { timezone: string }) {
  const links = useLoad(() => call('shares', draft.place), [])
  const [made, setMade] = useState<Result<'share'>>()
  const task = useTask()
  const share = (text: (name: string) => string) =>
    task.run('Sharing', async (listener) => {
      await saved(draft)
      setMade(await call('share', { ...draft.place, days: Math.round(Number(text('days'))) }, listener))
      links.reload()
    })
  const stop = (path?: string) =>
    task.run(
      'Working',
      () =>
        call('shares', { handle: draft.handle, path, stop: true }).then(() => [
          setMade(undefined),
          links.reload(),
        ]),
      'The links no longer work.',
    )
  const { own = 0, all = 0 } = links.value ?? {}
  const ending = (
    <>
      {own > 0 && (
        <Button kind="danger" onClick={() => stop(draft.path)}>
          Stop sharing this post
        </Button>
      )}
      {all > own && (
        <Button kind="quiet" onClick={() => stop()}>
          End all {plural(all, 'link')} to your drafts
        </Button>
      )}
    </>
  )
  return (
    <Dialog title="Share this draft" onClose={onClose} isBusy={!!task.doing}>
      <div class="form">
        <p>
          Whoever has the link can read the post as it is now, without your private notes. Nobody else can,
          not even the host, and it is not on Swarm.
        </p>
        <TaskStatus task={task} />
        {made ? (
          <>
            <p>It works until {timeText(made.expires, timezone)}, and is not shown again.</p>
            <LinkBox label="Link to the draft" link={made.link}>
              {ending}
            </LinkBox>
          </>
        ) : (
          <Form class="inline" onSubmit={share}>
            <Field
              label="Days until it expires"
              name="days"
              type="number"
              min={1}
              max={30}
              defaultValue="7"
              required
            />
            <Button kind="main">Make the link</Button>
          </Form>
        )}
        {!made && <div class="actions">{ending}</div>}
      </div>
    </Dialog>
  )
}
