/** Follows and tells what is on this device alone. */
import { useContext, useLayoutEffect, useState } from 'preact/hooks'
import type { Safety } from '../../messages.js'
import { isUnsafe, Keeping } from '../parts/keeping.js'
import { Notice } from '../parts/work.js'
import type { WorkerLine } from './worker-line.js'

const BUSY_MS = 700
const IDLE_MS = 3000
const TITLES_SHOWN = 3

const isBusy = ({ unsafe, trouble, isSending, isFetching }: Safety) =>
  !trouble && (unsafe.length > 0 || isSending || isFetching)

function watchSafety(line: WorkerLine, show: (safety: Safety) => void, over: AbortController): void {
  let safety: Safety | undefined
  let [changes, timer, isLooking] = [0, 0, false]
  function take(next: Safety) {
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
    if (answer && asked === changes) take(answer)
    if (safety && isBusy(safety)) lookIn(BUSY_MS)
  }
  // What has just been saved is unsafe until the worker says otherwise, in an answer to a later question.
  line.onDone = (name, given, result) => {
    if (name !== 'save' && name !== 'upload') return
    const { path } = (name === 'save' ? result : given) as { path: string }
    const known = safety ?? { unsafe: [], isSending: false, isFetching: false }
    changes++
    take(isUnsafe(known, path) ? known : { ...known, unsafe: [...known.unsafe, { path, title: '' }] })
    lookIn(BUSY_MS)
  }
  addEventListener('visibilitychange', () => look(true), over)
  addEventListener('online', () => look(true), over)
  addEventListener('offline', () => look(true), over)
  addEventListener('beforeunload', (event) => safety?.unsafe.length && event.preventDefault(), over)
  void look(false)
  void look(true)
}

export function useSafety(line: WorkerLine): Safety | undefined {
  const [safety, setSafety] = useState<Safety>()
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
    return <Notice kind={safety.trouble.kind === 'refused' ? 'error' : 'note'}>{wordsFor(safety)}</Notice>
  return <p class={`safety ${safety && !isBusy(safety) ? 'safe' : ''}`}>{safety && wordsFor(safety)}</p>
}
