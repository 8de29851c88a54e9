import { join } from 'node:path'
import type { Blog } from '../folder/blog.js'
import { createFile } from '../folder/files.js'
import { writeComments } from '../formats/comments.js'
import { LIMITS } from '../post/limits.js'
import { digest, encodePath } from '../post/names.js'
import { keptComments } from './convert/comments.js'
import type { Note, OldPost } from './convert/model.js'
import type { Place } from './relink.js'

/** Returns the link to their file. One that is there already may have been edited, and stays. */
export function saveComments(
  blog: Blog,
  post: OldPost,
  { handle, slug }: Place,
  note: Note,
): string | undefined {
  const all = keptComments(post.comments?.() ?? [])
  if (all.length === 0) return undefined
  let comments = all.slice(0, LIMITS.commentsPerPost)
  while (Buffer.byteLength(writeComments(comments)) > LIMITS.commentsBytes)
    comments = comments.slice(0, Math.floor(comments.length * 0.95))
  if (comments.length < all.length)
    note({ kind: 'readersComments', values: { count: all.length - comments.length } })
  const path = `media/${slug}/${digest(post.id, 4)}/comments.json`
  createFile(join(blog.dir, 'content', handle, path), writeComments(comments))
  return encodePath(path)
}
