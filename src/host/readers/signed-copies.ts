/** Authors' own sites, under the blog's domain. An author can put anything there, so none of it is believed. */

import { LRUCache } from 'lru-cache'
import { mapLimited } from '../../base/concurrency.js'
import type { Blog } from '../../folder/blog.js'
import type { Index } from '../../folder/inbox/whereabouts.js'
import { builtInTheme } from '../../folder/theme-files.js'
import { type Author, feedOfAuthor, isContributor } from '../../formats/author-list.js'
import { readCatalogueHead } from '../../formats/catalogue.js'
import { compareCatalogues } from '../../formats/catalogue-reader.js'
import { contentOf } from '../../formats/inbox/approved.js'
import { isSameEntry, namesOf } from '../../formats/inbox/signed-post.js'
import { HOST_LIMITS } from '../../http/host-limits.js'
import { contentTypeOf } from '../../post/content-types.js'
import { PAGES } from '../../post/names.js'
import { sitePosts } from '../../reader/former-posts.js'
import { HTML } from '../../site/model.js'
import { scriptHash } from '../../site/theme.js'
import type { Address, ChunkSource } from '../../swarm/chunks/chunk.js'
import { unlessLost } from '../../swarm/chunks/errors.js'
import { type Feed, readFeedManifest } from '../../swarm/feeds/feed.js'
import { FeedLog } from '../../swarm/feeds/feed-log.js'
import { updateAt } from '../../swarm/feeds/feed-reader.js'
import { Manifest } from '../../swarm/manifests/manifest.js'
import { CopyIndex } from './copy-index.js'
import { type HeaderMap, NO_ROBOTS, served } from './files.js'
import type { Shown } from './homepage.js'
import { type Destination, destinationOf } from './paths.js'

/** The scripts of an author's pages. They only move the reader to another address. */
const THEME_SCRIPTS = ['slash.js', 'routes.js', '404.js']
const PAGE_TYPES = new Map([
  [HTML, HTML],
  ['application/atom+xml; charset=utf-8', 'application/atom+xml; charset=utf-8'],
  ['application/json', 'application/json'],
])

/** A version of a site or an item, and the slugs in it that the admin has hidden. */
interface Found {
  handle: string
  root: Address
  item?: string
  hidden: string[]
}

export class SignedCopies {
  private readonly headers: HeaderMap
  private readonly manifests = new LRUCache<Address, Manifest>({ max: 32 })
  private readonly names = new LRUCache<string, string[]>({ max: 256 })
  private readonly index: CopyIndex

  /** Only the admin's host has `listed`. It knows of an update before the homepage does. */
  constructor(
    private readonly blog: Blog,
    private readonly source: ChunkSource,
    private readonly listed?: () => Promise<Index>,
  ) {
    const scripts = THEME_SCRIPTS.map((name) => scriptHash(builtInTheme().get(name) ?? ''))
    this.index = new CopyIndex(blog)
    this.headers = {
      // The sandbox gives each page an origin of its own.
      'content-security-policy':
        `sandbox allow-scripts allow-downloads; default-src 'none'; script-src ${scripts.join(' ')}; style-src 'unsafe-inline'; ` +
        "img-src 'self' data:; media-src 'self'; font-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
      ...NO_ROBOTS,
    }
  }

  /** `undefined` unless the address is that of one of the authors' feeds or versions, and the path shows nothing hidden. */
  async destinationOf(
    shown: Shown,
    address: Address,
    path: string,
  ): Promise<Destination | { elsewhere: string } | undefined> {
    const found = await this.find(shown, address)
    if (!found) return undefined
    const { root, item, hidden, handle } = found
    if (hidden.some((slug) => item === `posts/${slug}`)) return undefined
    const manifest = this.manifestAt(root)
    const sources = item ? [] : await mapLimited(hidden, 8, (slug) => manifest.get(`posts/${slug}/index.md`))
    // Its text or summary is also in the site's lists, feed and catalogue. So only the other posts are served.
    if (sources.some(Boolean)) {
      const [folder, slug = ''] = path.split('/')
      if (path === '' || path === 'index.html') return { elsewhere: `authors/${handle}/` }
      if (folder !== 'avatar' && (folder !== 'posts' || hidden.includes(slug))) return undefined
    }
    return destinationOf(manifest, path, ({ ref, metadata }, name, status) =>
      served(
        ref,
        PAGE_TYPES.get(metadata?.['Content-Type'] ?? '') ?? contentTypeOf(name),
        status,
        this.headers,
      ),
    )
  }

  private manifestAt(root: Address): Manifest {
    const manifest = this.manifests.get(root) ?? new Manifest(this.source, root)
    this.manifests.set(root, manifest)
    return manifest
  }

  private async find(shown: Shown, address: Address): Promise<Found | undefined> {
    const authors = (await this.listed?.())?.authors
    const onHomepage = [...shown.authors.values()].find(({ person }) => person.feedManifest === address)
    const copy = onHomepage ? undefined : authors && (await this.index.find(authors, address))
    const handle = onHomepage?.person.handle ?? copy?.handle
    const author = authors?.find((each) => each.handle === handle)
    if (!handle || (authors && !author && handle !== PAGES)) return undefined
    const feed = copy?.feed ?? (await readFeedManifest(this.source, address).catch(unlessLost))
    if (!feed || (author && ![author, ...(author.former ?? [])].some(({ owner }) => owner === feed.owner)))
      return undefined

    const index = copy?.index ?? Math.max(this.lastServed(feed, author, copy?.item), onHomepage?.index ?? -1)
    const root = await this.rootAt(feed, index)
    if (
      !root ||
      (copy?.index !== undefined && (root !== address || index > this.lastServed(feed, author, copy.item)))
    )
      return undefined
    const state = shown.authors.get(handle)
    const site = !copy ? root : author && (await this.rootAt(feedOfAuthor(author), state?.index ?? -1))
    const hidden = await this.withOtherNames((author ? author.hidden : state?.hidden) ?? [], site)
    const unapproved =
      author && isContributor(author) ? await this.unapproved(author, copy?.item ? site : root) : []
    return { handle, root, item: copy?.item, hidden: [...hidden, ...unapproved] }
  }

  /** Of a contributor's site, the blog's domain has no more posts than its homepage. */
  private async unapproved(author: Author, site?: Address): Promise<string[]> {
    const { approved } = await (this.listed as () => Promise<Index>)()
    const key = `${site} unapproved ${approved.root}`
    const known = this.names.get(key)
    if (known) return known
    const approvals = (await approved.posts(author.handle)).posts.map((each) => contentOf(each).entry)
    const { entries } = await sitePosts(this.source, site)
    const names = entries
      .filter((entry) => !approvals.some((each) => each.slug === entry.slug && isSameEntry(each, entry)))
      .flatMap(namesOf)
    this.names.set(key, names)
    return names
  }

  /** A frozen or replaced key may be a thief's, and what this folder has signed may not have been sent. */
  private lastServed(feed: Feed, author?: Author, item?: string): number {
    if (!author || (item && author.frozenAt !== undefined)) return -1
    const former = author.former?.find(({ owner }) => owner === feed.owner)
    if (!item && (former || author.frozenAt !== undefined))
      return (former ? former.index : author.frozenAt) ?? -1
    const log = new FeedLog(this.blog.store, feed)
    const isUnsent = this.blog.node && (log.record.head?.index ?? -1) > log.seen
    return isUnsent ? log.seen : (log.head()?.index ?? -1)
  }

  private async rootAt(feed: Feed, index: number): Promise<Address | undefined> {
    const swarm = this.blog.swarm().with({ signal: AbortSignal.timeout(HOST_LIMITS.fetchMs) })
    return (await updateAt(swarm, feed, index))?.root
  }

  /** A post stays hidden under a new slug, and under an earlier one. */
  private async withOtherNames(hidden: string[], site?: Address): Promise<string[]> {
    if (hidden.length === 0 || !site) return hidden
    const key = `${site} ${hidden}`
    const known = this.names.get(key)
    if (known) return known
    const head = await readCatalogueHead(this.source, site)
    const { entries = [] } = head ? await compareCatalogues(this.source, undefined, head.catalogue) : {}
    const others = entries
      .map(({ slug, formerly = [] }) => [slug, ...formerly])
      .filter((names) => names.some((name) => hidden.includes(name)))
    const names = [...new Set([...hidden, ...others.flat()])]
    this.names.set(key, names)
    return names
  }
}
