/** Readers' comments on one post. An import writes them to a file beside it, which is published as its attachments are. */

import * as v from 'valibot'
import { type Bytes, bytesOf, stringOf } from '#base/bytes'
import { checkVersion, unlessFaulty } from '../base/errors.js'
import { LIMITS } from '../post/limits.js'
import { TextError, withoutControls } from '../post/text.js'
import { Instant } from './entry.js'
import { parseJson } from './parts/json-file.js'
import { filledLine, list, text, validate } from './parts/schema.js'

export const COMMENTS_VERSION = 1

export const CommentId = v.pipe(v.string(), v.regex(/^[\w-]{1,40}$/))

export const Comment = v.object({
  id: CommentId,
  name: filledLine(LIMITS.name),
  url: v.optional(text((value) => /^https?:\/\/[^\s\p{Cc}]{1,500}$/u.test(value), 'an https:// address')),
  date: Instant,
  /** Plain text. A blank line ends a paragraph. */
  text: v.pipe(v.string(), v.maxLength(LIMITS.commentCharacters), v.transform(withoutControls)),
  /** The comment that it answers, which answers none. */
  parent: v.optional(CommentId),
  /** It is by the post's author. */
  isAuthor: v.optional(v.boolean()),
})
export type Comment = v.InferOutput<typeof Comment>

export const Comments = v.object({
  version: v.literal(COMMENTS_VERSION),
  /** Every comment that an import has brought, so that the next one does not bring back what was taken out. */
  imported: v.optional(v.array(CommentId)),
  comments: list(Comment, LIMITS.commentsPerPost),
})
export type Comments = Omit<v.InferOutput<typeof Comments>, 'version'>

export function parseComments(bytes: Bytes): Comments {
  const fault = (why: string) => new TextError({ kind: 'badComments', values: { why } })
  if (bytes.length > LIMITS.commentsBytes) throw fault(`it is over ${LIMITS.commentsBytes >> 20} MB`)
  // Whoever deletes the last comment's line leaves a comma. No string of JSON has a line end in it.
  const json = stringOf(bytes).replace(/,(?=\r?\n\])/, '')
  const data = unlessFaulty(() => parseJson(bytesOf(json), 'comments'))
  if (data === undefined) throw fault('it is not JSON')
  checkVersion('The file of comments', data, COMMENTS_VERSION)
  return validate(Comments, data, fault)
}

/** One comment to a line, so that one is easy to take out. */
export const writeComments = ({ imported = [], comments }: Comments): string =>
  `{"version": ${COMMENTS_VERSION}, "comments": [\n${comments.map((comment) => JSON.stringify(comment)).join(',\n')}\n], "imported": ${JSON.stringify(imported)}}\n`
