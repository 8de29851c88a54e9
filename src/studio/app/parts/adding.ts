/** Files on their way into a post. They are saved nowhere yet, so the page waits for them before it goes. */
import { useLayoutEffect, useState } from 'preact/hooks'

/** With `awaited`, the writer has asked for another page. */
type State = 'idle' | 'adding' | 'awaited'

const underWay = new Set<Promise<boolean>>()
const watchers = new Set<(state: State) => void>()
let state: State = 'idle'

const askFirst = (event: Event) => event.preventDefault()

function become(next: State): void {
  state = next
  if (state === 'idle') removeEventListener('beforeunload', askFirst)
  else addEventListener('beforeunload', askFirst)
  for (const watcher of watchers) watcher(state)
}

export function whileAdding<T>(work: Promise<T>): Promise<T> {
  const over = work
    .then(
      () => true,
      () => false,
    )
    .then(async (hasArrived) => {
      // Whoever waits for the file puts it in its place first.
      await new Promise((resolve) => setTimeout(resolve))
      underWay.delete(over)
      if (underWay.size === 0) become('idle')
      return hasArrived
    })
  underWay.add(over)
  if (state === 'idle') become('adding')
  return work
}

/** Resolves to whether every one has arrived. */
export async function allAdded(): Promise<boolean> {
  let isWhole = true
  for (const over of underWay) if (!(await over)) isWhole = false
  return isWhole
}

/** Calls `stay` if a file fails meanwhile, since the page that says so would be gone. */
export function leaveWhenAdded(leave: () => void, stay: () => void): void {
  if (state === 'idle') leave()
  else if (state === 'adding') {
    become('awaited')
    void allAdded().then((isWhole) => (isWhole ? leave() : stay()))
  }
}

export function useAdding(): State {
  const [known, setKnown] = useState(state)
  useLayoutEffect(() => {
    watchers.add(setKnown)
    return () => void watchers.delete(setKnown)
  }, [])
  return known
}
