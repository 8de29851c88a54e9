import { parentPort, workerData } from 'node:worker_threads'
import { codeOf, messageOf } from '../../base/errors.js'
import type { Body } from '../../post/render/body.js'
import { renderMarkdown, withTerms } from '../../post/render/markdown.js'
import { TextError } from '../../post/text.js'
import type { Answer, WorkerJob } from './render-queue.js'
import { keepBody, takeBody } from './shelf.js'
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

function failure(cause: unknown) {
  if (cause instanceof TextError) return { problem: cause.problem }
  const why = messageOf(cause).split('\n')[0] ?? ''
  // The system's errors have a code such as EMFILE, and so has a module that could not be loaded.
  return /^E[A-Z]+$|MODULE_NOT_FOUND|ALLOCATION/.test(codeOf(cause) ?? '')
    ? { mishap: `This machine could not render a post just now (${why}). Try again.` }
    : { problem: { kind: 'unrenderable', values: { why } } as const }
}

const thread = ownThread()
let used = 0

async function answer(job: WorkerJob): Promise<Answer> {
  const [start, before] = [performance.now(), used]
  const outcome = await bodyFor(job).then((body) => ({ body }), failure)
  used = processorMs(thread)
  return { ...outcome, ms: Math.min(performance.now() - start, used - before || 0) }
}

// Compiles the parser's patterns while the main thread is still busy.
let previous: Promise<unknown> = answer({
  markdown: '## a\n\n*a* [a](a) `a`\n\n- a',
  title: '',
  slug: '',
  search: true,
}).then(() => Atomics.store(workerData, 0, thread))
parentPort?.on('message', (job: WorkerJob) => {
  previous = previous.then(async () => parentPort?.postMessage(await answer(job)))
})
