/** What one more post takes of this folder's batch, going by the versions that its feeds have had. */

import type { Blog } from '../folder/blog.js'
import { ownFeeds } from '../folder/own-feeds.js'
import { isAuthorHandle } from '../post/names.js'
import type { Batch } from '../swarm/bee/postage.js'
import { emptySpread, type Room, roomIn, spreadOf } from '../swarm/bee/room.js'
import type { Address } from '../swarm/chunks/chunk.js'
import { invalid, unlessLost } from '../swarm/chunks/errors.js'
import type { Feed } from '../swarm/feeds/feed.js'
import { FeedLog } from '../swarm/feeds/feed-log.js'
import { Manifest } from '../swarm/manifests/manifest.js'
import { addFileChunks, siteParts } from '../swarm/manifests/walk.js'
import { Swarm } from '../swarm/store/swarm.js'

/** For a short post with no pictures, on its author's site and on the homepage. From `npm run bench -- chunks`. */
const TYPICAL = { author: 48, home: 92 }
/** An update, its claim and its receipt. */
const PER_UPDATE = 3
const UPDATES_SAMPLED = 20
/** More at once is an import, which costs far less for each post. */
const ORDINARY_POSTS = 5

type Side = keyof typeof TYPICAL

export interface PostCost {
  chunksPerPost: number
  /** Whether that is from this blog's own history. */
  measured: boolean
}

async function costOfUpdate(swarm: Swarm, root: Address, base: Address, seen: Set<Address>) {
  const { nodes, files } = await siteParts(swarm, root, { base })
  const old = new Manifest(swarm, base)
  const own = files.filter(({ linked }) => !linked)
  let posts = 0
  for (const { path } of own) {
    const earlier = await old.get(path)
    if (earlier) await addFileChunks(swarm, earlier.ref, seen)
    else if (path.endsWith('/index.md')) posts++
  }
  const before = seen.size
  for (const ref of [...nodes, ...own.map((file) => file.ref)]) await addFileChunks(swarm, ref, seen)
  return { posts, chunks: seen.size - before + PER_UPDATE }
}

/** Edits count towards the posts that they follow. `undefined` if the store has no version that added one. */
async function meanCost(blog: Blog, feeds: Feed[], seen: Set<Address>): Promise<number | undefined> {
  const swarm = new Swarm({ store: blog.store })
  const updates = feeds.flatMap((feed) => {
    const log = new FeedLog(blog.store, feed)
    const head = log.head()?.index ?? 0
    return Array.from({ length: Math.min(head, UPDATES_SAMPLED) }, (_, back) => ({
      log,
      update: log.get(head - back),
    }))
  })
  const latest = updates
    .sort((a, b) => (b.update?.time ?? 0) - (a.update?.time ?? 0))
    .slice(0, UPDATES_SAMPLED)
  const total = { posts: 0, chunks: 0 }
  for (const { log, update } of latest.reverse()) {
    const base = update && log.get(update.index - 1)
    if (!base || (await isLarge(swarm, update.root, base.root))) continue
    const cost = await costOfUpdate(swarm, update.root, base.root, seen).catch(unlessLost)
    if (!cost || cost.posts > ORDINARY_POSTS) continue
    total.posts += cost.posts
    total.chunks += cost.chunks
  }
  return total.posts > 0 ? total.chunks / total.posts : undefined
}

/** Tells an import or a new theme from a post without going through all of it. */
async function isLarge(swarm: Swarm, root: Address, base: Address): Promise<boolean> {
  let reads = 0
  const counted = {
    get: (address: Address) => (++reads > 1500 ? Promise.reject(invalid('too many')) : swarm.get(address)),
  }
  return !(await siteParts(counted, root, { base }).catch(unlessLost))
}

/** What was last measured is kept, since `blog gc` gives up the versions that it came from. */
export async function postCost(blog: Blog): Promise<PostCost> {
  const feeds = blog.existed ? ownFeeds(blog) : []
  const sides: [Side, Feed[]][] = [
    ['author', feeds.filter(({ name }) => isAuthorHandle(name))],
    ['home', feeds.filter(({ name }) => name === 'home')],
  ]
  const paid = sides.filter(([, own]) => own.length > 0)
  const cost = { chunksPerPost: 0, measured: false }
  const seen = new Set<Address>()
  for (const [side, own] of paid.length > 0 ? paid : sides) {
    const kept = own.length > 0 ? blog.store.table<number>('cost') : undefined
    const mean = kept && ((await meanCost(blog, own, seen)) ?? kept.get(side))
    if (mean !== kept?.get(side)) kept?.set(side, mean)
    cost.chunksPerPost += Math.round(mean ?? TYPICAL[side])
    cost.measured ||= mean !== undefined
  }
  return cost
}

export type Forecast = Room & PostCost & { postsLeft: number }
export type RoomyBatch = Batch & Forecast

/** With no `id`, for a batch that has yet to be bought. */
export async function forecast(
  blog: Blog,
  { id, slots }: { id?: string; slots: number },
  cost: PostCost,
): Promise<Forecast> {
  const room = roomIn(id ? spreadOf(await blog.requireNode('Postage').buckets(id)) : emptySpread(), slots)
  return { ...room, ...cost, postsLeft: Math.floor(room.chunksLeft / cost.chunksPerPost) }
}

/** Bee does not show the buckets of a batch that is too new, and nothing is in them. */
export async function withRoom(blog: Blog, batch: Batch, cost: PostCost): Promise<RoomyBatch> {
  return {
    ...batch,
    ...(await forecast(
      blog,
      { id: batch.used > 0 || batch.isQuota ? batch.id : undefined, slots: batch.slots },
      cost,
    )),
  }
}
