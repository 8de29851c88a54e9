/*
 * Cutting a list into pages, so that every page is full and a change still touches only the pages near it.
 *
 * Each post has a rank, which is a hash of its name. A post whose rank is the lowest among the ten on either side is
 * an anchor, and ends a page. So anchors are over ten apart, and whether a post is one depends on its neighbours alone.
 * A long gap is split at its lowest rank. After a change, only a stretch of the list between anchors that stay is looked at.
 */

import { crc32 } from '#base/bytes'
import { mapLimited } from '../../base/concurrency.js'
import type { Piece } from './piece-store.js'
import { countIn, type Dated, END, idOf, instantOf, type Timeline } from './timeline.js'

const REACH = 10
const ALL = Number.POSITIVE_INFINITY
const LONGEST_PAGE = 28
/** Only names that were chosen for their ranks leave such a gap. It is halved, which takes no time. */
const CONTRIVED_GAP = 500
/** The front page has the newest posts, and then as many more as it takes to reach the end of a page. */
export const FRONT_POSTS = 20

/** The same part of a list before and after a change, oldest first. Each end is at an anchor, or is the list's own. */
export interface Stretch<T> {
  before: T[][]
  after: T[][]
  hasOldest: boolean
  hasNewest: boolean
  /** The post below the stretch. */
  below?: T
}

const rankOf = (post: Dated) => {
  const mixed = Math.imul(crc32(idOf(post)), 0x9e3779b1)
  return Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b) >>> 0
}

function anchorsIn(posts: Dated[]): number[] {
  const ranks = Uint32Array.from(posts.length > 2 * REACH ? posts : [], rankOf)
  const anchors: number[] = []
  for (let at = REACH; at + REACH < ranks.length; at++) {
    let other = at - REACH
    while (other <= at + REACH && (other === at || (ranks[other] as number) > (ranks[at] as number))) other++
    if (other > at + REACH) anchors.push(at)
  }
  return anchors
}

function split<T extends Dated>(gap: T[]): T[][] {
  if (gap.length <= LONGEST_PAGE) return gap.length > 0 ? [gap] : []
  let end = gap.length >> 1
  if (gap.length < CONTRIVED_GAP) {
    const ranks = gap.slice(REACH, -REACH - 1).map(rankOf)
    end = REACH + 1 + ranks.indexOf(Math.min(...ranks))
  }
  return [...split(gap.slice(0, end)), ...split(gap.slice(end))]
}

/** The pages from after the place `low` up to and with `high`. */
function pagesOf<T extends Dated>(posts: T[], anchors: number[], low: number, high: number): T[][] {
  const ends = [low, ...anchors.filter((at) => at > low && at < high), high]
  return ends.slice(1).flatMap((end, i) => split(posts.slice((ends[i] as number) + 1, end + 1)))
}

/** At least `wanted` posts on each side of an instant, where there are that many. */
async function windowAt<T extends Dated>(
  timeline: Timeline<T>,
  root: Piece<T>,
  instant: string,
  wanted: number,
) {
  const runs = new Map<string, T[]>()
  const reach = { older: { count: 0, isEnd: true }, newer: { count: 0, isEnd: true } }
  for (const side of ['older', 'newer'] as const) {
    const isBeyond = (post: T) =>
      side === 'older' ? instantOf(post, timeline.zone) < instant : instantOf(post, timeline.zone) > instant
    for await (const [key, posts] of timeline.runsFrom(instant, side, root)) {
      runs.set(key, posts)
      reach[side].count +=
        reach[side].count > 0 || wanted === ALL ? posts.length : posts.filter(isBeyond).length
      reach[side].isEnd = reach[side].count < wanted
      if (!reach[side].isEnd) break
    }
  }
  const posts = [...runs].sort(([a], [b]) => (a < b ? -1 : 1)).flatMap(([, run]) => run)
  const anchors = anchorsIn(posts)
  const outsideFront = anchors.filter((at) => at + FRONT_POSTS < posts.length)
  return {
    posts,
    anchors,
    ...reach,
    /** By name, from the instant outwards. */
    low: new Map(
      outsideFront
        .filter((at) => at < reach.older.count)
        .toReversed()
        .map((at) => [idOf(posts[at] as T), at]),
    ),
    high: new Map(
      outsideFront
        .filter((at) => at >= posts.length - reach.newer.count)
        .map((at) => [idOf(posts[at] as T), at]),
    ),
  }
}

/** Up to the second anchor that stays on each side, since a page links to the pages beside it. */
async function stretchAt<T extends Dated>(
  timeline: Timeline<T>,
  roots: Piece<T>[],
  instant: string,
  wanted: number,
): Promise<Stretch<T>> {
  const [before, after] = [
    await windowAt(timeline, roots[0] as Piece<T>, instant, wanted),
    await windowAt(timeline, roots[1] as Piece<T>, instant, wanted),
  ]
  const [hasOldest, hasNewest] = [
    before.older.isEnd && after.older.isEnd,
    before.newer.isEnd && after.newer.isEnd,
  ]
  const second = (side: 'low' | 'high') =>
    [...after[side].keys()].filter((id) => before[side].has(id))[1] ?? ''
  const [low, high] = [hasOldest ? '' : second('low'), hasNewest ? '' : second('high')]
  if (!(hasOldest || low) || !(hasNewest || high))
    return stretchAt(timeline, roots, instant, Math.ceil(wanted * 1.4))
  const pages = (window: typeof after) =>
    pagesOf(
      window.posts,
      window.anchors,
      window.low.get(low) ?? -1,
      window.high.get(high) ?? window.posts.length - 1,
    )
  return {
    before: pages(before),
    after: pages(after),
    hasOldest,
    hasNewest,
    below: after.posts[after.low.get(low) ?? -1],
  }
}

/** The stretches around what the timeline's last `save` has changed. `withFront` asks for its newest posts in any case. */
export async function changedStretches<T extends Dated>(
  timeline: Timeline<T>,
  withFront = false,
): Promise<Stretch<T>[]> {
  const root = await timeline.root()
  const roots = [timeline.saved?.before ?? root, root]
  const instants = [...(timeline.saved?.instants.keys() ?? []), ...(withFront ? [END] : [])]
  if (instants.length * 150 > countIn(root.parts ?? []))
    return instants.length > 0 ? [await stretchAt(timeline, roots, END, ALL)] : []
  return mapLimited(instants, 4, (instant) => stretchAt(timeline, roots, instant, 50))
}
