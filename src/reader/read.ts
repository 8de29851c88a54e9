import { instantOn } from '../base/clock.js'
import { mapLimited } from '../base/concurrency.js'
import { BlogError } from '../base/errors.js'
import { findAdmin } from '../folder/address.js'
import type { Blog } from '../folder/blog.js'
import { localAuthors, ownFeed } from '../folder/own-feeds.js'
import {
  type Author,
  type AuthorList,
  authorNamed,
  feedOfAuthor,
  isHidden,
  readAuthorList,
} from '../formats/author-list.js'
import { readCatalogueHead } from '../formats/catalogue.js'
import { compareCatalogues } from '../formats/catalogue-reader.js'
import type { Entry } from '../formats/entry.js'
import { homeFeedOf, indexFeedOf, topicOf } from '../formats/feeds.js'
import { Approved } from '../formats/inbox/approved.js'
import { shownPosts } from '../formats/inbox/shown-posts.js'
import { readWithdrawn } from '../formats/withdrawn.js'
import { PAGES } from '../post/names.js'
import { SwarmError } from '../swarm/chunks/errors.js'
import { type Feed, feedAddress, feedOf } from '../swarm/feeds/feed.js'
import { latestUpdate } from '../swarm/feeds/feed-reader.js'
import type { Swarm } from '../swarm/store/swarm.js'
import { checkExternal, failureOf, type Health, shownUpdate, withDeadline } from './author-feed.js'
import { formerPosts, pendingIn, postsOnHomepage } from './former-posts.js'

export interface ReadAuthor {
  handle: string
  name: string
  owner: string
  feedManifest: string
  url: string
  state: Health
  /** Their site has no catalogue, so its posts cannot be listed. */
  external: boolean
  /** Newest first. */
  posts: (Pick<Entry, 'slug' | 'title' | 'date' | 'day' | 'tags' | 'feed'> & { members?: boolean })[]
}

export interface ReadResult {
  home: string
  index: string
  owner: string
  authors: ReadAuthor[]
  problems: string[]
}

export async function publishedAuthorList(
  swarm: Swarm,
  admin: string,
): Promise<AuthorList & { approved: Approved }> {
  const update = await latestUpdate(swarm, indexFeedOf(admin))
  if (!update)
    throw new BlogError('The blog has no index feed here. Its admin has to run "blog init" or "blog push".')
  return { ...(await readAuthorList(swarm, update.root)), approved: new Approved(swarm, update.root) }
}

/** Any feed of the blog, whether or not its key is here. */
export async function feedNamed(blog: Blog, swarm: Swarm, name: string): Promise<Feed> {
  if (localAuthors(blog).includes(name)) return ownFeed(blog, name)
  const admin = await findAdmin(blog, swarm)
  if (name === 'home') return homeFeedOf(admin)
  if (name === 'index') return indexFeedOf(admin)
  if (name === PAGES) return feedOf(admin, topicOf(PAGES))
  return feedOfAuthor(authorNamed(await publishedAuthorList(swarm, admin), name))
}

/** Lists a blog from its signed feeds. It needs no key and no folder. */
export async function read(blog: Blog, address?: string): Promise<ReadResult> {
  const swarm = blog.swarm()
  const owner = await findAdmin(blog, swarm, address)
  const { authors: listed, approved } = await publishedAuthorList(swarm, owner)
  const problems: string[] = []
  const authors = await mapLimited(listed, 32, async (author) => {
    const { handle, name, feedManifest } = author
    const found: ReadAuthor = {
      handle,
      name,
      owner: author.owner,
      feedManifest,
      url: blog.urlOf(feedManifest),
      state: 'ok',
      external: false,
      posts: [],
    }
    try {
      const refused = await withDeadline(swarm, blog.config.authorTimeout * 1000, async (within) =>
        readAuthor(
          await postsOfAuthor(within, owner, author, approved),
          author,
          found,
          instantOn(blog.clock),
        ),
      )
      for (const { slug, reason } of refused)
        problems.push(`${handle}: the post "${slug}" is malformed: ${reason}`)
      if (refused.length > 0) found.state = 'invalid'
    } catch (error) {
      const { health, reason } = failureOf(error)
      found.state = health
      problems.push(`${handle} is ${health}: ${reason}`)
    }
    return found
  })
  return {
    home: feedAddress(homeFeedOf(owner)),
    index: feedAddress(indexFeedOf(owner)),
    owner,
    authors,
    problems,
  }
}

/** An author's posts as the blog shows them, hidden ones included. `undefined` for a site with no catalogue. */
export async function postsOfAuthor(swarm: Swarm, admin: string, author: Author, approved: Approved) {
  const [update, approvals] = [await shownUpdate(swarm, author), await approved.posts(author.handle)]
  if (!update && !author.former && approvals.posts.length === 0)
    throw new SwarmError('lost', 'the feed has no update on Swarm')
  const head = await readCatalogueHead(swarm, update?.root)
  if (update && !head) return void (await checkExternal(swarm, update))
  const { entries = [], refused = [] } = head ? await compareCatalogues(swarm, undefined, head.catalogue) : {}
  const onHomepage = () => postsOnHomepage(swarm, admin, author.handle)
  const left = await formerPosts(swarm, pendingIn(author.former, head), update?.root, onHomepage)
  const withdrawn =
    approvals.posts.length > 0 ? [...(await readWithdrawn(swarm, update?.root)), ...left.withdrawn] : []
  return {
    head: head ?? left.head,
    ...shownPosts(author, [...entries, ...left.entries], withdrawn, approvals),
    refused,
  }
}

function readAuthor(
  site: Awaited<ReturnType<typeof postsOfAuthor>>,
  author: Author,
  found: ReadAuthor,
  now: string,
) {
  found.external = !site
  if (!site) return []
  const { head, entries, refused } = site
  found.name = head?.author.name ?? found.name
  found.posts = entries
    .filter((entry) => entry.date <= now && !isHidden(author, entry))
    .sort((a, b) => (a.date + a.slug < b.date + b.slug ? 1 : -1))
    .map(({ slug, title, date, day, tags, feed, members }) => ({
      slug,
      title,
      date,
      day,
      tags,
      feed,
      members: members && true,
    }))
  return refused.slice(0, 100)
}
