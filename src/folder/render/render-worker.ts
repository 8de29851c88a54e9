import { parentPort, workerData } from 'node:worker_threads'
import type { Body } from '../../post/render/body.js'
import { renderMarkdown, withTerms } from '../../post/render/markdown.js'
import { failure, WARM_UP } from './answering.js'
import type { Answer, WorkerJob } from './render-queue.js'
import { keepBody, takeBody } from './shelved-bodies.js'
import { ownThread, processorMs } from './thread-time.js'

/** A post that renders faster than this is no quicker to read back. */
const WORTH_KEEPING_MS = 1

async function bodyFor({ shelf, ...job }: WorkerJob): Promise<Body> {
  const kept = shelf?.action === 'take' && takeBody(shelf, job)
  if (kept) return job.search ? withTerms(kept) : kept
  const start = performance.now()
  const body = await renderMarkdown(job)
  if (shelf?.action === 'keep' && performance.now() - start > WORTH_KEEPING_MS) keepBody(shelf, job, body)
  return body
}

const thread = ownThread()
let used = 0

async function answer(job: WorkerJob): Promise<Answer> {
  const [start, before] = [performance.now(), used]
  const outcome = await bodyFor(job).then((body) => ({ body }), failure)
  used = processorMs(thread)
  return { ...outcome, ms: Math.min(performance.now() - start, used - before || 0) }
}

let previous: Promise<unknown> = answer(WARM_UP).then(() => Atomics.store(workerData, 0, thread))
parentPort?.on('message', (job: WorkerJob) => {
  previous = previous.then(async () => parentPort?.postMessage(await answer(job)))
})
