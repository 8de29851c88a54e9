/** Everybody's posts as the blog shows them. An invited author has no other way to know of them. */

import { unlessAborted } from '../../base/concurrency.js'
import { findAdmin } from '../../folder/address.js'
import type { Blog } from '../../folder/blog.js'
import type { Entry } from '../../formats/entry.js'
import { homeFeedOf } from '../../formats/feeds.js'
import { readHomeState } from '../../formats/homepage.js'
import { PublishedPosts } from '../../site/published.js'
import type { Address } from '../../swarm/chunks/chunk.js'
import { unlessLost } from '../../swarm/chunks/errors.js'
import { latestUpdate } from '../../swarm/feeds/feed-reader.js'
import { Website } from '../../swarm/manifests/website.js'

/** A feed can take a minute to look up, and somebody is typing. What comes later is there for the next key. */
const PATIENCE_MS = { first: 5000, later: 700 }

export interface Colleague {
  handle: string
  name: string
  posts: Pick<Entry, 'slug' | 'title' | 'summary' | 'date' | 'tags'>[]
}

export class Colleagues {
  private known: Colleague[] = []
  private root?: Address
  private reading?: Promise<void>
  private patience = PATIENCE_MS.first
  private readonly closing = new AbortController()

  /** While the blog cannot be reached, they are as they were last seen. */
  async of(blog: Blog): Promise<Colleague[]> {
    this.reading ??= this.read(blog)
      .catch(() => {})
      .finally(() => (this.reading = undefined))
    await unlessAborted(this.reading, AbortSignal.timeout(this.patience)).catch(() => {})
    this.patience = PATIENCE_MS.later
    return this.known
  }

  private async read(blog: Blog): Promise<void> {
    const swarm = blog.swarm().with({ signal: this.closing.signal })
    const root = (await latestUpdate(swarm, homeFeedOf(await findAdmin(blog, swarm))))?.root
    if (root === this.root) return
    const shown = new PublishedPosts(new Website(swarm, root), { timezone: 'UTC' })
    const found: Colleague[] = []
    for (const { person } of (await readHomeState(swarm, root))?.authors ?? []) {
      const entries = (await shown.of(person.handle).all().catch(unlessLost)) ?? []
      const posts = entries.map(({ slug, title, summary, date, tags }) => ({
        slug,
        title,
        summary,
        date,
        tags,
      }))
      found.push({ handle: person.handle, name: person.name, posts })
    }
    this.known = found
    this.root = root
  }

  async close(): Promise<void> {
    this.closing.abort()
    await this.reading
  }
}
