import { useLayoutEffect, useRef, useState } from 'preact/hooks'
import type { PostFields } from '../../desk/document.js'
import { call, isInBrowser, type Overview } from '../parts/api.js'
import { Button, Dialog } from '../parts/controls.js'
import { Notice, TaskStatus, useTask } from '../parts/work.js'
import type { Draft } from './draft.js'
import { Fields } from './fields.js'

interface Props {
  draft: Draft
  blog: Overview
  /** The field that gets the focus. Each control has its field's name. */
  at?: keyof PostFields
  onClose(): void
  show(dialog: 'versions' | 'share'): void
}

/** Each asks first. */
const ACTIONS = {
  'Discard changes': {
    name: 'revert',
    get meaning() {
      const also = isInBrowser() ? ', and goes to the Trash too' : ''
      return `The post goes back to what readers see. Your changed text stays under Earlier versions${also}.`
    },
    done: 'The text is as readers see it.',
  },
  Unpublish: {
    name: 'unpublish',
    meaning: 'The post leaves the blog, and becomes a draft. Swarm keeps the versions that it has.',
    done: 'The post is a draft.',
  },
  Unschedule: { name: 'unpublish', meaning: 'The post becomes a draft.', done: 'The post is a draft.' },
  'Take back': {
    name: 'recall',
    meaning: 'The editors no longer see this text, and it does not go out. It stays here.',
    done: 'The text is taken back.',
  },
  'Delete draft': {
    name: 'discard',
    meaning: 'It moves to the trash, from where you can restore it.',
    done: undefined,
  },
} as const
type Action = keyof typeof ACTIONS

function actionsFor({ standing: { slug, state, atHost } }: Draft): Action[] {
  const waits: Action[] = atHost?.state === 'review' ? ['Take back'] : []
  if (slug) return state === 'published' ? ['Unpublish'] : [...waits, 'Discard changes', 'Unpublish']
  return state === 'scheduled' ? ['Unschedule'] : waits.length > 0 ? waits : ['Delete draft']
}

/** A post's fields, and what is seldom done to it. */
export function Details({ draft, blog, at, onClose, show }: Props) {
  const [form, foot] = [useRef<HTMLDivElement>(null), useRef<HTMLDivElement>(null)]
  useLayoutEffect(() => form.current?.querySelector<HTMLElement>(`[name="${at}"]`)?.focus(), [at])
  const task = useTask()
  const [asked, setAsked] = useState<Action>()
  // The button that had the focus is gone.
  const ask = (action?: Action) => {
    setAsked(action)
    setTimeout(() => foot.current?.querySelector('button')?.focus())
  }
  const carryOut = ({ name, done }: (typeof ACTIONS)[Action]) =>
    task.run(
      'Working',
      async (listener) => {
        if (!(await draft.save())) throw new Error(draft.error)
        const result = await call(name, draft.place, listener)
        if (name === 'discard') location.hash = '#/'
        else await draft.reload()
        ask()
        return result
      },
      done,
    )
  const fault = draft.error ?? draft.standing.fault
  return (
    <Dialog title="Details" kind="side" onClose={onClose} isBusy={!!task.doing}>
      <div class="form" ref={form}>
        {fault && <Notice>{fault}</Notice>}
        <Fields draft={draft} blog={blog} />
      </div>
      {(draft.hash || !draft.isSaved) && (
        <div class="dialog-foot start" ref={foot}>
          <TaskStatus task={task} />
          {asked ? (
            <>
              <p>{ACTIONS[asked].meaning}</p>
              <Button kind="danger" onClick={() => carryOut(ACTIONS[asked])}>
                Yes, {asked.toLowerCase()}
              </Button>
              <Button onClick={() => ask()}>Keep it</Button>
            </>
          ) : (
            <>
              <Button onClick={() => show('versions')}>Earlier versions</Button>
              {blog.canShare && draft.handle !== 'pages' && (
                <Button onClick={() => show('share')}>Share draft</Button>
              )}
              {actionsFor(draft).map((action) => (
                <Button key={action} kind="danger" onClick={() => ask(action)}>
                  {action}
                </Button>
              ))}
            </>
          )}
        </div>
      )}
    </Dialog>
  )
}
