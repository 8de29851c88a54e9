import { BlogError } from '../base/errors.js'
import type { Session } from '../folder/session.js'
import { readCatalogueHead } from '../formats/catalogue.js'
import { compareCatalogues } from '../formats/catalogue-reader.js'
import { readMembersOnly } from '../reader/members-only.js'
import type { OwnFeed } from '../swarm/feeds/feed-writer.js'

/** Bee holds the chunks of members-only posts, and we do not, so they can only be uploaded anew. Says which need that. */
export async function membersOnlyProblems(
  session: Session,
  feed: OwnFeed,
  batch: string | undefined,
): Promise<string[]> {
  const { swarm, blog } = session
  const head = await readCatalogueHead(swarm, (await session.head(feed))?.root)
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
      !(await readMembersOnly(blog.node, head, entry).catch((error) =>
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
