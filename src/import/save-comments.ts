import { join, posix } from 'node:path'
import { unlessFaulty } from '../base/errors.js'
import type { Blog } from '../folder/blog.js'
import { createFile, readIfThere, replaceFile } from '../folder/files.js'
import { type Comment, type Comments, parseComments, writeComments } from '../formats/comments.js'
import { LIMITS } from '../post/limits.js'
import { decodeLink } from '../post/links.js'
import { digest, encodePath, isSafePath } from '../post/names.js'
import { keptComments } from './convert/comments.js'
import type { Note, OldPost } from './convert/model.js'
import type { Place } from './relink.js'

/** The text of a file of comments, with as many of `more` as fit. */
function withMore({ comments, imported = [] }: Comments, more: Comment[], note: Note): string {
  const textWith = (added: Comment[]) =>
    writeComments({
      comments: [...comments, ...added].sort((a, b) => a.date.localeCompare(b.date)),
      imported: [...imported, ...added.map(({ id }) => id)],
    })
  let count = Math.min(more.length, LIMITS.commentsPerPost - comments.length)
  while (count > 0 && Buffer.byteLength(textWith(more.slice(0, count))) > LIMITS.commentsBytes)
    count = Math.floor(count * 0.95)
  if (count < more.length) note({ kind: 'readersComments', values: { count: more.length - count } })
  return textWith(more.slice(0, count))
}

/** Returns the link to their file. On a later import, one that is there already was dropped on purpose. */
export function saveComments(
  blog: Blog,
  post: OldPost,
  { handle, slug, path: from }: Place,
  note: Note,
  isFirst = true,
): string | undefined {
  const all = keptComments(post.comments?.() ?? [])
  if (all.length === 0) return undefined
  const path = `media/${slug}/${digest(post.id, 4)}/comments.json`
  const isNew = createFile(join(blog.dir, 'content', handle, path), withMore({ comments: [] }, all, note))
  return isNew || isFirst ? '../'.repeat(from.split('/').length - 1) + encodePath(path) : undefined
}

/** Adds the comments that no import has brought yet to the file at `link`. Returns whether there were any. */
export function addComments(blog: Blog, post: OldPost, place: Place, link: string, note: Note): boolean {
  const path = posix.join(posix.dirname(place.path), decodeLink(link))
  const file = join(blog.dir, 'content', place.handle, path)
  const bytes = isSafePath(path) ? readIfThere(file) : undefined
  const kept = bytes && unlessFaulty(() => parseComments(bytes))
  const known = new Set([...(kept?.imported ?? []), ...(kept?.comments ?? []).map(({ id }) => id)])
  const more = keptComments(post.comments?.() ?? []).filter(({ id }) => !known.has(id))
  if (more.length === 0) return false
  if (kept) replaceFile(file, withMore(kept, more, note))
  else note({ kind: 'commentsUnread', values: { link } })
  return kept !== undefined
}
