/** The texts that a post has been published with. */

import type { Bytes } from '#base/bytes'
import { mapLimited } from '../base/concurrency.js'
import { BlogError } from '../base/errors.js'
import type { Blog } from '../folder/blog.js'
import { authorFeed } from '../folder/own-feeds.js'
import { Session } from '../folder/session.js'
import { readCatalogueHead } from '../formats/catalogue.js'
import type { Entry } from '../formats/entry.js'
import { revisionOf, sameRevision } from '../formats/journal.js'
import { LIMITS } from '../post/limits.js'
import { paddingOf } from '../post/sniffing.js'
import type { Address, ChunkSource } from '../swarm/chunks/chunk.js'
import { unlessLost } from '../swarm/chunks/errors.js'
import { readFile } from '../swarm/chunks/file-reader.js'
import { FeedLog } from '../swarm/feeds/feed-log.js'
import { Versions } from '../swarm/feeds/versions.js'
import { ContentFolder } from './content/content-folder.js'
import { localStep } from './look/local-plan.js'
import { decrypt } from './members/decrypt.js'
import { postsAt } from './sync/published-site.js'
import { restoreFile } from './sync/restore.js'
import { workspaceOf } from './sync/workspace.js'

/** How many of the feed's updates are looked through. */
const DEPTH = 500

/** Newest first, each with the time at which it first appeared. A members-only post has none that can be read here. */
export async function postVersions(blog: Blog, handle: string, path: string) {
  const [swarm, feed] = [blog.swarm(), authorFeed(blog, handle)]
  const head = new FeedLog(blog.store, feed).head()
  const { entry: current, slug } = await localStep(new ContentFolder(blog, handle), path)
  const slugs = current ? [current.slug, ...(current.formerly ?? [])] : [slug]
  const signed = new Versions(swarm, feed)
  const indexes = Array.from(
    { length: Math.min(DEPTH, (head?.index ?? -1) + 1) },
    (_, back) => (head?.index ?? 0) - back,
  )
  const found = await mapLimited(indexes, 16, async (index) => {
    const version = await signed.at(index)
    const posts = postsAt(swarm, version?.root, handle)
    const entries = await mapLimited(slugs, 1, (slug) => posts.find(handle, slug).catch(unlessLost))
    const entry = entries.find((each) => each && !each.members)
    return entry ? { index, time: version?.time, entry } : []
  })
  return found.flat().filter(({ entry }, i, list) => entry.source !== list[i + 1]?.entry.source)
}

/** The text of one revision. With `restore`, its files that are gone are put back. */
export async function postVersion(
  blog: Blog,
  handle: string,
  path: string,
  index: number,
  restore = false,
): Promise<Bytes> {
  const entry = (await postVersions(blog, handle, path)).find((version) => version.index === index)?.entry
  if (!entry) throw new BlogError('That version is neither here nor on Swarm. Choose another.')
  const [swarm, folder] = [blog.swarm(), new ContentFolder(blog, handle)]
  for (const file of restore ? (entry.files ?? []) : [])
    if (!folder.find(file.path)) await restoreFile(swarm, folder, file.path, file.ref)
  return textAt(swarm, entry.source)
}

async function textAt(source: ChunkSource, ref: Address): Promise<Bytes> {
  const bytes = await readFile(source, ref, LIMITS.sourceBytes)
  return bytes.subarray(paddingOf(bytes))
}

/**
 * Gives a published post's text to `write`, which has to make it the file's. With `withFiles`, those of its other files
 * that are gone are put back first. The next edit then counts as one of this revision, as after a pull.
 */
export function bringBack(
  blog: Blog,
  handle: string,
  entry: Entry,
  { write, withFiles }: { write(text: Bytes): void; withFiles: boolean },
) {
  const work = async (session: Session) => {
    const { swarm } = session
    const { folder, state, feed } = workspaceOf(session, authorFeed(blog, handle), handle)
    const log = new FeedLog(swarm.store, feed)
    const head = entry.members && (await readCatalogueHead(swarm, log.head()?.root))
    const decrypted = head && (await decrypt(session, head, entry))
    const source = decrypted ?? swarm
    const [[, ref = ''] = [], ...files] = decrypted?.refs ?? revisionOf(entry)
    const text = await textAt(source, ref)
    for (const [path, file] of withFiles ? files : [])
      if (!folder.find(path)) await restoreFile(source, folder, path, file)
    write(text)
    const isWaiting = swarm.node && session.hasUnsent(feed)
    // A sparse folder has no other way to come by a base, so only an unsent change of this very post keeps it from one.
    const signed =
      isWaiting && blog.isSparse && (await postsAt(swarm, log.head()?.root, handle).find(handle, entry.slug))
    const isSettled = !isWaiting || (signed && sameRevision(revisionOf(signed), revisionOf(entry)))
    if (state.isFirstContact || !isSettled) return {}
    state.set(entry.slug, revisionOf(entry))
    swarm.store.transaction(() => state.save())
    if (!isWaiting) state.writeJournal()
    return {}
  }
  return Session.run(blog, work, { reach: 'read' })
}
