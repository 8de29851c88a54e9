import { parentPort } from 'node:worker_threads'
import { messageOf } from '../base/errors.js'
import { type RenderJob, renderMarkdown } from '../post/render/markdown.js'
import { TextError } from '../post/text.js'
import type { Answer } from './renderer.js'

async function answer(job: RenderJob): Promise<Answer> {
  const start = performance.now()
  try {
    return { body: await renderMarkdown(job), ms: performance.now() - start }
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
parentPort?.on('message', (job: RenderJob) => {
  previous = previous.then(async () => parentPort?.postMessage(await answer(job)))
})
