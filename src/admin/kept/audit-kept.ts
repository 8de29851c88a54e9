/** Checking and mending feeds whose keys are elsewhere. */

import { mapLimited } from '../../base/concurrency.js'
import type { Session } from '../../folder/session.js'
import type { Address } from '../../swarm/chunks/chunk.js'
import { unlessLost } from '../../swarm/chunks/errors.js'
import type { Audit } from '../../swarm/delivery/audit.js'
import { Copier, TooLargeError } from '../../swarm/delivery/copier.js'
import type { Uploader } from '../../swarm/delivery/uploader.js'
import { updateAddress, writeFeedManifest } from '../../swarm/feeds/feed.js'
import { FeedLog } from '../../swarm/feeds/feed-log.js'
import type { Swarm } from '../../swarm/store/swarm.js'
import { Quotas } from '../arrangements/quotas.js'
import { harmlessRoots } from './earlier-versions.js'
import { listedAuthors } from './keep.js'
import { feedsOfAuthor, type KeptFeed, keptAuthors } from './kept-feeds.js'

/** Every kept feed, with its current version brought into the store. An author's that is too large for that is left out. */
export async function keptFeeds(session: Session): Promise<KeptFeed[]> {
  const { blog, swarm } = session
  const all = await mapLimited(keptAuthors(blog, await listedAuthors(session)), 64, async (author) => {
    const { handle } = author
    const [feeds, copier] = [
      await feedsOfAuthor(swarm, author, !session.uploader),
      new Copier(swarm, new Quotas(blog).of(handle).quota),
    ]
    try {
      for (const feed of feeds) await copier.site(feed.head.root).catch(unlessLost)
      return feeds
    } catch (error) {
      if (!(error instanceof TooLargeError)) throw error
      session.report({ kind: 'keptOverQuota', values: { handle } })
      return []
    }
  })
  return all.flat()
}

const danglingIn = (audit: Audit, feed: KeptFeed) =>
  audit.faultyUpdates.get(feed)?.filter((index) => audit.dangling.has(updateAddress(feed, index))) ?? []

/** Returns how many of its updates lead to a version that is left to lapse on purpose. Those are no fault. */
export async function auditKept(swarm: Swarm, audit: Audit, feed: KeptFeed): Promise<number> {
  writeFeedManifest(swarm, feed)
  await audit.feed(feed, feed.head.index, feed.head.root)
  const [log, dangling] = [new FeedLog(swarm.store, feed), danglingIn(audit, feed)]
  const harmless = await harmlessRoots(swarm, feed, dangling)
  const lapsed = dangling.filter((index) => !harmless.includes(log.get(index)?.root ?? ''))
  for (const index of lapsed) audit.excuse(feed, index)
  return lapsed.length
}

/** Sends lost updates again as they were signed, and the earlier versions that they need. */
export async function repairKept(uploader: Uploader, audit: Audit, feed: KeptFeed): Promise<void> {
  const { swarm } = uploader.sender
  const log = new FeedLog(swarm.store, feed)
  const faulty = audit.faultyUpdates.get(feed) ?? []
  const copier = new Copier(swarm.with({ node: undefined }))
  let before: Address = feed.head.root
  for (const root of await harmlessRoots(swarm, feed, faulty)) {
    await copier.site(root, before)
    before = root
  }
  const updates = faulty.flatMap((index) => log.get(index) ?? [])
  const lost = updates.filter(({ chunk }) => !audit.dangling.has(chunk.address))
  await uploader.restamp(feed.name, [...copier.chunks], lost)
  for (const { chunk } of updates) audit.faults.delete(chunk.address)
}
