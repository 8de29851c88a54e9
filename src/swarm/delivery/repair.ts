import { mapLimited } from '../../base/concurrency.js'
import type { Address } from '../chunks/chunk.js'
import { type Update, updateAddress, writeFeedManifest } from '../feeds/feed.js'
import type { OwnFeed } from '../feeds/feed-writer.js'
import { isSubstitute } from '../feeds/substitute.js'
import { noteConfirmed } from '../store/confirmed.js'
import type { Audit } from './audit.js'
import { rewritten, type Uploader } from './uploader.js'

const PARALLEL = 64

/**
 * Delivers again what an audit found faulty and is at hand, and strikes it off. `roots` are the feeds' current versions,
 * which the batch has stamped. `borrowed` are chunks of other people's files that it has not. What was stamped before
 * takes no new slot, so it goes first, and a full batch does not stop it.
 */
export async function repair(
  uploader: Uploader,
  audit: Audit,
  roots: Map<OwnFeed, Address>,
  borrowed: Address[],
): Promise<void> {
  const { sender } = uploader
  const { swarm } = sender
  for (const feed of roots.keys()) writeFeedManifest(swarm, feed)
  const isNew = new Set(borrowed)
  const content = [...new Set([...audit.faults.keys(), ...audit.doubtful, ...borrowed])].filter((address) =>
    swarm.store.has(address),
  )
  const faulty = [...roots].flatMap(
    ([feed, root]) => audit.faultyUpdates.get(feed)?.map((index) => ({ feed, root, index })) ?? [],
  )
  const updates = await mapLimited(faulty, PARALLEL, ({ feed, root, index }) =>
    uploader.again(feed, index, root, () => !audit.dangling.has(updateAddress(feed, index))),
  )
  const wasSent = (update: Update) =>
    !isSubstitute(update) || rewritten(swarm.store).get(update.chunk.address) === update.root

  async function send(addresses: Address[], signed: Update[]): Promise<void> {
    if (addresses.length + signed.length === 0) return
    await sender.during(async () => {
      await sender.content('repair', addresses)
      noteConfirmed(
        swarm,
        addresses.filter((address) => audit.faults.delete(address) || audit.doubtful.has(address)),
      )
      await uploader.rewrite(signed)
    })
    for (const { chunk } of signed) audit.faults.delete(chunk.address)
    await uploader.show(signed.filter(({ chunk }) => !audit.dangling.has(chunk.address)))
  }

  await send(
    content.filter((address) => !isNew.has(address)),
    updates.filter(wasSent),
  )
  const [adopted, substitutes] = [
    content.filter((address) => isNew.has(address)),
    updates.filter((update) => !wasSent(update)),
  ]
  if (adopted.length + substitutes.length === 0) return
  await uploader.approve([...adopted, ...substitutes.map(({ chunk }) => chunk.address)], { anyRoom: true })
  await send(adopted, substitutes)
}
