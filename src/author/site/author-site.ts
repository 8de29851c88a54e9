import { BlogError, messageOf } from '../../base/errors.js'
import type { Session } from '../../folder/session.js'
import { SiteWork } from '../../folder/site-edit.js'
import {
  CATALOGUE_VERSION,
  compareCatalogues,
  HEAD_FILE,
  type Head,
  readHead,
} from '../../formats/catalogue.js'
import type { Entry, Profile } from '../../formats/entry.js'
import { contentTypeOf } from '../../post/content-types.js'
import type { Body } from '../../post/render/body.js'
import type { Person, SiteSettings } from '../../site/model.js'
import { PublishedPosts } from '../../site/published.js'
import type { Address, ChunkSource, ChunkStore } from '../../swarm/chunks/chunk.js'
import { isFault } from '../../swarm/chunks/errors.js'
import { feedAddress } from '../../swarm/feeds/feed.js'
import { updateAt } from '../../swarm/feeds/feed-reader.js'
import type { OwnFeed } from '../../swarm/feeds/feed-writer.js'
import { Website } from '../../swarm/manifests/website.js'
import { postItem, publishPostFeed } from '../assets.js'
import { ContentFolder } from '../content/content-folder.js'
import { readProfile } from '../content/profile.js'
import { versionSource } from '../members/decrypt.js'
import { Circle } from '../members/members.js'
import { judge, keepBoth } from '../sync/merge.js'
import {
  PROFILE_KEY,
  SyncState,
  sameVersion,
  type Version,
  versionOf,
  versionOfProfile,
} from '../sync/sync-state.js'

/** How far back to look for a local file that is merely out of date. */
const HISTORY_DEPTH = 50

export interface OpenOptions {
  /** The author's name, unless a profile gives one. */
  name?: string
  /** Whether to take in the profile on disk. */
  profile?: boolean
  /** Build every page again, leaving out what is lost. */
  rebuild?: boolean
  /** The feed to go on from, when the key changes. */
  from?: OwnFeed
}

export const postsAt = (chunks: ChunkStore, root: Address | undefined, handle: string) =>
  new PublishedPosts(new Website(chunks, root), { author: handle, timezone: 'UTC' })

/** The next version of an author's own site. Changes are collected, then published as one feed update. */
export class AuthorSite {
  readonly handle: string
  readonly folder: ContentFolder
  readonly state: SyncState
  circle!: Circle
  private head?: Head
  private look!: { settings: SiteSettings; person: Person }
  /** Posts whose own feeds are to be written. With no body, to say that the post is gone. */
  private readonly singles = new Map<string, { entry: Entry; body?: Body }>()
  private work!: SiteWork
  private profile!: Profile
  private readonly history = new Map<number, PublishedPosts>()
  /** They become the base only at the end, since another post may yet be judged by the slug's old one. */
  private readonly versions = new Map<string, Version>()
  private readonly removals = new Set<string>()
  /** Changes of ours that another machine's update displaced, to be made again. */
  private readonly replays = new Map<string, Entry | undefined>()

  private constructor(
    private readonly session: Session,
    readonly feed: OwnFeed,
    private readonly options: OpenOptions,
  ) {
    const { blog } = session
    this.handle = feed.name
    this.folder = new ContentFolder(blog.dir, this.handle, blog.config.timezone)
    this.state = new SyncState(blog, this.handle)
  }

  static async open(session: Session, feed: OwnFeed, options: OpenOptions = {}): Promise<AuthorSite> {
    const site = new AuthorSite(session, feed, options)
    await site.load()
    return site
  }

  private async load(): Promise<void> {
    const { session, feed, handle, options } = this
    const { swarm, blog } = session
    const root = (await session.head(options.from ?? feed))?.root
    const head = await this.readOwnHead(root)
    if (!head) this.state.forgetAll()
    this.head = head
    const readers = options.from
      ? new Circle(session, options.from.signer, head?.readers).handOver(feed.signer)
      : head?.readers
    this.circle = new Circle(session, feed.signer, readers, options.rebuild)
    const published = head?.author ?? { name: handle.charAt(0).toUpperCase() + handle.slice(1) }
    this.profile = options.name ? { ...published, name: options.name } : published
    await this.recoverDisplaced(head && root, published)
    if (options.profile) await this.takeProfile(published)

    const person = (profile: Profile): Person => ({
      ...profile,
      handle,
      owner: feed.owner,
      feedManifest: feedAddress(feed),
    })
    const { lang, timezone, url, remoteImages } = blog.config
    const settings: SiteSettings = {
      ...{ author: handle, address: feedAddress(feed), title: this.profile.name, description: '' },
      ...{ lang, timezone, url, remoteImages, menu: [], rootAliases: [] },
    }
    this.look = { settings, person: person(this.profile) }
    this.work = new SiteWork(
      blog,
      swarm,
      { settings, people: new Map([[handle, this.look.person]]) },
      {
        root: head && root,
        build: options.rebuild ? undefined : head?.build,
        people: new Map([[handle, person(published)]]),
      },
    )
  }

  private async readOwnHead(root?: Address): Promise<Head | undefined> {
    const { swarm } = this.session
    try {
      const head = await readHead(swarm, root)
      if (head && this.options.rebuild) await compareCatalogues(swarm, undefined, head.catalogue)
      return head
    } catch (error) {
      if (!isFault(error, 'lost', 'invalid')) throw error
      if (this.options.rebuild) return undefined
      throw new BlogError(
        `The published site of ${this.handle} cannot be read (${error.message}). Run "blog check --repair" where it was ` +
          `published, go back with "blog rollback", or start from the files here with "blog publish ${this.handle} --rebuild".`,
      )
    }
  }

  private async takeProfile(published: Profile): Promise<void> {
    const { session, state, folder } = this
    try {
      const profile = await readProfile(session.swarm, folder, this.profile)
      const local = profile && versionOfProfile(profile)
      if (!profile || !local) return
      const sides = { key: PROFILE_KEY, local, published: versionOfProfile(published) }
      const verdict = await judge(state, folder, sides)
      if (verdict === 'conflict' && !session.dryRun)
        session.problems.push(await keepBoth(session.swarm, state, folder, sides))
      if (verdict !== 'publish') return
      this.profile = profile
      state.set(PROFILE_KEY, local)
    } catch (error) {
      if (!(error instanceof BlogError) || isFault(error, 'unreachable')) throw error
      session.problems.push(error.message)
    }
  }

  /** What we changed in a displaced update is changed again, unless the other machine changed the same post. */
  private async recoverDisplaced(root: Address | undefined, published: Profile): Promise<void> {
    const { session, handle, state } = this
    const { swarm } = session
    const displaced = session.displaced(this.feed)
    const [base, ours] = displaced
      ? [await readHead(swarm, displaced.base), await readHead(swarm, displaced.ours)]
      : []
    if (!displaced || !ours) return
    session.blog.reporter.warn(
      `Another machine wrote the same update of ${handle}'s feed. Its changes and yours are merged.`,
    )
    const { entries, gone } = await compareCatalogues(swarm, base?.catalogue, ours.catalogue)
    const changes = [
      ...entries.map((entry) => [entry.slug, entry] as const),
      ...gone.map((slug) => [slug, undefined] as const),
    ]
    const [before, now] = [postsAt(swarm, displaced.base, handle), postsAt(swarm, root, handle)]
    for (const [slug, entry] of changes) {
      const [was, theirs] = [await before.find(handle, slug), await now.find(handle, slug)].map(
        (post) => post && versionOf(post),
      )
      if (!theirs || sameVersion(was, theirs)) {
        this.replays.set(slug, entry)
      } else if (entry && !sameVersion(theirs, versionOf(entry))) {
        state.set(slug, was ?? [])
        const sides = { key: slug, local: versionOf(entry), published: theirs }
        if (!session.dryRun)
          session.problems.push(
            await keepBoth(await this.sourceOf(await now.find(handle, slug)), state, this.folder, sides),
          )
      }
    }
    if (JSON.stringify(published) === JSON.stringify(base?.author)) this.profile = ours.author
    else state.set(PROFILE_KEY, base && versionOfProfile(base.author))
  }

  async find(slug: string): Promise<Entry | undefined> {
    return this.replays.has(slug) ? this.replays.get(slug) : this.work.previous.find(this.handle, slug)
  }

  async all(): Promise<Entry[]> {
    const stored = (await this.work.previous.of(this.handle).all()).filter(
      ({ slug }) => !this.replays.has(slug),
    )
    return [...stored, ...[...this.replays.values()].filter((entry) => entry !== undefined)]
  }

  async wasPublished(slug: string, version: Version): Promise<boolean> {
    const { swarm } = this.session
    const latest = (await this.session.head(this.feed))?.index ?? 0
    for (let index = latest - 1; index >= Math.max(0, latest - HISTORY_DEPTH); index--) {
      const posts =
        this.history.get(index) ??
        postsAt(swarm, (await updateAt(swarm, this.feed, index))?.root, this.handle)
      this.history.set(index, posts)
      const old = await posts
        .find(this.handle, slug)
        .catch((error) => (isFault(error, 'lost', 'invalid') ? undefined : Promise.reject(error)))
      if (old && sameVersion(versionOf(old), version)) return true
    }
    return false
  }

  get name(): string {
    return this.profile.name
  }

  /** Whether pages that have not changed are written again too. */
  get fromNothing(): boolean {
    return this.work.fromNothing
  }

  async put(entry: Entry, body: Body): Promise<void> {
    await this.retireFeed(entry.slug)
    await this.work.put(this.handle, entry, body)
    if (entry.feed) this.singles.set(postItem(entry), { entry, body })
    this.replays.delete(entry.slug)
    this.versions.set(entry.slug, versionOf(entry))
  }

  private async retireFeed(slug: string): Promise<void> {
    const entry = await this.find(slug)
    if (entry?.feed && !this.singles.has(postItem(entry))) this.singles.set(postItem(entry), { entry })
  }

  /** Where the files of a published version can be read. */
  sourceOf(entry: Entry | undefined): Promise<ChunkSource> {
    return versionSource(this.session, this.head, entry)
  }

  remove(slug: string): void {
    this.replays.delete(slug)
    this.removals.add(slug)
  }

  async publish(alongside?: () => void): Promise<{ changed: boolean; feedIndex: number }> {
    const { session, work, handle } = this
    for (const [slug, entry] of this.replays) {
      if (entry) await work.putStored(handle, entry)
      else this.removals.add(slug)
    }
    for (const [slug, version] of this.versions) this.state.set(slug, version)
    for (const slug of this.removals) await this.retireFeed(slug)
    for (const slug of this.removals) if (await work.remove(handle, slug)) this.state.set(slug, undefined)
    await work.finish([handle], (_, { slug }, error) => {
      if (isFault(error, 'unreachable')) throw error
      const message = `${handle}/${slug} cannot be rendered again (${messageOf(error)}).`
      if (!this.options.rebuild)
        throw new BlogError(`${message} "blog publish ${handle} --rebuild" goes on without it.`)
      session.problems.push(`${message} It is left out.`)
    })
    for (const { entry, body } of this.singles.values())
      await publishPostFeed(session, this.feed, this.look, entry, body)
    // Only what the manifest holds is delivered.
    if (this.profile.source) work.site.place('profile.md', this.profile.source, contentTypeOf('profile.md'))
    const { lang, timezone, url, remoteImages } = session.blog.config
    work.site.writeJson(HEAD_FILE, {
      version: CATALOGUE_VERSION,
      author: this.profile,
      catalogue: await work.postsOf(handle).rootRef(),
      readers: this.circle.readers,
      build: work.build,
      settings: { lang, timezone, url, remoteImages },
    })
    const published = await session.publish(this.feed, work.site, () => {
      this.state.save()
      alongside?.()
    })
    if (!session.dryRun) this.state.keepBeyondStore()
    return published
  }
}
