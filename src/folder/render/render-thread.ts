import { Worker } from 'node:worker_threads'
import { LIMITS } from '../../post/limits.js'

let spare: Worker | undefined

const newWorker = () =>
  new Worker(new URL('./render-worker.js', import.meta.url), {
    execArgv: [],
    resourceLimits: { maxOldGenerationSizeMb: LIMITS.renderMemoryMb },
  })

/** Lets the renderer's thread load while this one loads the rest. A spare that is never taken holds nothing up. */
export function startSpareWorker(): void {
  spare ??= newWorker()
  spare.unref()
}

export function takeWorker(): Worker {
  const worker = spare ?? newWorker()
  spare = undefined
  worker.ref()
  return worker
}

/** Keeps an idle thread for the next blog that this process opens, which then need not wait for one to load. */
export async function returnWorker(worker: Worker): Promise<void> {
  if (spare) return void (await worker.terminate())
  spare = worker.removeAllListeners('message').removeAllListeners('error')
  spare.unref()
}
