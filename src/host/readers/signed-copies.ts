/** Authors' own sites, under the blog's domain. An author can put anything there, so none of it is believed. */

import { LRUCache } from 'lru-cache'
import { builtInTheme } from '../../folder/theme-files.js'
import type { Author } from '../../formats/author-list.js'
import { HOST_LIMITS } from '../../http/host-limits.js'
import { contentTypeOf } from '../../post/content-types.js'
import { PAGES } from '../../post/names.js'
import { HTML } from '../../site/model.js'
import { scriptHash } from '../../site/theme.js'
import type { Address, ChunkSource } from '../../swarm/chunks/chunk.js'
import { unlessLost } from '../../swarm/chunks/errors.js'
import { readFeedManifest } from '../../swarm/feeds/feed.js'
import { FeedLog } from '../../swarm/feeds/feed-log.js'
import { updateAt } from '../../swarm/feeds/feed-reader.js'
import { Manifest } from '../../swarm/manifests/manifest.js'
import type { Swarm } from '../../swarm/store/swarm.js'
import { served } from './files.js'
import type { Shown } from './homepage.js'
import { type Destination, destinationOf } from './paths.js'

/** The scripts of an author's pages. They only move the reader to another address. */
const THEME_SCRIPTS = ['slash.js', 'routes.js', '404.js']
const PAGE_TYPES = new Map([
  [HTML, HTML],
  ['application/atom+xml; charset=utf-8', 'application/atom+xml; charset=utf-8'],
  ['application/json', 'application/json'],
])

export class SignedCopies {
  private readonly policy: string
  private readonly manifests = new LRUCache<Address, Manifest>({ max: 32 })

  constructor(
    private readonly swarm: Swarm,
    private readonly source: ChunkSource,
  ) {
    const scripts = THEME_SCRIPTS.map((name) => scriptHash(builtInTheme().get(name) ?? ''))
    // The sandbox gives each page an origin of its own.
    this.policy =
      `sandbox allow-scripts allow-downloads; default-src 'none'; script-src ${scripts.join(' ')}; style-src 'unsafe-inline'; ` +
      "img-src 'self' data:; media-src 'self'; font-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
  }

  /** `undefined` unless the address is that of a feed of one of the blog's authors, and the path is not hidden. */
  async destinationOf(
    shown: Shown,
    listed: Author[] | undefined,
    address: Address,
    path: string,
  ): Promise<Destination | undefined> {
    const root = await this.rootOf(shown, listed, address, path)
    if (!root) return undefined
    const manifest = this.manifests.get(root) ?? new Manifest(this.source, root)
    this.manifests.set(root, manifest)
    return destinationOf(manifest, path, ({ ref, metadata }, name, status) =>
      served(ref, PAGE_TYPES.get(metadata?.['Content-Type'] ?? '') ?? contentTypeOf(name), status, {
        'content-security-policy': this.policy,
      }),
    )
  }

  /** Only the admin's host has `listed`. It knows of an update before the homepage does. */
  private async rootOf(
    shown: Shown,
    listed: Author[] | undefined,
    address: Address,
    path: string,
  ): Promise<Address | undefined> {
    const { swarm } = this
    const state = [...shown.authors.values()].find(({ person }) => person.feedManifest === address)
    // Any other address would let readers send the node after whatever they like.
    const feed =
      state || swarm.store.has(address)
        ? await readFeedManifest(this.source, address).catch(unlessLost)
        : undefined
    const author = listed?.find(({ owner }) => owner === feed?.owner)
    const hidden = author?.hidden ?? state?.hidden ?? []
    const isOurs = author || state?.person.handle === PAGES || (state && !listed)
    if (!feed || !isOurs || hidden.some((slug) => path.startsWith(`posts/${slug}/`))) return undefined
    const log = new FeedLog(swarm.store, feed)
    const latest =
      author && author.frozenAt === undefined ? (swarm.node ? log.seen : (log.head()?.index ?? -1)) : -1
    const index = Math.max(latest, state?.index ?? -1)
    return (await updateAt(swarm.with({ signal: AbortSignal.timeout(HOST_LIMITS.fetchMs) }), feed, index))
      ?.root
  }
}
