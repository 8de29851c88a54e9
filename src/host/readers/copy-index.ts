/** Which addresses below `/.waggle/bzz/` are the authors'. Any other would let readers send the node after whatever they like. */

import { feedsOfAuthor, isWrittenHere } from '../../admin/kept/kept-feeds.js'
import type { Blog } from '../../folder/blog.js'
import type { Author } from '../../formats/author-list.js'
import type { Address } from '../../swarm/chunks/chunk.js'
import { type Feed, feedAddress, feedKey } from '../../swarm/feeds/feed.js'
import { FeedLog } from '../../swarm/feeds/feed-log.js'
import { Swarm } from '../../swarm/store/swarm.js'

/** One of an author's feeds or, with `index`, one version of it. */
export interface Copy {
  handle: string
  feed: Feed
  item?: string
  index?: number
}

export class CopyIndex {
  private readonly copies = new Map<Address, Copy>()
  /** By feed, how many of its updates are in `copies`. */
  private readonly counts = new Map<string, number>()
  private last?: { mark: number; authors: Author[]; done: Promise<void> }

  constructor(private readonly blog: Blog) {}

  async find(authors: Author[], address: Address): Promise<Copy | undefined> {
    const { store } = this.blog
    if (!this.copies.has(address) && store.has(address)) {
      if (this.last?.mark !== store.signedMark || this.last.authors !== authors)
        this.last = { mark: store.signedMark, authors, done: this.extend(authors) }
      await this.last.done
    }
    return this.copies.get(address)
  }

  private async extend(authors: Author[]): Promise<void> {
    const { blog, copies, counts } = this
    for (const author of authors) {
      for (const { owner, topic, item, head } of await feedsOfAuthor(
        new Swarm({ store: blog.store }),
        author,
        false,
      )) {
        const [feed, handle] = [{ owner, topic }, author.handle]
        if (!counts.has(feedKey(feed))) copies.set(feedAddress(feed), { handle, feed, item })
        // This folder's own versions include those that were withdrawn before they were sent.
        const count = isWrittenHere(blog, author) ? 0 : head.index + 1
        const log = new FeedLog(blog.store, feed)
        for (let index = counts.get(feedKey(feed)) ?? 0; index < count; index++) {
          const root = log.get(index)?.root
          if (root && !copies.has(root)) copies.set(root, { handle, feed, item, index })
        }
        counts.set(feedKey(feed), count)
      }
    }
  }
}
