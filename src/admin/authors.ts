import { joinAs, startSite } from '../author/join.js'
import { publishing } from '../author/publishing.js'
import { BlogError, UsageError } from '../base/errors.js'
import { findAdmin } from '../folder/address.js'
import type { Blog } from '../folder/blog.js'
import { admit, editAuthorList } from '../folder/edit-author-list.js'
import { markJoining } from '../folder/key-check.js'
import { adminFeeds, topicFor } from '../folder/own-feeds.js'
import type { Session } from '../folder/session.js'
import {
  type Author,
  type AuthorList,
  authorNamed,
  type Former,
  feedOfAuthor,
  isContributor,
  listedRole,
  newAuthor,
  type Role,
} from '../formats/author-list.js'
import { readCard } from '../formats/card.js'
import { readCatalogueHead } from '../formats/catalogue.js'
import type { Approved } from '../formats/inbox/approved.js'
import { checkAuthorHandle, checkName } from '../post/names.js'
import { shownUpdate } from '../reader/author-feed.js'
import { publishedAuthorList } from '../reader/read.js'
import { unlessLost } from '../swarm/chunks/errors.js'
import { parseOwner } from '../swarm/chunks/signer.js'
import { feedAddress } from '../swarm/feeds/feed.js'
import { FeedLog } from '../swarm/feeds/feed-log.js'

export interface AddOptions {
  handle: string
  name?: string
  /** From the author's `blog join`. Without a card or an owner, the author's key is made here. */
  card?: string
  /** The address and topic of a feed that Waggle did not make. */
  owner?: string
  topic?: string
  /** Give the handle to a new key although the old one has not signed the card. */
  replace?: boolean
  /** The same, and the old key's posts leave the blog. */
  fresh?: boolean
  role?: Role
}

export const hasLostKey = ({ former }: Author, owner?: string): boolean =>
  former?.some((each) => each.owner === owner) === true

/** Its site is as it was when the key was lost, and would undo every edit and withdrawal since. */
export class ReplacedKeyError extends BlogError {
  constructor(handle: string) {
    super(
      `This key of ${handle} was replaced as lost, and its posts are out of date. Write from the folder of the newer key, and copy any drafts there. ` +
        'If that is lost too, join from an empty folder.',
    )
  }
}

/** `beforehand` runs once the list is up to date. It may throw, or give the role. */
export async function addAuthor(blog: Blog, options: AddOptions, beforehand?: () => Role | undefined) {
  const { handle } = options
  checkAuthorHandle(handle)
  const name = checkName(options.name)
  const card =
    options.card === undefined ? undefined : readCard(options.card, feedAddress(adminFeeds(blog).home))
  if (card && card.handle !== handle) {
    throw new BlogError(
      `The card is for the handle "${card.handle}". Run "blog author add ${card.handle} --card …", or ask for another card.`,
    )
  }
  const owner = card?.owner ?? (options.owner && parseOwner(options.owner))
  if (options.owner && !owner)
    throw new UsageError('--owner is not an Ethereum address. Give its 40 hex digits.')
  adminFeeds(blog)

  const added = await editAuthor(blog, handle, async (list, session, approved) => {
    const role = beforehand?.() ?? options.role
    const current = [...list.authors, ...list.removed].find((author) => author.handle === handle)
    const newOwner = owner || blog.keys.find(handle)?.owner
    if (!options.fresh && current && hasLostKey(current, newOwner)) throw new ReplacedKeyError(handle)
    const takesOver = current && current.owner !== newOwner && !card?.endorsedBy.includes(current.owner)
    if (takesOver && !options.replace && !options.fresh) {
      const undo = list.removed.includes(current) ? `"blog author restore ${handle}" brings them back. ` : ''
      throw new BlogError(
        `The handle "${handle}" belongs to the key 0x${current.owner}. ${undo}If that key is lost, add --replace, ` +
          'and the new one takes over its posts. For somebody else, add --fresh, and they leave the blog.',
      )
    }
    const siteName = owner ? undefined : await startSite(session, handle, name)
    const author = newAuthor({
      handle,
      name: name ?? card?.name ?? siteName ?? current?.name ?? handle,
      topic: card?.topic ?? options.topic ?? topicFor(blog, handle),
      owner: owner || (blog.keys.find(handle)?.owner as string),
    })
    const dropsPosts = options.fresh || (takesOver && list.removed.includes(current))
    if (dropsPosts && !options.fresh)
      blog.reporter.warn(`${handle} had been removed, so the posts of the old key stay off the blog.`)
    admit(
      list,
      author,
      current,
      dropsPosts ? [] : takesOver ? await withFormer(session, current) : current?.former,
    )
    // Somebody else gets neither the role nor the approvals that the handle had.
    const admitted = authorNamed(list, handle)
    if (role || dropsPosts) admitted.role = listedRole(role)
    if (dropsPosts)
      await approved.setPosts(handle, { isAll: isContributor(admitted) || undefined, posts: [] })
    if (!owner) markJoining(blog, handle, undefined)
  })
  if (!owner && added.former)
    await publishing(blog, async (session) => ({ name: await joinAs(session, handle, name) }))
  return added
}

/** The keys that the handle has lost, once `current` is one of them. */
async function withFormer({ swarm }: Session, current: Author): Promise<Former[]> {
  const { owner, topic, former = [] } = current
  const version =
    (await shownUpdate(swarm, current).catch(unlessLost)) ??
    new FeedLog(swarm.store, feedOfAuthor(current)).head()
  const head = await readCatalogueHead(swarm, version?.root).catch(unlessLost)
  const earlier = former.map(
    (each): Former =>
      head?.continues?.includes(each.owner)
        ? { owner: each.owner, topic: each.topic, isTakenOver: true }
        : each,
  )
  return [...earlier, { owner, topic, index: version?.index, root: version?.root }].slice(-100)
}

/** Publishes a change to the list of authors, and returns the one that it is about. */
export function editAuthor(
  blog: Blog,
  handle: string,
  change: (list: AuthorList, session: Session, approved: Approved) => void | Promise<void>,
) {
  checkAuthorHandle(handle)
  adminFeeds(blog)
  return publishing(blog, async (session) => {
    const { authors, removed } = await editAuthorList(session, (list, approved) =>
      change(list, session, approved),
    )
    return authorNamed({ authors: [...authors, ...removed], removed: [] }, handle)
  })
}

export async function listAuthors(blog: Blog) {
  const swarm = blog.swarm()
  const { authors, removed } = await publishedAuthorList(swarm, await findAdmin(blog, swarm))
  return { authors, removed }
}
