import { instantOn } from '../base/clock.js'
import { BlogError } from '../base/errors.js'
import type { Blog } from '../folder/blog.js'
import { authorFeed, hasItems, ownFeeds } from '../folder/own-feeds.js'
import type { Session } from '../folder/session.js'
import type { Entry } from '../formats/entry.js'
import { marksOf } from '../formats/withdrawn.js'
import { lineOfText } from '../post/links.js'
import { say } from '../problems/problem.js'
import { SwarmError } from '../swarm/chunks/errors.js'
import { feedAddress } from '../swarm/feeds/feed.js'
import { FeedLog } from '../swarm/feeds/feed-log.js'
import type { PostFile } from './content/content-folder.js'
import { ContentFolder } from './content/content-folder.js'
import { ping } from './messages.js'
import { publishing } from './publishing.js'
import type { AuthorSite } from './site/author-site.js'
import { openAuthorSite } from './site/open-site.js'
import { postsAt } from './site/published-site.js'
import { marksOfFile } from './sync/withdrawals.js'

/** The post's file stays, as a draft, so that the next publish does not bring it back. */
export async function unpublish(blog: Blog, handle: string, written: string) {
  const feed = authorFeed(blog, handle)
  const slug = written.normalize()
  const result = await publishing(blog, async (session) => {
    const site = await openAuthorSite(session, feed)
    const { folder } = site.workspace
    const entry = await site.find(slug)
    const files = await filesOf(site, slug, entry)
    if (!entry && files.length === 0)
      throw new BlogError(`${handle} has no published post "${written}". "blog read" lists the slugs.`)

    const at = instantOn(blog.clock)
    for (const file of files) folder.keepAsDraft(file, { date: entry?.date, withdrawn: at })
    if (entry) site.withdrawals.add(entry, at, files.length > 0)
    site.remove(slug)
    const { feedIndex } = await site.publish()
    await nameLinksTo(session, handle, slug)
    return {
      handle,
      slug,
      feedManifest: feedAddress(feed),
      feedIndex,
      draft: files[0] && folder.shown(files[0].path),
    }
  })
  await ping(blog)
  return result
}

/** The post's own file or, if that has been moved or renamed, whichever unpublished files are it. */
async function filesOf(site: AuthorSite, slug: string, entry?: Entry): Promise<PostFile[]> {
  const { folder } = site.workspace
  const path = entry && folder.find(entry.path)
  const own = path ? folder.tryPost(path) : undefined
  if (own) return [own]

  const taken = new Set((await site.all()).map((other) => other.path.normalize()))
  const marks = entry ? marksOf(entry) : []
  const isIt = (file: PostFile) => {
    const { source } = file
    // A post that failed before it was signed still waits in its file for the next publish.
    if (!entry) return source.slug === slug && !source.hold
    return (
      marksOfFile(file).some((mark) => marks.includes(mark)) ||
      source.aliases.some((alias) => alias.split('/').at(-1) === slug) ||
      (!source.moment && source.title === entry.title)
    )
  }
  return folder
    .posts()
    .flatMap((other) => (taken.has(other.normalize()) ? [] : (folder.tryPost(other) ?? [])))
    .filter(isIt)
}

/** Warns of each link to the post in what this folder has published. */
async function nameLinksTo({ blog, swarm }: Session, handle: string, slug: string): Promise<void> {
  for (const feed of ownFeeds(blog).filter(hasItems)) {
    const folder = new ContentFolder(blog, feed.name)
    const root = new FeedLog(swarm.store, feed).head()?.root
    const entries = await postsAt(swarm, root, feed.name)
      .of(feed.name)
      .all()
      .catch((error) => (error instanceof SwarmError ? [] : Promise.reject(error)))
    for (const entry of entries) {
      const link = entry.links?.find((each) => each.slug === slug && (each.handle ?? feed.name) === handle)
      const isVersion = feed.name === handle && entry.translations?.some((each) => each.slug === slug)
      if (!link && !isVersion) continue
      const line = link && lineOfText(folder.tryPost(entry.path)?.source.text ?? '', link.path)
      const message = `it links to ${handle}/${slug}, which is now unpublished. Change the link, or let "blog publish" take it out.`
      blog.reporter.warn(locate(folder.shown(entry.path), message, line))
    }
  }
}

const locate = (file: string, cause: string, line?: number) =>
  say({ kind: 'faulty', values: { cause }, file, line })
