import { availableParallelism } from 'node:os'
import { Worker } from 'node:worker_threads'
import { codeOf } from '../../base/errors.js'
import { LIMITS } from '../../post/limits.js'
import type { WorkerJob } from './render-queue.js'
import type { RenderThread, RenderThreads } from './render-thread.js'
import { processorMs } from './thread-time.js'

let spare: Thread | undefined

class Thread extends Worker implements RenderThread {
  /** The thread writes its id here once it has loaded. */
  private readonly id: Int32Array

  constructor() {
    const id = new Int32Array(new SharedArrayBuffer(4))
    super(new URL('./render-worker.js', import.meta.url), {
      execArgv: [],
      workerData: id,
      resourceLimits: { maxOldGenerationSizeMb: LIMITS.renderMemoryMb },
    })
    this.id = id
  }

  get workedMs(): number {
    const id = Atomics.load(this.id, 0)
    return id === 0 ? Number.NaN : processorMs(id)
  }

  send(job: WorkerJob): void {
    this.postMessage(job)
  }

  async stop(): Promise<void> {
    await this.terminate()
  }

  async release(): Promise<void> {
    if (spare) return this.stop()
    spare = this.removeAllListeners('message').removeAllListeners('error')
    spare.unref()
  }
}

const threads: RenderThreads = {
  // One core is the main thread's, which cannot take in the work of more than a few.
  THREADS: Math.max(1, Math.min(3, availableParallelism() - 1)),
  startSpareWorker() {
    spare ??= new Thread()
    spare.unref()
  },
  takeWorker(listener) {
    const worker = spare ?? new Thread()
    spare = undefined
    worker.ref()
    worker.on('message', (answer) => listener.answered(answer))
    return worker.on('error', (error) => {
      if (codeOf(error) !== 'ERR_WORKER_OUT_OF_MEMORY') throw error
      listener.outOfMemory()
    })
  },
  outOfTime: (limitMs) => ({ problem: { kind: 'tooSlow', values: { limit: Math.round(limitMs / 1000) } } }),
}

export const { THREADS, startSpareWorker, takeWorker, outOfTime } = threads
