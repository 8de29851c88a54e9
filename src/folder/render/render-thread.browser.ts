/*
 * A browser does not tell a worker's processor time. So the clock is used, without the time in which the worker waits for
 * the network or the device sleeps. That is only a guess, and a post that it stops is never said to be at fault.
 */

import { BlogError } from '../../base/errors.js'
import type { Answer, WorkerJob } from './render-queue.js'
import type { RenderThread, RenderThreads, ThreadListener } from './render-thread.js'

/** What the worker posts. It begins as loading. */
export type Report = Answer | { isLoading: boolean }

/** How many times longer a phone may take than the machine that the limits are meant for. */
const SLOWNESS = 4
/** The time is asked for several times a second. A longer gap was a pause. */
const LONGEST_GAP_MS = 1000
const HAS_WORKERS = typeof Worker === 'function'

let spare: Thread | undefined

class Thread implements RenderThread {
  listener?: ThreadListener
  isBroken = false
  private readonly worker = new Worker(new URL('./render-worker.js', import.meta.url))
  private isLoading = true
  private readonly time = { worked: 0, askedAt: 0 }
  /** Jobs that it has not answered. */
  private owed = 0

  constructor() {
    this.worker.onmessage = ({ data }: MessageEvent<Report>) => {
      if ('isLoading' in data) this.isLoading = data.isLoading
      else {
        this.owed--
        this.listener?.answered(data)
      }
    }
    this.worker.onerror = (event) => {
      event.preventDefault()
      this.isBroken = true
      if (this.owed > 0) this.giveUp()
    }
  }

  /** Only a new worker would ask for its script again. */
  private giveUp(): void {
    this.listener?.answered({ isNotLoaded: true, ms: 0 }, true)
  }

  get workedMs(): number {
    const [time, now] = [this.time, performance.now()]
    if (!this.isLoading) time.worked += Math.min(now - time.askedAt, LONGEST_GAP_MS) / SLOWNESS
    time.askedAt = now
    return time.worked
  }

  send(job: WorkerJob): void {
    this.owed++
    if (this.isBroken) queueMicrotask(() => this.giveUp())
    else this.worker.postMessage(job)
  }

  async stop(): Promise<void> {
    this.worker.terminate()
  }

  async release(): Promise<void> {
    this.listener = undefined
    if (spare) return this.stop()
    spare = this
  }
}

/** The spare, unless it could not be loaded. */
function usableThread(): Thread {
  if (spare && !spare.isBroken) return spare
  void spare?.stop()
  return new Thread()
}

const threads: RenderThreads = {
  // Each would fetch and compile the libraries for itself.
  THREADS: 1,
  startSpareWorker() {
    if (HAS_WORKERS) spare = usableThread()
  },
  takeWorker(listener) {
    if (!HAS_WORKERS)
      throw new BlogError(
        'This browser cannot make pages of posts, since its workers cannot start workers (Safari can since 15.5). Update it, or use another.',
      )
    const thread = usableThread()
    spare = undefined
    thread.listener = listener
    return thread
  },
  outOfTime: () => ({
    mishap:
      'This device took too long to make a page of a post. Try again, and if it goes on, simplify or split the post.',
  }),
}

export const { THREADS, startSpareWorker, takeWorker, outOfTime } = threads
