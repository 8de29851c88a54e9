import type { Worker } from 'node:worker_threads'
import { codeOf } from '../../base/errors.js'
import { LIMITS, renderTimeLimitMs } from '../../post/limits.js'
import type { Body } from '../../post/render/body.js'
import type { RenderJob } from '../../post/render/markdown.js'
import { TextError } from '../../post/text.js'
import { returnWorker, takeWorker } from './render-thread.js'
import type { Shelf } from './shelf.js'

/** `shelf` is where a body is kept for later, or may be found. */
export type WorkerJob = RenderJob & { shelf?: Shelf }

export type Answer = { body: Body; ms: number } | { error: string; ms: number }

/** Hears how long each post took, and can call off the posts that are still waiting. */
export interface Budget {
  spent(ms: number): void
  signal: AbortSignal
}

interface Pending {
  job: WorkerJob
  budget?: Budget
  resolve(body: Body): void
  reject(error: unknown): void
}

/** One worker thread and the posts that wait for it. A post past the limits of time or memory is stopped alone. */
export class RenderQueue {
  private worker?: Worker
  private watchdog?: NodeJS.Timeout
  /** In the order in which the worker answers. */
  private readonly queue: Pending[] = []

  get length(): number {
    return this.queue.length
  }

  async ask(job: WorkerJob, budget?: Budget): Promise<Body> {
    budget?.signal.throwIfAborted()
    return new Promise((resolve, reject) => {
      if (this.queue.push({ job, budget, resolve, reject }) === 1) this.watch()
      this.start().postMessage(job)
    })
  }

  private settle(answer: Answer, restart = false): void {
    const { budget, resolve, reject } = this.queue.shift() as Pending
    budget?.spent(answer.ms)
    if ('error' in answer) reject(new TextError(answer.error))
    else resolve(answer.body)

    if (restart || budget?.signal.aborted) {
      void this.worker?.terminate()
      this.worker = undefined
      for (const pending of this.queue.splice(0)) {
        this.ask(pending.job, pending.budget).then(pending.resolve, pending.reject)
      }
    }
    this.watch()
  }

  private start(): Worker {
    if (this.worker) return this.worker
    const worker = takeWorker()
    worker.on('message', (answer: Answer) => worker === this.worker && this.settle(answer))
    worker.on('error', (error) => {
      if (codeOf(error) !== 'ERR_WORKER_OUT_OF_MEMORY') throw error
      if (worker === this.worker) this.abandon(`the post needs over ${LIMITS.renderMemoryMb} MB to render`)
    })
    this.worker = worker
    return worker
  }

  private watch(): void {
    clearTimeout(this.watchdog)
    const [current] = this.queue
    if (!current) return
    const limit = renderTimeLimitMs(current.job.markdown)
    // If this thread was the busy one, the answer is waiting already, and is read before the immediate runs.
    const expire = () =>
      this.queue[0] === current && this.abandon(`the post takes over ${Math.round(limit / 1000)} s to render`)
    this.watchdog = setTimeout(() => setImmediate(expire), limit)
  }

  private abandon(reason: string): void {
    const ms = renderTimeLimitMs(this.queue[0]?.job.markdown ?? '')
    this.settle({ error: `${reason}. Simplify or split it.`, ms }, true)
  }

  async close(): Promise<void> {
    clearTimeout(this.watchdog)
    const { worker } = this
    this.worker = undefined
    if (worker) await (this.queue.length === 0 ? returnWorker(worker) : worker.terminate())
  }
}
