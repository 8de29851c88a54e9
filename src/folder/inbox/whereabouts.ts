/** Whether an admin's folder has the inbox itself, or the blog's host is another machine. */

import { isHeld } from '#swarm/store/lock'
import { type AuthorList, authorNamed, readAuthorList } from '../../formats/author-list.js'
import { Approved } from '../../formats/inbox/approved.js'
import type { Ask, OwnName } from '../../formats/inbox/calls.js'
import { SwarmError } from '../../swarm/chunks/errors.js'
import type { Signer } from '../../swarm/chunks/signer.js'
import { feedAddress } from '../../swarm/feeds/feed.js'
import { FeedLog } from '../../swarm/feeds/feed-log.js'
import { HOSTING } from '../../swarm/store/lock.js'
import { HOST_CHECKS, readArrangements } from '../arrangements.js'
import type { Blog } from '../blog.js'
import type { HostClient } from '../hosted/host-client.js'
import { adminFeeds, authorFeed } from '../own-feeds.js'
import { askingHere, askingHost } from './line.js'
import { ownCalls } from './own-calls.js'

export const isHostedHere = (blog: Blog): boolean => isHeld(blog.store, HOSTING)

export async function hostElsewhere(blog: Blog, signer: Signer): Promise<HostClient | undefined> {
  const { url } = blog.config
  if (!url || isHostedHere(blog)) return undefined
  const host = blog.hostAt(url, feedAddress(adminFeeds(blog).home), signer)
  if (await host.askTime()) return host
  if (readArrangements(blog).invitations.length === 0 || blog.store.table(HOST_CHECKS).get('last'))
    return undefined
  throw new SwarmError(
    'unreachable',
    `The inbox is at the blog's host, and ${url} does not answer as that. Start "blog host", or try again later.`,
  )
}

export type Index = AuthorList & { approved: Approved }

/** The index feed as this folder last wrote or saw it, whichever process has changed it. */
export function indexOf(blog: Blog): () => Promise<Index> {
  const log = new FeedLog(blog.store, adminFeeds(blog).index)
  let last: Index | undefined
  return async () => {
    blog.store.refresh()
    const [root, swarm] = [log.head()?.root, blog.swarm()]
    if (!last || last.approved.root !== root)
      last = { ...(await readAuthorList(swarm, root)), approved: new Approved(swarm, root) }
    return last
  }
}

export async function ownInbox(blog: Blog, handle: string): Promise<Ask<OwnName>> {
  const [host, index] = [await hostElsewhere(blog, authorFeed(blog, handle).signer), indexOf(blog)]
  if (host) return askingHost(host)
  const approved = async () => (await index()).approved
  return askingHere<OwnName>(async () =>
    ownCalls({ blog, author: authorNamed(await index(), handle), approved, room: Number.POSITIVE_INFINITY }),
  )
}
