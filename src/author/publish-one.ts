/** Publishes one file or the profile, and leaves all others as they are published. */

import type { Bytes } from '#base/bytes'
import type { Blog } from '../folder/blog.js'
import { admitImported } from '../folder/imported-authors.js'
import { authorFeed } from '../folder/own-feeds.js'
import type { Session } from '../folder/session.js'
import type { Step } from '../plan/step.js'
import { LIMITS } from '../post/limits.js'
import { decodeText } from '../post/text.js'
import { ProblemError } from '../problems/problem-error.js'
import { aboutComments } from '../problems/publishing.js'
import { readFile } from '../swarm/chunks/file-reader.js'
import { ping } from './messages.js'
import { publishing } from './publishing.js'
import { type ApplyOptions, applyPlan } from './site/apply.js'
import type { AuthorSite } from './site/author-site.js'
import { openAuthorSite } from './site/open-site.js'

/** For a file that its writer has named. Throws unless it is then published or held back. */
export async function applyOne(site: AuthorSite, path: string, options: ApplyOptions = {}): Promise<Step> {
  const { steps, comments } = await applyPlan(site, { ...options, only: [path], insist: path })
  const step = steps[0] as Step
  for (const each of comments) site.workspace.session.blog.inform(aboutComments(each))
  // Saves the note that the `.theirs` files were written, so that deleting them settles the conflict.
  if (step.action === 'merge') await site.publish()
  if (['refuse', 'merge', 'leave'].includes(step.action)) throw new ProblemError(step.reason)
  return step
}

/** With `bytes` it is a dry run, of the file as it would be with them. */
export async function publishFile(blog: Blog, handle: string, path: string, bytes?: Bytes) {
  const feed = authorFeed(blog, handle)
  const work = async (session: Session) => {
    const site = await openAuthorSite(session, feed)
    const applied = await applyOne(site, path, { bytes })
    if (applied.hold && (bytes || applied.hold.kind !== 'scheduled')) throw new ProblemError(applied.reason)
    const { changed } = await site.publish()
    const previous = applied.entry
    const published =
      previous && !previous.members && (await readFile(session.swarm, previous.source, LIMITS.sourceBytes))
    await admitImported(session, handle)
    return {
      changed,
      isHandedIn: applied.action === 'handIn' || applied.action === 'hold',
      isReviewed: site.inbox?.isReviewed === true,
      /** A host would send it out at its time. */
      takesScheduled: site.inbox !== undefined && blog.host !== undefined,
      isPublished: previous !== undefined,
      publishedText: published ? decodeText(published).text : undefined,
    }
  }
  const result = await publishing(blog, work, { dryRun: bytes !== undefined })
  if (!bytes) await ping(blog)
  return result
}

export async function publishProfile(blog: Blog, handle: string) {
  const feed = authorFeed(blog, handle)
  const result = await publishing(blog, async (session) =>
    (await openAuthorSite(session, feed, { profile: true })).publish(),
  )
  await ping(blog)
  return result
}
