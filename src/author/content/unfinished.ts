/** Notes in `.blog/unfinished/` on posts that are half way through an edit in the studio. A publish passes over them. */

import { hash } from 'node:crypto'
import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import * as v from 'valibot'
import { unlessFaulty } from '../../base/errors.js'
import type { Blog } from '../../folder/blog.js'
import { privateDir, replaceFile } from '../../folder/files.js'
import { parseJson } from '../../formats/json-file.js'
import { UnfinishedNote } from '../../formats/unfinished.js'
import { digest } from '../../post/names.js'
import type { Hold } from '../../post/source/hold.js'

type Place = { blog: Blog; handle: string }
type Note = Partial<UnfinishedNote>

const dirOf = (blog: Blog) => join(blog.dir, '.blog', 'unfinished')
const pathOf = ({ blog, handle }: Place, path: string) =>
  join(dirOf(blog), `${digest(`${handle}/${path.normalize()}`, 32)}.json`)

export const hashOf = (bytes?: Buffer): string => (bytes ? hash('sha256', bytes).slice(0, 32) : '')

/** A note that cannot be read still holds its post back. */
function readNote(file: string): Note {
  const parsed = v.safeParse(
    UnfinishedNote,
    unlessFaulty(() => parseJson(readFileSync(file), file)),
  )
  return parsed.success ? parsed.output : {}
}

/** By the path of each. */
export const unfinishedEdits = (blog: Blog): [string, Note][] =>
  (existsSync(dirOf(blog)) ? readdirSync(dirOf(blog)) : [])
    .filter((name) => /^\w+\.json$/.test(name))
    .map((name) => [join(dirOf(blog), name), readNote(join(dirOf(blog), name))])

/** Given the file's `bytes`, a note follows it to a new name. */
export function unfinishedEdit(folder: Place, path: string, bytes?: Buffer): Note | undefined {
  if (existsSync(pathOf(folder, path))) return readNote(pathOf(folder, path))
  const { blog } = folder
  const isMoved = ({ file, edited }: Note) =>
    file && !existsSync(join(blog.dir, file)) && edited === hashOf(bytes)
  const [old, note] = (bytes && unfinishedEdits(blog).find(([, each]) => isMoved(each))) ?? []
  if (!old || !note) return undefined
  markUnfinished(folder, path, note)
  rmSync(old, { force: true })
  return note
}

export function markUnfinished(folder: Place, path: string, { hash = '', slug, edited = '' }: Note): void {
  privateDir(folder.blog.dir, 'unfinished')
  const note: UnfinishedNote = { version: 1, file: `content/${folder.handle}/${path}`, hash, slug, edited }
  replaceFile(pathOf(folder, path), JSON.stringify(note))
}

export const markFinished = (folder: Place, path: string): void =>
  rmSync(pathOf(folder, path), { force: true })

export const unfinishedHold = ({ handle }: Place, title: string): Hold => ({
  kind: 'unfinished',
  reason: { kind: 'unfinished', values: { handle, title } },
})
