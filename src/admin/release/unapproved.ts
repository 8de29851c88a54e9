/** A contributor can write to her own feed past the inbox. The homepage leaves that out, and this puts it in the inbox. */

import { instantOn } from '../../base/clock.js'
import { forEachLimited } from '../../base/concurrency.js'
import { BlogError } from '../../base/errors.js'
import type { Blog } from '../../folder/blog.js'
import { Trays } from '../../folder/inbox/tray.js'
import { indexOf } from '../../folder/inbox/whereabouts.js'
import { adminFeeds } from '../../folder/own-feeds.js'
import { type Author, feedOfAuthor, isContributor, isHidden } from '../../formats/author-list.js'
import type { Entry } from '../../formats/entry.js'
import { readHomeState } from '../../formats/homepage.js'
import { INBOX_LIMITS, WAITING_VERSION } from '../../formats/inbox/waiting.js'
import { digest } from '../../post/names.js'
import { withDeadline } from '../../reader/author-feed.js'
import { postsOfAuthor } from '../../reader/read.js'
import { FeedLog } from '../../swarm/feeds/feed-log.js'

const AUTHORS_AT_ONCE = 32

function file(blog: Blog, { handle, owner }: Author, entries: Entry[]): void {
  const trays = new Trays(blog)
  const found = new Map(entries.map((entry) => [digest(JSON.stringify([owner, entry]), 12), entry]))
  trays.alone(() => {
    for (const post of trays.posts.all([handle])) {
      const isOpen = post.state === 'review' || post.state === 'returned'
      if (!post.signed && !found.delete(post.id) && isOpen) trays.posts.remove(post)
    }
    for (const [id, entry] of found)
      trays.posts.save({
        version: WAITING_VERSION,
        id,
        handle,
        at: instantOn(blog.clock),
        owner,
        state: 'review',
        entry,
      })
  })
}

/** Unless it may `ask` the node, it goes by the updates that are known here. A feed that cannot be read is passed over. */
export async function fileUnapproved(blog: Blog, ask: boolean): Promise<void> {
  const [{ authors, removed, approved }, { home }] = [await indexOf(blog)(), adminFeeds(blog)]
  const filed = new Set(new Trays(blog).posts.names().map(({ handle }) => handle))
  const contributors = authors.filter(isContributor)
  for (const author of [...authors, ...removed])
    if (filed.has(author.handle) && !contributors.includes(author)) file(blog, author, [])
  if (contributors.length === 0) return
  const state = await readHomeState(blog.swarm(), new FeedLog(blog.store, home).head()?.root)
  await forEachLimited(contributors, AUTHORS_AT_ONCE, async (author) => {
    const shown = state?.authors.find(({ person }) => person.feedManifest === author.feedManifest)?.index
    const known = Math.max(shown ?? -1, new FeedLog(blog.store, feedOfAuthor(author)).head()?.index ?? -1)
    const frozenAt = author.frozenAt ?? (ask ? undefined : known)
    const site = await withDeadline(blog.swarm(), blog.config.authorTimeout * 1000, (swarm) =>
      postsOfAuthor(swarm, home.owner, { ...author, frozenAt }, approved),
    ).catch((error) => (error instanceof BlogError ? undefined : Promise.reject(error)))
    const waiting = site?.unapproved.filter((entry) => !isHidden(author, entry))
    if (waiting)
      file(
        blog,
        author,
        waiting.sort((a, b) => (a.date < b.date ? -1 : 1)).slice(-INBOX_LIMITS.postsOfAuthor),
      )
  })
}
