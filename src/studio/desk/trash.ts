/*
 * The posts in .blog/trash/, which were deleted here or replaced by a pull or a conflict. With them are the last saved
 * texts of drafts that another program has deleted. Those stay among the versions, since their files may come back.
 */

import { type Bytes, zeros } from '#base/bytes'
import { randomHex } from '#base/crypto'
import { posix } from '#base/paths'
import type { ContentFolder } from '../../author/content/content-folder.js'
import { hashOf, markFinished } from '../../author/content/unfinished.js'
import { localVersions } from '../../author/look/local-plan.js'
import { BlogError, unlessFaulty } from '../../base/errors.js'
import { digest, isMarkdown } from '../../post/names.js'
import { samePath } from '../../post/paths.js'
import { asDraft } from '../../post/source/edit-field.js'
import { isIndexFile } from '../../post/source/file-name.js'
import { splice } from '../../post/source/splice.js'
import { textOf } from './document.js'
import { create, isThere, mayOpen, PrivateFolder } from './files/disk.js'
import { noteMove } from './files/record.js'
import { SavedTexts } from './files/saved-texts.js'

/** As `moveToTrash` names a file. */
const NAME = /^(\d{4})(\d\d)(\d\dT\d\d)(\d\d)(\d\d)(\d{3})Z-(?!_)/

const trashOf = ({ blog, handle }: ContentFolder) => new PrivateFolder(blog, `trash/${handle}`)

interface Trashed {
  name: string
  date: string
  /** Where it was, or empty if that is not known. */
  path(): string
  read(): Bytes
  texts(): SavedTexts
}

function thrownAway(folder: ContentFolder, name: string): Trashed {
  const [fileName, texts] = [name.replace(NAME, ''), () => SavedTexts.inTrash(folder, name)]
  return {
    name,
    date: (NAME.exec(name)?.[0] ?? '').replace(NAME, '$1-$2-$3:$4:$5.$6Z'),
    path: () => texts().owner.path || (isIndexFile(`/${fileName}`) ? '' : fileName),
    read: () => trashOf(folder).read(name) ?? zeros(0),
    texts,
  }
}

/** Not a published post, which stays in the list of posts, nor one whose file has only been renamed. */
async function deletedElsewhere(folder: ContentFolder): Promise<Trashed[]> {
  const { published } = (await localVersions(folder)).latest
  const orphans = SavedTexts.orphans(folder).filter(
    ({ owner }) => !published.some(({ path }) => samePath(path, owner.path)),
  )
  if (orphans.length === 0) return []
  const present = new Set(folder.posts().map((path) => hashOf(unlessFaulty(() => folder.readBytes(path)))))
  return orphans.flatMap((texts) => {
    const [saved, { path }] = [texts.list(), texts.owner]
    const last = saved.at(-1)
    if (!last || saved.some(({ hash }) => present.has(hash))) return []
    return {
      name: `gone-${digest(path, 32)}`,
      date: new Date(last.time).toISOString(),
      path: () => path,
      read: () => texts.read(last),
      texts: () => texts,
    }
  })
}

export const trashIn = async (folder: ContentFolder): Promise<Trashed[]> => [
  ...trashOf(folder)
    .names()
    .filter((name) => NAME.test(name) && isMarkdown(name))
    .map((name) => thrownAway(folder, name)),
  ...(await deletedElsewhere(folder)),
]

export async function findInTrash(folder: ContentFolder, name: string): Promise<Trashed> {
  const found = (await trashIn(folder)).find((each) => each.name === name)
  if (!found) throw new BlogError('That is no longer in the trash.')
  return found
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
  const trashed = await findInTrash(folder, name)
  const [bytes, texts] = [trashed.read(), trashed.texts()]
  const text = textOf(bytes)
  const draft = text === undefined ? bytes : splice(bytes, asDraft(text))
  let path = trashed.path()
  const isFree = () =>
    mayOpen(folder, path) &&
    !isThere(folder, path) &&
    !latest.published.some((entry) => samePath(entry.path, path))
  while (!(isFree() && create(folder, path, draft))) path = `untitled-${randomHex(4)}.md`
  texts.moveTo({ path })
  trashOf(folder).remove(name)
  return path
}

export async function deleteForGood(folder: ContentFolder, name: string): Promise<void> {
  const trashed = await findInTrash(folder, name)
  trashed.texts().forget()
  trashOf(folder).remove(name)
}
