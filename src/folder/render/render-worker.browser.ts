import { watchLoading } from '../../base/parts.browser.js'
import { type RenderJob, renderMarkdown } from '../../post/render/markdown.js'
import { failure, WARM_UP } from './answering.js'
import type { Answer } from './render-queue.js'
import type { Report } from './render-thread.browser.js'

const report = (news: Report) => postMessage(news)

async function answer(job: RenderJob): Promise<Answer> {
  const start = performance.now()
  const outcome = await renderMarkdown(job).then((body) => ({ body }), failure)
  return { ...outcome, ms: performance.now() - start }
}

watchLoading((isLoading) => report({ isLoading }))
let previous = answer(WARM_UP).then(() => report({ isLoading: false }))
addEventListener('message', ({ data }: MessageEvent<RenderJob>) => {
  previous = previous.then(async () => report(await answer(data)))
})
