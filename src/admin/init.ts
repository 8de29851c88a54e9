import { mkdirSync } from 'node:fs'
import { join } from 'node:path'
import { publishing } from '../author/publishing.js'
import { openAuthorSite } from '../author/site/open-site.js'
import { BlogError } from '../base/errors.js'
import type { Blog } from '../folder/blog.js'
import { ignoreSecrets } from '../folder/dot-env.js'
import { editAuthorList } from '../folder/edit-author-list.js'
import { knownAddress, saveIdentity } from '../folder/identity.js'
import { adminFeeds, authorFeed, ensureKey } from '../folder/own-feeds.js'
import type { Session } from '../folder/session.js'
import type { Author } from '../formats/author-list.js'
import { CONFIG_FILE } from '../formats/config.js'
import { isTimeZone } from '../post/dates.js'
import { ADMIN } from '../post/names.js'
import { feedAddress } from '../swarm/feeds/feed.js'
import { updateHomepage } from './aggregate.js'

/** Makes the admin key if there is none, unless the folder belongs to a blog whose key is missing. */
export function claimAdminKey(blog: Blog): void {
  const address = knownAddress(blog)
  if (address && !blog.keys.has(ADMIN)) {
    throw new BlogError(
      `This folder belongs to the blog ${address}, whose admin key is not here. Restore it with "blog key import admin <file>". ` +
        `To start another blog here, remove "address" from ${CONFIG_FILE} and move .blog/ away.`,
    )
  }
  ensureKey(blog, ADMIN)
  const home = feedAddress(adminFeeds(blog).home)
  // A config that was there already may be shared by many clones, each with a key and an address of its own.
  if (!blog.existed) blog.saveConfig({ address: home })
  saveIdentity(blog, { address: home })
  // Where Waggle 0.2 looks for it.
  blog.store.table<string>('blog').set('address', home)
  ignoreSecrets(blog.dir)
}

function adoptTimeZone({ env, reporter }: Blog): string {
  const named = env.TZ?.replace(/^:/, '')
  const zone =
    [named, new Intl.DateTimeFormat().resolvedOptions().timeZone].find((each) => each && isTimeZone(each)) ??
    'UTC'
  reporter.info(
    `Dates are in this machine's time zone, ${zone}. Change "timezone" in ${CONFIG_FILE} for another.`,
  )
  return zone
}

/** Makes the folder a blog. Running it again changes nothing, and never replaces a key. */
export async function init(blog: Blog, { title }: { title?: string }) {
  if (!blog.existed) blog.saveConfig({ title: title ?? blog.config.title, timezone: adoptTimeZone(blog) })
  claimAdminKey(blog)
  blog.saveConfig({ title, ...blog.flagged })
  mkdirSync(join(blog.dir, 'content'), { recursive: true })
  const feeds = adminFeeds(blog)
  const [home, owner] = [feedAddress(feeds.home), feeds.home.owner]

  return publishing(blog, async (session) => {
    const { authors } = await editAuthorList(session)
    const created = !(await session.head(feeds.home))
    if (created) {
      await restartSites(session, authors)
      await updateHomepage(session)
    }
    return { home, index: feedAddress(feeds.index), owner, url: blog.urlOf(home), created }
  })
}

/** A list that is restored after the store was lost has authors whose feeds went with it. */
async function restartSites(session: Session, authors: Author[]): Promise<void> {
  for (const { handle, name, owner } of authors) {
    const feed = session.blog.keys.tryFind(handle)?.owner === owner && authorFeed(session.blog, handle)
    if (feed && !(await session.head(feed))) await (await openAuthorSite(session, feed, { name })).publish()
  }
}
