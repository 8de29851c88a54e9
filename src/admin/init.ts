import { mkdirSync } from 'node:fs'
import { join } from 'node:path'
import { BlogError } from '../base/errors.js'
import type { Blog } from '../folder/blog.js'
import { editAuthorList } from '../folder/edit-author-list.js'
import { adminFeeds, ensureKey } from '../folder/own-feeds.js'
import { Session } from '../folder/session.js'
import { CONFIG_FILE } from '../formats/config.js'
import { homeFeedOf } from '../formats/feeds.js'
import { ADMIN } from '../post/names.js'
import { feedAddress } from '../swarm/feeds/feed.js'
import { updateHomepage } from './aggregate.js'

/** Makes the admin key if there is none, unless the folder belongs to a blog whose key is missing. */
export function claimAdminKey(blog: Blog): void {
  const made =
    blog.keys.has(ADMIN) || !blog.existed ? undefined : blog.store.table<string>('blog').get('address')
  const address = blog.config.address ?? made
  if (address && !blog.keys.has(ADMIN)) {
    throw new BlogError(
      `This folder belongs to the blog ${address}, whose admin key is not here. Restore it with "blog key import admin <file>". ` +
        `To start another blog here, remove "address" from ${CONFIG_FILE} and delete .blog/store/.`,
    )
  }
  const home = feedAddress(homeFeedOf(ensureKey(blog, ADMIN).owner))
  // A config that was there already may be shared by many clones, each with a key and an address of its own.
  if (!blog.existed) blog.saveConfig({ address: home })
  blog.store.table<string>('blog').set('address', home)
}

/** Makes the folder a blog. Running it again changes nothing, and never replaces a key. */
export async function init(blog: Blog, { title }: { title?: string }) {
  if (!blog.existed) blog.saveConfig({ title: title ?? blog.config.title, timezone: 'UTC' })
  claimAdminKey(blog)
  blog.saveConfig({ title, ...blog.flagged })
  mkdirSync(join(blog.dir, 'content'), { recursive: true })
  const feeds = adminFeeds(blog)
  const [home, owner] = [feedAddress(feeds.home), feeds.home.owner]

  return Session.run(blog, async (session) => {
    await editAuthorList(session)
    const created = !(await session.head(feeds.home))
    if (created) await updateHomepage(session)
    return { home, index: feedAddress(feeds.index), owner, url: blog.urlOf(home), created }
  })
}
