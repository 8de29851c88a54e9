/** An author's own posts in the inbox, outside of a publish. */

import { inboxOfAdmin } from '#folder/inbox/here'
import type { Blog } from '../folder/blog.js'
import { authorsInbox, unlessNoInbox } from '../folder/inbox/line.js'
import { authorFeed } from '../folder/own-feeds.js'
import type { Ask, OwnName } from '../formats/inbox/calls.js'
import { handedOf } from '../plan/inbox.js'
import { samePath } from '../post/paths.js'
import { ContentFolder } from './content/content-folder.js'
import { HandedNotes } from './content/handed.js'
import { localVersions } from './look/local-plan.js'
import { publishing } from './publishing.js'
import { openAuthorSite } from './site/open-site.js'

export const inboxOfAuthor = async (blog: Blog, handle: string): Promise<Ask<OwnName>> =>
  (await inboxOfAdmin(blog, handle)) ?? authorsInbox(blog, handle).ask

/** Asks how her posts stand, if she has an inbox. Says whether one is on the blog that her own site lacks. */
export async function hearFromInbox(blog: Blog, handle: string): Promise<boolean> {
  const notes = new HandedNotes(blog, handle)
  if (!blog.host && !notes.isExpecting) return false
  notes.standing = await (await inboxOfAuthor(blog, handle))('standing', {}).catch(unlessNoInbox)
  if (!notes.standing?.released.length) return false
  const { latest } = await localVersions(new ContentFolder(blog, handle))
  return notes.ahead(latest.published, latest.withdrawn).length > 0
}

/** Has her own site take those in, and publishes nothing else. */
export const catchUp = (blog: Blog, handle: string) =>
  publishing(blog, async (session) => (await openAuthorSite(session, authorFeed(blog, handle))).publish())

/** Takes a file's post out of the inbox, if it is there. Says whether that was in time. */
export async function recallPost(blog: Blog, handle: string, path: string): Promise<boolean> {
  const [folder, notes] = [new ContentFolder(blog, handle), new HandedNotes(blog, handle)]
  await hearFromInbox(blog, handle)
  const { handed = [] } = notes.facts(folder, (await localVersions(folder)).latest, true) ?? {}
  const found = handedOf(
    handed.filter(({ hasFile, entry }) => !hasFile || samePath(entry.path, path)),
    { path, post: folder.tryPost(path)?.source },
  )
  if (!found) return true
  const isTooLate =
    found.state === 'leaving' ||
    (await (await inboxOfAuthor(blog, handle))('recall', { id: found.id })).isTooLate
  if (!isTooLate) notes.note(found.entry.slug, undefined)
  await hearFromInbox(blog, handle)
  return !isTooLate
}
