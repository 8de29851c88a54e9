import { forEachLimited, together } from '../../base/concurrency.js'
import { type Update, updateAddress } from '../feeds/feed.js'
import { FeedLog } from '../feeds/feed-log.js'
import { fetchUpdate } from '../feeds/feed-reader.js'
import { raced } from '../feeds/feed-writer.js'
import { isSameVersion } from '../feeds/substitute.js'
import { DENIAL_MS } from '../store/confirmed.js'
import type { Plan } from './plan.js'
import type { Sender } from './sender.js'

const PARALLEL = 128
/** The pauses between looks for an update that another machine has claimed. Together they outlast a denial. */
const PAUSES_MS = [0, 0, 0, 0, 1000, 4000, 10_000, 15_000, 15_000, DENIAL_MS - 45_000]

/**
 * Before the point of no return: another machine may have written while we uploaded. Throws if it has. Returns those
 * of the waiting updates that an earlier run has already got through.
 */
export async function lastLook(
  { swarm: session, node, batch }: Sender,
  plan: Plan,
): Promise<Map<number, Update>> {
  const { feed, version, claim } = plan
  const swarm = session.with({ probes: undefined })
  const { store } = swarm
  const log = new FeedLog(store, feed)
  const { seen, record } = log
  const found = new Map<number, Update>()
  async function look(index: number): Promise<void> {
    const [theirs, ours] = [await fetchUpdate(swarm, feed, index), log.get(index) as Update]
    if (theirs && !isSameVersion(theirs, ours)) throw raced(feed, index)
    if (theirs) found.set(index, theirs)
  }

  const mayBeThere = (index: number) =>
    [seen + 1, version.index].includes(index) ||
    index <= (record.offered ?? -1) ||
    store.isStamped(batch, updateAddress(feed, index))
  const indexes = plan.updates.filter((index) => index > seen && mayBeThere(index))
  const isOwnClaim = seen < (record.offered ?? -1)
  const [, isClaimed] = await together([
    forEachLimited(indexes, PARALLEL, look),
    claim && !isOwnClaim && node.download(claim.address, swarm.signal),
  ])
  if (!isClaimed) return found

  // The claim may also be all that a crash has left, so the wait has an end.
  const { clock } = node.client
  const [isNetworked, started] = [await node.state.isNetworked(), clock.now()]
  for (const pauseMs of PAUSES_MS) {
    if (found.has(seen + 1) || (pauseMs > 0 && !isNetworked)) break
    const isLast = clock.now() + pauseMs - started >= DENIAL_MS
    await clock.sleep(pauseMs)
    await look(seen + 1)
    if (isLast) break
  }
  return found
}
