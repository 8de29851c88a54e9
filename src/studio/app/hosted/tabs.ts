/*
 * One worker for all the tabs of a browser profile, since it has the posts in memory. The tab that holds a Web Lock leads:
 * it runs the worker, and the others ask through a BroadcastChannel. Each time that a tab gets the lock is a term, and a
 * question names the term that it is meant for, so no two workers take it up.
 *
 * A closed tab's lock passes on by itself. A phone may put a tab to sleep with no word, and then the tab in view, having
 * called in vain, steals the lock. That is safe although the first was only slow: a replaced worker can save nothing.
 */
import type { Said } from '../../calls/call.js'
import type { Standing, ToWorker } from '../../messages.js'
import { type Listener, Offline } from '../parts/line.js'
import { OpenCalls } from './open-calls.js'
import { HOST, OwnWorker } from './own-worker.js'

const NAME = `waggle tabs ${HOST}`
const CALL_MS = 1000
const CALLS_IN_VAIN = 4
const OUTDATED = 'A newer version of the studio is open in another tab. Reload this one to go on here.'

type Word =
  | { kind: 'anyone' }
  /** Without `standing`, its worker is still starting. */
  | { kind: 'leading'; term: string; standing?: Standing }
  | { kind: 'ask'; term: string; question: ToWorker }
  | { kind: 'said'; id: string; said: Said }

/** Every version has to understand this much. A file's URL has the version in it. */
const SENDER = { version: import.meta.url, openedAt: Date.now() }

export class Tabs {
  standing?: Standing
  /** Why this tab can do nothing more until it is reloaded. */
  fault?: string
  onChange = () => {}
  private readonly channel = new BroadcastChannel(NAME)
  private readonly calls = new OpenCalls()
  /** That of the worker which is ready, in whichever tab. */
  private term?: string
  private own?: { term: string; worker: OwnWorker }
  /** Aborting it gives up the lock, or the place in the queue for it. */
  private claim?: AbortController
  private callsInVain = 0

  constructor() {
    this.channel.onmessage = ({ data }) => this.receive(data)
    addEventListener('pagehide', () => this.resign())
    document.addEventListener('freeze', () => this.resign())
    addEventListener('pageshow', () => this.claim || this.queue())
    document.addEventListener('resume', () => this.claim || this.queue())
    setInterval(() => this.checkOnLeader(), CALL_MS)
    this.queue()
  }

  call(name: string, given: object, listener?: Listener): Promise<unknown> {
    if (this.fault) return Promise.reject(new Offline(this.fault))
    const answer = this.calls.add(name, given, listener)
    this.send(!!this.own)
    if (this.calls.hasUnsent && !this.own) this.say({ kind: 'anyone' })
    return answer
  }

  private queue(steal = false): void {
    this.resign()
    if (this.fault) return
    const claim = new AbortController()
    const { signal } = claim
    this.claim = claim
    const hold = () =>
      signal.aborted ||
      new Promise((release) => {
        signal.addEventListener('abort', release)
        this.lead()
      })
    navigator.locks.request(NAME, steal ? { steal } : { signal }, hold).catch((error: Error) => {
      if (signal.aborted) return
      if (error.name === 'AbortError') this.queue()
      else
        this.fail(
          `This browser does not let the studio run (${error.message}). Allow this site to store data, and reload.`,
        )
    })
    this.say({ kind: 'anyone' })
  }

  private resign(): void {
    this.own?.worker.end()
    this.claim?.abort()
    Object.assign(this, { own: undefined, claim: undefined, term: undefined, callsInVain: 0 })
  }

  private lead(): void {
    const term = crypto.randomUUID()
    const toAll = (word: Word) => {
      this.say(word)
      this.hear(word)
    }
    const worker = new OwnWorker({
      stands: (standing) => toAll({ kind: 'leading', term, standing }),
      said: (id, said) => toAll({ kind: 'said', id, said }),
      failed: (why) => this.fail(why),
      replaced: () => this.queue(),
    })
    this.own = { term, worker }
    this.term = undefined
  }

  private fail(why: string): void {
    this.fault = why
    this.resign()
    this.calls.failAll(new Offline(why))
    this.onChange()
  }

  /** It counts calls and not seconds, since this tab may have been asleep itself. */
  private checkOnLeader(): void {
    if (this.own || !this.claim || document.hidden || (this.term && this.calls.isEmpty)) return
    if (this.callsInVain++ < CALLS_IN_VAIN) this.say({ kind: 'anyone' })
    else this.queue(true)
  }

  private send(isAwake: boolean): void {
    const { term, own } = this
    if (!term) return
    for (const question of this.calls.takeFor(term, isAwake))
      if (own) own.worker.ask(question)
      else this.say({ kind: 'ask', term, question })
  }

  private say(word: Word): void {
    this.channel.postMessage({ ...SENDER, word })
  }

  private receive({ version, openedAt, word }: typeof SENDER & { word: Word }): void {
    if (this.fault) return
    if (version === SENDER.version) this.hear(word)
    else if (openedAt >= SENDER.openedAt) this.fail(OUTDATED)
    else this.say({ kind: 'anyone' })
  }

  private hear(word: Word): void {
    const { own } = this
    if (word.kind === 'anyone' && own)
      this.say({ kind: 'leading', term: own.term, standing: own.worker.standing })
    if (word.kind === 'ask' && word.term === own?.term) own.worker.ask(word.question)
    if (word.kind === 'said' || word.kind === 'leading') this.callsInVain = 0
    if (word.kind === 'said') this.calls.hear(word.id, word.said)
    if (word.kind !== 'leading' || (own && word.term !== own.term)) return
    this.term = word.standing && word.term
    this.send(true)
    if (!word.standing || JSON.stringify(word.standing) === JSON.stringify(this.standing)) return
    this.standing = word.standing
    this.onChange()
  }
}
