/** Links that admit one author through the host. Only a hash of each token is kept. */

import { randomBytes } from 'node:crypto'
import { instantOn } from '../base/clock.js'
import { BlogError, UsageError } from '../base/errors.js'
import type { Blog } from '../folder/blog.js'
import { adminFeeds } from '../folder/own-feeds.js'
import { type Author, type AuthorList, readAuthorList } from '../formats/author-list.js'
import { readCard } from '../formats/card.js'
import { asFolderUrl, CONFIG_FILE, hasSecret, isHttpUrl } from '../formats/config.js'
import { invitationLink } from '../formats/host.js'
import { checkAuthorHandle, digest } from '../post/names.js'
import type { Owner } from '../swarm/chunks/signer.js'
import { feedAddress } from '../swarm/feeds/feed.js'
import { FeedLog } from '../swarm/feeds/feed-log.js'
import { addAuthor } from './authors.js'

const DAY_MS = 86_400_000

interface Invite {
  handle: string
  expires: string
  /** It may take the handle from the key that has it. */
  replace?: boolean
  /** The key that has used it. */
  owner?: Owner
  admitted?: true
}

const invitesOf = (blog: Blog) => blog.store.table<Invite>('invites')

/** The list of authors as this folder last wrote or saw it. */
export const listAtHand = async (blog: Blog): Promise<AuthorList> =>
  readAuthorList(blog.swarm(), new FeedLog(blog.store, adminFeeds(blog).index).head()?.root)

export interface InviteOptions {
  url?: string
  days?: number
  replace?: boolean
}

/** An earlier invitation for the handle stops working. */
export async function invite(
  blog: Blog,
  handle: string,
  { url = blog.config.url, days = 7, replace }: InviteOptions = {},
) {
  checkAuthorHandle(handle)
  const home = feedAddress(adminFeeds(blog).home)
  if (!url || !isHttpUrl(url) || hasSecret(url))
    throw new UsageError(
      `Say where "blog host" is reached, such as --url https://blog.example, or set "url" in ${CONFIG_FILE}.`,
    )
  const { authors, removed } = await listAtHand(blog)
  if (!replace && [...authors, ...removed].some((author) => author.handle === handle))
    throw new BlogError(
      `The handle "${handle}" is taken. Choose another. If its key is lost, add --replace: the homepage then shows only what the new key publishes.`,
    )
  if (/^http:\/\/(?!(?:localhost|127\.0\.0\.1|\[::1\])(?:[:/]|$))/i.test(url))
    blog.reporter.warn('The URL is not https, so whoever is on the way can take the invitation.')
  const token = randomBytes(24).toString('hex')
  const expires = new Date(blog.clock.now() + days * DAY_MS).toISOString()
  blog.store.recordsTransaction(() => {
    dropUnused(blog, handle)
    invitesOf(blog).set(digest(token, 64), { handle, expires, replace })
  })
  return { handle, link: invitationLink({ host: asFolderUrl(url), blog: home, handle, token }), expires }
}

function dropUnused(blog: Blog, handle: string): number {
  const unused = invitesOf(blog)
    .entries()
    .filter(([, each]) => each.handle === handle && !each.admitted)
  for (const [key] of unused) invitesOf(blog).set(key, undefined)
  return unused.length
}

export async function revokeInvitation(blog: Blog, handle: string) {
  adminFeeds(blog)
  if (blog.store.recordsTransaction(() => dropUnused(blog, handle)) > 0) return { handle, revoked: true }
  throw new BlogError(
    `"${handle}" has no open invitation. "blog author invites" lists them, and "blog author remove" is for one who has joined.`,
  )
}

export async function listInvitations(blog: Blog) {
  adminFeeds(blog)
  const now = instantOn(blog.clock)
  const invitations = invitesOf(blog)
    .entries()
    .map(([, { handle, expires, admitted }]) => ({
      handle,
      expires,
      state: admitted ? 'used' : expires <= now ? 'expired' : 'open',
    }))
  return { invitations: invitations.sort((a, b) => (a.expires < b.expires ? 1 : -1)) }
}

export class InvitationError extends BlogError {}

/** Throws unless the token is one that this key may use. It takes no time, so it comes before any signature. */
export function checkInvitation(blog: Blog, token: string, owner: Owner): Invite {
  const found = invitesOf(blog).get(digest(token, 64))
  const refuse = (why: string) => new InvitationError(`This invitation ${why}. Ask the admin for a new one.`)
  if (!found) throw refuse('has been revoked or replaced, or is mistyped')
  if (found.owner && found.owner !== owner) throw refuse('has been used already')
  if (!found.admitted && found.expires <= instantOn(blog.clock))
    throw refuse(`expired on ${found.expires.slice(0, 10)}`)
  return found
}

/** Admits the card's key. That key may ask again, in case it never heard the answer, but not to undo a removal. */
export async function redeemInvitation(
  blog: Blog,
  token: string,
  written: string,
  owner: Owner,
): Promise<Author> {
  const card = readCard(written, feedAddress(adminFeeds(blog).home))
  const note = (changes: Partial<Invite>) =>
    blog.store.recordsTransaction(() => {
      const found = checkInvitation(blog, token, owner)
      if (card.owner !== owner || card.handle !== found.handle)
        throw new InvitationError('This invitation is for another handle.')
      invitesOf(blog).set(digest(token, 64), { ...found, ...changes })
      return found
    })
  const { handle, replace, admitted } = note({ owner })
  const { authors, removed } = await listAtHand(blog)
  const isTheirs = (author: Author) => author.handle === handle && author.owner === owner
  const listed = authors.find(isTheirs)
  if (admitted && listed) return listed
  if (admitted || (removed.some(isTheirs) && !replace))
    throw new InvitationError('This invitation has been used already. Ask the admin for a new one.')
  const author = await addAuthor(blog, { handle, card: written, replace })
  note({ admitted: true })
  return author
}
