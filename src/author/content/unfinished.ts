/** Notes in `.blog/unfinished/` on posts that are half way through an edit in the studio. A publish passes over them. */

import { existsSync, readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import * as v from 'valibot'
import { unlessFaulty } from '../../base/errors.js'
import type { Blog } from '../../folder/blog.js'
import { createFile, privateDir } from '../../folder/files.js'
import { parseJson } from '../../formats/json-file.js'
import { UnfinishedNote } from '../../formats/unfinished.js'
import { digest } from '../../post/names.js'

const pathOf = ({ blog, handle }: Place, path: string) =>
  join(blog.dir, '.blog', 'unfinished', `${digest(`${handle}/${path.normalize()}`, 32)}.json`)

type Place = { blog: Blog; handle: string }

/** A note that cannot be read still holds its post back. */
export function unfinishedEdit(folder: Place, path: string): Partial<UnfinishedNote> | undefined {
  if (!existsSync(pathOf(folder, path))) return undefined
  const parsed = v.safeParse(
    UnfinishedNote,
    unlessFaulty(() => parseJson(readFileSync(pathOf(folder, path)), path)),
  )
  return parsed.success ? parsed.output : {}
}

export function markUnfinished(
  folder: Place,
  path: string,
  before: Pick<UnfinishedNote, 'hash' | 'slug'>,
): void {
  privateDir(folder.blog.dir, 'unfinished')
  createFile(
    pathOf(folder, path),
    JSON.stringify({
      version: 1,
      file: `content/${folder.handle}/${path}`,
      ...before,
    } satisfies UnfinishedNote),
  )
}

export const markFinished = (folder: Place, path: string): void =>
  rmSync(pathOf(folder, path), { force: true })
