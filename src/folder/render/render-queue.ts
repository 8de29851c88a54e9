import { onNextTurn } from '#base/turns'
import { outOfTime, takeWorker } from '#folder/render/render-thread'
import { BlogError, NotLoadedError } from '../../base/errors.js'
import { LIMITS, renderTimeLimitMs } from '../../post/limits.js'
import type { Body } from '../../post/render/body.js'
import type { RenderJob } from '../../post/render/markdown.js'
import { TextError } from '../../post/text.js'
import type { Problem } from '../../problems/problem.js'
import type { RenderThread } from './render-thread.js'
import type { Shelf } from './shelf.js'

/** `shelf` is where a body is kept for later, or may be found. */
export type WorkerJob = RenderJob & { shelf?: Shelf }

/** A `problem` is the post's fault, a `mishap` the machine's, and `isNotLoaded` the network's. */
export type Outcome = { body: Body } | { problem: Problem } | { mishap: string } | { isNotLoaded: true }

/** `ms` is the time that the thread worked on it. */
export type Answer = Outcome & { ms: number }

const LOOK_EVERY_MS = 200

/** Hears how long each post took, and can call off the posts that are still waiting. */
export interface Budget {
  spent(ms: number): void
  signal: AbortSignal
}

interface Pending {
  job: WorkerJob
  budget?: Budget
  /** It has run out of time once. */
  isRetry?: boolean
  resolve(body: Body): void
  reject(error: unknown): void
}

/**
 * One worker thread and the posts that wait for it. A post past the limit of memory is stopped alone. So is one that
 * works for too long, and does so again on a new thread. Time in which the thread is paused counts for nothing.
 */
export class RenderQueue {
  private worker?: RenderThread
  private watchdog?: ReturnType<typeof setTimeout>
  /** In the order in which the worker answers. */
  private readonly queue: Pending[] = []

  get length(): number {
    return this.queue.length
  }

  async ask(job: WorkerJob, budget?: Budget): Promise<Body> {
    budget?.signal.throwIfAborted()
    return new Promise((resolve, reject) => this.send({ job, budget, resolve, reject }))
  }

  private send(pending: Pending): void {
    if (this.queue.push(pending) === 1) this.watch()
    this.start().send(pending.job)
  }

  private settle(answer: Answer, restart = false): void {
    const { budget, resolve, reject } = this.queue.shift() as Pending
    budget?.spent(answer.ms)
    if ('body' in answer) resolve(answer.body)
    else if ('isNotLoaded' in answer) reject(new NotLoadedError())
    else reject('problem' in answer ? new TextError(answer.problem) : new BlogError(answer.mishap))
    if (restart || budget?.signal.aborted) this.restart()
    else this.watch()
  }

  private restart(): void {
    clearTimeout(this.watchdog)
    void this.worker?.stop()
    this.worker = undefined
    for (const pending of this.queue.splice(0)) {
      const { signal } = pending.budget ?? {}
      if (signal?.aborted) pending.reject(signal.reason)
      else this.send(pending)
    }
  }

  private start(): RenderThread {
    if (this.worker) return this.worker
    const worker: RenderThread = takeWorker({
      answered: (answer, isSpent) => worker === this.worker && this.settle(answer, isSpent),
      outOfMemory: () => {
        if (worker !== this.worker) return
        const problem: Problem = { kind: 'tooMuchMemory', values: { limit: LIMITS.renderMemoryMb } }
        this.settle({ problem, ms: renderTimeLimitMs(this.queue[0]?.job.markdown ?? '') }, true)
      },
    })
    this.worker = worker
    return worker
  }

  /** Counts the first post's time from the first look on, which an ordinary post never lives to see. */
  private watch(): void {
    clearTimeout(this.watchdog)
    const [current] = this.queue
    if (!current) return
    let since = Number.NaN
    const look = (now = Number.NaN) => {
      if (this.queue[0] !== current || !this.worker) return
      if (Number.isNaN(since)) since = now
      const limit = renderTimeLimitMs(current.job.markdown)
      if (now - since > limit) this.stop(current, limit)
      else lookLater()
    }
    const lookLater = () => {
      clearTimeout(this.watchdog)
      this.watchdog = setTimeout(() => {
        const now = this.worker?.workedMs
        // If this thread was the busy one, the post's answer is waiting already, and is read before the next turn.
        onNextTurn(() => look(now))
      }, LOOK_EVERY_MS)
    }
    lookLater()
  }

  private stop(current: Pending, limit: number): void {
    if (current.isRetry) this.settle({ ...outOfTime(limit), ms: 2 * limit }, true)
    else {
      current.isRetry = true
      this.restart()
    }
  }

  async close(): Promise<void> {
    clearTimeout(this.watchdog)
    const { worker } = this
    this.worker = undefined
    if (worker) await (this.queue.length === 0 ? worker.release() : worker.stop())
  }
}
