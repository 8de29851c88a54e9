import { BlogError, UsageError } from '../base/errors.js'
import { bareHex, parseHex } from '../base/hex.js'
import type { Blog } from '../folder/blog.js'
import { authorFeed } from '../folder/own-feeds.js'
import { Session } from '../folder/session.js'
import { readCatalogueHead } from '../formats/catalogue.js'
import type { Member } from '../formats/members-only.js'
import { checkName } from '../post/names.js'
import { beeJs } from '../swarm/bee/bee-client.js'
import { Members } from './members/members.js'
import { publishing } from './publishing.js'
import { openAuthorSite } from './site/open-site.js'

function parseKey(written: string): string {
  try {
    return new (beeJs().PublicKey)(bareHex(written.trim())).toCompressedHex()
  } catch {
    throw new UsageError(
      'That is not the public key of a Bee node. The reader gets theirs from "blog members key".',
    )
  }
}

export const ownNodeKey = async (blog: Blog) => ({
  key: await blog.requireNode('Reading members-only posts').own.access.nodeKey(),
})

export function listMembers(blog: Blog, handle: string) {
  const feed = authorFeed(blog, handle)
  const work = async (session: Session) => {
    const head = await readCatalogueHead(session.swarm, (await session.head(feed))?.root)
    return { members: new Members(session, feed.signer, head?.readers).list }
  }
  return Session.run(blog, work, { reach: 'read' })
}

function changeMembers(
  blog: Blog,
  handle: string,
  change: (members: Members) => Promise<void>,
): Promise<{ members: Member[] }> {
  const feed = authorFeed(blog, handle)
  blog.requireOwnBatch('Managing members')
  return publishing(blog, async (session) => {
    const site = await openAuthorSite(session, feed)
    await change(site.members)
    await site.publish()
    return { members: site.members.list }
  })
}

export function addMember(blog: Blog, handle: string, key: string, name?: string) {
  const member = { key: parseKey(key), name: checkName(name) }
  return changeMembers(blog, handle, (members) => members.change([member], []))
}

/** `who` is a key or a name. */
export const removeMember = (blog: Blog, handle: string, who: string) =>
  changeMembers(blog, handle, (members) => {
    const wanted = (parseHex(who, 33) ?? parseHex(who, 64) ?? parseHex(who, 65)) ? parseKey(who) : who
    const keys = members.list
      .filter(({ key, name }) => key === wanted || name === wanted)
      .map(({ key }) => key)
    if (keys.length === 0)
      throw new BlogError(`There is no such member. "blog members list ${handle}" shows who there is.`)
    return members.change([], keys)
  })
