import { existsSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import { BlogError } from '../base/errors.js'
import type { Blog } from '../folder/blog.js'
import { admitImported } from '../folder/imported-authors.js'
import { authorFeed, localAuthors } from '../folder/own-feeds.js'
import type { Outcome, Session } from '../folder/session.js'
import { ADMIN, isMarkdown, PAGES } from '../post/names.js'
import { SwarmError } from '../swarm/chunks/errors.js'
import { feedAddress } from '../swarm/feeds/feed.js'
import type { OwnFeed } from '../swarm/feeds/feed-writer.js'
import { ping } from './messages.js'
import { publishing } from './publishing.js'
import { openAuthorSite } from './site/open-site.js'
import { type Changes, type HeldFile, Reconciler } from './site/reconcile.js'

export interface PublishOptions {
  /** By default every author whose key is here. */
  handle?: string
  /** Also remove the posts whose files are gone. */
  prune?: boolean
  /** Work everything out, but store, sign and send nothing. */
  dryRun?: boolean
  /** Build every page again, even if the published site cannot be read. */
  rebuild?: boolean
}

export interface PublishResult extends Outcome {
  dryRun: boolean
  authors: (Changes & {
    handle: string
    feedManifest: string
    feedIndex: number
    changed: boolean
    holds: HeldFile[]
  })[]
}

export async function publish(
  blog: Blog,
  { handle, prune = false, dryRun = false, rebuild }: PublishOptions,
): Promise<PublishResult> {
  if (rebuild) blog.checkStore()
  const handles = handle === undefined ? publishable(blog) : [handle]
  if (handles.length === 1) authorFeed(blog, handles[0] as string)
  return publishing(
    blog,
    async (session) => {
      const authors = await publishFeeds(session, handles, { prune, rebuild })
      await admitImported(session, handle)
      if (!dryRun && authors.some(({ changed }) => changed)) await ping(blog)
      return { dryRun, authors }
    },
    { dryRun },
  )
}

export async function publishFeeds(
  session: Session,
  handles: string[],
  { prune = false, rebuild }: PublishOptions = {},
) {
  const authors: PublishResult['authors'] = []
  for (const handle of handles) session.ahead.expect(() => [authorFeed(session.blog, handle)])
  for (const handle of handles) {
    const feed = await checkedFeed(session, handle).catch((error) => {
      // One author's key does not stop the others.
      if (!(error instanceof BlogError) || error instanceof SwarmError || handles.length === 1) throw error
      session.problems.push(error.message)
    })
    if (!feed) continue
    const site = await openAuthorSite(session, feed, { profile: true, rebuild })
    const reconciler = new Reconciler(site, await site.all(), prune)
    await reconciler.takeAll()
    reconciler.settleMissing()
    const published = await site.publish(() => reconciler.cache.save())
    for (const slugs of Object.values(reconciler.changes)) slugs.sort()
    authors.push({
      handle: feed.name,
      feedManifest: feedAddress(feed),
      ...published,
      ...reconciler.changes,
      holds: reconciler.holds.sort((a, b) => (a.file < b.file ? -1 : 1)),
    })
  }
  return authors
}

async function checkedFeed(session: Session, handle: string): Promise<OwnFeed> {
  const feed = authorFeed(session.blog, handle)
  await session.checkKey(feed)
  return feed
}

/** The handles that this folder can publish. Whatever else is in content/ is named, so that nothing is skipped in silence. */
export function publishable(blog: Blog): string[] {
  const folders = blog.contentFolders()
  const handles = [...localAuthors(blog), ...(blog.keys.has(ADMIN) && folders.includes(PAGES) ? [PAGES] : [])]
  const keyless = folders.filter((folder) => !handles.includes(folder))
  if (handles.length === 0 && keyless[0]) authorFeed(blog, keyless[0])
  for (const folder of keyless) {
    blog.reporter.warn(
      `content/${folder}/ is skipped: its key is not here. Use "blog author add" or "blog key import".`,
    )
  }
  const content = join(blog.dir, 'content')
  for (const name of existsSync(content) ? readdirSync(content).filter(isMarkdown) : []) {
    blog.reporter.warn(
      `content/${name} is skipped. Move it to an author's folder, or to content/${PAGES}/ for a standalone page.`,
    )
  }
  return handles
}
