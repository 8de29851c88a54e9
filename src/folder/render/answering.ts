/** What the workers of both platforms share. */

import { codeOf, messageOf, NotLoadedError } from '../../base/errors.js'
import type { RenderJob } from '../../post/render/markdown.js'
import { TextError } from '../../post/text.js'

/** Compiles the parser's patterns while the main thread is still busy. */
export const WARM_UP: RenderJob = {
  markdown: '## a\n\n*a* [a](a) `a`\n\n- a',
  title: '',
  slug: '',
  search: true,
}

export function failure(cause: unknown) {
  if (cause instanceof TextError) return { problem: cause.problem }
  if (cause instanceof NotLoadedError) return { isNotLoaded: true } as const
  const why = messageOf(cause).split('\n')[0] ?? ''
  // The system's errors have a code such as EMFILE, and so has a module that could not be loaded.
  return /^E[A-Z]+$|MODULE_NOT_FOUND|ALLOCATION/.test(codeOf(cause) ?? '')
    ? { mishap: `This machine could not render a post just now (${why}). Try again.` }
    : { problem: { kind: 'unrenderable', values: { why } } as const }
}
