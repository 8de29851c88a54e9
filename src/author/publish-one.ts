/** Publishes one file or the profile, and leaves all others as they are published. */

import type { Blog } from '../folder/blog.js'
import { admitImported } from '../folder/imported-authors.js'
import { authorFeed } from '../folder/own-feeds.js'
import type { Session } from '../folder/session.js'
import { LIMITS } from '../post/limits.js'
import { decodeText } from '../post/text.js'
import { readFile } from '../swarm/chunks/file-reader.js'
import { ping } from './messages.js'
import { publishing } from './publishing.js'
import { openAuthorSite } from './site/open-site.js'
import { Reconciler } from './site/reconcile.js'

/** With `bytes` it is a dry run, of the file as it would be with them. */
export async function publishFile(blog: Blog, handle: string, path: string, bytes?: Buffer) {
  const feed = authorFeed(blog, handle)
  const work = async (session: Session) => {
    const site = await openAuthorSite(session, feed)
    const before = await site.all()
    await new Reconciler(site, before).take(path, true, bytes)
    const { changed } = await site.publish()
    const previous = before.find((entry) => entry.path.normalize() === path.normalize())
    const published =
      previous && !previous.members && (await readFile(session.swarm, previous.source, LIMITS.sourceBytes))
    await admitImported(session, handle)
    return {
      changed,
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
