/** The ways in which the studio changes a post's file. Each keeps what it replaces, and none publishes. */

import { type Bytes, sameBytes } from '#base/bytes'
import type { ContentFolder } from '../../author/content/content-folder.js'
import { textFacts } from '../../author/content/spellings.js'
import { SyncState } from '../../author/content/sync-state.js'
import {
  hashOf,
  markFinished,
  markUnfinished,
  type Note,
  noteOn,
  readNotes,
  withPhrases,
} from '../../author/content/unfinished.js'
import { unlessFaulty } from '../../base/errors.js'
import { named } from '../../folder/files.js'
import { LIMITS } from '../../post/limits.js'
import { type Source, tooLarge } from '../../post/source/source.js'
import { bytesAt, isThere, overwrite, remove } from './files/disk.js'
import { noteMove } from './files/record.js'
import { SavedTexts } from './files/saved-texts.js'

export function checkSize(folder: ContentFolder, path: string, bytes: Bytes): void {
  if (bytes.length > LIMITS.sourceBytes) throw named(folder.shown(path), tooLarge())
}

/** Only its text tells which post a renamed file is, so that has to be noted before the text changes. */
function publishedSlug(folder: ContentFolder, path: string, bytes: Bytes, source: Source): string {
  const state = new SyncState(folder.blog, folder.handle)
  if (state.get(source.slug)) return source.slug
  const { refs } = textFacts(path, bytes, undefined, source.published)
  const isThisPost = (slug: string) => {
    const [oldPath = '', ref = ''] = state.get(slug)?.version[0] ?? []
    return refs.includes(ref) && !isThere(folder, oldPath)
  }
  return state.slugs().find(isThisPost) ?? source.slug
}

/** Unless the post is a draft, the note goes first, so that no publish finds the new text without it. */
export function writeEdit(
  folder: ContentFolder,
  path: string,
  before: Bytes | undefined,
  after: Bytes,
): void {
  if (before && sameBytes(before, after)) return
  checkSize(folder, path, after)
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
        : { hash: hashOf(before), slug: before && was && publishedSlug(folder, path, before, was) }
  const phrases = note && withPhrases(note.phrases, before, after)
  SavedTexts.of(folder, path).noteEdit(before, after)
  if (note) markUnfinished(folder, path, { ...note, edited: hashOf(after), title: now?.title, phrases })
  overwrite(folder, path, after)
  if (note?.hash === hashOf(after)) markFinished(folder, path)
}

/** For a change that is no edit, such as the one that publishing makes. It holds nothing back. */
export function replaceText(folder: ContentFolder, path: string, after: Bytes): void {
  const [texts, before] = [SavedTexts.of(folder, path), bytesAt(folder, path)]
  if (before) texts.keep(before)
  texts.keep(after)
  if (!before || !sameBytes(before, after)) overwrite(folder, path, after)
}

/** Removes a file whose text is now at `to`. Its earlier texts go there too, and so does any tab that has it open. */
export function leaveFor(folder: ContentFolder, path: string, to: string): void {
  SavedTexts.of(folder, path).moveTo({ path: to })
  noteMove(folder, path, to)
  remove(folder, path)
  markFinished(folder, path)
}
