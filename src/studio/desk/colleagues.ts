/** Everybody's posts as the blog shows them. An invited author has no other way to know of them. */

import { sleep } from '#base/turns'
import { isMishap } from '../../base/errors.js'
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

/** A node can take a minute to look a feed up, and somebody is typing. What comes later is there for the next key. */
const PATIENCE_MS = { firstOfHost: 8000, other: 700 }
const FRESH_MS = 2000

export interface Colleague {
  handle: string
  name: string
  posts: Pick<Entry, 'slug' | 'title' | 'summary' | 'date' | 'tags'>[]
}

export class Colleagues {
  private known: Colleague[] = []
  private root?: Address
  private reading?: { done: Promise<void>; patience: Promise<void>; endedAt: number }
  private readonly closing = new AbortController()

  /** While the blog cannot be reached, they are as they were last seen. */
  async of(blog: Blog): Promise<Colleague[]> {
    if (!this.reading || Date.now() - this.reading.endedAt > FRESH_MS) {
      const reading = {
        patience: sleep(
          PATIENCE_MS[blog.host && !this.reading ? 'firstOfHost' : 'other'],
          this.closing.signal,
        ).catch(() => {}),
        endedAt: Number.POSITIVE_INFINITY,
        done: this.read(blog)
          .catch((error) =>
            isMishap(error) || this.closing.signal.aborted ? undefined : Promise.reject(error),
          )
          .finally(() => (reading.endedAt = Date.now())),
      }
      this.reading = reading
    }
    const { done, patience } = this.reading
    await Promise.race([done, patience])
    return this.known
  }

  private async read(blog: Blog): Promise<void> {
    const swarm = blog.swarm().with({ signal: this.closing.signal })
    const root = (await latestUpdate(swarm, homeFeedOf(await findAdmin(blog, swarm))))?.root
    if (root === this.root) return
    const shown = new PublishedPosts(new Website(swarm, root), { timezone: 'UTC' })
    const found: Colleague[] = []
    for (const { person } of (await readHomeState(swarm, root))?.authors ?? []) {
      // A sparse folder has the catalogue of its one author already.
      const isOwn = blog.isSparse && blog.keys.has(person.handle)
      const entries = isOwn ? [] : ((await shown.of(person.handle).all().catch(unlessLost)) ?? [])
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
    await this.reading?.done.catch(() => {})
  }
}
