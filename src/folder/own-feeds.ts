import { disk } from '#base/disk'
import { join } from '#base/paths'
import { BlogError } from '../base/errors.js'
import { homeFeedOf, indexFeedOf, topicOf } from '../formats/feeds.js'
import { ITEM_LIST } from '../formats/items.js'
import { ADMIN, checkHandle, isAuthorHandle, PAGES } from '../post/names.js'
import { Signer } from '../swarm/chunks/signer.js'
import { feedOf } from '../swarm/feeds/feed.js'
import type { OwnFeed } from '../swarm/feeds/feed-writer.js'
import type { Blog } from './blog.js'
import { checkAdminKey } from './key-check.js'
import { backupAdvice, keyVariable } from './keys.js'

/** A feed that was taken over from another program may have a topic of its own. */
export const topicFor = ({ config: { topics = {} } }: Blog, handle: string): string =>
  Object.hasOwn(topics, handle) ? (topics[handle] as string) : topicOf(handle)

export const authorFeedFor = (blog: Blog, signer: Signer, handle: string): OwnFeed => ({
  ...feedOf(signer.owner, topicFor(blog, handle)),
  signer,
  name: handle,
})

export function adminKey(blog: Blog): Signer {
  const signer = blog.keys.find(ADMIN)
  if (signer) {
    checkAdminKey(blog, signer)
    return signer
  }
  throw new BlogError(
    'The admin key (.blog/keys/admin.key) is missing. Restore it with "blog key import admin <file>" or set ' +
      `${keyVariable(ADMIN)}. For a new blog, run "blog init".`,
  )
}

export function adminFeeds(blog: Blog): { index: OwnFeed; home: OwnFeed } {
  const signer = adminKey(blog)
  return {
    index: { ...indexFeedOf(signer.owner), signer, name: 'index', takesBids: true },
    home: { ...homeFeedOf(signer.owner), signer, name: 'home', takesBids: true },
  }
}

export function authorFeed(blog: Blog, handle: string): OwnFeed {
  checkHandle(handle)
  if (handle === PAGES) return authorFeedFor(blog, adminKey(blog), PAGES)
  const signer = isAuthorHandle(handle) ? blog.keys.find(handle) : undefined
  if (signer) return authorFeedFor(blog, signer, handle)
  const known = localAuthors(blog)
  const restore = `"blog key import ${handle} <file>"`
  throw new BlogError(
    disk.exists(join(blog.dir, 'content', handle))
      ? `The key of "${handle}" (.blog/keys/${handle}.key) is missing. Restore it with ${restore}, or for a new author run "blog author add ${handle}".`
      : `There is no author "${handle}" with a key here${known.length > 0 ? ` (only ${known.slice(0, 8).join(', ')})` : ''}. ` +
          `Add one with "blog author add ${handle}", or restore the key with ${restore}.`,
  )
}

export const localAuthors = (blog: Blog): string[] =>
  blog.keys.names(blog.contentFolders()).filter(isAuthorHandle)

export const keyNames = (blog: Blog): string[] =>
  blog.keys.names(blog.contentFolders()).filter((name) => name === ADMIN || isAuthorHandle(name))

/** Every feed that this folder has the key of, authors first: the homepage links to their files. */
export function ownFeeds(blog: Blog): OwnFeed[] {
  // A damaged key is reported where it is needed, and stops nobody else.
  const authors = localAuthors(blog)
    .filter((handle) => blog.keys.tryFind(handle))
    .map((handle) => authorFeed(blog, handle))
  if (!blog.keys.tryFind(ADMIN)) return authors
  const { index, home } = adminFeeds(blog)
  return [...authors, authorFeed(blog, PAGES), index, home]
}

/** A feed by its name on the command line: `home`, `index` or a handle. */
export const ownFeed = (blog: Blog, name: string): OwnFeed =>
  name === 'home' || name === 'index' ? adminFeeds(blog)[name] : authorFeed(blog, name)

export const itemFeed = (blog: Blog, { owner, signer, name }: OwnFeed, item: string): OwnFeed => ({
  ...feedOf(owner, `${topicFor(blog, name)}/${item}`),
  signer,
  name: `${name}/${item}`,
})

export const hasItems = ({ name }: OwnFeed): boolean => name !== 'index' && name !== 'home'

/** `ownFeeds`, and each author's list of items. */
export const feedsAndLists = (blog: Blog): OwnFeed[] =>
  ownFeeds(blog).flatMap((feed) => (hasItems(feed) ? [feed, itemFeed(blog, feed, ITEM_LIST)] : feed))

/** The key of that name. If there is none yet it is made, with the advice to back it up. */
export function ensureKey(blog: Blog, name: string): Signer {
  const existing = blog.keys.find(name)
  if (existing) return existing
  blog.reporter.info(backupAdvice(name))
  return blog.keys.add(name, Signer.generate())
}
