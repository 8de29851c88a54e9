import { Worker } from 'node:worker_threads'
import { LIMITS } from '../../post/limits.js'
import { processorMs } from './thread-time.js'

export class RenderThread extends Worker {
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

  /** `NaN` while it is loading. */
  get processorMs(): number {
    const id = Atomics.load(this.id, 0)
    return id === 0 ? Number.NaN : processorMs(id)
  }
}

let spare: RenderThread | undefined

/** Lets the renderer's thread load while this one loads the rest. A spare that is never taken holds nothing up. */
export function startSpareWorker(): void {
  spare ??= new RenderThread()
  spare.unref()
}

export function takeWorker(): RenderThread {
  const worker = spare ?? new RenderThread()
  spare = undefined
  worker.ref()
  return worker
}

/** Keeps an idle thread for the next blog that this process opens, which then need not wait for one to load. */
export async function returnWorker(worker: RenderThread): Promise<void> {
  if (spare) return void (await worker.terminate())
  spare = worker.removeAllListeners('message').removeAllListeners('error')
  spare.unref()
}
