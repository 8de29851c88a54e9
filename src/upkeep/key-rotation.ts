import { moveAssets } from '../author/assets.js'
import { cardFor } from '../author/join.js'
import { publishing } from '../author/publishing.js'
import { openAuthorSite } from '../author/site/open-site.js'
import { BlogError } from '../base/errors.js'
import { ownAddress } from '../folder/address.js'
import type { Blog } from '../folder/blog.js'
import { admit, editAuthorList } from '../folder/edit-author-list.js'
import { markJoining } from '../folder/key-check.js'
import { backupAdvice, keyVariable } from '../folder/keys.js'
import { authorFeed, authorFeedFor } from '../folder/own-feeds.js'
import { newAuthor } from '../formats/author-list.js'
import { ADMIN, checkAuthorHandle } from '../post/names.js'
import { Signer } from '../swarm/chunks/signer.js'
import { feedAddress } from '../swarm/feeds/feed.js'

/** Moves an author's site to a new key. The old one stays in use until the new feed is whole, so this can be run again. */
export async function rotateKey(blog: Blog, handle: string) {
  checkAuthorHandle(handle)
  const old = authorFeed(blog, handle)
  if (blog.host) blog.requireOwnBatch('Rotating a key')
  if (blog.keys.inEnvironment(handle)) {
    throw new BlogError(
      `The key comes from ${keyVariable(handle)}, which cannot be changed from here. Unset it, import the key, then rotate.`,
    )
  }
  const feed = authorFeedFor(blog, blog.keys.add(`${handle}.next`, Signer.generate()), handle)
  return publishing(blog, async (session) => {
    const site = await openAuthorSite(session, feed, { from: old })
    markJoining(blog, handle, feed.owner)
    await site.publish()
    await moveAssets(session, old, feed)
    if ((await site.all()).some((entry) => entry.feed))
      blog.reporter.info('Posts with their own feeds get new addresses at the next "blog publish".')

    let admitted = false
    if (blog.keys.has(ADMIN)) {
      await editAuthorList(session, (list) => {
        const current = list.authors.find(({ owner }) => owner === old.owner || owner === feed.owner)
        if (current) admit(list, newAuthor({ ...current, owner: feed.owner }), current)
        admitted = current !== undefined
      })
    }
    if (admitted) markJoining(blog, handle, undefined)
    blog.keys.add(`${handle}.retired-${old.owner}`, old.signer)
    blog.keys.rename(`${handle}.next`, handle)
    blog.reporter.info(backupAdvice(handle))
    const home = ownAddress(blog)
    return {
      handle,
      owner: feed.owner,
      feedManifest: feedAddress(feed),
      admitted,
      card: home ? cardFor(blog, home, handle, site.name) : null,
    }
  })
}
