/** A publish or an unpublish is noted before it begins, so that the next visit finishes one that a closed tab cut short. */

import { bytesOf } from '#base/bytes'
import { sha256Hex } from '#base/crypto'
import type { ContentFolder } from '../../author/content/content-folder.js'
import { hashOf } from '../../author/content/unfinished.js'
import { localVersions } from '../../author/look/local-plan.js'
import { storage } from '../../base/storage.browser.js'
import { textOf, toDocument } from '../desk/document.js'
import { bytesAt } from '../desk/files/disk.js'
import { whereNow } from '../desk/files/record.js'

export interface Errand {
  name: 'publish' | 'unpublish'
  /** What she had confirmed. */
  text: string
  /** Her withdrawals at the time. After one more, on another device, the post may no longer be meant. */
  withdrawn: string
}

/** By the post's path. */
export const errands = storage.table<Errand>('errands')

const withdrawalsIn = async (folder: ContentFolder) =>
  sha256Hex(bytesOf(JSON.stringify((await localVersions(folder)).latest.withdrawn)))

/** A publish of another text than she was shown will be refused, and is not noted. */
export async function noteErrand(folder: ContentFolder, name: Errand['name'], path: string, base?: string) {
  const withdrawn = await withdrawalsIn(folder)
  const bytes = bytesAt(folder, path)
  if (bytes && (name === 'unpublish' || hashOf(bytes) === base))
    errands.set(path, { name, text: textOf(bytes) ?? '', withdrawn })
}

/** The call that finishes it, unless the post has been changed since by more than publishing changes it. */
export async function callFor(folder: ContentFolder, noted: string, { name, text, withdrawn }: Errand) {
  if (withdrawn !== (await withdrawalsIn(folder))) return undefined
  const [path, { timezone }] = [whereNow(folder, noted), folder.blog.config]
  const bytes = bytesAt(folder, path)
  const [was, is] = [toDocument(text, timezone), toDocument(textOf(bytes) ?? '', timezone)]
  const fields = { ...is.fields, date: was.fields?.date ? is.fields?.date : was.fields?.date }
  const isSame = was.body === is.body && JSON.stringify(was.fields) === JSON.stringify(fields)
  return bytes && isSame ? { name, given: { handle: folder.handle, path, base: hashOf(bytes) } } : undefined
}
