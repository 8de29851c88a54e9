import { allowManyListeners } from '#base/turns'
import { systemClock } from '../base/clock.js'
import { BlogError, NewerFormatError } from '../base/errors.js'
import { type Author, feedOfAuthor } from '../formats/author-list.js'
import { invalid, isFault, SwarmError } from '../swarm/chunks/errors.js'
import type { Version } from '../swarm/feeds/feed.js'
import { findLatest, updateAt } from '../swarm/feeds/feed-reader.js'
import { Versions } from '../swarm/feeds/versions.js'
import { Manifest } from '../swarm/manifests/manifest.js'
import { INDEX_DOCUMENT } from '../swarm/manifests/website.js'
import type { Swarm } from '../swarm/store/swarm.js'

export type Health = 'ok' | 'unreachable' | 'invalid'

/** Gives `work` a view of Swarm whose requests all end when the time is up. The node's slow misses do not count. */
export async function withDeadline<T>(
  swarm: Swarm,
  ms: number,
  work: (swarm: Swarm) => Promise<T>,
): Promise<T> {
  const deadline = new AbortController()
  const { node } = swarm
  const clock = node?.client.clock ?? systemClock
  const stop = () => deadline.abort(new SwarmError('unreachable', `it took more than ${ms / 1000} s`))
  let cancel = clock.after(ms, () => {
    cancel = clock.after(2 * (node?.missMs ?? 0), stop)
  })
  allowManyListeners(deadline.signal)
  try {
    return await work(swarm.with({ signal: deadline.signal }))
  } finally {
    cancel()
    stop()
  }
}

/** What an error says about an author. One that is our own fault is thrown on. */
export function failureOf(error: unknown): { health: Health; reason: string } {
  if (!(error instanceof BlogError)) throw error
  const malformed = isFault(error, 'invalid', 'corrupt') || error instanceof NewerFormatError
  return { health: malformed ? 'invalid' : 'unreachable', reason: error.message }
}

/** The update of an author's feed that the blog should show. */
export const shownUpdate = async (swarm: Swarm, author: Author): Promise<Version | undefined> =>
  (await findShown(swarm, author)).fetch()

export async function findShown(swarm: Swarm, author: Author, atLeast?: number) {
  const [feed, { frozenAt }] = [feedOfAuthor(author), author]
  if (frozenAt === undefined) return findLatest(swarm, feed, atLeast)
  const fetch = async () => {
    const version = await new Versions(swarm, feed).at(frozenAt)
    if (!version && (await updateAt(swarm, feed, frozenAt)))
      throw new SwarmError('lost', `version ${frozenAt}, at which the feed is frozen, is not on Swarm`)
    return version
  }
  return { unchanged: atLeast === frozenAt, fetch }
}

/** A site with no catalogue, as the scripts of Swarm's guide make them, can at least be linked to. */
export async function checkExternal(swarm: Swarm, update: Version): Promise<void> {
  if (!(await new Manifest(swarm, update.root).settings())[INDEX_DOCUMENT])
    throw invalid('the feed holds no website')
}
