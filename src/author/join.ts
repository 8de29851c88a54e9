import { disk } from '#base/disk'
import { findAdmin, ownAddress } from '../folder/address.js'
import type { Blog } from '../folder/blog.js'
import { ignoreSecrets } from '../folder/dot-env.js'
import { markJoining } from '../folder/key-check.js'
import { authorFeed, authorFeedFor, ensureKey, topicFor } from '../folder/own-feeds.js'
import type { Session } from '../folder/session.js'
import { makeCard } from '../formats/card.js'
import { homeFeedOf } from '../formats/feeds.js'
import { checkAuthorHandle, checkName } from '../post/names.js'
import { feedAddress } from '../swarm/feeds/feed.js'
import { pullAssets } from './assets.js'
import { sendCard } from './messages.js'
import { clearAuthors, publishing } from './publishing.js'
import { pullPosts } from './pull.js'
import { openAuthorSite } from './site/open-site.js'
import { noteSuccession } from './sync/inheritance.js'

export function cardFor(blog: Blog, home: string, handle: string, name: string): string {
  return makeCard(
    authorFeed(blog, handle).signer,
    { blog: home, handle, name, topic: topicFor(blog, handle) },
    blog.keys.retired(handle),
  )
}

/** Makes sure that the author has a key and a site, and signs a card for the blog. Another blog gets another card for the same feed. */
export async function join(
  blog: Blog,
  address: string,
  handle: string,
  options: { name?: string; send?: boolean },
) {
  checkAuthorHandle(handle)
  const name = checkName(options.name)
  const home = feedAddress(homeFeedOf(await findAdmin(blog, blog.swarm(), address)))
  blog.saveConfig(blog.existed ? blog.flagged : { address: home, ...blog.flagged })
  ignoreSecrets(blog.dir)
  const { alsoFor = [] } = blog.config
  if (home !== ownAddress(blog) && !alsoFor.includes(home))
    blog.saveConfig(ownAddress(blog) ? { alsoFor: [...alsoFor, home] } : { address: home })
  return publishing(blog, async (session) => {
    const isOwn = home === ownAddress(blog)
    const card = cardFor(blog, home, handle, await (isOwn ? joinAs : startSite)(session, handle, name))
    const feed = authorFeed(blog, handle)
    await clearAuthors(session)
    await session.catchUp()
    const sent = options.send === true && (await sendCard(session, home, card))
    return { card, sent, handle, home, owner: feed.owner, feedManifest: feedAddress(feed) }
  })
}

/** Makes sure that an author whose key is here has a site. Returns the name on it. */
export async function startSite(session: Session, handle: string, name?: string): Promise<string> {
  const feed = authorFeedFor(session.blog, ensureKey(session.blog, handle), handle)
  markJoining(session.blog, handle, feed.owner)
  const site = await openAuthorSite(session, feed, { name, profile: true })
  disk.makeFolder(site.workspace.folder.dir)
  await site.publish()
  return site.name
}

/** The same, for a handle that another key may have had. Its posts come back as files, once the admin has agreed. */
export async function joinAs(session: Session, handle: string, name?: string): Promise<string> {
  const { blog } = session
  const feed = authorFeedFor(blog, ensureKey(blog, handle), handle)
  const listed = await session.listed((author) => author.handle === handle)
  if (listed) noteSuccession(blog, feed.owner, listed)
  if (listed && listed.owner !== feed.owner)
    blog.reporter.info(
      `The blog has an author "${handle}" with another key. If you have lost that, the admin adds this card with --replace, and "blog pull" then brings your posts back.`,
    )
  const pulled =
    listed?.owner === feed.owner && listed.former
      ? await pullPosts(session, handle, feed, { only: blog.isSparse ? [] : undefined })
      : undefined
  if (pulled?.inherited && !blog.isSparse) {
    await pullAssets(session, feed, pulled.inherited.from)
    blog.reporter.info(
      `Brought back ${pulled.inherited.entries.length} of your posts, into content/${handle}/.`,
    )
  }
  return startSite(session, handle, name)
}
