import { disk } from '#base/disk'
import { join } from '#base/paths'
import { ahead } from '../base/concurrency.js'
import { BlogError } from '../base/errors.js'
import type { Blog } from '../folder/blog.js'
import { LONG_WORK_MS } from '../folder/blog.js'
import { admitImported } from '../folder/imported-authors.js'
import { authorFeed, localAuthors } from '../folder/own-feeds.js'
import type { Outcome, Session } from '../folder/session.js'
import type { Step } from '../plan/step.js'
import { ADMIN, isMarkdown, PAGES } from '../post/names.js'
import { SwarmError } from '../swarm/chunks/errors.js'
import { feedAddress } from '../swarm/feeds/feed.js'
import type { OwnFeed } from '../swarm/feeds/feed-writer.js'
import { ContentFolder } from './content/content-folder.js'
import { resizerFor } from './content/resizer.js'
import { Survey } from './content/survey.js'
import { ping } from './messages.js'
import { publishing } from './publishing.js'
import { applyPlan, type Changes, type HeldFile, type LeftOut } from './site/apply.js'
import type { InInbox } from './site/hand-in.js'
import { openAuthorSite } from './site/open-site.js'

export interface PublishOptions {
  /** By default every author whose key is here. */
  handle?: string
  /** Also remove the posts whose files are gone. */
  prune?: boolean
  /** With `prune`: even if that is every post of an author. */
  force?: boolean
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
    comments: LeftOut[]
    /** Only if any post is in the inbox, or was. */
    inbox?: InInbox[]
    /** In a dry run: each post that would change, and why. */
    plan?: Pick<Step, 'slug' | 'action' | 'reason'>[]
  })[]
}

export async function publish(
  blog: Blog,
  { handle, prune, force, dryRun = false, rebuild }: PublishOptions,
): Promise<PublishResult> {
  if (rebuild) blog.checkStore()
  const handles = handle === undefined ? publishable(blog) : [handle]
  if (handles.length === 1) authorFeed(blog, handles[0] as string)
  return publishing(
    blog,
    async (session) => {
      if (rebuild) await session.restoreFeedManifests()
      const authors = await publishFeeds(session, handles, { prune, force, rebuild })
      await admitImported(session, handle)
      if (!dryRun && authors.some(({ changed }) => changed)) await ping(blog)
      return { dryRun, authors }
    },
    { dryRun },
  )
}

/** While one author's site is finished and signed, the posts of the next few keep the renderer busy. */
const AUTHORS_AT_ONCE = 6

export async function publishFeeds(
  session: Session,
  handles: string[],
  { prune, force, rebuild }: PublishOptions = {},
) {
  const { blog } = session
  const shared = {
    prune,
    force,
    survey: new Survey(blog),
    resizer: resizerFor(session),
    onTaken: postCounter(blog, handles),
  }
  for (const handle of handles) session.ahead.expect(() => [authorFeed(blog, handle)])

  async function prepare(handle: string) {
    const feed = await checkedFeed(session, handle).catch((error) => {
      // One author's key does not stop the others.
      if (!(error instanceof BlogError) || error instanceof SwarmError || handles.length === 1) throw error
      session.problems.push(error.message)
    })
    if (!feed) return undefined
    const site = await openAuthorSite(session, feed, { profile: true, rebuild })
    return { feed, ...(await applyPlan(site, shared)) }
  }

  const authors: PublishResult['authors'] = []
  for await (const prepared of ahead(handles, AUTHORS_AT_ONCE, prepare)) {
    if (!prepared) continue
    const { feed, done: plan, changes, holds, comments, inbox } = prepared
    authors.push({
      handle: feed.name,
      feedManifest: feedAddress(feed),
      ...(await prepared.publish()),
      ...changes,
      holds,
      comments,
      ...(inbox.length > 0 && { inbox }),
      ...(session.dryRun && { plan }),
    })
  }
  return authors
}

/** The posts are counted only once the work has turned out to be long. */
function postCounter(blog: Blog, handles: string[]): () => void {
  const started = Date.now()
  let [done, total] = [0, 0]
  return () => {
    done++
    if (Date.now() - started < LONG_WORK_MS) return
    total ||= handles.reduce((sum, handle) => sum + new ContentFolder(blog, handle).posts().length, 0)
    blog.reporter.progress('publishing', done, Math.max(done, total), 'posts')
  }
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
  for (const folder of keyless)
    blog.warn({ kind: 'skipped', file: `content/${folder}/`, values: { why: 'noKey' } })
  for (const name of disk.names(join(blog.dir, 'content')).filter(isMarkdown))
    blog.warn({ kind: 'skipped', file: `content/${name}`, values: { why: 'noAuthor' } })
  return handles
}
