/** Runs one call of the page's, whether it came over HTTP or as a message. */

import { BlogError } from '../../base/errors.js'
import type { Reporter } from '../../folder/blog.js'
import { validate } from '../../formats/parts/schema.js'
import type { Remark } from '../../problems/problem.js'
import { Teller } from '../desk/telling.js'
import type { Call, Said, Studio } from './call.js'

const PROGRESS_MS = 100

export class UnknownCall extends BlogError {}

export function checkCall(calls: Record<string, Call>, name: string, given: unknown) {
  const call = Object.hasOwn(calls, name) ? calls[name] : undefined
  if (!call) throw new UnknownCall('There is no such call.')
  return { run: call.run, checked: validate(call.schema, given, (why) => new BlogError(`${why}.`)) }
}

/** The last thing said is the result or the error. `log` gets the faults that have no words for a writer. */
export async function answerCall(
  calls: Record<string, Call>,
  name: string,
  given: unknown,
  { desk, previews, log }: Pick<Studio, 'desk' | 'previews'> & { log?(message: string): void },
  say: (said: Said) => unknown,
): Promise<void> {
  const teller = new Teller(desk, log, Object.hasOwn(given ?? {}, 'handle'))
  const warnings: Remark[] = []
  let shownAt = 0
  const reporter: Partial<Reporter> = {
    warn: (warning, problem) => void warnings.push(problem ?? warning),
    info(_, problem) {
      if (problem?.kind === 'waitsForLock') void say({ waiting: teller.remark(problem) })
    },
    progress(label, done, total) {
      if (Date.now() - shownAt < PROGRESS_MS) return
      shownAt = Date.now()
      void say({ progress: { label, done, total } })
    },
  }
  const use: Studio['use'] = (work, node) => desk.use(work, { reporter, ...(node?.bee && node) })
  let last: Said
  try {
    const { run, checked } = checkCall(calls, name, given)
    last = { result: await run({ desk, previews, teller, use }, checked) }
  } catch (error) {
    last = { error: teller.error(error) }
  }
  for (const { message, file } of teller.remarks(warnings)) await say({ warning: message, file })
  await say(last)
}
