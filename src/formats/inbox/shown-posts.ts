/** Which of an author's posts the blog shows: her own site, less what is not approved, and with what is out before her site has it. */

import { type Author, isContributor } from '../author-list.js'
import type { Entry } from '../entry.js'
import type { Withdrawal } from '../withdrawn.js'
import { type Approval, type ApprovedPosts, contentOf, isSigned } from './approved.js'
import { counterpartOf, isSameEntry, signerOf, standingTo, termsOf } from './signed-post.js'

/** On the homepage, an entry that its author's own site does not have in this form. */
export type ShownEntry = Entry & { isAhead?: true }

export interface ShownPosts {
  entries: ShownEntry[]
  /** Those of a contributor's site that nobody has approved. */
  unapproved: Entry[]
  /** What is still needed of the approvals. */
  needed: ApprovedPosts
}

export const dependsOnApprovals = (author: Author, { posts }: ApprovedPosts): boolean =>
  isContributor(author) || posts.length > 0

export function shownPosts(
  author: Author,
  own: Entry[],
  withdrawn: Withdrawal[],
  { isAll, posts }: ApprovedPosts,
): ShownPosts {
  const isReviewed = isContributor(author)
  const keys = [author, ...(author.former ?? [])].map(({ owner }) => owner)

  /** The approval as it goes on, if it does. */
  function carried(approval: Approval): Approval | undefined {
    const { entry, at } = contentOf(approval)
    if (isSigned(approval) && keys.includes(signerOf(approval) ?? '')) {
      const standing = standingTo(termsOf(approval), own, withdrawn)
      if (standing === 'withdrawn') return undefined
      if (standing === 'behind' || (standing === 'other' && isReviewed)) return approval
    }
    return isReviewed && counterpartOf(entry, own) ? { entry, at } : undefined
  }

  const needed = posts.flatMap((approval) => carried(approval) ?? [])
  const rest = new Set(own)
  const approved = needed.map((approval): ShownEntry => {
    const { entry } = contentOf(approval)
    const current = counterpartOf(entry, own)
    const isSame = current && isSameEntry(current, entry)
    const isOutdated = isSigned(approval) && standingTo(termsOf(approval), own, withdrawn) === 'behind'
    if (current && (isSame || isOutdated)) rest.delete(current)
    return isSame ? entry : { ...entry, isAhead: true }
  })
  return {
    entries: isReviewed ? approved : [...rest, ...approved],
    unapproved: isReviewed ? [...rest] : [],
    needed: { isAll: isReviewed ? isAll : undefined, posts: needed },
  }
}
