/** The ways back: to a post's earlier texts, to its published one, and out of the trash. */

import * as v from 'valibot'
import type { Bytes } from '#base/bytes'
import type { ContentFolder } from '../../author/content/content-folder.js'
import { markFinished, noteOn, readNotes } from '../../author/content/unfinished.js'
import { localStep } from '../../author/look/local-plan.js'
import { bringBack, postVersion, postVersions } from '../../author/post-history.js'
import { recallPost } from '../../author/waiting.js'
import { BlogError, unlessFaulty } from '../../base/errors.js'
import { count } from '../../formats/parts/schema.js'
import { splice } from '../../post/source/splice.js'
import { decodeText } from '../../post/text.js'
import { timeOf } from '../../upkeep/history.js'
import { changesBetween, glimpseOf, readable } from '../desk/difference.js'
import { asRestored, textOf } from '../desk/document.js'
import { bytesAt, isThere } from '../desk/files/disk.js'
import { SavedTexts } from '../desk/files/saved-texts.js'
import { replaceText, writeEdit } from '../desk/replacing.js'
import { deleteForGood, findInTrash, takeOut, trashIn } from '../desk/trash.js'
import { call, Given, OfPost, type Studio } from './call.js'

const InTrash = { handle: Given, name: Given }

/** Gives the text that a post would have if an earlier one were restored. */
function restorer(folder: ContentFolder, path: string) {
  const before = folder.readBytes(path)
  const now = decodeText(before).text
  const isDraft = folder.tryPost(path)?.source.hold?.kind === 'draft'
  return { before, now, restored: (earlier: Bytes) => asRestored(textOf(earlier) ?? '', now, isDraft) }
}

/** What restoring a text would change or, with `restore`, doing so. That is an edit like any other. */
function compare({ desk }: Studio, folder: ContentFolder, path: string, earlier: Bytes, restore: boolean) {
  const { before, now, restored } = restorer(folder, path)
  const text = restored(earlier)
  const kept = restore ? SavedTexts.of(folder, path).keep(before) : undefined
  if (restore) writeEdit(folder, path, before, splice(before, text))
  desk.index.doubt()
  return { difference: changesBetween(now, text, folder.blog.config.timezone), kept }
}

/** The file as it was before the edit, if that is the published text. It has the comments that were left out of that. */
function beforeTheEdit(folder: ContentFolder, path: string, published: Bytes): Bytes | undefined {
  const note = noteOn(readNotes(folder.blog), folder, path)?.note
  const bytes = note?.hash ? SavedTexts.of(folder, path).find(note.hash) : undefined
  const source = bytes && unlessFaulty(() => folder.readPost(path, bytes).source)
  return source && textOf(source.published) === textOf(published) ? bytes : undefined
}

/** The published post that a path with no file stands for. */
export const goneFrom = async ({ desk }: Studio, folder: ContentFolder, path: string) =>
  isThere(folder, path) ? undefined : desk.index.goneFrom(desk.blog, desk.handles, folder.handle, path)

async function revert(studio: Studio, folder: ContentFolder, path: string) {
  const entry = isThere(folder, path)
    ? (await localStep(folder, path)).live
    : await goneFrom(studio, folder, path)
  if (!entry) throw new BlogError('The post is not published, so there is nothing to go back to.')
  const write = (published: Bytes) => {
    replaceText(folder, path, beforeTheEdit(folder, path, published) ?? published)
    markFinished(folder, path)
  }
  if (isThere(folder, path) && (await localStep(folder, path)).handed)
    await studio.use((blog) => recallPost(blog, folder.handle, path))
  await studio.use((blog) => bringBack(blog, folder.handle, entry, { write, withFiles: true }))
  return { path }
}

function lastText(folder: ContentFolder, path: string): Bytes | undefined {
  const texts = SavedTexts.of(folder, path)
  const last = texts.list().findLast((saved) => textOf(texts.read(saved)))
  return last && texts.read(last)
}

/** Whether a file is no text any more, and one that it had is known. */
export async function canRescue(folder: ContentFolder, path: string): Promise<boolean> {
  const bytes = unlessFaulty(() => bytesAt(folder, path))
  if (!bytes || textOf(bytes) !== undefined) return false
  return !!(lastText(folder, path) ?? (await localStep(folder, path)).live)
}

export const earlier = {
  /** Those that were published. */
  versions: call(OfPost, async ({ desk, use }, given) => {
    const { path } = desk.postAt(given)
    const versions = await use((blog) => postVersions(blog, given.handle, path))
    return versions.map(({ index, time, entry }) => ({ index, date: timeOf(time), title: entry.title }))
  }),

  version: call(
    { ...OfPost, index: count(Number.MAX_SAFE_INTEGER), restore: v.boolean() },
    async (studio, { index, restore, ...given }) => {
      const { folder, path } = studio.desk.postAt(given)
      const bytes = await studio.use((blog) => postVersion(blog, given.handle, path, index, restore))
      return compare(studio, folder, path, bytes, restore)
    },
  ),

  /** Those that were saved on this machine, newest first, less any that reads as the post or a later one does. */
  savedVersions: call(OfPost, ({ desk }, given) => {
    const { folder, path } = desk.postAt(given)
    const { timezone } = folder.blog.config
    const [texts, { now, restored }] = [SavedTexts.of(folder, path), restorer(folder, path)]
    const shown = new Set([readable(now, timezone)])
    return texts
      .list()
      .reverse()
      .flatMap((saved) => {
        const bytes = texts.read(saved)
        if (textOf(bytes) === undefined) return []
        const text = restored(bytes)
        const isNew = shown.size < shown.add(readable(text, timezone)).size
        return isNew ? { hash: saved.hash, date: new Date(saved.time).toISOString(), ...glimpseOf(text) } : []
      })
  }),

  savedVersion: call(
    { ...OfPost, hash: Given, restore: v.boolean() },
    (studio, { hash, restore, ...given }) => {
      const { folder, path } = studio.desk.postAt(given)
      const bytes = SavedTexts.of(folder, path).find(hash)
      if (!bytes) throw new BlogError('That version is no longer kept. Choose another.')
      return compare(studio, folder, path, bytes, restore)
    },
  ),

  /** Makes a post's file what readers see, whether it was changed or is gone. A changed text stays among its versions. */
  revert: call(OfPost, (studio, given) => {
    const { folder, path } = studio.desk.postAt(given)
    return revert(studio, folder, path)
  }),

  /** Gives a damaged file the last text that was saved here, or else the published one. The damaged bytes are kept. */
  rescue: call(OfPost, async (studio, given) => {
    const { folder, path } = studio.desk.postAt(given)
    if (!(await canRescue(folder, path)))
      throw new BlogError('The post has changed meanwhile. Open it again.')
    const last = lastText(folder, path)
    if (!last || (await localStep(folder, path, last)).action === 'keep') return revert(studio, folder, path)
    writeEdit(folder, path, folder.readBytes(path), last)
    studio.desk.index.doubt()
    return { path }
  }),

  /** Newest first. */
  trash: call({ limit: v.optional(count(100_000), 50) }, async ({ desk }, { limit }) => {
    const all = []
    for (const handle of desk.handles)
      for (const post of await trashIn(desk.folderOf(handle))) all.push({ ...post, handle })
    const posts = all
      .sort((a, b) => (a.date < b.date ? 1 : -1))
      .slice(0, limit)
      .map(({ handle, name, date, read }) => ({ handle, name, date, ...glimpseOf(textOf(read()) ?? '') }))
    return { posts, total: all.length }
  }),

  trashed: call(InTrash, async ({ desk }, { handle, name }) => {
    const { read } = await findInTrash(desk.folderOf(handle), name)
    return { text: readable(textOf(read()) ?? '', desk.blog.config.timezone) }
  }),

  undelete: call(InTrash, async ({ desk }, { handle, name }) => ({
    path: await takeOut(desk.folderOf(handle), name).finally(() => desk.index.doubt()),
  })),

  deleteForGood: call(InTrash, async ({ desk }, { handle, name }) => {
    await deleteForGood(desk.folderOf(handle), name)
    return {}
  }),
}
