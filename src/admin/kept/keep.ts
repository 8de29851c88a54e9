/** Stamping a signed update again needs no key. So the admin alone can keep the authors' feeds alive. */

import { mapLimited } from '../../base/concurrency.js'
import { adminFeeds } from '../../folder/own-feeds.js'
import type { Session } from '../../folder/session.js'
import { type Author, readAuthorList } from '../../formats/author-list.js'
import { NoRoomError } from '../../swarm/bee/postage.js'
import { Refusal } from '../../swarm/bee/refusal.js'
import { isFault, unlessLost } from '../../swarm/chunks/errors.js'
import { Copier, TooLargeError } from '../../swarm/delivery/copier.js'
import { deliveries } from '../../swarm/delivery/plan.js'
import type { Uploader } from '../../swarm/delivery/uploader.js'
import { feedKey, updateAddress } from '../../swarm/feeds/feed.js'
import type { LocalStore } from '../../swarm/store/local-store.js'
import { QuotaError, Quotas } from '../arrangements/quotas.js'
import { copyFeed, indexesOf } from './copy-feed.js'
import { feedsOfAuthor, isWrittenHere, type KeptFeed, keptAuthors } from './kept-feeds.js'

/** After a restore: the handles whose feeds the network may have forgotten, whoever used to pay for them. */
export const restoredAuthors = (store: LocalStore) => store.table<true>('restored')

export interface KeepOptions {
  /** Ask the node for updates that the store has not seen. Each feed then costs a slow miss. */
  ask?: boolean
  only?: string
  /** Says whether to try this version of a feed under this batch. */
  isDue?(attempt: string): boolean
}

export async function listedAuthors(session: Session): Promise<Author[]> {
  const head = await session.head(adminFeeds(session.blog).index)
  return (await readAuthorList(session.swarm, head?.root).catch(unlessLost))?.authors ?? []
}

/** Delivers what the batch lacks of the kept feeds. One author's trouble is reported, and stops nobody else. */
export async function keepAuthors(
  session: Session,
  { ask = true, only, isDue = () => true }: KeepOptions = {},
) {
  const { blog, swarm, uploader } = session
  if (!uploader) return
  const listed = (await listedAuthors(session)).filter(({ handle }) => handle === (only ?? handle))
  const [kept, restored] = [keptAuthors(blog, listed), restoredAuthors(swarm.store)]
  const wanted = listed.filter(
    (author) => kept.includes(author) || (restored.get(author.handle) && !isWrittenHere(blog, author)),
  )
  const found = await mapLimited(wanted, 64, async (author) => {
    const feeds = await feedsOfAuthor(swarm, author, ask)
    return { author, feeds: kept.includes(author) || (await isForgotten(session, feeds.at(-1))) ? feeds : [] }
  })
  for (const { author, feeds } of found) {
    const { handle } = author
    try {
      await keepFeeds(session, uploader, handle, feeds, isDue)
      if (restored.get(handle) && !session.dryRun) restored.set(handle, undefined)
    } catch (error) {
      if (error instanceof QuotaError || error instanceof TooLargeError)
        session.report({ kind: 'keptOverQuota', values: { handle } })
      else if (error instanceof NoRoomError || isFault(error, 'invalid'))
        session.report({ kind: 'notKept', values: { handle, reason: error.message } })
      else throw error
    }
  }
}

/** Asks past the node's own cache. A node that cannot do that proves nothing. */
async function isForgotten({ swarm: { node } }: Session, site?: KeptFeed): Promise<boolean> {
  if (!site || !node) return false
  const found = await mapLimited([updateAddress(site, 0), site.head.root], 2, (address) =>
    node.isRetrievable(address).catch((error) => (error instanceof Refusal ? false : Promise.reject(error))),
  )
  return found.includes(false)
}

async function keepFeeds(
  session: Session,
  uploader: Uploader,
  handle: string,
  feeds: KeptFeed[],
  isDue: (attempt: string) => boolean,
) {
  const { blog, swarm } = session
  const { batch } = uploader
  const [delivered, quotas] = [deliveries(swarm.store, batch.id), new Quotas(blog)]
  const isFresh = (address: string) => !swarm.store.isStamped(batch.id, address)
  // What a batch takes over is the admin's doing. What an author adds later, past the host, counts against her quota.
  const isCharged = feeds.slice(-1).some((site) => delivered.get(feedKey(site)))
  for (const feed of feeds) {
    const { index, root } = feed.head
    const base = delivered.get(feedKey(feed))
    if ((base?.index === index && base.root === root) || !isDue(`${batch.id} ${feedKey(feed)} ${root}`))
      continue
    const copier = new Copier(swarm, quotas.of(handle).quota)
    const indexes = indexesOf(feed).filter((at) => isFresh(updateAddress(feed, at)))
    const { updates, isWhole } = await copyFeed(swarm, copier, feed, { indexes, base, ask: true })
    const content = [...copier.chunks].filter(isFresh)
    const addresses = [...content, ...updates.map(({ chunk }) => chunk.address)]
    if (!isWhole) session.report({ kind: 'keptInPart', values: { handle, feed: feed.name } })
    if (!(await session.reserveChunks(addresses))) continue
    if (isCharged) quotas.charge(handle, batch, addresses)
    await uploader.restamp(feed.name, content, updates)
    if (isWhole) swarm.store.transaction(() => delivered.set(feedKey(feed), { index, root }))
  }
}
