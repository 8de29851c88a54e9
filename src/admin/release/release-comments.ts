import { byteLength } from '#base/bytes'
import type { Blog } from '../../folder/blog.js'
import { editAuthorList } from '../../folder/edit-author-list.js'
import type { Trays } from '../../folder/inbox/tray.js'
import { adminFeeds } from '../../folder/own-feeds.js'
import type { Session } from '../../folder/session.js'
import type { Entry } from '../../formats/entry.js'
import { type ApprovedComments, commentsPath } from '../../formats/inbox/approved.js'
import type { WaitingComment } from '../../formats/inbox/waiting.js'
import { LIMITS } from '../../post/limits.js'
import { PublishedPosts } from '../../site/published.js'
import type { Address } from '../../swarm/chunks/chunk.js'
import { FeedLog } from '../../swarm/feeds/feed-log.js'
import { Website } from '../../swarm/manifests/website.js'

/** The posts of the homepage as this folder last built or saw it. */
export const postsAtHand = (
  blog: Blog,
  root: Address | undefined = new FeedLog(blog.store, adminFeeds(blog).home).head()?.root,
) => new PublishedPosts(new Website(blog.swarm(), root), blog.config)

/** Under that slug, or renamed since. */
export const findPost = async (
  shown: PublishedPosts,
  handle: string,
  slug: string,
): Promise<Entry | undefined> =>
  (await shown.find(handle, slug)) ??
  (await shown.of(handle).all()).find(({ formerly }) => formerly?.includes(slug))

/** A comment's replies leave with it. */
export function withDecision(
  { comments, removed }: ApprovedComments,
  { state, comment }: WaitingComment,
): ApprovedComments {
  const isThere = comments.some(({ id }) => id === comment.id)
  if (state !== 'removed') return { comments: isThere ? comments : [...comments, comment], removed }
  return {
    comments: comments.filter(({ id, parent }) => id !== comment.id && parent !== comment.id),
    removed: isThere ? removed : [...new Set([...removed, comment.id])],
  }
}

export const isFull = ({ comments }: ApprovedComments): boolean =>
  comments.length >= LIMITS.commentsPerPost || byteLength(JSON.stringify(comments)) >= LIMITS.commentsBytes

/** All in one update. */
export async function releaseComments(session: Session, trays: Trays): Promise<void> {
  const decided = trays.comments.all().filter(({ state }) => state !== 'review')
  if (decided.length === 0) return
  const shown = postsAtHand(session.blog, (await session.head(adminFeeds(session.blog).home))?.root)
  await editAuthorList(session, async (_, approved) => {
    for (const item of decided) {
      const entry = await findPost(shown, item.handle, item.slug)
      // Its post has been taken down meanwhile.
      if (!entry && item.state === 'cleared') continue
      const path = commentsPath(item.handle, (entry ?? item).slug)
      const before = await approved.commentsAt(path)
      if (item.state === 'cleared' && isFull(before)) trays.comments.save({ ...item, state: 'review' })
      else await approved.setComments(path, withDecision(before, item))
    }
  })
  trays.alone(() => {
    for (const item of decided)
      if (trays.comments.read(item)?.state === item.state) trays.comments.remove(item)
  })
}
