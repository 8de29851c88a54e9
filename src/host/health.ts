/** What a monitor polls. It is public, so it has counts and times, and no address of a node, batch or person. */

import { statfsSync } from 'node:fs'
import { BlogError } from '../base/errors.js'
import type { Blog } from '../folder/blog.js'
import { liveAt } from '../folder/identity.js'
import { currentBatch } from '../folder/session.js'
import { type Batch, NoBatchError } from '../swarm/bee/postage.js'
import { percentFull, roomIn, spreadOf } from '../swarm/bee/room.js'
import type { SwarmNode } from '../swarm/bee/swarm-node.js'
import { inspectNode } from '../upkeep/node-status.js'
import type { Upkeep } from './keeper.js'
import type { Homepage } from './readers/homepage.js'
import { studioUrlProblem } from './studio-routes.js'

const FRESH_MS = 5000
const ALARM = { days: 7, full: 0.9, freeBytes: 20e6 }

const EXPIRED = 'The batch has expired. The admin has to run "blog postage buy", then "blog postage use".'

interface NodeHealth {
  node: 'local' | 'ready' | 'unreachable'
  batch: { days: number; full: number } | null
  hasExpired?: boolean
}

async function inspect(blog: Blog, pays: boolean): Promise<NodeHealth> {
  if (!blog.node) return { node: 'local', batch: null }
  if (!(await inspectNode(blog.node, [])).ready) return { node: 'unreachable', batch: null }
  try {
    const batch = pays ? await currentBatch(blog) : undefined
    const full = batch && (await fullnessOf(blog.node, batch))
    return { node: 'ready', batch: batch ? { days: Number(batch.days.toFixed(1)), full: full ?? 0 } : null }
  } catch (error) {
    if (!(error instanceof BlogError)) throw error
    return { node: 'ready', batch: null, hasExpired: error instanceof NoBatchError && error.hasExpired }
  }
}

let measured: { key: string; at: number; full: number } | undefined

/** The list of buckets is 2 MB, so it is not fetched for every poll. */
async function fullnessOf(node: SwarmNode, { id, used, slots }: Batch): Promise<number> {
  const key = `${id} ${used} ${slots}`
  if (measured?.key !== key || Date.now() - measured.at > 600_000)
    measured = { key, at: Date.now(), full: roomIn(spreadOf(await node.buckets(id)), slots).full }
  return Number(measured.full.toFixed(3))
}

function isDiskFull({ dir }: Blog): boolean {
  const { bavail, bsize, blocks } = statfsSync(dir)
  // Some network file systems give no sizes.
  return blocks > 0 && bavail * bsize < ALARM.freeBytes
}

/** However often it is asked, the node is asked once in a few seconds. `pays` is false for a mirror. */
export function healthOf(blog: Blog, pays: boolean, homepage: Homepage, upkeep: Upkeep) {
  let last: { at: number; of: string; found: Promise<NodeHealth> } | undefined
  return async () => {
    const of = `${blog.node?.client.url} ${blog.batch}`
    if (last?.of !== of || Date.now() - last.at > FRESH_MS)
      last = { at: Date.now(), of, found: inspect(blog, pays) }
    const { node, batch, hasExpired } = await last.found
    const { isFailing, slowPosts, keepProblems, isUnderfunded, ...times } = upkeep
    const problems = [
      !homepage.shown && 'There is no homepage to serve.',
      node === 'unreachable' && 'The node is unreachable, or has no peers.',
      pays && node === 'ready' && !batch && (hasExpired ? EXPIRED : 'The node has no batch for the blog.'),
      pays &&
        node === 'local' &&
        !!liveAt(blog) &&
        'The blog is live, and the host has not been given its node.',
      isUnderfunded && 'The batch needs extending, and the host could not pay for it. The log says why.',
      !!keepProblems && "An author's feed is not kept under the blog's batch. The log names it.",
      batch && batch.days < ALARM.days && `The batch expires in ${batch.days} days.`,
      batch && batch.full > ALARM.full && `The batch is ${percentFull(batch)}.`,
      blog.existed && isDiskFull(blog) && 'The disk is full, or nearly.',
      pays && studioUrlProblem(blog.config),
      isFailing && 'The homepage cannot be brought up to date.',
      !!slowPosts && 'A post is left out because it takes too long to render. The log names it.',
      !!upkeep.checkProblems && 'The last check found what it could not repair.',
    ].filter((problem) => typeof problem === 'string')
    return {
      ok: problems.length === 0,
      problems,
      feedIndex: homepage.shown?.index ?? null,
      node,
      batch,
      ...times,
    }
  }
}
