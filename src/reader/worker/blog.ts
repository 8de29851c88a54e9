import type { Feed } from '../../swarm/feeds/feed.js'

/** The aggregator writes this at the end of sw.js, and so it is read only once an event has come. */
declare const BLOG: { address: string; feed: Feed }

export const homeFeed = (): Feed => BLOG.feed

export const siteUrl = (address: string): string => `${location.origin}/bzz/${address}/`

/** The worker answers only below this, and the names of its caches begin with it. */
export const blogUrl = (): string => siteUrl(BLOG.address)

export const cacheNames = async (kind = ''): Promise<string[]> =>
  (await caches.keys()).filter((name) => name.startsWith(blogUrl() + kind))

/** Of an answer that came through the feed. */
export function feedIndexOf({ headers }: Response): number | undefined {
  const index = Number.parseInt(headers.get('swarm-feed-index') ?? '', 16)
  return Number.isSafeInteger(index) ? index : undefined
}
