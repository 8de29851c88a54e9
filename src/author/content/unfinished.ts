/** Notes in `.blog/unfinished/` on posts that are half way through an edit in the studio. A publish passes over them. */

import * as v from 'valibot'
import { type Bytes, zeros } from '#base/bytes'
import { sha256Hex } from '#base/crypto'
import { disk } from '#base/disk'
import { join } from '#base/paths'
import { unlessFaulty } from '../../base/errors.js'
import type { Blog } from '../../folder/blog.js'
import { privateDir, readIfThere, replaceFile } from '../../folder/files.js'
import { shutOutOlderReleases } from '../../folder/identity.js'
import { UnfinishedNote } from '../../formats/disk/unfinished.js'
import { parseJson } from '../../formats/parts/json-file.js'
import type { FileFacts } from '../../plan/view.js'
import { digest } from '../../post/names.js'
import { composed, samePath } from '../../post/paths.js'
import { decodeText } from '../../post/text.js'
import { ContentFolder } from './content-folder.js'

/** `id` is the name of its file. */
export type Note = Partial<UnfinishedNote> & { id: string }
type Match = NonNullable<FileFacts['unfinished']>['match']

/** A phrase is this many words in a row. A file with a few of those that an edit has added is a copy of it. */
const PHRASE = { words: 4, kept: 200, telling: 3 }
/** A disk's clock is coarser than the process's. */
const TICK_MS = 2000

const dirOf = (blog: Blog) => join(blog.dir, '.blog', 'unfinished')
const idOf = ({ handle }: ContentFolder, path: string) => `${digest(`${handle}/${composed(path)}`, 32)}.json`

export const hashOf = (bytes?: Bytes): string => (bytes ? sha256Hex(bytes).slice(0, 32) : '')

/** A note that cannot be read still holds its own file back. */
export const readNotes = (blog: Blog): Note[] =>
  disk
    .names(dirOf(blog))
    .filter((id) => /^\w+\.json$/.test(id))
    .map((id) => {
      const bytes = readIfThere(join(dirOf(blog), id)) ?? zeros(0)
      const parsed = v.safeParse(
        UnfinishedNote,
        unlessFaulty(() => parseJson(bytes, id)),
      )
      return { ...(parsed.success && parsed.output), id }
    })

const wordsIn = (bytes?: Bytes) => (bytes && unlessFaulty(() => decodeText(bytes).text.match(/\S+/g))) ?? []

/** The note that a file's edit has, or the edit that it was renamed or copied from. */
export function noteOn(
  notes: Note[],
  folder: ContentFolder,
  path: string,
  { bytes, title }: { bytes?: Bytes; title?: string } = {},
): { note: Note; match: Match } | undefined {
  if (notes.length === 0) return undefined
  const id = idOf(folder, path)
  const own = notes.find((note) => note.id === id || samePath(note.file ?? '', folder.shown(path)))
  if (own || !bytes) return own && { note: own, match: 'own' }
  const [edited, text] = [hashOf(bytes), wordsIn(bytes).join(' ')]
  const same = notes.find((note) => note.edited === edited)
  const similar = notes.find(
    (note) =>
      (title && note.title === title) ||
      (note.phrases ?? []).filter((phrase) => text.includes(phrase)).length >= PHRASE.telling,
  )
  return same ? { note: same, match: 'same' } : similar && { note: similar, match: 'similar' }
}

/** Whether a file has been written or renamed since one of these edits began. No other can be a copy of one. */
export function isYoungerThan(notes: Note[], folder: ContentFolder, path: string): boolean {
  const changed = notes.length > 0 && disk.factsOf(join(folder.dir, path))?.changedAt
  return !!changed && notes.some(({ since = 0 }) => changed > since - TICK_MS)
}

/** A note's phrases after one more save. */
export function withPhrases(phrases: string[] = [], before: Bytes | undefined, after: Bytes): string[] {
  const phrasesIn = (words: string[]) =>
    words.slice(PHRASE.words - 1).map((_, i) => words.slice(i, i + PHRASE.words).join(' '))
  const old = new Set(phrasesIn(wordsIn(before)))
  const all = [...new Set([...phrases, ...phrasesIn(wordsIn(after)).filter((phrase) => !old.has(phrase))])]
  return all.toSpliced(PHRASE.kept / 2, Math.max(0, all.length - PHRASE.kept))
}

export function markUnfinished(folder: ContentFolder, path: string, given: Partial<Note>): void {
  const { blog } = folder
  const { id, ...fields } = given
  shutOutOlderReleases(blog)
  const note: UnfinishedNote = {
    version: 1,
    hash: '',
    edited: '',
    since: Date.now(),
    ...fields,
    file: folder.shown(path),
  }
  replaceFile(join(privateDir(blog.dir, 'unfinished'), idOf(folder, path)), JSON.stringify(note))
  if (id && id !== idOf(folder, path) && isLeftBehind(blog, given)) disk.remove(join(dirOf(blog), id))
}

const isLeftBehind = ({ dir }: Blog, { file }: Partial<Note>) => !file || !disk.exists(join(dir, file))

function noteOnFile(notes: Note[], folder: ContentFolder, path: string) {
  const bytes = unlessFaulty(() => folder.readBytes(path))
  return noteOn(notes, folder, path, { bytes, title: bytes && folder.tryPost(path)?.source.title })
}

/** Ends the edit of a file. Each copy that was made of it meanwhile gets a note of its own, and so stays held. */
export function markFinished(folder: ContentFolder, path: string): void {
  const { blog } = folder
  const notes = readNotes(blog)
  const { note, match } = (notes.length > 0 && noteOnFile(notes, folder, path)) || {}
  if (!note || (match !== 'own' && !isLeftBehind(blog, note))) return
  for (const other of blog.contentFolders().map((handle) => new ContentFolder(blog, handle))) {
    for (const copy of other.posts()) {
      const mayBe = other.shown(copy) !== folder.shown(path) && isYoungerThan([note], other, copy)
      if (!mayBe || noteOn(notes, other, copy) || !noteOnFile([note], other, copy)) continue
      // With no title or phrases, since they would lead back to the post that is now finished.
      markUnfinished(other, copy, { edited: hashOf(other.readBytes(copy)) })
    }
  }
  disk.remove(join(dirOf(blog), note.id))
}
