import type { Session } from '../../folder/session.js'
import { type Revision, revisionOf, sameRevision } from '../../formats/journal.js'
import type { PublishedPosts } from '../../site/published.js'
import { unlessLost } from '../../swarm/chunks/errors.js'
import type { OwnFeed } from '../../swarm/feeds/feed-writer.js'
import { Versions } from '../../swarm/feeds/versions.js'
import { postsAt } from './published-site.js'

/** How far back to look for a local file that is merely out of date. */
const DEPTH = 50

/** The earlier versions of an author's site, fetched as they are asked about. */
export class EarlierVersions {
  private readonly versions = new Map<number, PublishedPosts>()
  private readonly signed: Versions

  constructor(
    private readonly session: Session,
    private readonly feed: OwnFeed,
  ) {
    this.signed = new Versions(session.swarm, feed)
  }

  async wasPublished(slug: string, ...forms: (Revision | undefined)[]): Promise<boolean> {
    const latest = (await this.session.head(this.feed))?.index ?? 0
    for (let index = latest - 1; index >= Math.max(0, latest - DEPTH); index--) {
      const old = await (await this.postsAt(index)).find(this.feed.name, slug).catch(unlessLost)
      if (old && forms.some((form) => sameRevision(revisionOf(old), form))) return true
    }
    return false
  }

  private async postsAt(index: number): Promise<PublishedPosts> {
    const { swarm } = this.session
    const posts =
      this.versions.get(index) ?? postsAt(swarm, (await this.signed.at(index))?.root, this.feed.name)
    this.versions.set(index, posts)
    return posts
  }
}
