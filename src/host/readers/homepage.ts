import { setImmediate as nextTurn } from 'node:timers/promises'
import { forEachLimited } from '../../base/concurrency.js'
import { BlogError, NewerFormatError } from '../../base/errors.js'
import { type AuthorState, readHomeState } from '../../formats/homepage.js'
import type { Address, ChunkSource } from '../../swarm/chunks/chunk.js'
import { isFault, unlessLost } from '../../swarm/chunks/errors.js'
import { Copier } from '../../swarm/delivery/copier.js'
import type { Feed, Version } from '../../swarm/feeds/feed.js'
import { FeedLog } from '../../swarm/feeds/feed-log.js'
import { Manifest } from '../../swarm/manifests/manifest.js'
import { siteParts } from '../../swarm/manifests/walk.js'
import type { Swarm } from '../../swarm/store/swarm.js'

/** One version of the homepage. A request is answered from one of these alone. */
export interface Shown {
  index: number
  root: Address
  manifest: Manifest
  /** By handle. */
  authors: Map<string, AuthorState>
}

/** Follows the homepage's feed in the store, and only forwards. */
export class Homepage {
  shown?: Shown
  /** The version that the store has all of, less the authors' media. */
  private whole?: Address

  constructor(
    private readonly current: () => Swarm,
    private readonly feed: Feed,
    private readonly source: ChunkSource,
  ) {}

  private get swarm(): Swarm {
    return this.current()
  }

  /** For the start: what the store lacks of this version is fetched as readers ask for it. */
  async showAtOnce(): Promise<void> {
    const head = new FeedLog(this.swarm.store, this.feed).head()
    if (!head)
      throw new BlogError(
        'The blog has no homepage yet. Its admin has to run "blog aggregate", or "blog push".',
      )
    await this.show(head)
  }

  /** A later version is shown once it can be without the node. Says whether there was one. */
  async follow(): Promise<boolean> {
    const head = new FeedLog(this.swarm.store, this.feed).head()
    if (!head || head.index < (this.shown?.index ?? 0) || head.root === this.whole) return false
    try {
      await this.fetchAll(head.root)
    } catch (error) {
      // One lost chunk must not hold the whole blog at an old version.
      if (!isFault(error, 'lost', 'invalid', 'corrupt')) throw error
    }
    await this.show(head)
    this.whole = head.root
    return true
  }

  private async show({ index, root }: Version): Promise<void> {
    const state = await readHomeState(this.swarm, root).catch((error) =>
      error instanceof NewerFormatError ? undefined : unlessLost(error),
    )
    const authors = new Map(state?.authors.map((author) => [author.person.handle, author]))
    this.shown = { index, root, manifest: new Manifest(this.source, root), authors }
  }

  private async fetchAll(root: Address): Promise<void> {
    const { swarm } = this
    if (!swarm.node) return
    const copier = new Copier(swarm)
    const { files } = await siteParts(swarm, root, { base: this.whole })
    await forEachLimited(
      files.filter(({ linked }) => !linked),
      8,
      async ({ ref }) => {
        await copier.file(ref)
        // Readers come first.
        await nextTurn()
      },
    )
    swarm.store.flush()
  }
}
