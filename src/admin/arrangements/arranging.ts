import { isHeld } from '#swarm/store/lock'
import { publishing } from '../../author/publishing.js'
import { instantOn } from '../../base/clock.js'
import { BlogError } from '../../base/errors.js'
import { HOST_CHECKS, readArrangements } from '../../folder/arrangements.js'
import type { Blog } from '../../folder/blog.js'
import { editAuthorList } from '../../folder/edit-author-list.js'
import { liveAt, readIdentity } from '../../folder/identity.js'
import { adminFeeds } from '../../folder/own-feeds.js'
import { type AuthorList, readAuthorList } from '../../formats/author-list.js'
import { ADMIN } from '../../post/names.js'
import { FeedLog } from '../../swarm/feeds/feed-log.js'
import { HOSTING } from '../../swarm/store/lock.js'

/** A host's batch and budget are those of its own folder. */
export function warnUnlessHostedHere(blog: Blog, what: 'batch' | 'budget'): void {
  const mayHaveHost =
    what === 'budget' || readArrangements(blog).invitations.length > 0 || readIdentity(blog).isShared
  if (mayHaveHost && blog.keys.has(ADMIN) && !blog.store.table(HOST_CHECKS).get('last'))
    blog.reporter.warn(
      `No host has run in this folder. If the blog has one on another machine, that keeps its own ${what}: run this command there.`,
    )
}

/** The list of authors as this folder last wrote or saw it. */
export const listAtHand = async (blog: Blog): Promise<AuthorList> =>
  readAuthorList(blog.swarm(), new FeedLog(blog.store, adminFeeds(blog).index).head()?.root)

/**
 * Has `change` edit the arrangements, and publishes them for the admin's other machines. A host that runs in this
 * folder does that by itself. The change is made even if the node is down: a link must always be revocable.
 */
export async function arranging<T>(blog: Blog, change: (list: AuthorList) => T): Promise<T> {
  const { index } = adminFeeds(blog)
  if ((!blog.node && !liveAt(blog)) || isHeld(blog.store, HOSTING)) return change(await listAtHand(blog))
  let done: { result: T } | undefined
  let isRefused = false
  const once = (list: AuthorList) => {
    isRefused = true
    done ??= { result: change(list) }
    isRefused = false
    return done.result
  }
  const failure = await publishing(blog, async (session) => {
    if (!(await session.head(index)))
      throw new BlogError("The node does not find the blog's list of authors.")
    return editAuthorList(session, (list) => void once(list))
  }).then(
    () => undefined,
    (error) => (error instanceof BlogError && !isRefused ? error : Promise.reject(error)),
  )
  const result = once(await listAtHand(blog))
  if (failure)
    blog.reporter.warn(
      `That is noted in this folder. A host on another machine hears of it only after the next "blog aggregate" here. ${failure.message}`,
    )
  return result
}

export function listInvitations(blog: Blog) {
  adminFeeds(blog)
  const now = instantOn(blog.clock)
  const invitations = readArrangements(blog)
    .invitations.filter(({ revoked, admitted }) => admitted || !revoked)
    .map(({ handle, expires, admitted }) => ({
      handle,
      expires,
      state: admitted ? 'used' : expires <= now ? 'expired' : 'open',
    }))
  return { invitations: invitations.sort((a, b) => (a.expires < b.expires ? 1 : -1)) }
}
