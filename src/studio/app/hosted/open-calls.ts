import type { Said } from '../../calls/call.js'
import type { WriterCalls } from '../../calls/writer.js'
import type { ToWorker, WorkerCalls } from '../../messages.js'
import { type Listener, tell } from '../parts/line.js'

/** These only read, or come to the same if they are done twice. */
const REPEATABLE = new Set<string>([
  ...([
    'join',
    'signIn',
    'recoveryCode',
    'codeKept',
    'signOut',
    'safety',
    'download',
    'picture',
    'upload',
  ] as const),
  ...(['overview', 'list', 'open', 'gone', 'save', 'name', 'paste', 'preview', 'plan', 'links'] as const),
  ...(['profile', 'storage', 'trash', 'trashed', 'suggestions', 'obstacles'] as const),
  ...(['versions', 'version', 'savedVersions', 'savedVersion'] as const),
] satisfies (keyof WorkerCalls | keyof WriterCalls)[])

const cutShort = (name: string) =>
  `Another tab of the studio was doing this, and has closed or gone to sleep. ${
    name === 'publish' || name === 'unpublish'
      ? 'If it had begun, this tab is finishing it. See under Posts, and try again if not.'
      : 'See whether it is done, and try again if not.'
  }`

interface OpenCall {
  question: ToWorker
  /** The term of the worker that has been asked. */
  sentTo?: string
  listener?: Listener
  resolve(result: unknown): void
  reject(error: Error): void
}

/** This tab's calls that have no answer yet. They outlast the worker that they were meant for. */
export class OpenCalls {
  private readonly all = new Map<string, OpenCall>()

  get isEmpty(): boolean {
    return this.all.size === 0
  }

  add(name: string, given: object, listener?: Listener): Promise<unknown> {
    const question = { id: crypto.randomUUID(), name, given }
    return new Promise((resolve, reject) =>
      this.all.set(question.id, { question, listener, resolve, reject }),
    )
  }

  hear(id: string, said: Said): void {
    const call = this.all.get(id)
    if (!call) return
    tell(call.listener, said)
    if ('result' in said) call.resolve(said.result)
    else if ('error' in said) call.reject(new Error(said.error))
    else return
    this.all.delete(id)
  }

  /** What the worker of that term has yet to be asked. One that may be asleep gets nothing that could not be repeated. */
  takeFor(term: string, isAwake: boolean): ToWorker[] {
    const due: ToWorker[] = []
    for (const [id, call] of this.all) {
      const { question, sentTo } = call
      if (sentTo === term) continue
      if (REPEATABLE.has(question.name) || (!sentTo && isAwake)) {
        call.sentTo = term
        due.push(question)
      } else if (sentTo) this.hear(id, { error: cutShort(question.name) })
    }
    return due
  }

  get hasUnsent(): boolean {
    return [...this.all.values()].some(({ sentTo }) => !sentTo)
  }

  failAll(error: Error): void {
    for (const { reject } of this.all.values()) reject(error)
    this.all.clear()
  }
}
