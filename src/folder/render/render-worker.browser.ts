import { NotFetchedError, watchFetching } from '../../post/libraries/renderers.browser.js'
import { type RenderJob, renderMarkdown } from '../../post/render/markdown.js'
import { failure, WARM_UP } from './answering.js'
import type { Answer } from './render-queue.js'
import type { Report } from './render-thread.browser.js'

const report = (news: Report) => postMessage(news)

async function answer(job: RenderJob): Promise<Answer> {
  const start = performance.now()
  const outcome = await renderMarkdown(job).then(
    (body) => ({ body }),
    (cause) => (cause instanceof NotFetchedError ? { mishap: cause.message } : failure(cause)),
  )
  return { ...outcome, ms: performance.now() - start }
}

watchFetching((isFetching) => report({ isFetching }))
let previous = answer(WARM_UP).then(() => report({ isFetching: false }))
addEventListener('message', ({ data }: MessageEvent<RenderJob>) => {
  previous = previous.then(async () => report(await answer(data)))
})
