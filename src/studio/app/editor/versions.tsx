import { useState } from 'preact/hooks'
import { call, isInBrowser, type Result } from '../parts/api.js'
import { Button, Dialog } from '../parts/controls.js'
import { Difference } from '../parts/difference.js'
import { plural, timeText } from '../parts/words.js'
import { Pending, TaskStatus, useLoad, useTask } from '../parts/work.js'
import type { Draft } from './draft.js'

interface Version {
  id: string
  when: string
  glimpse: string
  compare(restore: boolean): Promise<Result<'version'>>
}

/** The two lists load apart, so that those on this computer are there although the blog cannot be reached. */
function useVersions(draft: Draft, timezone: string) {
  const saved = useLoad(async () => {
    await draft.save()
    return (await call('savedVersions', draft.place)).map(
      ({ hash, date, words, title, start }): Version => ({
        id: hash,
        when: `${timeText(date, timezone)} · ${plural(words, 'word')}`,
        glimpse: title === draft.fields?.title ? start : `${title}: ${start}`,
        compare: (restore) => call('savedVersion', { ...draft.place, hash, restore }),
      }),
    )
  }, [])
  const published = useLoad(async () => {
    await draft.save()
    return (await call('versions', draft.place)).map(
      ({ index, date, title }): Version => ({
        id: String(index),
        when: date ? timeText(date, timezone) : 'An unknown day',
        glimpse: title,
        compare: (restore) => call('version', { ...draft.place, index, restore }),
      }),
    )
  }, [])
  const [latest, previous] = published.value ?? []
  // What readers saw before, for a post that is as they see it now. For any other, what was last lost.
  const isUntouched = draft.standing.state === 'published'
  const isKnown = (!isUntouched || published.value || published.error) && (saved.value || saved.error)
  const likeliest = isKnown ? ((isUntouched ? previous : undefined) ?? saved.value?.[0] ?? latest) : undefined
  return { saved, published, likeliest }
}

export function Versions({ draft, timezone, onClose }: { draft: Draft; timezone: string; onClose(): void }) {
  const { saved, published, likeliest } = useVersions(draft, timezone)
  const [picked, pick] = useState<Version>()
  const chosen = picked ?? likeliest
  const shown = useLoad(async () => chosen && { id: chosen.id, ...(await chosen.compare(false)) }, [chosen])
  const task = useTask()
  const restore = () =>
    task.run('Restoring', async () => {
      if (!(await draft.save())) throw new Error(draft.error)
      await chosen?.compare(true)
      await draft.reload()
      onClose()
    })
  const passages = shown.value?.id === chosen?.id ? shown.value?.difference : undefined
  const groups = [
    { legend: isInBrowser() ? 'As it was saved' : 'As it was saved on this computer', ...saved },
    { legend: 'As it was published on', ...published },
  ].filter(({ value }) => value?.length !== 0)
  return (
    <Dialog title="Earlier versions" kind="wide" onClose={onClose}>
      <div class="form">
        {groups.length === 0 && (
          <p>There are none yet. They are kept{isInBrowser() ? '' : ' on this computer'} as you write.</p>
        )}
        <div class="versions">
          {groups.map(({ legend, value, error }) =>
            value ? (
              <fieldset key={legend}>
                <legend>{legend}</legend>
                <div class="scrolling">
                  {value.map((version) => (
                    <label key={version.id} class="version">
                      <input
                        type="radio"
                        name="version"
                        checked={version === chosen}
                        onChange={() => pick(version)}
                      />
                      <span>
                        {version.when} <small dir="auto">{version.glimpse}</small>
                      </span>
                    </label>
                  ))}
                </div>
              </fieldset>
            ) : (
              <Pending key={legend} error={error} />
            ),
          )}
        </div>
        {chosen && !passages && <Pending error={shown.error} />}
        {passages?.length === 0 && <p>That is the text that you have now.</p>}
        {!!passages?.length && <Difference passages={passages} label="What restoring it changes" />}
        <TaskStatus task={task} />
        {chosen && (
          <div class="dialog-foot">
            <p>Restoring publishes nothing, and your present text stays in this list.</p>
            <Button kind="main" disabled={!passages?.length} onClick={restore}>
              Restore
            </Button>
          </div>
        )}
      </div>
    </Dialog>
  )
}
