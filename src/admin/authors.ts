import { startSite } from '../author/join.js'
import { publishing } from '../author/publishing.js'
import { BlogError, UsageError } from '../base/errors.js'
import { findAdmin } from '../folder/address.js'
import type { Blog } from '../folder/blog.js'
import { admit, editAuthorList } from '../folder/edit-author-list.js'
import { markJoining } from '../folder/key-check.js'
import { adminFeeds, topicFor } from '../folder/own-feeds.js'
import type { Session } from '../folder/session.js'
import { type AuthorList, authorNamed, newAuthor } from '../formats/author-list.js'
import { readCard } from '../formats/card.js'
import { checkAuthorHandle, checkName } from '../post/names.js'
import { publishedAuthorList } from '../reader/read.js'
import { parseOwner } from '../swarm/chunks/signer.js'
import { feedAddress } from '../swarm/feeds/feed.js'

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
}

export async function addAuthor(blog: Blog, options: AddOptions) {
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

  return editAuthor(blog, handle, async (list, session) => {
    const current = [...list.authors, ...list.removed].find((author) => author.handle === handle)
    const newOwner = owner || blog.keys.find(handle)?.owner
    if (
      current &&
      current.owner !== newOwner &&
      !options.replace &&
      !card?.endorsedBy.includes(current.owner)
    ) {
      const undo = list.removed.includes(current) ? `"blog author restore ${handle}" brings them back. ` : ''
      throw new BlogError(
        `The handle "${handle}" belongs to the key 0x${current.owner}. ${undo}To give it to another key, add --replace: ` +
          'the homepage then shows only what the new key publishes.',
      )
    }
    const siteName = owner ? undefined : await startSite(session, handle, name)
    const author = newAuthor({
      handle,
      name: name ?? card?.name ?? siteName ?? current?.name ?? handle,
      topic: card?.topic ?? options.topic ?? topicFor(blog, handle),
      owner: owner || (blog.keys.find(handle)?.owner as string),
    })
    admit(list, author, current)
    if (!owner) markJoining(blog, handle, undefined)
  })
}

/** Publishes a change to the list of authors, and returns the one that it is about. */
export function editAuthor(
  blog: Blog,
  handle: string,
  change: (list: AuthorList, session: Session) => void | Promise<void>,
) {
  checkAuthorHandle(handle)
  adminFeeds(blog)
  return publishing(blog, async (session) => {
    const { authors, removed } = await editAuthorList(session, (list) => change(list, session))
    return authorNamed({ authors: [...authors, ...removed], removed: [] }, handle)
  })
}

export async function listAuthors(blog: Blog) {
  const swarm = blog.swarm()
  const { authors, removed } = await publishedAuthorList(swarm, await findAdmin(blog, swarm))
  return { authors, removed }
}
