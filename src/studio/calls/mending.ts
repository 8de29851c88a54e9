/** What keeps a post from going out, and the buttons that mend it. */

import * as v from 'valibot'
import { sameBytes } from '#base/bytes'
import { posix } from '#base/paths'
import type { ContentFolder } from '../../author/content/content-folder.js'
import { hashOf, markUnfinished } from '../../author/content/unfinished.js'
import { localStep } from '../../author/look/local-plan.js'
import { publishFile } from '../../author/publish-one.js'
import { pullOwn } from '../../author/pull.js'
import { THEIRS } from '../../author/sync/restore.js'
import { BlogError } from '../../base/errors.js'
import { splice } from '../../post/source/splice.js'
import { plainWords } from '../../problems/plain/words.js'
import type { Problem } from '../../problems/problem.js'
import { ProblemError } from '../../problems/problem-error.js'
import { create, isThere } from '../desk/files/disk.js'
import { noteOf } from '../desk/line-note.js'
import { mendsFor } from '../desk/mends.js'
import { placeOf } from '../desk/places.js'
import { readyBytes, textAt } from '../desk/previews.js'
import { leaveFor, writeEdit } from '../desk/replacing.js'
import { call, Given, OfPost, type Studio } from './call.js'

/** What only a try at publishing finds, such as a change that another computer has published. */
async function metOnTheWay({ use }: Studio, folder: ContentFolder, path: string): Promise<Problem[]> {
  try {
    await use((blog) => publishFile(blog, folder.handle, path, readyBytes(folder, path)))
    return []
  } catch (error) {
    if (error instanceof ProblemError) return [{ ...error.problem, line: undefined }]
    throw error
  }
}

/** Its name held the post back. The note does that from now on, until it is published from the studio. */
function move(folder: ContentFolder, from: string, to: string): void {
  const bytes = folder.readBytes(from)
  const taken = new BlogError(
    `There is a post called "${posix.basename(to)}" already. Copy this text into a new post.`,
  )
  if (isThere(folder, to)) throw taken
  markUnfinished(folder, to, { hash: hashOf(undefined), edited: hashOf(bytes) })
  if (!create(folder, to, bytes)) throw taken
  leaveFor(folder, from, to)
}

/** Fetching puts the other side's files beside ours, and throwing those away is how a conflict is settled. */
async function catchUp({ use }: Studio, folder: ContentFolder, path: string, keep: 'mine' | 'theirs') {
  const { entry, slug } = await localStep(folder, path)
  const only = folder.blog.isSparse ? [entry?.slug ?? slug] : undefined
  const { problems } = await use((blog) => pullOwn(blog, folder.handle, { only }))
  const copies = problems.flatMap((each) =>
    typeof each !== 'string' && each.kind === 'keptBoth' && each.file === folder.shown(path)
      ? each.values.copies.map((copy) => copy.slice(folder.shown('').length))
      : [],
  )
  for (const copy of keep === 'mine' ? [...copies, path + THEIRS] : [])
    if (isThere(folder, copy)) folder.moveToTrash(copy)
}

export const mending = {
  obstacles: call(OfPost, async (studio, { handle, path }) => {
    const folder = studio.desk.folderFor(handle, path)
    const { stops } = await studio.previews.examine(folder, path)
    const problems = stops.length > 0 ? stops : await metOnTheWay(studio, folder, path)
    return problems.map((problem) => noteOf(problem, { path, text: textAt(folder, path) }))
  }),

  /** The page names a warning and its button. What that does is worked out anew, from the file as it is now. */
  mend: call(
    { ...OfPost, message: Given, written: v.optional(v.string()), label: Given },
    async (studio, { handle, path, message, written, label }) => {
      const { desk, previews } = studio
      const folder = desk.folderFor(handle, path)
      const [before, text] = [folder.readBytes(path), textAt(folder, path)]
      const isMeant = (problem: Problem) =>
        plainWords(problem) === message && placeOf(problem, text).written === written
      const { stops, warnings } = await previews.examine(folder, path)
      const problem =
        [...stops, ...warnings].find(isMeant) ?? (await metOnTheWay(studio, folder, path)).find(isMeant)
      const mends = problem ? mendsFor(problem, { path, text }, placeOf(problem, text)) : []
      const mend = mends.find((each) => each.label === label)
      if (!mend || !sameBytes(before, folder.readBytes(path)))
        throw new BlogError('The post has changed since that was shown. Look at it again.')

      if ('text' in mend) writeEdit(folder, path, before, splice(before, mend.text))
      else if ('path' in mend) move(desk.folderFor(handle, mend.path), path, mend.path)
      else await catchUp(studio, folder, path, mend.keep)
      desk.index.doubt()
      return { path: 'path' in mend ? mend.path : path }
    },
  ),
}
