import { join } from 'node:path'
import type { Blog } from '../folder/blog.js'
import { createFile } from '../folder/files.js'
import { writeComments } from '../formats/comments.js'
import { LIMITS } from '../post/limits.js'
import { digest, encodePath } from '../post/names.js'
import { keptComments } from './convert/comments.js'
import type { Note, OldPost } from './convert/model.js'
import type { Place } from './relink.js'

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
  let comments = all.slice(0, LIMITS.commentsPerPost)
  while (Buffer.byteLength(writeComments(comments)) > LIMITS.commentsBytes)
    comments = comments.slice(0, Math.floor(comments.length * 0.95))
  if (comments.length < all.length)
    note({ kind: 'readersComments', values: { count: all.length - comments.length } })
  const path = `media/${slug}/${digest(post.id, 4)}/comments.json`
  const isNew = createFile(join(blog.dir, 'content', handle, path), writeComments(comments))
  return isNew || isFirst ? '../'.repeat(from.split('/').length - 1) + encodePath(path) : undefined
}
