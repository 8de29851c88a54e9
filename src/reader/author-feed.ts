import { setMaxListeners } from 'node:events'
import { BlogError, NewerFormatError } from '../base/errors.js'
import { type Author, feedOfAuthor } from '../formats/author-list.js'
import { invalid, isFault, SwarmError } from '../swarm/chunks/errors.js'
import type { Update } from '../swarm/feeds/feed.js'
import { findLatest, updateAt } from '../swarm/feeds/feed-reader.js'
import { Manifest } from '../swarm/manifests/manifest.js'
import { INDEX_DOCUMENT } from '../swarm/manifests/website.js'
import type { Swarm } from '../swarm/store/swarm.js'

export type Health = 'ok' | 'unreachable' | 'invalid'

/** Gives `work` a view of Swarm whose requests all end when the time is up. */
export async function withDeadline<T>(
  swarm: Swarm,
  ms: number,
  work: (swarm: Swarm) => Promise<T>,
): Promise<T> {
  const deadline = new AbortController()
  const stop = () => deadline.abort(new SwarmError('unreachable', `it took more than ${ms / 1000} s`))
  const timer = setTimeout(stop, ms)
  setMaxListeners(0, deadline.signal)
  try {
    return await work(swarm.with({ signal: deadline.signal }))
  } finally {
    clearTimeout(timer)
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
export const shownUpdate = async (swarm: Swarm, author: Author): Promise<Update | undefined> =>
  (await findShown(swarm, author)).fetch()

export async function findShown(swarm: Swarm, author: Author, atLeast?: number) {
  const [feed, { frozenAt }] = [feedOfAuthor(author), author]
  if (frozenAt === undefined) return findLatest(swarm, feed, atLeast)
  return { unchanged: false, fetch: () => updateAt(swarm, feed, frozenAt) }
}

/** A site with no catalogue, as the scripts of Swarm's guide make them, can at least be linked to. */
export async function checkExternal(swarm: Swarm, update: Update): Promise<void> {
  if (!(await new Manifest(swarm, update.root).settings())[INDEX_DOCUMENT])
    throw invalid('the feed holds no website')
}
