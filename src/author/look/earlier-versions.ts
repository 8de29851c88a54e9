import { type Revision, revisionOf } from '../../formats/journal.js'
import type { PublishedPosts } from '../../site/published.js'
import { unlessLost } from '../../swarm/chunks/errors.js'
import { Versions } from '../../swarm/feeds/versions.js'
import { postsAt } from '../sync/published-site.js'
import type { Workspace } from '../sync/workspace.js'

/** How far back to look for a file that is an earlier version of its post. */
const DEPTH = 50

/** The earlier versions of an author's site, fetched as they are asked about. */
export class EarlierVersions {
  private readonly versions = new Map<number, Promise<PublishedPosts>>()

  constructor(private readonly workspace: Workspace) {}

  /** Newest first. */
  async *revisionsOf(slug: string): AsyncGenerator<Revision> {
    const { session, feed, folder } = this.workspace
    const latest = (await session.head(feed))?.index ?? 0
    for (let index = latest - 1; index >= Math.max(0, latest - DEPTH); index--) {
      const posts =
        this.versions.get(index) ??
        new Versions(session.swarm, feed)
          .at(index)
          .then((version) => postsAt(session.swarm, version?.root, folder.handle))
      this.versions.set(index, posts)
      const entry = await (await posts).find(folder.handle, slug).catch(unlessLost)
      if (entry) yield revisionOf(entry)
    }
  }
}
