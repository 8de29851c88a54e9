import { instantOn } from '../../base/clock.js'
import { BlogError, messageOf } from '../../base/errors.js'
import type { Blog } from '../../folder/blog.js'
import { SiteEdit } from '../../folder/site-edit.js'
import { CATALOGUE_VERSION, type CatalogueHead, HEAD_FILE } from '../../formats/catalogue.js'
import type { Entry, Profile } from '../../formats/entry.js'
import type { ShownAuthors } from '../../formats/homepage.js'
import { postItem } from '../../formats/items.js'
import { type Revision, revisionOf } from '../../formats/journal.js'
import { writeWithdrawn } from '../../formats/withdrawn.js'
import { contentTypeOf } from '../../post/content-types.js'
import type { Body } from '../../post/render/body.js'
import type { SiteSettings } from '../../site/model.js'
import type { Address, ChunkSource } from '../../swarm/chunks/chunk.js'
import { isFault } from '../../swarm/chunks/errors.js'
import { feedAddress } from '../../swarm/feeds/feed.js'
import { revisionSource } from '../members/decrypt.js'
import type { Members } from '../members/members.js'
import type { Withdrawals } from '../sync/withdrawals.js'
import type { Recovery } from './collision.js'
import { PostFeeds } from './post-feeds.js'
import type { PublishedSite } from './published-site.js'
import { findStale, reportStale, type Unsent } from './unsent.js'
import type { Workspace } from './workspace.js'

/** What the next version starts from. */
interface Start {
  published: PublishedSite
  profile: Profile
  members: Members
  replays: Recovery['replays']
  withdrawals: Withdrawals
  unsent?: Unsent
  rebuild: boolean
}

/** The next version of an author's own site. Changes are collected, then published as one feed update. */
export class AuthorSite {
  readonly handle: string
  readonly members: Members
  readonly withdrawals: Withdrawals
  private readonly edit: SiteEdit
  private readonly postFeeds: PostFeeds
  /** They become the base only at the end, since another post may yet be compared with the slug's old one. */
  private readonly revisions = new Map<string, Revision>()
  private readonly removals = new Set<string>()

  constructor(
    readonly workspace: Workspace,
    private readonly start: Start,
  ) {
    const { session, feed } = workspace
    const { published, profile, rebuild } = start
    const [handle, address] = [feed.name, feedAddress(feed)]
    const shownAs = (shown: Profile): ShownAuthors =>
      new Map([[handle, { ...shown, handle, owner: feed.owner, feedManifest: address }]])
    const settings: SiteSettings = {
      ...{ author: handle, address, title: profile.name, description: '' },
      ...{ ...sharedSettings(session.blog), menu: [], rootAliases: [] },
    }
    const authors = shownAs(profile)
    const before = {
      root: published.root,
      build: rebuild ? undefined : published.head?.build,
      authors: shownAs(published.profile),
    }
    this.handle = handle
    this.members = start.members
    this.withdrawals = start.withdrawals
    this.edit = new SiteEdit(session.blog, session.swarm, { settings, authors }, before)
    this.postFeeds = new PostFeeds(session, feed, settings, authors)
  }

  get name(): string {
    return this.start.profile.name
  }

  /** Whether pages that have not changed are written again too. */
  get fromNothing(): boolean {
    return this.edit.fromNothing
  }

  async find(slug: string): Promise<Entry | undefined> {
    const { replays } = this.start
    return replays.has(slug) ? replays.get(slug) : this.edit.previous.find(this.handle, slug)
  }

  async all(): Promise<Entry[]> {
    const { replays } = this.start
    const stored = (await this.edit.previous.of(this.handle).all()).filter(({ slug }) => !replays.has(slug))
    return [...stored, ...[...replays.values()].filter((entry) => entry !== undefined)]
  }

  /** Where the files of a published post can be read. */
  sourceOf(entry: Entry | undefined): Promise<ChunkSource> {
    return revisionSource(this.workspace.session, this.start.published.head, entry)
  }

  async put(entry: Entry, body: Body): Promise<void> {
    await this.retireFeed(entry.slug)
    await this.edit.put(this.handle, entry, body)
    this.postFeeds.put(entry, body)
    this.withdrawals.end(entry)
    this.start.replays.delete(entry.slug)
    this.revisions.set(entry.slug, revisionOf(entry))
  }

  remove(slug: string): void {
    this.start.replays.delete(slug)
    this.removals.add(slug)
  }

  /** Has a post's own feed say what the site does. */
  async renewPostFeed(item: string): Promise<void> {
    const entry = (await this.all()).find((post) => post.feed && postItem(post) === item)
    const stays = entry && !this.revisions.has(entry.slug) && !this.removals.has(entry.slug)
    if (stays) this.postFeeds.put(entry, await this.edit.render(entry))
    else this.postFeeds.retire(item)
  }

  /** Takes back the unsent posts whose files no longer say the same. Returns whether the site has to change. */
  async takeBackStale(): Promise<boolean> {
    const { workspace, start } = this
    const { entries = [], root } = start.unsent ?? {}
    start.unsent = undefined
    const untouched = entries.filter(({ slug }) => !this.revisions.has(slug) && !this.removals.has(slug))
    const stale = await findStale(workspace, untouched, root)
    for (const found of stale) {
      const { entry, live, hold } = found
      await reportStale(workspace, found)
      if (live) await this.put(live, await this.edit.render(live))
      else this.remove(entry.slug)
      if (!live && hold?.kind === 'draft')
        this.withdrawals.add(entry, instantOn(workspace.session.blog.clock), true)
    }
    return stale.length > 0 || start.profile !== start.published.profile
  }

  /** `alongside` is part of the transaction that commits the update. */
  async publish(alongside?: () => void): Promise<{ changed: boolean; feedIndex: number }> {
    const { session, feed, state } = this.workspace
    await this.takeBackStale()
    await this.applyChanges()
    await this.edit.finish([this.handle], (_, entry, error) => this.onLoss(entry, error))
    await this.postFeeds.publish()
    await this.writeHead()
    const published = await session.publish(feed, this.edit.site, () => {
      state.save()
      alongside?.()
    })
    session.onceDelivered(feed, () => state.writeJournal())
    return published
  }

  private async applyChanges(): Promise<void> {
    const { edit, handle, removals } = this
    const { state } = this.workspace
    for (const [slug, entry] of this.start.replays) {
      if (entry) await edit.putStored(handle, entry)
      else removals.add(slug)
    }
    for (const [slug, revision] of this.revisions) state.set(slug, revision)
    for (const slug of removals) await this.retireFeed(slug)
    for (const slug of removals) if (await edit.remove(handle, slug)) state.set(slug, undefined)
  }

  private async retireFeed(slug: string): Promise<void> {
    const entry = await this.find(slug)
    if (entry?.feed) this.postFeeds.retire(postItem(entry))
  }

  private onLoss({ slug }: Entry, error: Error): void {
    const { handle } = this
    if (isFault(error, 'unreachable')) throw error
    const message = `${handle}/${slug} cannot be rendered again (${messageOf(error)}).`
    if (!this.start.rebuild)
      throw new BlogError(`${message} "blog publish ${handle} --rebuild" goes on without it.`)
    this.workspace.session.problems.push(`${message} It is left out.`)
  }

  private async writeHead(): Promise<void> {
    const { site, build } = this.edit
    const { profile } = this.start
    // Only what the manifest holds is delivered.
    if (profile.source) site.place('profile.md', profile.source, contentTypeOf('profile.md'))
    else site.remove('profile.md')
    writeWithdrawn(site, this.withdrawals.all)
    site.writeJson(HEAD_FILE, {
      version: CATALOGUE_VERSION,
      author: profile,
      catalogue: (await this.edit.postsOf(this.handle).rootRef()) as Address,
      readers: this.members.membership,
      build,
      settings: sharedSettings(this.workspace.session.blog),
    } satisfies CatalogueHead)
  }
}

/** The blog's settings that shape an author's site too. */
const sharedSettings = ({ config: { lang, timezone, url, remoteImages } }: Blog) => ({
  lang,
  timezone,
  url,
  remoteImages,
})
