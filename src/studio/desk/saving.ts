/*
 * Taking in what a tab has typed. It never overwrites a text that the tab has not seen, and goes into a copy instead.
 * But most files that are not as the tab last heard are no conflict: the tab's own last save was not answered, the same
 * request comes again after a restart, or another tab has renamed and published the post.
 */

import { type Bytes, bytesOf } from '#base/bytes'
import type { ContentFolder } from '../../author/content/content-folder.js'
import { hashOf } from '../../author/content/unfinished.js'
import { instantOn } from '../../base/clock.js'
import { unlessFaulty } from '../../base/errors.js'
import { wallTime } from '../../post/dates.js'
import { splice } from '../../post/source/splice.js'
import { TextError } from '../../post/text.js'
import { problemIn } from '../../problems/problem-error.js'
import { joined, originalOf, type PostFields, textOf, toDocument, withChanges } from './document.js'
import { bytesAt, create, filesBeside, isThere } from './files/disk.js'
import { lastSave, noteMove, noteSave, whereNow } from './files/record.js'
import { SavedTexts } from './files/saved-texts.js'
import { noteOf } from './line-note.js'
import { checkSize, writeEdit } from './replacing.js'

export interface Edit {
  path: string
  /** The hash of the file that was edited. */
  base: string
  head: string
  changes: Partial<PostFields>
  body: string
  /** Who sends it, and how many edits they have made. */
  tab?: { id: string; edits: number }
  /** Bodies that it has had since the last save, each just before much of it was deleted. */
  earlier?: string[]
}

export interface Saved {
  path: string
  hash: string
  head: string
  /** The path of another program's text, if the edit had to go into a copy beside it. */
  theirs?: string
  /** Why the fields' changes were left out. */
  fault?: string
  /** All of them, if somebody else has changed some. */
  fields?: PostFields | null
}

const hashAt = (folder: ContentFolder, path: string) => hashOf(unlessFaulty(() => bytesAt(folder, path)))

/** The name keeps it from being published. One that has this very text already will do. */
export function writeConflictCopy(folder: ContentFolder, path: string, bytes: Bytes): string {
  const original = originalOf(path)
  const isCopy = (other: string) =>
    originalOf(other) !== other && originalOf(other) === original.replace(/\.\w+$/, '.md')
  const same = filesBeside(folder, path).find(
    (other) => isCopy(other) && hashAt(folder, other) === hashOf(bytes),
  )
  if (same) return same
  const time = wallTime(instantOn(folder.blog.clock), folder.blog.config.timezone)
    .slice(0, 16)
    .replace('T', ' ')
    .replace(':', '')
  for (let number = 1; ; number++) {
    const copy = `${original.replace(/\.\w+$/, '')} (conflict ${time}${number > 1 ? ` ${number}` : ''}).md`
    if (create(folder, copy, bytes)) return copy
  }
}

/** A file that another program has renamed is known by its text. */
function locate(folder: ContentFolder, path: string, hash: string): string {
  const now = whereNow(folder, path)
  const moved = hash && !isThere(folder, now) && folder.posts().find((each) => hashAt(folder, each) === hash)
  if (moved) noteMove(folder, now, moved)
  return moved || now
}

/** The head of `now`, if that differs from what the tab has `seen` only in fields that the tab has not changed. */
function headOfSameBody(seen: string, head: string, now: string, { changes }: Edit, zone: string) {
  const [was, is, body] = [toDocument(seen, zone), toDocument(now, zone), seen.slice(head.length)]
  const [before, after] = [was.fields, is.fields]
  if (!before || !after || was.body !== is.body || !now.endsWith(body)) return undefined
  const clashes = (Object.keys(changes) as (keyof PostFields)[]).some(
    (name) => ![before[name], changes[name]].map(String).includes(String(after[name])),
  )
  return clashes ? undefined : now.slice(0, now.length - body.length)
}

/** The file that an edit belongs in, and the head that it goes under. */
function groundOf(folder: ContentFolder, edit: Edit) {
  const last = edit.tab && lastSave(folder, edit.tab.id)
  const asked = locate(folder, edit.path, edit.base)
  const unheard = last?.base === edit.base && hashAt(folder, asked) !== edit.base ? last : undefined
  const base = unheard?.hash ?? edit.base
  const path = unheard ? locate(folder, unheard.path, base) : asked
  const before = bytesAt(folder, path)
  const isSeen = !before || hashOf(before) === base
  const seen = isSeen ? unheard && textOf(before) : textOf(SavedTexts.of(folder, path).find(base))
  const head = (unheard && seen?.slice(0, unheard.bodyStart)) ?? edit.head
  const merged =
    isSeen || seen === undefined
      ? undefined
      : headOfSameBody(seen, head, textOf(before) ?? '', edit, folder.blog.config.timezone)
  return { last, asked, path, before, head: merged ?? head, isSafe: isSeen || merged !== undefined }
}

export function save(folder: ContentFolder, edit: Edit): Saved {
  const { timezone } = folder.blog.config
  const { last, asked, before, isSafe, ...ground } = groundOf(folder, edit)
  let { path, head } = ground
  let fault: string | undefined
  try {
    head = withChanges(head, edit.changes, timezone)
  } catch (error) {
    // A field's fault must not cost the text.
    if (!(error instanceof TextError)) throw error
    fault = noteOf(problemIn(folder.shown(path), error)).message
  }
  const withBody = (body: string) =>
    (before && unlessFaulty(() => splice(before, joined(head, body)))) ?? bytesOf(joined(head, body))
  const after = withBody(edit.body)
  const answer = (hash: string): Saved => ({
    ...{ path, hash, head, fault, theirs: path === asked ? undefined : asked },
    fields: ground.head === edit.head ? undefined : toDocument(joined(head, edit.body), timezone).fields,
  })
  if (last && edit.tab && edit.tab.edits <= last.edits) return answer(last.hash)

  checkSize(folder, path, after)
  const isConflict = !isSafe && hashOf(before) !== hashOf(after)
  if (isConflict) path = writeConflictCopy(folder, path, after)
  else writeEdit(folder, path, before, after)
  for (const body of edit.earlier ?? []) SavedTexts.of(folder, path).keep(withBody(body))
  const hash = hashOf(after)
  if (edit.tab) {
    const { id: tab, edits } = edit.tab
    noteSave(folder, {
      handle: folder.handle,
      path,
      tab,
      edits,
      base: edit.base,
      hash,
      bodyStart: head.length,
    })
  }
  return answer(hash)
}
