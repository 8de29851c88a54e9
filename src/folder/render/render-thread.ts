/** Where posts are rendered, as `#folder/render/render-thread`: a worker thread, or a browser's worker. */

import type { Answer, Outcome, WorkerJob } from './render-queue.js'

export interface ThreadListener {
  /** In the order of the jobs. `isSpent` if the thread is of no more use. */
  answered(answer: Answer, isSpent?: boolean): void
  outOfMemory(): void
}

export interface RenderThread {
  /** The time that it has worked, for holding against a post's limit. `NaN` if that is not known just now. */
  readonly workedMs: number
  send(job: WorkerJob): void
  stop(): Promise<void>
  /** Keeps an idle thread for the next blog that is opened, which then need not wait for one to load. */
  release(): Promise<void>
}

export interface RenderThreads {
  /** How many may work side by side. */
  THREADS: number
  /** Lets a thread load before there is a post for it. A spare that is never taken holds nothing up. */
  startSpareWorker(): void
  takeWorker(listener: ThreadListener): RenderThread
  /** What is said of a post that has run out of time twice. */
  outOfTime(limitMs: number): Outcome
}
