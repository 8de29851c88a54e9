/** Links that admit one author through the host. Only a hash of each token is kept. */

import { instantOn } from '../base/clock.js'
import { BlogError, UsageError } from '../base/errors.js'
import { editArrangements, readArrangements } from '../folder/arrangements.js'
import type { Blog } from '../folder/blog.js'
import { adminFeeds, adminKey } from '../folder/own-feeds.js'
import { type Arrangements, choose, type Invite } from '../formats/arrangements.js'
import type { Author, Role } from '../formats/author-list.js'
import { parseCard, readCard } from '../formats/card.js'
import { asFolderUrl, CONFIG_FILE, hasSecret, isHttpUrl } from '../formats/config.js'
import { invitationLink } from '../formats/host.js'
import { checkAuthorHandle } from '../post/names.js'
import { DAY_SECONDS } from '../swarm/bee/postage.js'
import type { Owner } from '../swarm/chunks/signer.js'
import { feedAddress } from '../swarm/feeds/feed.js'
import { arranging, listAtHand } from './arrangements/arranging.js'
import { hashOfToken, makeToken, readToken } from './arrangements/invitation-token.js'
import { addAuthor, hasLostKey, ReplacedKeyError } from './authors.js'

export interface InviteOptions {
  url?: string
  days?: number
  replace?: boolean
  /** As `replace`, and the posts of the key that had the handle leave the blog. */
  fresh?: boolean
  role?: Role
}

/** An earlier invitation for the handle stops working. */
export async function invite(
  blog: Blog,
  handle: string,
  { url = blog.config.url, days = 7, replace, fresh, role }: InviteOptions = {},
) {
  checkAuthorHandle(handle)
  const { home } = adminFeeds(blog)
  if (!url || !isHttpUrl(url) || hasSecret(url))
    throw new UsageError(
      `Say where "blog host" is reached, such as --url https://blog.example, or set "url" in ${CONFIG_FILE}.`,
    )
  const kind = fresh ? 'fresh' : replace ? 'replace' : 'new'
  const { token, expires } = await arranging(blog, ({ authors, removed }) => {
    if (kind === 'new' && [...authors, ...removed].some((author) => author.handle === handle))
      throw new BlogError(
        `The handle "${handle}" is taken. Choose another. If its key is lost, add --replace: the new key then takes over the posts.`,
      )
    return editArrangements(blog, (arrangements) => {
      const made = Math.max(blog.clock.now(), ...forHandle(arrangements, handle).map((each) => each.made + 1))
      const token = makeToken(home.signer, handle, { kind, role }, made, Math.ceil(days * DAY_SECONDS))
      const invitation = readToken(home.signer, handle, token) as Invite
      revokeUnused(arrangements, handle)
      arrangements.invitations.push(invitation)
      return { token, expires: invitation.expires }
    })
  })
  if (/^http:\/\/(?!(?:localhost|127\.0\.0\.1|\[::1\])(?:[:/]|$))/i.test(url))
    blog.reporter.warn('The URL is not https, so whoever is on the way can take the invitation.')
  return {
    handle,
    link: invitationLink({ host: asFolderUrl(url), blog: feedAddress(home), handle, token }),
    expires,
  }
}

const forHandle = ({ invitations }: Arrangements, handle: string) =>
  invitations.filter((each) => each.handle === handle)

/** `blog author role` may have changed it since the link was made. */
export function roleIn({ roles = [] }: Arrangements, { handle, made, role }: Invite): Role | undefined {
  return roles.find((each) => each.handle === handle && each.at >= made)?.value ?? role
}

export const openInvitation = (arrangements: Arrangements, handle: string, now: string): Invite | undefined =>
  forHandle(arrangements, handle).find(
    ({ admitted, revoked, expires }) => !admitted && !revoked && expires > now,
  )

function revokeUnused(arrangements: Arrangements, handle: string): number {
  const unused = forHandle(arrangements, handle).filter(({ admitted, revoked }) => !admitted && !revoked)
  for (const each of unused) each.revoked = true
  return unused.length
}

export const revokeInvitation = (blog: Blog, handle: string) =>
  arranging(blog, () => {
    if (editArrangements(blog, (all) => revokeUnused(all, handle)) > 0) return { handle, revoked: true }
    throw new BlogError(
      `"${handle}" has no open invitation. "blog author invites" lists them, and "blog author remove" is for one who has joined.`,
    )
  })

export class InvitationError extends BlogError {}

/** Throws unless the token is one that this key may use. It takes no time, so it comes before any signature. */
export function checkInvitation(blog: Blog, token: string, card: string, owner: Owner): Invite {
  const refuse = (why: string) => new InvitationError(`This invitation ${why}. Ask the admin for a new one.`)
  const arrangements = readArrangements(blog)
  const { handle } = parseCard(card).card
  const known = arrangements.invitations.find(({ hash }) => hash === hashOfToken(token))
  const found = known ?? readToken(adminKey(blog), handle, token)
  const isOutdated = found && forHandle(arrangements, found.handle).some(({ made }) => made > found.made)
  if (!found || (!found.admitted && (found.revoked || isOutdated)))
    throw refuse('has been revoked or replaced, or is mistyped')
  if (found.handle !== handle) throw new InvitationError('This invitation is for another handle.')
  if (found.owner && found.owner !== owner)
    throw new InvitationError(
      'This invitation has been used already. If that was you, your recovery code lets you in. Otherwise ask the admin for a new one.',
    )
  if (!found.admitted && found.expires <= instantOn(blog.clock))
    throw refuse(`expired on ${found.expires.slice(0, 10)}`)
  return found
}

/** Admits the card's key. That key may ask again, in case it never heard the answer, but not to undo a removal. */
export async function redeemInvitation(
  blog: Blog,
  token: string,
  card: string,
  owner: Owner,
): Promise<Author> {
  if (readCard(card, feedAddress(adminFeeds(blog).home)).owner !== owner)
    throw new InvitationError('The card is that of another key.')
  const note = (changes: Partial<Invite>) =>
    editArrangements(blog, (arrangements) => {
      const found = checkInvitation(blog, token, card, owner)
      arrangements.invitations.push({ ...found, ...changes })
      return found
    })
  const { authors, removed } = await listAtHand(blog)
  const replaced = authors.find((each) => hasLostKey(each, owner))
  // Before the link is tied to this key, so that it still serves for a new one.
  if (replaced && !checkInvitation(blog, token, card, owner).fresh)
    throw new ReplacedKeyError(replaced.handle)
  const invitation = note({ owner })
  const { handle, replace, fresh, admitted } = invitation
  const isTheirs = (author: Author) => author.handle === handle && author.owner === owner
  const listed = authors.find(isTheirs)
  if (admitted && listed) return listed
  const isTaken = !listed && [...authors, ...removed].some((author) => author.handle === handle)
  if (admitted || (isTaken && !replace))
    throw new InvitationError('This invitation has been used already. Ask the admin for a new one.')
  // By then the arrangements have what the admin's other machines have done, such as revoke it.
  const beforehand = () => {
    checkInvitation(blog, token, card, owner)
    editArrangements(blog, ({ kept }) => choose(kept, handle, true, blog.clock.now()))
    return roleIn(readArrangements(blog), invitation)
  }
  const author = await addAuthor(blog, { handle, card, replace, fresh }, beforehand)
  note({ owner, admitted: true })
  return author
}
