/** While the studio is open, scheduled posts go out at their time. One that fails says why, and is tried again. */

import { adminIn } from '#studio/desk/admin'
import { HandedNotes } from '../../author/content/handed.js'
import { publishScheduled, savedAt } from '../../author/schedule.js'
import { catchUp, hearFromInbox } from '../../author/waiting.js'
import { BlogError, messageOf } from '../../base/errors.js'
import type { Reporter } from '../../folder/blog.js'
import { ProblemError } from '../../problems/problem-error.js'
import type { Desk } from './desk.js'
import { failuresIn, noteFailure } from './files/record.js'
import { standingOf } from './post-state.js'
import { Teller } from './telling.js'

/** Says whether it is out. */
async function tryToPublish(desk: Desk, handle: string, path: string, reporter?: Partial<Reporter>) {
  const saved = savedAt(desk.folderOf(handle), path)
  const teller = new Teller(desk, undefined, true)
  const [failure] = await desk
    .use((blog) => publishScheduled(blog, handle, [path]), { reporter })
    .then(
      ({ problems }) =>
        problems.map((each) => (typeof each === 'string' ? new BlogError(each) : new ProblemError(each))),
      (error) => [error],
    )
  const folder = desk.folderOf(handle)
  const { slug, atHost } = await standingOf(folder, path)
  const isOut = slug !== undefined || atHost !== undefined
  const words = failure && teller.error(failure)
  if (failure && words !== failuresIn(folder)(path))
    reporter?.warn?.(
      isOut ? messageOf(failure) : `A scheduled post is not published yet. ${messageOf(failure)}`,
    )
  noteFailure(folder, path, words && !isOut ? { saved, cause: words } : undefined)
  desk.index.doubt()
  return isOut
}

/** Each goes by itself, so that one which cannot holds no other up. */
export async function publishDue(desk: Desk, reporter?: Partial<Reporter>): Promise<void> {
  let isAnyOut = false
  for (const { handle, path, due } of (await desk.index.scheduled(desk.blog, desk.handles)).toReversed())
    if (due <= desk.blog.clock.now() && (await tryToPublish(desk, handle, path, reporter))) isAnyOut = true
  const admin = isAnyOut && adminIn(desk.blog)
  if (admin) await desk.use(admin.buildHomepage, { reporter })
}

/** Hears how the posts in the inbox stand, and has each author's own site take in those that are out. */
export async function followInbox(desk: Desk, reporter?: Partial<Reporter>): Promise<void> {
  for (const handle of desk.handles) {
    const notes = new HandedNotes(desk.blog, handle)
    if (!notes.isExpecting && !desk.blog.host) continue
    await desk.use(async (blog) => (await hearFromInbox(blog, handle)) && catchUp(blog, handle), { reporter })
  }
}
