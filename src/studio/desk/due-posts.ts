/** While the studio is open, scheduled posts go out at their time. One that fails says why, and is tried again. */

import { aggregate } from '../../admin/aggregate.js'
import { publishScheduled, savedAt } from '../../author/schedule.js'
import { messageOf } from '../../base/errors.js'
import type { Reporter } from '../../folder/blog.js'
import { ADMIN } from '../../post/names.js'
import { type Remark, say } from '../../problems/problem.js'
import { ProblemError } from '../../problems/problem-error.js'
import type { Desk } from './desk.js'
import { failuresIn, noteFailure } from './files/record.js'
import { noteOf } from './line-note.js'
import { standingOf } from './post-state.js'

const remarkIn = (error: unknown): Remark =>
  error instanceof ProblemError ? error.problem : messageOf(error)

/** Says whether it is out. */
async function tryToPublish(desk: Desk, handle: string, path: string, reporter?: Partial<Reporter>) {
  const saved = savedAt(desk.folderOf(handle), path)
  const [cause] = await desk
    .use((blog) => publishScheduled(blog, handle, [path]), { reporter })
    .then(
      ({ problems }) => problems,
      (error) => [remarkIn(error)],
    )
  const folder = desk.folderOf(handle)
  const isOut = (await standingOf(folder, path)).slug !== undefined
  const words = typeof cause === 'object' ? noteOf(cause).message : cause
  if (cause && words !== failuresIn(folder)(path))
    reporter?.warn?.(isOut ? say(cause) : `A scheduled post is not published yet. ${say(cause)}`)
  noteFailure(folder, path, words && !isOut ? { saved, cause: words } : undefined)
  desk.index.doubt()
  return isOut
}

/** Each goes by itself, so that one which cannot holds no other up. */
export async function publishDue(desk: Desk, reporter?: Partial<Reporter>): Promise<void> {
  let isAnyOut = false
  for (const { handle, path, due } of (await desk.index.scheduled(desk.blog, desk.handles)).toReversed())
    if (due <= desk.blog.clock.now() && (await tryToPublish(desk, handle, path, reporter))) isAnyOut = true
  if (isAnyOut && desk.blog.keys.has(ADMIN)) await desk.use((blog) => aggregate(blog), { reporter })
}
