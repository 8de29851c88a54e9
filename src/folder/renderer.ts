import { setImmediate as nextTurn } from 'node:timers/promises'
import type { Worker } from 'node:worker_threads'
import { codeOf } from '../base/errors.js'
import { LIMITS, renderTimeLimitMs } from '../post/limits.js'
import type { Body } from '../post/render/body.js'
import type { RenderJob } from '../post/render/markdown.js'
import { TextError } from '../post/text.js'
import { returnWorker, takeWorker } from './render-thread.js'

export type Answer = { body: Body; ms: number } | { error: string; ms: number }

/** Hears how long each post took, and can call off the posts that are still waiting. */
export interface Budget {
  spent(ms: number): void
  signal: AbortSignal
}

interface Pending {
  job: RenderJob
  budget?: Budget
  resolve(body: Body): void
  reject(error: unknown): void
}

/**
 * Renders Markdown in a worker thread. That gives rendering a core of its own, and lets a post that runs past the
 * limits of time or memory be stopped without harm to the others.
 */
export class Renderer {
  private worker?: Worker
  private watchdog?: NodeJS.Timeout
  private turn?: Promise<undefined>
  /** In the order in which the worker answers. */
  private readonly queue: Pending[] = []

  async render(job: RenderJob, budget?: Budget): Promise<Body> {
    const body = await this.ask(job, budget)
    // Answers go on together, so that each later step runs for many posts while its code is in the processor's cache.
    this.turn ??= nextTurn().then(() => (this.turn = undefined))
    await this.turn
    return body
  }

  private async ask(job: RenderJob, budget?: Budget): Promise<Body> {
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
