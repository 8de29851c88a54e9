/*
 * Which files belong in the locker: those that Swarm cannot give back. They are the texts that are not as published,
 * with their notes and their last earlier versions, the trash, and the pictures and files that any of those name.
 */

import { disk } from '#base/disk'
import { posix } from '#base/paths'
import type { ContentFolder } from '../../author/content/content-folder.js'
import { THEIRS } from '../../author/sync/restore.js'
import { PROFILE_FILE } from '../../formats/entry.js'
import { isMarkdown, isSafePath } from '../../post/names.js'
import { textOf, toDocument } from '../desk/document.js'
import { SavedTexts } from '../desk/files/saved-texts.js'
import { filesBelow, placeOf } from './marks.js'
import { mentions } from './mentions.js'

export type Role = 'text' | 'note' | 'version' | 'trash' | 'file'

/** `undefined` for a path that no locker of this writer's has. */
export function roleOf({ handle }: ContentFolder, path: string): Role | undefined {
  const isBelow = (folder: string) => path.startsWith(folder) && !/(?:^|\/)\.{0,2}(?:\/|$)/.test(path)
  if (isBelow('.blog/unfinished/')) return 'note'
  if (isBelow(`.blog/versions/${handle}/`)) return 'version'
  if (isBelow(`.blog/trash/${handle}/`)) return 'trash'
  if (!isBelow(`content/${handle}/`) || !isSafePath(path)) return undefined
  if (path === `content/${handle}/${PROFILE_FILE}`) return undefined
  return isMarkdown(path) ? 'text' : 'file'
}

/** `copies` are as they are published. Paths are those in the blog's folder. */
export function belongings(folder: ContentFolder, copies: Set<string>, versionsKept: number): string[] {
  const content = filesBelow(folder.shown('')).filter((path) => roleOf(folder, path) && !copies.has(path))
  const [texts, trash] = [content.filter(isMarkdown), filesBelow(`.blog/trash/${folder.handle}`)]
  const versions = [
    ...texts.map((path) => SavedTexts.of(folder, path.slice(folder.shown('').length))),
    ...trash.map((path) => SavedTexts.inTrash(folder, posix.basename(path))),
  ].flatMap((saved) => (versionsKept > 0 ? saved.latestFiles(versionsKept) : []))
  const written = [...texts, ...trash, ...versions].filter(isMarkdown)
  const files = content.filter((path) => !isMarkdown(path) && !path.endsWith(THEIRS))
  const isNamed = mentions(
    files.length > 0 ? written.map((path) => textOf(disk.read(placeOf(path))) ?? '') : [],
  )
  const notes = filesBelow('.blog/unfinished').filter((path) => path.endsWith('.json'))
  return [...texts, ...notes, ...trash, ...versions, ...files.filter(isNamed)]
}

/** The posts that any of these files is, or is named in. Those in the trash have their path in the blog's folder. */
export function postsOf(folder: ContentFolder, files: string[]): { path: string; title: string }[] {
  const named = files.filter((path) => roleOf(folder, path) === 'file')
  const all =
    named.length > 0 ? [folder.shown(''), `.blog/trash/${folder.handle}`].flatMap(filesBelow) : files
  return all.filter(isMarkdown).flatMap((path) => {
    const role = roleOf(folder, path)
    const text = role === 'text' || role === 'trash' ? (textOf(disk.read(placeOf(path))) ?? '') : undefined
    if (text === undefined || !(files.includes(path) || named.some(mentions([text])))) return []
    const title = toDocument(text, 'UTC').fields?.title || 'Untitled'
    return role === 'text'
      ? { path: path.slice(folder.shown('').length), title }
      : { path, title: `${title}, in the trash` }
  })
}
