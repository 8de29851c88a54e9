/** The dry run before a post is published or scheduled. It reckons with the posts that are scheduled already. */

import type { Bytes } from '#base/bytes'
import { HandedNotes } from '../../author/content/handed.js'
import { rehearse } from '../../author/schedule.js'
import { BlogError } from '../../base/errors.js'
import { currentBatch } from '../../folder/session.js'
import type { Source } from '../../post/source/source.js'
import { ASK_FOR_SPACE } from '../../problems/plain/sentences.js'
import { CHUNK_SIZE } from '../../swarm/chunks/chunk.js'
import type { Studio } from './call.js'

const DAY_MS = 86_400_000

/** A file as publishing would leave it, and the path that it would have. */
interface Ready {
  named: string
  bytes: Bytes
  source: Source
  isPublished: boolean
  due?: string
}

/** How many chunks these posts will take. One that cannot go out takes none. */
async function spaceFor({ desk, use }: Studio, handle: string, posts: { path: string; due: number }[]) {
  let chunks = 0
  for (const { path, due } of posts) {
    const at = new Date(due).toISOString()
    const dry = await use((blog) =>
      rehearse(blog, handle, path, desk.folderOf(handle).readBytes(path), at),
    ).catch((error) => {
      if (!(error instanceof BlogError)) throw error
    })
    if (dry?.batch) chunks += dry.batch.usedAfter - dry.batch.used
  }
  return chunks
}

/** Now or as at its time. Throws whatever would stop the post then, as far as that is known today. */
export async function tryOut(studio: Studio, handle: string, ready: Ready) {
  const [{ desk, use }, { named, bytes, source, isPublished, due }] = [studio, ready]
  const scheduled = isPublished ? [] : await desk.index.scheduled(desk.blog, desk.handles)
  const waiting = scheduled.filter((post) => post.handle === handle && post.path !== named)
  const rival = waiting.find(({ slug }) => slug.toLowerCase() === source.slug.toLowerCase())
  if (rival)
    throw new BlogError(
      `"${rival.title}" is scheduled for the same address. Give this post another slug in Details.`,
    )
  const dry = await use(async (blog) => {
    const tried = await rehearse(blog, handle, named, bytes, due)
    const batch = due && blog.node && !blog.host ? await currentBatch(blog) : undefined
    if (due && batch && blog.clock.now() + batch.days * DAY_MS < Date.parse(due))
      tried.problems.push(
        'Your postage runs out before then. Extend it under Publishing, or the post cannot go out.',
      )
    return tried
  })
  if (due && dry.batch?.isQuota) {
    const atHost = new HandedNotes(desk.blog, handle).standing?.bytes ?? 0
    dry.batch.usedAfter += Math.ceil(atHost / CHUNK_SIZE) + (await spaceFor(studio, handle, waiting))
    if (dry.batch.usedAfter > dry.batch.slots)
      throw new BlogError(
        `Your space on the blog is too small for this post and those that are scheduled already. ${ASK_FOR_SPACE}`,
      )
  }
  return dry
}
