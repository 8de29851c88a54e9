/** Comments are filed under their post's slug, and follow it when the homepage learns of a rename. */

import type { Entry } from '../../formats/entry.js'
import { type Approved, commentsPath, isWithoutComments, NO_COMMENTS } from '../../formats/inbox/approved.js'
import type { PublishedPosts } from '../../site/published.js'

type Move = { from: string; to: string }

export async function commentMoves(
  approved: Approved,
  shown: PublishedPosts,
  changes: { author: { handle: string }; put: Entry[]; remove: string[] }[],
): Promise<Move[]> {
  const moves: Move[] = []
  if (!(await approved.hasComments())) return moves
  for (const {
    author: { handle },
    put,
    remove,
  } of changes)
    for (const { slug, formerly = [] } of put)
      for (const old of formerly) {
        if (
          isWithoutComments(await approved.comments(handle, { slug: old })) ||
          (await shown.find(handle, slug))
        )
          continue
        const stays = !remove.includes(old) && (await shown.find(handle, old))
        if (!stays && !put.some((entry) => entry.slug === old))
          moves.push({ from: commentsPath(handle, old), to: commentsPath(handle, slug) })
      }
  return moves
}

export async function moveComments(approved: Approved, moves: Move[]): Promise<void> {
  for (const { from, to } of moves) {
    const [there, moved] = [await approved.commentsAt(to), await approved.commentsAt(from)]
    await approved.setComments(to, {
      comments: [...new Map([...there.comments, ...moved.comments].map((each) => [each.id, each])).values()],
      removed: [...new Set([...there.removed, ...moved.removed])],
    })
    await approved.setComments(from, NO_COMMENTS)
  }
}
