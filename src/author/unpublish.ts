import { instantOn } from '../base/clock.js'
import { BlogError } from '../base/errors.js'
import type { Blog } from '../folder/blog.js'
import { authorFeed, hasItems, ownFeeds } from '../folder/own-feeds.js'
import type { Session } from '../folder/session.js'
import type { Step } from '../plan/step.js'
import { lineOfText } from '../post/links.js'
import { composed } from '../post/paths.js'
import { SwarmError } from '../swarm/chunks/errors.js'
import { feedAddress } from '../swarm/feeds/feed.js'
import { FeedLog } from '../swarm/feeds/feed-log.js'
import { ContentFolder } from './content/content-folder.js'
import { ScanCache } from './content/scan-cache.js'
import { Look } from './look/look.js'
import { ping } from './messages.js'
import { publishing } from './publishing.js'
import { openAuthorSite } from './site/open-site.js'
import { postsAt } from './sync/published-site.js'

/** The post's file stays, as a draft, so that the next publish does not bring it back. */
export async function unpublish(blog: Blog, handle: string, written: string) {
  const feed = authorFeed(blog, handle)
  const slug = composed(written)
  const result = await publishing(blog, async (session) => {
    const site = await openAuthorSite(session, feed)
    const { folder } = site.workspace
    const entry = await site.find(slug)
    const handed = site.inbox?.waiting(slug)
    if (handed && !(await site.inbox?.recall(handed)))
      throw new BlogError(
        `${handle}/${slug} is on its way to the blog just now. Run the command again in a moment.`,
      )
    await site.inbox?.settle()
    const at = instantOn(blog.clock)
    const known = await site.known()
    if (entry) known.withdrawn.push(site.withdraw(entry, at))
    else if (handed) site.callOff(handed.entry, at)
    const { steps } = await new Look(site.workspace).plan(
      known,
      { goal: 'publish' },
      { cache: new ScanCache(folder) },
    )
    // Besides its own file: an old copy, or a post that failed before it was signed and still waits in its file.
    const isCopy = (step: Step) =>
      entry
        ? step.withdrawal?.at === at && step.hold?.reason.kind === 'oldCopy'
        : step.slug === slug && !step.file?.post?.hold
    const files = [
      ...steps.filter((step) => step.entry?.slug === slug),
      ...steps.filter((step) => !step.entry && isCopy(step)),
    ].flatMap(({ file }) => (file?.post && !file.isUnfetched ? file : []))
    if (!entry && !handed && files.length === 0)
      throw new BlogError(`${handle} has no published post "${written}". "blog read" lists the slugs.`)
    for (const file of files) folder.keepAsDraft(file.path, { date: entry?.date, withdrawn: at })
    const { feedIndex } = await site.publish()
    await nameLinksTo(session, handle, slug)
    return {
      handle,
      slug,
      feedManifest: feedAddress(feed),
      feedIndex,
      ...(handed && !entry && { wasOnlyWaiting: true }),
      draft: files[0] && folder.shown(files[0].path),
    }
  })
  await ping(blog)
  return result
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
      blog.warn({
        kind: 'linkToUnpublished',
        file: folder.shown(entry.path),
        line: line || undefined,
        values: { handle, slug },
      })
    }
  }
}
