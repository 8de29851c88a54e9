import { nextTurn } from '#base/turns'
import { THREADS } from '#folder/render/render-thread'
import type { Body } from '../../post/render/body.js'
import { type Budget, RenderQueue, type WorkerJob } from './render-queue.js'

/** Another thread takes a tenth of a second to load, which is worth it only behind this many posts. */
const BUSY = 32

/** Renders Markdown in worker threads, as many as the work and the machine call for. */
export class Renderer {
  private readonly queues: RenderQueue[] = []
  private turn?: Promise<undefined>

  constructor(private readonly threads = THREADS) {}

  async render(job: WorkerJob, budget?: Budget): Promise<Body> {
    const body = await this.shortestQueue().ask(job, budget)
    // Answers go on together, so that each later step runs for many posts while its code is in the processor's cache.
    this.turn ??= nextTurn().then(() => (this.turn = undefined))
    await this.turn
    return body
  }

  private shortestQueue(): RenderQueue {
    const { queues } = this
    if (queues.length < this.threads && queues.every(({ length }) => length >= BUSY))
      queues.push(new RenderQueue())
    return queues.reduce((shortest, queue) => (queue.length < shortest.length ? queue : shortest))
  }

  async close(): Promise<void> {
    for (const queue of this.queues.splice(0)) await queue.close()
  }
}
