import { parentPort } from 'node:worker_threads'
import { messageOf } from '../../base/errors.js'
import type { Body } from '../../post/render/body.js'
import { renderMarkdown, withTerms } from '../../post/render/markdown.js'
import { TextError } from '../../post/text.js'
import type { Answer, WorkerJob } from './render-queue.js'
import { keepBody, takeBody } from './shelf.js'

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

async function answer(job: WorkerJob): Promise<Answer> {
  const start = performance.now()
  try {
    return { body: await bodyFor(job), ms: performance.now() - start }
  } catch (cause) {
    const error =
      cause instanceof TextError
        ? cause.message
        : `the Markdown cannot be rendered (${messageOf(cause).split('\n')[0]}).`
    return { error, ms: performance.now() - start }
  }
}

// Compiles the parser's patterns while the main thread is still busy.
let previous: Promise<unknown> = answer({
  markdown: '## a\n\n*a* [a](a) `a`\n\n- a',
  title: '',
  slug: '',
  search: true,
})
parentPort?.on('message', (job: WorkerJob) => {
  previous = previous.then(async () => parentPort?.postMessage(await answer(job)))
})
