/** The comments below a post. They are text: a reader's HTML is never shown as such. */

import { crc32 } from '#base/bytes'
import { type Comment, parseComments } from '../formats/comments.js'
import type { Entry } from '../formats/entry.js'
import { HOST_PREFIX } from '../formats/host.js'
import { type ApprovedComments, NO_COMMENTS } from '../formats/inbox/approved.js'
import { INBOX_LIMITS } from '../formats/inbox/waiting.js'
import { formatDay, momentAt } from '../post/dates.js'
import { LIMITS } from '../post/limits.js'
import { escapeHtml } from '../post/text.js'
import type { ChunkSource } from '../swarm/chunks/chunk.js'
import { readFile } from '../swarm/chunks/file-reader.js'
import type { SiteSettings } from './model.js'
import { MARKS } from './post-store.js'

/** On the `index.md` of a post that takes comments. */
export const OPEN_METADATA = 'Waggle-Comments'
/** Below the host. */
export const COMMENT_PATH = `${HOST_PREFIX}comment`
/** On average, a page is filled up to a whole chunk after so many comments. */
const RUN = 24

/** Those that were imported with the post, then those that have been approved. */
export async function commentsOn(
  source: ChunkSource,
  { files, comments }: Entry,
  approved: ApprovedComments = NO_COMMENTS,
): Promise<Comment[]> {
  const file = comments === undefined ? undefined : files?.find(({ path }) => path === comments)
  const imported = file ? parseComments(await readFile(source, file.ref, LIMITS.commentsBytes)).comments : []
  const removed = new Set(approved.removed)
  return [...imported, ...approved.comments].filter(
    ({ id, parent = '' }) => !removed.has(id) && !removed.has(parent),
  )
}

/** Through a node, only the blog's own `url` leads to the host. */
export const commentUrl = ({ commentsAt }: SiteSettings, root: string): string =>
  (commentsAt ?? root) + COMMENT_PATH

/** For `comment-form.eta`. */
export const commentForm = (action: string, post: string) => ({
  action,
  post,
  most: { name: LIMITS.name, text: INBOX_LIMITS.commentCharacters },
})

const ADDRESS = /(https?:\/\/[^\s<>"]{0,2000}[^\s<>".,:;!?)\]'])/

function htmlOf(text: string): string {
  const linked = (part: string, i: number) =>
    i % 2 ? `<a href="${escapeHtml(part)}" rel="nofollow ugc">${escapeHtml(part)}</a>` : escapeHtml(part)
  return text
    .split(/\n\s*\n/)
    .map((paragraph) => `<p>${paragraph.split(ADDRESS).map(linked).join('')}</p>`)
    .join('')
}

/**
 * For a template: each comment that answers none, with its replies. A reply would move all that is below it, and every
 * chunk of that would be new. So some comments, chosen by hash, end a chunk, and only the run that it joins changes.
 */
export function threadsOf(
  comments: Comment[],
  { lang, timezone }: SiteSettings,
  replyAt?: (id: string) => string,
) {
  const shown = ({ id, name, url, date, text, isAuthor }: Comment) => {
    const { day } = momentAt(date, timezone)
    return {
      id: `comment-${id}`,
      name,
      url,
      isAuthor,
      day,
      dayText: formatDay(day, lang),
      html: htmlOf(text) + (crc32(id) % RUN === 0 ? MARKS.fill : ''),
      replyHref: replyAt?.(id),
    }
  }
  type Shown = ReturnType<typeof shown>
  const threads: (Shown & { replies: Shown[] })[] = []
  const byId = new Map<string, (typeof threads)[number]>()
  for (const comment of comments) {
    const thread = byId.get(comment.parent ?? '')
    if (thread) thread.replies.push(shown(comment))
    else threads.push({ ...shown(comment), replies: [] })
    byId.set(comment.id, thread ?? (threads.at(-1) as (typeof threads)[number]))
  }
  return threads
}
