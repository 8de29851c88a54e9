/** Loading and doing things, with their progress and their faults. */
import type { ComponentChildren } from 'preact'
import { useEffect, useRef, useState } from 'preact/hooks'
import { type Listener, messageOf } from './api.js'

/** The last value stays while the next loads. An answer that comes late is dropped. */
export function useLoad<T>(load: () => Promise<T>, inputs: unknown[]) {
  const [state, setState] = useState<{ value?: T; error?: string }>({})
  const [turn, setTurn] = useState(0)
  useEffect(() => {
    let isWanted = true
    load().then(
      (value) => isWanted && setState({ value }),
      (error) => isWanted && setState({ error: messageOf(error) }),
    )
    return () => {
      isWanted = false
    }
  }, [...inputs, turn])
  return { ...state, reload: () => setTurn((before) => before + 1) }
}

export function useEvery(ms: number, tick: () => void): void {
  const latest = useRef(tick)
  latest.current = tick
  useEffect(() => {
    const timer = setInterval(() => document.hidden || latest.current(), ms)
    return () => clearInterval(timer)
  }, [ms])
}

interface TaskState {
  doing?: string
  step?: { done: number; total: number }
  error?: string
  notes: string[]
  done?: string
}

export type Task = ReturnType<typeof useTask>

/** One piece of work at a time. What it returns is shown: a sentence, or a use case's problems. */
export function useTask() {
  const [state, setState] = useState<TaskState>({ notes: [] })
  const isRunning = useRef(false)
  async function run(
    doing: string,
    work: (listener: Listener) => Promise<unknown>,
    done?: string,
  ): Promise<boolean> {
    if (isRunning.current) return false
    isRunning.current = true
    const notes: string[] = []
    setState({ doing, notes: [] })
    try {
      const result = await work({
        progress: (step) => setState({ doing, step, notes: [] }),
        waiting: (why) => setState({ doing: why, notes: [] }),
        warning: (note) => notes.push(note),
      })
      const { problems = [] } = (result ?? {}) as { problems?: string[] }
      setState({
        notes: [...new Set([...problems, ...notes])],
        done: typeof result === 'string' ? result : done,
      })
      return true
    } catch (error) {
      setState({ error: messageOf(error), notes })
      return false
    } finally {
      isRunning.current = false
    }
  }
  return { ...state, run }
}

export const Notice = ({
  kind = 'note',
  children,
}: {
  kind?: 'note' | 'error' | 'good'
  children: ComponentChildren
}) => (
  <div class={`notice ${kind}`} role={kind === 'error' ? 'alert' : undefined}>
    {children}
  </div>
)

const NOTES_SHOWN = 5

export const Notes = ({ notes }: { notes: string[] }) =>
  notes.length === 0 ? null : (
    <Notice>
      {notes.slice(0, NOTES_SHOWN).map((note) => (
        <p key={note}>{note}</p>
      ))}
      {notes.length > NOTES_SHOWN && (
        <details>
          <summary>And {notes.length - NOTES_SHOWN} more</summary>
          {notes.slice(NOTES_SHOWN).map((note) => (
            <p key={note}>{note}</p>
          ))}
        </details>
      )}
    </Notice>
  )

export const Progress = ({ doing, step }: Pick<TaskState, 'doing' | 'step'>) => (
  <div class="progress">
    {doing}…
    {step ? (
      <progress aria-label={doing} value={step.done} max={step.total} />
    ) : (
      <progress aria-label={doing} />
    )}
  </div>
)

export const TaskStatus = ({ task: { doing, step, error, notes, done } }: { task: Task }) => (
  <div class="task" aria-live="polite">
    {doing && <Progress doing={doing} step={step} />}
    {error && <Notice kind="error">{error}</Notice>}
    {done && <Notice kind="good">{done}</Notice>}
    <Notes notes={notes} />
  </div>
)

export const Pending = ({ error, doing = 'Loading' }: { error?: string; doing?: string }) =>
  error ? <Notice kind="error">{error}</Notice> : <Progress doing={doing} />
