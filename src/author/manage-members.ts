import { checkName } from '../admin/authors.js'
import { BlogError, UsageError } from '../base/errors.js'
import type { Blog } from '../folder/blog.js'
import { authorFeed } from '../folder/own-feeds.js'
import { Session } from '../folder/session.js'
import { compareCatalogues, readHead } from '../formats/catalogue.js'
import { nodeKey } from '../swarm/bee/access.js'
import { beeJs } from '../swarm/bee/bee-client.js'
import type { OwnFeed } from '../swarm/feeds/feed-writer.js'
import { Circle, openSealed, type Reader } from './members/members.js'
import { AuthorSite } from './site/author-site.js'

function parseKey(written: string): string {
  try {
    return new (beeJs().PublicKey)(written.trim().replace(/^0x/, '')).toCompressedHex()
  } catch {
    throw new UsageError(
      'That is not the public key of a Bee node. The reader gets theirs from "blog members key".',
    )
  }
}

export const ownNodeKey = async (blog: Blog) => ({
  key: await nodeKey(blog.requireNode('Reading members-only posts').client),
})

export function listReaders(blog: Blog, handle: string) {
  const feed = authorFeed(blog, handle)
  const work = async (session: Session) => {
    const head = await readHead(session.swarm, (await session.head(feed))?.root)
    return { members: new Circle(session, feed.signer, head?.readers).list }
  }
  return Session.run(blog, work, { reach: 'read' })
}

function changeReaders(
  blog: Blog,
  handle: string,
  change: (circle: Circle) => Promise<void>,
): Promise<{ members: Reader[] }> {
  const feed = authorFeed(blog, handle)
  blog.requireNode('Managing members')
  return Session.run(blog, async (session) => {
    const site = await AuthorSite.open(session, feed)
    await change(site.circle)
    await site.publish()
    return { members: site.circle.list }
  })
}

export function addReader(blog: Blog, handle: string, key: string, name?: string) {
  const reader = { key: parseKey(key), name: checkName(name) }
  return changeReaders(blog, handle, (circle) => circle.change([reader], []))
}

/** `who` is a key or a name. */
export const removeReader = (blog: Blog, handle: string, who: string) =>
  changeReaders(blog, handle, (circle) => {
    const wanted = /^(?:0x)?[0-9a-f]{66,130}$/i.test(who) ? parseKey(who) : who
    const keys = circle.list
      .filter(({ key, name }) => key === wanted || name === wanted)
      .map(({ key }) => key)
    if (keys.length === 0)
      throw new BlogError(`There is no such member. "blog members list ${handle}" shows who there is.`)
    return circle.change([], keys)
  })

/** Bee holds the chunks of members-only posts, and we do not, so they can only be uploaded anew. Says which need that. */
export async function sealedProblems(
  session: Session,
  feed: OwnFeed,
  batch: string | undefined,
): Promise<string[]> {
  const { swarm, blog } = session
  const head = await readHead(swarm, (await session.head(feed))?.root)
  if (!head?.readers || !blog.node) return []
  const problems = []
  for (const entry of (await compareCatalogues(swarm, undefined, head.catalogue)).entries) {
    const post = `The members-only post ${feed.name}/${entry.slug}`
    if (!entry.members) continue
    if (batch && entry.members.batch !== batch) {
      problems.push(
        `${post} still depends on another batch. Run "blog publish ${feed.name}" where its file is.`,
      )
    } else if (
      !(await openSealed(blog.node.client, head, entry).catch((error) =>
        error instanceof BlogError ? undefined : Promise.reject(error),
      ))
    ) {
      problems.push(
        `${post} cannot be read through this node. Run "blog publish ${feed.name} --rebuild" where its file is.`,
      )
    }
  }
  return problems
}
