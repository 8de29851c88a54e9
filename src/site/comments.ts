/** The comments below a post. They are text: a reader's HTML is never shown as such. */

import { type Comment, parseComments } from '../formats/comments.js'
import type { Entry } from '../formats/entry.js'
import { formatDay, momentAt } from '../post/dates.js'
import { LIMITS } from '../post/limits.js'
import { escapeHtml } from '../post/text.js'
import type { ChunkSource } from '../swarm/chunks/chunk.js'
import { readFile } from '../swarm/chunks/file-reader.js'
import type { SiteSettings } from './model.js'

export async function commentsOn(source: ChunkSource, { files, comments }: Entry): Promise<Comment[]> {
  const file = comments === undefined ? undefined : files?.find(({ path }) => path === comments)
  return file ? parseComments(await readFile(source, file.ref, LIMITS.commentsBytes)).comments : []
}

const ADDRESS = /(https?:\/\/[^\s<>"]{0,2000}[^\s<>".,:;!?)\]'])/

function htmlOf(text: string): string {
  const linked = (part: string, i: number) =>
    i % 2 ? `<a href="${escapeHtml(part)}" rel="nofollow ugc">${escapeHtml(part)}</a>` : escapeHtml(part)
  return text
    .split(/\n\s*\n/)
    .map((paragraph) => `<p>${paragraph.split(ADDRESS).map(linked).join('')}</p>`)
    .join('')
}

/** For a template: each comment that answers none, with its replies. */
export function threadsOf(comments: Comment[], { lang, timezone }: SiteSettings) {
  const shown = ({ id, name, url, date, text, isAuthor }: Comment) => {
    const { day } = momentAt(date, timezone)
    return {
      id: `comment-${id}`,
      name,
      url,
      isAuthor,
      day,
      dayText: formatDay(day, lang),
      html: htmlOf(text),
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
