/** Writing to a post's file. Nothing here publishes, and nothing overwrites a text that the page has not seen. */

import { existsSync, realpathSync } from 'node:fs'
import { join } from 'node:path'
import type { ContentFolder } from '../../author/content/content-folder.js'
import {
  hashOf,
  markFinished,
  markUnfinished,
  type Note,
  noteOn,
  readNotes,
  withPhrases,
} from '../../author/content/unfinished.js'
import { instantOn } from '../../base/clock.js'
import { unlessFaulty } from '../../base/errors.js'
import { createFile, named, replaceFile } from '../../folder/files.js'
import { wallTime } from '../../post/dates.js'
import { LIMITS } from '../../post/limits.js'
import { tooLarge } from '../../post/source/source.js'
import { splice } from '../../post/source/splice.js'
import { TextError } from '../../post/text.js'
import { joined, type PostFields, withChanges } from './document.js'

export const bytesAt = (folder: ContentFolder, path: string): Buffer | undefined =>
  existsSync(join(folder.dir, path)) ? folder.readBytes(path) : undefined

export function overwrite(folder: ContentFolder, path: string, bytes: Buffer): void {
  const file = join(folder.dir, path)
  replaceFile(existsSync(file) ? realpathSync(file) : file, bytes)
}

/** Unless the post is a draft, the note goes first, so that no publish finds the new text without it. */
export function writeEdit(
  folder: ContentFolder,
  path: string,
  before: Buffer | undefined,
  after: Buffer,
): void {
  if (before?.equals(after)) return
  if (after.length > LIMITS.sourceBytes) throw named(folder.shown(path), tooLarge())
  const [was, now] = [before, after].map(
    (bytes) => bytes && unlessFaulty(() => folder.readPost(path, bytes).source),
  )
  const isDraft = now?.hold?.kind === 'draft' && (!before || was?.hold?.kind === 'draft')
  const found = noteOn(readNotes(folder.blog), folder, path, { bytes: before })
  const note: Partial<Note> | undefined =
    found && found.match !== 'similar'
      ? found.note
      : isDraft
        ? undefined
        : { hash: hashOf(before), slug: was?.slug }
  const phrases = note && withPhrases(note.phrases, before, after)
  if (note) markUnfinished(folder, path, { ...note, edited: hashOf(after), title: now?.title, phrases })
  overwrite(folder, path, after)
  if (note?.hash === hashOf(after)) markFinished(folder, path)
}

/** The name keeps it from being published. */
function writeConflictCopy(folder: ContentFolder, path: string, bytes: Buffer): string {
  const time = wallTime(instantOn(folder.blog.clock), folder.blog.config.timezone)
    .slice(0, 16)
    .replace('T', ' ')
    .replace(':', '')
  for (let number = 1; ; number++) {
    const copy = `${path.replace(/(?: \(conflict [^()]*\))?\.\w+$/, '')} (conflict ${time}${number > 1 ? ` ${number}` : ''}).md`
    if (createFile(join(folder.dir, copy), bytes)) return copy
  }
}

export interface Edit {
  path: string
  /** The hash of the file that was edited. */
  base: string
  head: string
  changes: Partial<PostFields>
  body: string
}

/** `theirs` is the path of another program's text, if the edit had to go into a copy beside it. */
export function save(
  folder: ContentFolder,
  edit: Edit,
): { path: string; hash: string; head: string; theirs?: string; fault?: string } {
  let [head, fault]: [string, string?] = [edit.head]
  try {
    head = withChanges(head, edit.changes, folder.blog.config.timezone)
  } catch (error) {
    // A field's fault must not cost the text.
    if (!(error instanceof TextError)) throw error
    fault = error.message
  }
  const text = joined(head, edit.body)
  const before = bytesAt(folder, edit.path)
  const after = (before && unlessFaulty(() => splice(before, text))) ?? Buffer.from(text)
  const saved = { hash: hashOf(after), head, fault }
  if (before && hashOf(before) !== edit.base && !before.equals(after))
    return { ...saved, path: writeConflictCopy(folder, edit.path, after), theirs: edit.path }
  writeEdit(folder, edit.path, before, after)
  return { ...saved, path: edit.path }
}
