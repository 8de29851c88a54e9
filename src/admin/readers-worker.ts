import { readFileSync } from 'node:fs'
import { READERS_WORKER } from '../site/paths.js'
import { type Feed, feedAddress } from '../swarm/feeds/feed.js'
import type { Website } from '../swarm/manifests/website.js'

/** Publishes what scripts/bundle-reader.js has built, with the feed that it is to follow. */
export function writeReadersWorker(site: Website, { owner, topic }: Feed): void {
  const code = readFileSync(new URL('../reader/sw.js', import.meta.url), 'utf8')
  const feed = { owner, topic }
  const blog = JSON.stringify({ address: feedAddress(feed), feed })
  site.write(READERS_WORKER, `${code}const BLOG = ${blog}\n`, 'text/javascript; charset=utf-8')
}
