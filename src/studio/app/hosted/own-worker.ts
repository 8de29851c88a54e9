import type { Said } from '../../calls/call.js'
import type { FromWorker, Standing, ToWorker } from '../../messages.js'

/** The URL that `.waggle/` is below. */
export const HOST = new URL('../../', location.href).href

const BEGIN = 'begin'
const CHANGE_STANDING = [BEGIN, 'join', 'signIn', 'codeKept', 'signOut']
const NOT_STARTED =
  'The studio could not start. Check your connection, and reload. If that does not help, update this browser.'

interface WorkerListener {
  /** When it has begun, and whenever she signs in or out. */
  stands(standing: Standing): void
  said(id: string, said: Said): void
  failed(why: string): void
  replaced(): void
}

/** The worker, in the tab that runs it. */
export class OwnWorker {
  /** Undefined until it has begun. */
  standing?: Standing
  /** A classic one, for the sake of base/parts.browser.ts. */
  private readonly worker = new Worker(new URL('worker.js', import.meta.url))
  private readonly watched = new Set<string>()

  constructor(private readonly listener: WorkerListener) {
    this.worker.onmessage = ({ data }) => this.hear(data)
    this.worker.onerror = () => this.standing || listener.failed(NOT_STARTED)
    this.ask({ id: BEGIN, name: BEGIN, given: { host: HOST } })
  }

  ask(question: ToWorker): void {
    if (CHANGE_STANDING.includes(question.name)) this.watched.add(question.id)
    this.worker.postMessage(question)
  }

  end(): void {
    Object.assign(this.worker, { onmessage: null, onerror: null }).terminate()
  }

  private hear(message: FromWorker): void {
    if ('isReplaced' in message) {
      this.listener.replaced()
      return
    }
    const [id, said] = [message.id, message.said as Said]
    if (id !== BEGIN) this.listener.said(id, said)
    else if ('error' in said) this.listener.failed(said.error)
    if ('result' in said && this.watched.delete(id)) {
      this.standing = said.result as Standing
      this.listener.stands(this.standing)
    }
  }
}
