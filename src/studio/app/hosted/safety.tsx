/** Follows and tells what is on this device alone. */
import { useContext, useLayoutEffect, useState } from 'preact/hooks'
import type { Safety } from '../../messages.js'
import { isUnsafe, Keeping, type Kept } from '../parts/keeping.js'
import { StillDueNotice } from '../parts/still-due-notice.js'
import { Notice } from '../parts/work.js'
import { StillDue } from './still-due.js'
import type { WorkerLine } from './worker-line.js'

const BUSY_MS = 700
const IDLE_MS = 3000
const TITLES_SHOWN = 3

const isBusy = ({ unsafe, trouble, isSending, isFetching }: Safety) =>
  !trouble && (unsafe.length > 0 || isSending || isFetching)

function watchSafety(line: WorkerLine, show: (safety: Kept) => void, over: AbortController): void {
  const stillDue = new StillDue()
  let safety: Kept | undefined
  let [changes, timer, isLooking] = [0, 0, false]
  function take(told: Safety) {
    const next = { ...told, stillDue: stillDue.posts }
    if (JSON.stringify(next) !== JSON.stringify(safety)) show(next)
    safety = next
  }
  function lookIn(ms: number) {
    clearTimeout(timer)
    timer = window.setTimeout(() => look(false), ms)
  }
  async function look(now: boolean) {
    if (over.signal.aborted) return
    // A turn with the host may take long, and the looks go on meanwhile.
    lookIn(IDLE_MS)
    if (!now && (isLooking || (document.hidden && !safety?.unsafe.length))) return
    const asked = changes
    if (!now) isLooking = true
    const answer = await line.ask('safety', { now }).catch(() => undefined)
    if (!now) isLooking = false
    if (answer && asked === changes) {
      const isLeft = (path: string) => !!answer.trouble || isUnsafe(answer, path)
      // A deleted post is never among the unsafe ones, so only a whole turn shows that the host knows.
      if (now) stillDue.keepOnly(isLeft)
      else if (stillDue.posts.some(({ path }) => !isLeft(path))) void look(true)
      take(answer)
    }
    if (safety && isBusy(safety)) lookIn(BUSY_MS)
  }
  // What has just been saved is unsafe until the worker says otherwise, in an answer to a later question.
  line.onDone = (name, given, result) => {
    const isDueChanged = stillDue.hear(name, given, result as object | undefined)
    if (name !== 'save' && name !== 'upload' && !isDueChanged) return
    const { path } = (name === 'save' ? result : given) as { path: string }
    const known = safety ?? { unsafe: [], isSending: false, isFetching: false }
    changes++
    take(isUnsafe(known, path) ? known : { ...known, unsafe: [...known.unsafe, { path, title: '' }] })
    lookIn(BUSY_MS)
  }
  addEventListener('visibilitychange', () => look(true), over)
  addEventListener('online', () => look(true), over)
  addEventListener('offline', () => look(true), over)
  addEventListener(
    'beforeunload',
    (event) => (safety?.unsafe.length || safety?.stillDue.length) && event.preventDefault(),
    over,
  )
  void look(false)
  void look(true)
}

export function useSafety(line: WorkerLine): Kept | undefined {
  const [safety, setSafety] = useState<Kept>()
  useLayoutEffect(() => {
    const over = new AbortController()
    watchSafety(line, setSafety, over)
    return () => over.abort()
  }, [])
  return safety
}

export function titlesOf(unsafe: Safety['unsafe']): string {
  const titles = unsafe
    .slice(0, TITLES_SHOWN)
    .map(({ title }) => (title ? `“\u2068${title}\u2069”` : 'your latest typing'))
  const more = unsafe.length - titles.length
  return new Intl.ListFormat('en-GB').format(more > 0 ? [...titles, `${more} more`] : titles)
}

function wordsFor({ unsafe, trouble, isSending, isFetching }: Safety): string {
  const here = unsafe.length > 0 ? `On this device only: ${titlesOf(unsafe)}.` : ''
  if (trouble?.kind === 'refused') return `${trouble.message} ${here}`
  if (trouble) {
    const waits = isSending ? 'A publish is waiting too.' : ''
    return `The host cannot be reached. You can go on writing, and it is sent when you are back online. ${here} ${waits}`
  }
  if (isSending) return `Finishing a publish… ${here}`
  if (here) return `Sending to the host… ${here}`
  return isFetching
    ? 'Fetching your posts…'
    : 'Your drafts are kept at the host, where only you can read them.'
}

export function SafetyNote() {
  const safety = useContext(Keeping)
  if (safety?.trouble)
    return (
      <>
        <Notice kind={safety.trouble.kind === 'refused' ? 'error' : 'note'}>{wordsFor(safety)}</Notice>
        <StillDueNotice />
      </>
    )
  return <p class={`safety ${safety && !isBusy(safety) ? 'safe' : ''}`}>{safety && wordsFor(safety)}</p>
}
