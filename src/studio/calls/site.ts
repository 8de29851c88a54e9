/** What the Publishing page has for every writer. */

import * as v from 'valibot'
import { publish } from '../../author/publish.js'
import type { Blog } from '../../folder/blog.js'
import { currentBatch } from '../../folder/session.js'
import { ASK_FOR_STORAGE } from '../../problems/plain/sentences.js'
import { NoBatchError, WARN_DAYS } from '../../swarm/bee/postage.js'
import { CHUNK_SIZE } from '../../swarm/chunks/chunk.js'
import { postCost, type RoomyBatch, withRoom } from '../../upkeep/post-cost.js'
import { call, followUp } from './call.js'

/** The batch in use or, once that has expired, one to move to. `notes` are in the page's terms. */
export async function inspectPostage(
  blog: Blog,
): Promise<{ batch?: RoomyBatch; spare?: string; notes: string[] }> {
  try {
    const batch = await withRoom(blog, await currentBatch(blog), await postCost(blog))
    const [what, fix] = blog.host
      ? ["The blog's storage", ASK_FOR_STORAGE]
      : ['The postage', 'Extend it now.']
    const ending = `${what} ends in ${Math.floor(batch.days)} days, and the blog with it. ${fix}`
    return { batch, notes: batch.days < WARN_DAYS ? [ending] : [] }
  } catch (error) {
    if (!(error instanceof NoBatchError)) throw error
    if (blog.host) throw error
    if (!error.hasExpired) return { notes: [] }
    const next = error.spare
      ? 'The node has new postage, so bring it back.'
      : 'Buy new postage, and then bring it back.'
    const note = `The postage has expired, so readers are losing the blog. This folder still has it, and its address stays the same. ${next}`
    return { spare: error.spare?.id, notes: [note] }
  }
}

export const siteCalls = {
  /** Every post that is no draft, as after an import. With `dryRun` it only counts them. */
  publishAll: call({ dryRun: v.boolean() }, async (studio, { dryRun }) => {
    const { authors, problems, chunks } = await studio.use((blog) => publish(blog, { dryRun }))
    const posts = authors.flatMap(({ handle, added, updated }) =>
      [...added, ...updated].map((slug) => `${handle}/${slug}`),
    )
    return {
      posts,
      bytes: chunks * CHUNK_SIZE,
      problems: [...problems, ...(dryRun ? [] : await followUp(studio))],
    }
  }),

  /** An invited author's space. Whoever has a node of their own gets the fuller call in `running.ts`. */
  storage: call({}, ({ use }) =>
    use(async (blog) => {
      const { batch, notes } = await inspectPostage(blog)
      return { batch, problems: notes }
    }),
  ),
}
