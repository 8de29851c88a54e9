import { type Approved, postOfComments } from '../../formats/inbox/approved.js'
import type { Address } from '../../swarm/chunks/chunk.js'
import { unlessLost } from '../../swarm/chunks/errors.js'

/** The posts whose comments differ from those of the index feed's version `before`, and the version to note for next time. */
export async function commentsSince(approved: Approved, before?: Address) {
  const root = (await approved.hasComments()) ? approved.root : undefined
  const since = before && (await approved.differingFrom(before).catch(unlessLost))
  const paths = since ? since.commentPaths : root ? await approved.commentPaths() : []
  return { root, changed: paths.map(postOfComments) }
}
