import * as v from 'valibot'
import { instantOn } from '../../base/clock.js'
import { BlogError, messageOf } from '../../base/errors.js'
import type { Blog } from '../../folder/blog.js'
import { shutOutOlderReleases } from '../../folder/identity.js'
import { itemFeed } from '../../folder/own-feeds.js'
import { SiteEdit } from '../../folder/site-edit.js'
import { CATALOGUE_VERSION, type CatalogueHead, HEAD_FILE } from '../../formats/catalogue.js'
import { Entry, type Profile } from '../../formats/entry.js'
import type { ShownAuthors } from '../../formats/homepage.js'
import { postItem } from '../../formats/items.js'
import { type Revision, revisionOf, sameRevision } from '../../formats/journal.js'
import { type Withdrawal, writeWithdrawn } from '../../formats/withdrawn.js'
import { contentTypeOf } from '../../post/content-types.js'
import type { Body } from '../../post/render/body.js'
import type { SiteSettings } from '../../site/model.js'
import type { Address, ChunkSource } from '../../swarm/chunks/chunk.js'
import { isFault } from '../../swarm/chunks/errors.js'
import { feedAddress } from '../../swarm/feeds/feed.js'
import type { OwnFeed } from '../../swarm/feeds/feed-writer.js'
import { ScanCache } from '../content/scan-cache.js'
import type { AuthorInbox } from '../inbox/author-inbox.js'
import type { Known } from '../look/glance.js'
import { Look } from '../look/look.js'
import { revisionSource } from '../members/decrypt.js'
import type { Members } from '../members/members.js'
import type { PublishedSite } from '../sync/published-site.js'
import type { Withdrawals } from '../sync/withdrawals.js'
import type { Workspace } from '../sync/workspace.js'
import type { Recovery } from './collision.js'
import { PostFeeds } from './post-feeds.js'
import type { Unsent } from './unsent.js'

/** What the next version starts from. */
interface Start {
  inbox?: AuthorInbox
  published: PublishedSite
  profile: Profile
  members: Members
  replays: Recovery['replays']
  withdrawals: Withdrawals
  unsent?: Unsent
  rebuild: boolean
  /** The owners of the earlier feeds whose posts are all taken over. */
  continues: string[]
}

/** The next version of an author's own site. Changes are collected, then published as one feed update. */
export class AuthorSite {
  readonly handle: string
  readonly members: Members
  private readonly edit: SiteEdit
  private readonly postFeeds: PostFeeds
  /** They become the base only at the end, since another post may yet be compared with the slug's old one. */
  private readonly revisions = new Map<string, Revision>()
  private readonly removals = new Set<string>()
  /** The posts that an earlier run signed, and that go out now. */
  readonly finished: { slug: string; isNew: boolean }[] = []

  constructor(
    readonly workspace: Workspace<OwnFeed>,
    private readonly start: Start,
  ) {
    const { session, feed } = workspace
    const { published, profile, rebuild } = start
    const [handle, address] = [feed.name, feedAddress(feed)]
    const shownAs = (shown: Profile): ShownAuthors =>
      new Map([[handle, { ...shown, handle, owner: feed.owner, feedManifest: address }]])
    const settings: SiteSettings = {
      ...{ author: handle, address, title: profile.name, description: '' },
      ...{ ...sharedSettings(session.blog), menu: [], rootAliases: [], feedAliases: undefined },
    }
    const authors = shownAs(profile)
    const before = {
      root: published.root,
      build: rebuild ? undefined : published.head?.build,
      authors: shownAs(published.profile),
    }
    this.handle = handle
    this.members = start.members
    this.edit = new SiteEdit(session.blog, session.swarm, { settings, authors }, before)
    this.postFeeds = new PostFeeds(session, feed, settings, authors)
  }

  get name(): string {
    return this.start.profile.name
  }

  get inbox(): AuthorInbox | undefined {
    return this.start.inbox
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

  /** For the planner. `published` is for a caller who knows which posts matter. */
  async known(published?: Entry[]): Promise<Known> {
    const { start } = this
    return {
      published: published ?? (await this.all()),
      withdrawn: [...start.withdrawals.all],
      unsent: new Set(start.unsent?.entries.map(({ slug }) => slug)),
      hasPast: (start.published.index ?? 0) > 0,
    }
  }

  /** An entry with the addresses that it may have: the earlier slugs that readers have had, and a feed of its own. */
  async addressed(entry: Entry, hasFeed: boolean): Promise<Entry> {
    const { session, feed: author, folder } = this.workspace
    const sent = entry.formerly && (await this.start.unsent?.sentNames())
    if (!sent && !hasFeed) return entry
    const names = entry.formerly?.filter((name) => sent && !sent.has(name) && name !== entry.slug) ?? []
    if (names.length > 0)
      session.blog.warn({ kind: 'namesLeftOut', file: folder.shown(entry.path), values: { names } })
    const formerly = orNothing(entry.formerly?.filter((name) => !names.includes(name)))
    const feed = hasFeed
      ? feedAddress(itemFeed(session.blog, author, postItem({ ...entry, formerly })))
      : undefined
    // Through the schema, which puts the fields in their order.
    return v.parse(Entry, { ...entry, formerly, feed })
  }

  /** Where the files of a published post can be read. */
  sourceOf(entry: Entry | undefined): Promise<ChunkSource> {
    return revisionSource(this.workspace.session, this.start.published.head, entry)
  }

  async put(entry: Entry, body: Body): Promise<void> {
    await this.retireFeed(entry.slug)
    await this.edit.put(this.handle, entry, body)
    this.postFeeds.put(entry, body)
    this.start.withdrawals.end(entry)
    this.start.replays.delete(entry.slug)
    this.revisions.set(entry.slug, revisionOf(entry))
  }

  remove(slug: string): void {
    this.start.replays.delete(slug)
    this.removals.add(slug)
  }

  /** Takes a post down, and records that. */
  withdraw(entry: Entry, at: string, mayReturn = false): Withdrawal {
    const { session } = this.workspace
    if (!session.dryRun) shutOutOlderReleases(session.blog)
    this.remove(entry.slug)
    return this.start.withdrawals.add(entry, at, mayReturn)
  }

  /** Records the same of a post that has only waited, so that no copy of its file hands it in again. Its date is not told. */
  callOff(entry: Entry, at: string): void {
    this.withdraw(entry, at).date = undefined
  }

  /** Has a post's own feed say what the site does. */
  async renewPostFeed(item: string): Promise<void> {
    const entry = (await this.all()).find((post) => post.feed && postItem(post) === item)
    const stays = entry && !this.revisions.has(entry.slug) && !this.removals.has(entry.slug)
    if (stays) this.postFeeds.put(entry, await this.edit.render(entry))
    else this.postFeeds.retire(item)
  }

  /** Takes back what is signed and may no longer be sent. Returns whether the site has to change. */
  async takeBackStale(): Promise<boolean> {
    const { start, revisions, removals } = this
    const { unsent } = start
    const waiting = unsent?.entries.filter(({ slug }) => !revisions.has(slug) && !removals.has(slug)) ?? []
    const before = revisions.size + removals.size
    if (unsent && waiting.length > 0)
      await this.withoutNamesOfOthers(unsent, await this.takeBack(unsent, waiting))
    start.unsent = undefined
    return revisions.size + removals.size > before || start.profile !== start.published.profile
  }

  /** Returns the posts that may go. */
  private async takeBack(unsent: Unsent, waiting: Entry[]): Promise<Entry[]> {
    const { session, folder } = this.workspace
    const { steps } = await new Look(this.workspace).plan(
      await this.known(),
      { goal: 'send' },
      { cache: new ScanCache(folder) },
    )
    const stale = new Map(
      steps.flatMap((step) => (step.action === 'takeBack' ? [[step.entry?.slug, step]] : [])),
    )
    const cleared: Entry[] = []
    for (const entry of waiting) {
      const step = stale.get(entry.slug)
      const live = step && (await unsent.liveOf(entry))
      if (!step || (live && sameRevision(revisionOf(live), revisionOf(entry)))) {
        cleared.push(entry)
        if (!step) this.finished.push({ slug: entry.slug, isNew: !(await unsent.liveOf(entry)) })
        continue
      }
      await unsent.report(step, entry)
      if (!live && step.hold?.kind === 'draft') this.withdraw(entry, instantOn(session.blog.clock), true)
      if (live?.slug !== entry.slug) this.remove(entry.slug)
      if (live) await this.put(live, await this.edit.render(live))
    }
    return cleared
  }

  /** A post that may go can still name one that may not: as its link, its translation, or its own earlier slug. */
  private async withoutNamesOfOthers(unsent: Unsent, entries: Entry[]): Promise<void> {
    const sent = this.removals.size > 0 ? await unsent.sentNames() : undefined
    const mayBeNamed = ({ slug, handle }: { slug: string; handle?: string }) =>
      handle || !this.removals.has(slug) || this.revisions.has(slug) || sent?.has(slug)
    for (const entry of entries) {
      const [links, translations] = [
        orNothing(entry.links?.filter(mayBeNamed)),
        orNothing(entry.translations?.filter(mayBeNamed)),
      ]
      const clean = await this.addressed({ ...entry, links, translations }, entry.feed !== undefined)
      if (entry.feed || JSON.stringify(clean) !== JSON.stringify(entry))
        await this.put(clean, await this.edit.render(clean))
    }
  }

  /** `alongside` is part of the transaction that commits the update. */
  async publish(alongside?: () => void): Promise<{ changed: boolean; feedIndex: number }> {
    const { session, feed, state } = this.workspace
    const { published: last, profile, unsent } = this.start
    const isFinishing = session.uploader !== undefined && session.hasUnsent(feed)
    await this.takeBackStale()
    // A full quota must not keep anybody from taking a post down.
    const isRemoval = this.revisions.size + this.finished.length === 0 && profile === last.profile
    if (isRemoval && (this.removals.size > 0 || unsent)) session.uploader?.useReserve()
    await this.applyChanges()
    await this.edit.finish([this.handle], (_, entry, error) => this.onLoss(entry, error))
    await this.postFeeds.publish()
    await this.writeHead()
    const published = await session.publish(feed, this.edit.site, () => {
      state.save()
      alongside?.()
    })
    session.onceDelivered(feed, () => state.writeJournal())
    return { ...published, changed: published.changed || isFinishing }
  }

  private async applyChanges(): Promise<void> {
    const { edit, handle, removals } = this
    const { state } = this.workspace
    for (const [slug, entry] of this.start.replays) {
      if (entry) await edit.putStored(handle, entry)
      else removals.add(slug)
      if (entry?.feed) this.postFeeds.put(entry, await edit.render(entry))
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
    writeWithdrawn(site, this.start.withdrawals.all)
    site.writeJson(HEAD_FILE, {
      version: CATALOGUE_VERSION,
      author: profile,
      catalogue: (await this.edit.postsOf(this.handle).rootRef()) as Address,
      continues: orNothing(this.start.continues),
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

const orNothing = <T>(items?: T[]) => (items?.length ? items : undefined)
