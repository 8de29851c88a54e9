import { Worker } from 'node:worker_threads'
import { LIMITS } from '../post/limits.js'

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
