/** A publish or an unpublish is noted before it begins, so that the next visit finishes one that a closed tab cut short. */

import { bytesOf } from '#base/bytes'
import { sha256Hex } from '#base/crypto'
import type { ContentFolder } from '../../author/content/content-folder.js'
import { hashOf } from '../../author/content/unfinished.js'
import { localStep, localVersions } from '../../author/look/local-plan.js'
import { storage } from '../../base/storage.browser.js'
import { textOf, toDocument } from '../desk/document.js'
import { bytesAt } from '../desk/files/disk.js'
import { whereNow } from '../desk/files/record.js'
import { replaceText } from '../desk/replacing.js'

export interface Errand {
  name: 'publish' | 'unpublish'
  /** What she had confirmed. */
  text: string
  /** Her withdrawals at the time. After one more, on another device, the post may no longer be meant. */
  withdrawn: string
  /** Another device has changed or deleted the post since. */
  isOvertaken?: true
  /** She was told that it failed. If the post is out all the same, only the answer was lost. */
  hasFailed?: true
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

export function amendErrand(path: string, change: Pick<Errand, 'isOvertaken' | 'hasFailed'>): void {
  const errand = errands.get(path)
  if (errand) errands.set(path, { ...errand, ...change })
}

/** Whether a text differs from the confirmed one by no more than publishing changes it. */
function isAsConfirmed(now: string, confirmed: string, timezone: string): boolean {
  const [was, is] = [toDocument(confirmed, timezone), toDocument(now, timezone)]
  const fields = { ...is.fields, date: was.fields?.date ? is.fields?.date : was.fields?.date }
  return was.body === is.body && JSON.stringify(was.fields) === JSON.stringify(fields)
}

/** The call that finishes it, if it is still meant. If not, a post that never got out is a draft again. */
export async function resume(folder: ContentFolder, noted: string, errand: Errand) {
  const { name, text, withdrawn, isOvertaken, hasFailed } = errand
  const path = whereNow(folder, noted)
  const bytes = bytesAt(folder, path)
  if (!bytes || !isAsConfirmed(textOf(bytes) ?? '', text, folder.blog.config.timezone)) return undefined
  const isOut = (await localStep(folder, path)).live !== undefined
  const isMeant = !isOvertaken && withdrawn === (await withdrawalsIn(folder)) && (isOut || !hasFailed)
  if (isMeant) return { name, given: { handle: folder.handle, path, base: hashOf(bytes) } }
  if (name === 'publish' && !isOut) replaceText(folder, path, bytesOf(text))
  return undefined
}
