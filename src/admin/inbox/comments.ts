/** Readers' comments: those that wait, and those that are on a page. */

import { instantOn } from '../../base/clock.js'
import { mapLimited } from '../../base/concurrency.js'
import type { Blog } from '../../folder/blog.js'
import { InboxError, Trays } from '../../folder/inbox/tray.js'
import type { Comment } from '../../formats/comments.js'
import type { Entry } from '../../formats/entry.js'
import { type Approved, postOfComments } from '../../formats/inbox/approved.js'
import type { Answer, Given, Listed } from '../../formats/inbox/calls.js'
import { namesOf } from '../../formats/inbox/signed-post.js'
import { WAITING_VERSION, type WaitingComment } from '../../formats/inbox/waiting.js'
import { LIMITS } from '../../post/limits.js'
import { digest } from '../../post/names.js'
import { shorten, withoutControls } from '../../post/text.js'
import { commentsOn } from '../../site/comments.js'
import { findPost, isFull, postsAtHand, withDecision } from '../release/release-comments.js'
import { type Asker, type Deciding, noSuchPost, notThere, profileOn } from './asker.js'

const NEWEST = 100

export const mayDecide = ({ isEditor, handles }: Asker, handle: string): boolean =>
  isEditor || handles.includes(handle)

/** `undefined` for all. */
export const handlesFor = ({ isEditor, handles }: Asker): string[] | undefined =>
  isEditor ? undefined : handles

/** Without what could turn the text around it backwards, or push the page down. */
export const tidyText = (text: string): string =>
  withoutControls(text.replace(/\r\n?/g, '\n'))
    .replace(/[\u202a-\u202e\u2066-\u2069]/g, '')
    .replace(/\n\s*\n/g, '\n\n')
    .trim()

/** The same words are the same comment, so a form that is sent twice makes one. */
export function newComment(
  blog: Blog,
  { handle, entry: { slug, title } }: { handle: string; entry: Entry },
  written: Pick<Comment, 'name' | 'text' | 'parent' | 'isAuthor'>,
): WaitingComment {
  const { name, text, parent, isAuthor } = written
  const [id, at] = [
    digest(JSON.stringify([handle, slug, name, text, parent, isAuthor]), 12),
    instantOn(blog.clock),
  ]
  return {
    version: WAITING_VERSION,
    id,
    handle,
    at,
    slug,
    title,
    state: 'review',
    comment: { id, date: at, ...written },
  }
}

export const listedComment = ({ id, handle, slug, title, at, comment }: WaitingComment): Listed => ({
  ...{ id, kind: 'comment', from: comment.name, title, text: comment.text },
  ...{ post: `${handle}/${slug}`, at, parent: comment.parent },
})

/** As the page will have them once the decisions in `pending` are out. */
export async function commentsUnder(
  blog: Blog,
  approved: Approved,
  { handle, entry }: { handle: string; entry: Entry },
  pending: WaitingComment[] = [],
): Promise<Comment[]> {
  const own = pending.filter(
    (item) => item.handle === handle && item.state !== 'review' && namesOf(entry).includes(item.slug),
  )
  return commentsOn(blog.swarm(), entry, own.reduce(withDecision, await approved.comments(handle, entry)))
}

/** Those of one post, or of every post that has had one approved. Newest first. */
async function onPages({ blog, asker, index }: Deciding, post?: { handle: string; slug: string }) {
  if (post && !mayDecide(asker, post.handle))
    throw new InboxError(403, "Only the admin, editors and a post's author can decide about its comments.")
  const [{ approved }, shown, handles] = [await index(), postsAtHand(blog), handlesFor(asker)]
  const pending = new Trays(blog).comments.all(handles).filter(({ state }) => state !== 'review')
  const paths = post
    ? []
    : (await mapLimited(handles ?? [undefined], 1, (handle) => approved.commentPaths(handle))).flat()
  const entries = new Map<string, { handle: string; entry: Entry }>()
  for (const { handle, slug } of post ? [post] : [...paths.map(postOfComments), ...pending]) {
    const entry = await findPost(shown, handle, slug)
    if (entry) entries.set(`${handle}/${entry.slug}`, { handle, entry })
    else if (post) throw noSuchPost(handle, slug)
  }
  const all = await mapLimited([...entries.values()], 8, async (under) =>
    (await commentsUnder(blog, approved, under, pending)).map((comment) => ({ ...under, comment })),
  )
  return all.flat().sort((a, b) => (a.comment.date < b.comment.date ? 1 : -1))
}

export async function listOnPages(
  deciding: Deciding,
  { post }: Given<'comments'>,
): Promise<Answer<'comments'>> {
  const found = (await onPages(deciding, post)).slice(0, post ? undefined : NEWEST)
  return {
    comments: found.map(({ handle, entry, comment }) => ({
      ...comment,
      post: `${handle}/${entry.slug}`,
      title: entry.title,
    })),
  }
}

async function findOnPage(deciding: Deciding, { id, post }: Given<'remove'>) {
  const found = (await onPages(deciding, post)).find(({ comment }) => comment.id === id)
  if (found) return found
  throw new InboxError(
    410,
    `No page of yours has a comment "${id}". For one that was imported, name its post too.`,
  )
}

function clear(blog: Blog, item: WaitingComment, state: WaitingComment['state']): void {
  const trays = new Trays(blog)
  trays.alone(() => {
    trays.comments.save({ ...item, state })
    trays.announce()
  })
}

/** Returns the post that it is under. */
export async function approveComment({ blog, asker, index }: Deciding, item: WaitingComment): Promise<Entry> {
  if (!mayDecide(asker, item.handle) || item.state === 'removed') throw notThere(item.id)
  const entry = await findPost(postsAtHand(blog), item.handle, item.slug)
  if (!entry)
    throw new InboxError(
      409,
      `"${item.title}" is no longer on the blog. Delete the comment, or publish the post again.`,
    )
  if (isFull(await (await index()).approved.comments(item.handle, entry)))
    throw new InboxError(
      409,
      `"${item.title}" has as many comments as a post can have. Take some off its page first.`,
    )
  clear(blog, item, 'cleared')
  return entry
}

export function rejectComment({ blog, asker }: Deciding, item: WaitingComment): void {
  const trays = new Trays(blog)
  trays.alone(() => {
    const state = mayDecide(asker, item.handle) && trays.comments.read(item)?.state
    if (state === 'cleared')
      throw new InboxError(409, 'The comment has been approved already. Take it off the page instead.')
    if (state !== 'review') throw notThere(item.id)
    trays.comments.remove(item)
  })
}

/** A comment that is answered is approved too. */
export async function reply(deciding: Deciding, given: Given<'reply'>): Promise<Answer<'reply'>> {
  const { blog, asker } = deciding
  const [text, waiting] = [tidyText(given.text), new Trays(blog).comments.find(given.id)]
  if (!text) throw new InboxError(400, 'The reply is empty. Write something.')
  const { comment, ...post } =
    waiting?.state === 'review'
      ? { ...waiting, entry: await approveComment(deciding, waiting) }
      : await findOnPage(deciding, given)
  const isAuthor = asker.handles.includes(post.handle) || undefined
  const name = shorten((await profileOn(blog, isAuthor ? post.handle : asker.handle)).name, LIMITS.name)
  const item = newComment(blog, post, { name, text, parent: comment.parent ?? comment.id, isAuthor })
  clear(blog, item, 'cleared')
  return { id: item.id }
}

export async function takeOff(deciding: Deciding, given: Given<'remove'>): Promise<Answer<'remove'>> {
  const { comment, ...post } = await findOnPage(deciding, given)
  const item = newComment(deciding.blog, post, comment)
  const isPending = new Trays(deciding.blog).comments.read({ handle: post.handle, id: comment.id })
  // Imported comments of two posts may have one id, so the decision gets another.
  clear(deciding.blog, { ...item, id: isPending ? comment.id : item.id, comment }, 'removed')
  return { id: comment.id }
}
