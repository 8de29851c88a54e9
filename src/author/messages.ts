/** The author's side of the admin's inbox: pings and requests to join. */

import { BlogError, messageOf } from '../base/errors.js'
import { findAdmin, ownAddress } from '../folder/address.js'
import type { Blog } from '../folder/blog.js'
import type { Session } from '../folder/session.js'
import { homeFeedOf } from '../formats/feeds.js'
import { readInbox } from '../formats/homepage.js'
import { channelOf, type Inbox } from '../formats/messages.js'
import { withDeadline } from '../reader/author-feed.js'
import { isForPings } from '../swarm/bee/postage.js'
import { latestUpdate } from '../swarm/feeds/feed-reader.js'
import type { Swarm } from '../swarm/store/swarm.js'

const LOOKUP_MS = 15_000
/** How long an inbox is believed without looking at the homepage again. */
const KEEP_MS = 3_600_000

async function advertisedInbox(blog: Blog, swarm: Swarm, home: string): Promise<Inbox | undefined> {
  const update = await latestUpdate(swarm, homeFeedOf(await findAdmin(blog, swarm, home)))
  return readInbox(swarm, update?.root)
}

/** Tells the watcher of each blog that there is something new. It is only a hint, so a failure is only a warning. */
export async function ping(blog: Blog): Promise<void> {
  const { node, store, config } = blog
  const homes = new Set([ownAddress(blog) ?? [], config.alsoFor ?? []].flat())
  if (!node || blog.host || homes.size === 0) return
  try {
    const batch = (await node.batches()).find(
      (candidate) => isForPings(candidate) && candidate.usable && !candidate.expired,
    )
    const known = store.table<{ inbox: Inbox; at: number }>('inbox')
    for (const home of batch ? homes : []) {
      const kept = known.get(home)
      const isFresh = kept && Date.now() - kept.at < KEEP_MS
      const inbox = isFresh
        ? kept.inbox
        : await withDeadline(blog.swarm(), LOOKUP_MS, (swarm) => advertisedInbox(blog, swarm, home))
      if (inbox && !isFresh) known.set(home, { inbox, at: Date.now() })
      if (inbox && batch) await node.own.sendPing(batch.id, channelOf(home), inbox)
    }
  } catch (error) {
    blog.reporter.warn(
      `Published, but the ping failed, so the homepage follows at its next poll (${messageOf(error)})`,
    )
  }
}

/** A failure is a problem and no more: the card can travel by other means. */
export async function sendCard(
  { blog, swarm, uploader, problems }: Session,
  home: string,
  card: string,
): Promise<boolean> {
  try {
    const { own } = blog.requireOwnBatch('Sending a card')
    const inbox = await advertisedInbox(blog, swarm, home)
    if (!inbox || !uploader)
      throw new BlogError(
        'The blog takes no messages: its admin has to run "blog aggregate --watch" on a full Bee node.',
      )
    await own.sendMessage(uploader.batch.id, channelOf(home), inbox, card)
    return true
  } catch (error) {
    if (!(error instanceof BlogError)) throw error
    problems.push(`The card was not sent, so pass it on yourself. ${error.message}`)
    return false
  }
}
