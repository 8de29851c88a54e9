import { existsSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import { BlogError } from '../base/errors.js'
import type { Blog } from '../folder/blog.js'
import { admitImported } from '../folder/imported-authors.js'
import { authorFeed, localAuthors } from '../folder/own-feeds.js'
import { type Outcome, Session } from '../folder/session.js'
import { ADMIN, isMarkdown, PAGES } from '../post/names.js'
import { feedAddress } from '../swarm/feeds/feed.js'
import type { OwnFeed } from '../swarm/feeds/feed-writer.js'
import { ping } from './messages.js'
import { openAuthorSite } from './site/open-site.js'
import { type Changes, Reconciler } from './site/reconcile.js'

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
  authors: (Changes & { handle: string; feedManifest: string; feedIndex: number; changed: boolean })[]
}

export async function publish(
  blog: Blog,
  { handle, prune = false, dryRun = false, rebuild }: PublishOptions,
): Promise<PublishResult> {
  const feeds = (handle === undefined ? publishable(blog) : [handle]).map((name) => authorFeed(blog, name))
  return Session.run(
    blog,
    async (session) => {
      const authors = await publishFeeds(session, feeds, { prune, rebuild })
      await admitImported(session, handle)
      if (!dryRun && authors.some(({ changed }) => changed)) await ping(blog)
      return { dryRun, authors }
    },
    { dryRun },
  )
}

export async function publishFeeds(
  session: Session,
  feeds: OwnFeed[],
  { prune = false, rebuild }: PublishOptions = {},
) {
  const authors: PublishResult['authors'] = []
  for (const feed of feeds) {
    const site = await openAuthorSite(session, feed, { profile: true, rebuild })
    const reconciler = new Reconciler(site, await site.all(), prune)
    await reconciler.takeAll()
    reconciler.settleMissing()
    const published = await site.publish(() => reconciler.cache.save())
    for (const slugs of Object.values(reconciler.changes)) slugs.sort()
    authors.push({ handle: feed.name, feedManifest: feedAddress(feed), ...published, ...reconciler.changes })
  }
  return authors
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

/** The file stays, as a draft, so that the next publish does not bring the post back. */
export async function unpublish(blog: Blog, handle: string, slug: string) {
  const feed = authorFeed(blog, handle)
  return Session.run(blog, async (session) => {
    const site = await openAuthorSite(session, feed)
    const entry = await site.find(slug.normalize())
    if (!entry) throw new BlogError(`${handle} has no published post "${slug}". "blog read" lists the slugs.`)
    const draft = site.workspace.folder.keepAsDraft(entry)
    site.remove(entry.slug)
    const { feedIndex } = await site.publish()
    await ping(blog)
    return {
      handle,
      slug: entry.slug,
      feedManifest: feedAddress(feed),
      feedIndex,
      draft,
    }
  })
}
