/** The posts in .blog/trash/: those that were deleted here, and those that a pull or a conflict has replaced. */

import { randomBytes } from 'node:crypto'
import { posix } from 'node:path'
import type { ContentFolder } from '../../author/content/content-folder.js'
import { markFinished } from '../../author/content/unfinished.js'
import { localVersions } from '../../author/look/local-plan.js'
import { BlogError } from '../../base/errors.js'
import { isMarkdown } from '../../post/names.js'
import { samePath } from '../../post/paths.js'
import { asDraft } from '../../post/source/edit-field.js'
import { isIndexFile } from '../../post/source/file-name.js'
import { splice } from '../../post/source/splice.js'
import { glimpseOf } from './difference.js'
import { textOf } from './document.js'
import { create, isThere, mayOpen, PrivateFolder } from './files/disk.js'
import { noteMove } from './files/record.js'
import { SavedTexts } from './files/saved-texts.js'

/** As `moveToTrash` names a file. */
const NAME = /^(\d{4})(\d\d)(\d\dT\d\d)(\d\d)(\d\d)(\d{3})Z-(?!_)/

const trashOf = ({ blog, handle }: ContentFolder) => new PrivateFolder(blog, `trash/${handle}`)

export const trashIn = (folder: ContentFolder) =>
  trashOf(folder)
    .names()
    .filter((name) => NAME.test(name) && isMarkdown(name))
    .map((name) => ({
      handle: folder.handle,
      name,
      date: (NAME.exec(name)?.[0] ?? '').replace(NAME, '$1-$2-$3:$4:$5.$6Z'),
    }))

export const glimpseInTrash = (folder: ContentFolder, name: string) =>
  glimpseOf(textOf(trashOf(folder).read(name)) ?? '')

export function bytesInTrash(folder: ContentFolder, name: string): Buffer {
  const bytes = trashIn(folder).some((each) => each.name === name) && trashOf(folder).read(name)
  if (!bytes) throw new BlogError('That is no longer in the trash.')
  return bytes
}

/** Its earlier texts go with it. Returns its place in the blog's folder. */
export function throwAway(folder: ContentFolder, path: string): string {
  const texts = SavedTexts.of(folder, path)
  const kept = folder.moveToTrash(path)
  texts.moveTo({ path, trashed: posix.basename(kept) })
  markFinished(folder, path)
  noteMove(folder, path)
  return kept
}

/** It comes back as a draft, and as a new post if another has its name now. Returns its path. */
export async function takeOut(folder: ContentFolder, name: string): Promise<string> {
  const { latest } = await localVersions(folder)
  const bytes = bytesInTrash(folder, name)
  const [text, texts] = [textOf(bytes), SavedTexts.inTrash(folder, name)]
  const draft = text === undefined ? bytes : splice(bytes, asDraft(text))
  const fileName = name.replace(NAME, '')
  let path = texts.owner.path || (isIndexFile(`/${fileName}`) ? '' : fileName)
  const isFree = () =>
    mayOpen(folder, path) &&
    !isThere(folder, path) &&
    !latest.published.some((entry) => samePath(entry.path, path))
  while (!(isFree() && create(folder, path, draft))) path = `untitled-${randomBytes(4).toString('hex')}.md`
  texts.moveTo({ path })
  trashOf(folder).remove(name)
  return path
}

export function deleteForGood(folder: ContentFolder, name: string): void {
  bytesInTrash(folder, name)
  SavedTexts.inTrash(folder, name).forget()
  trashOf(folder).remove(name)
}
