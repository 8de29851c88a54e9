import * as v from 'valibot'
import { instantOn } from '../../base/clock.js'
import { forEachLimited } from '../../base/concurrency.js'
import { BlogError } from '../../base/errors.js'
import { named } from '../../folder/files.js'
import { itemFeed } from '../../folder/own-feeds.js'
import type { Session } from '../../folder/session.js'
import { POSTS_IN_FLIGHT, shelfOf } from '../../folder/site-edit.js'
import { Entry } from '../../formats/entry.js'
import { postItem } from '../../formats/items.js'
import { type Revision, revisionOf, sameRevision } from '../../formats/journal.js'
import { keyedVersion } from '../../formats/members-only.js'
import type { Withdrawal } from '../../formats/withdrawn.js'
import { describeHold, type Hold } from '../../post/source/hold.js'
import { TemplateError } from '../../site/theme.js'
import { nowhere } from '../../swarm/chunks/chunk.js'
import { SwarmError } from '../../swarm/chunks/errors.js'
import { writeFile } from '../../swarm/chunks/file-writer.js'
import { feedAddress } from '../../swarm/feeds/feed.js'
import type { ContentFolder, PostFile } from '../content/content-folder.js'
import { type PrepareOptions, Preparer } from '../content/prepare.js'
import { resizerFor } from '../content/resizer.js'
import { ScanCache } from '../content/scan-cache.js'
import { markFinished, unfinishedEdit, unfinishedHold } from '../content/unfinished.js'
import { decide, keepBoth, withComments } from '../sync/merge.js'
import type { SyncState } from '../sync/sync-state.js'
import type { AuthorSite } from './author-site.js'
import { EarlierVersions } from './earlier-versions.js'

/** Slugs, by what happened to them. */
export interface Changes {
  added: string[]
  updated: string[]
  removed: string[]
  /** Drafts, posts that are not due, and others that are held back. */
  held: string[]
  /** Published, but with no publishable file here. */
  missing: string[]
}

/** A file that stays on this machine. `message` has its line, the cause and the way to publish it. */
export interface HeldFile {
  slug: string
  file: string
  line?: number
  kind: Hold['kind']
  message: string
}

export interface ReconcileOptions extends Pick<PrepareOptions, 'prune' | 'survey' | 'resizer'> {
  /** Hears of each file that has been dealt with. */
  onTaken?(): void
}

/** Compares the posts on disk with the published ones, and puts the differences into the next version of the site. */
export class Reconciler {
  readonly changes: Changes = { added: [], updated: [], removed: [], held: [], missing: [] }
  readonly holds: HeldFile[] = []
  readonly cache: ScanCache
  private readonly session: Session
  private readonly folder: ContentFolder
  private readonly state: SyncState
  private readonly earlier: EarlierVersions
  private readonly preparer: Preparer
  private readonly bySlug: Map<string, Entry>
  private readonly byPath: Map<string, Entry>
  /** Published posts that no file has answered for yet. */
  private readonly unclaimed: Map<string, Entry>
  /** The file that has taken each slug. */
  private readonly owners = new Map<string, string>()
  private orphans: Entry[] = []
  /** It could be a published post that has been moved, so nothing is pruned. */
  private hasUnreadNewFile = false

  constructor(
    private readonly site: AuthorSite,
    published: Entry[],
    private readonly options: ReconcileOptions = {},
  ) {
    const { session, feed, folder, state } = site.workspace
    this.session = session
    this.folder = folder
    this.state = state
    this.earlier = new EarlierVersions(session, feed)
    this.preparer = new Preparer(session.blog, session.swarm, folder, {
      resizer: resizerFor(session),
      ...options,
      name: site.name,
      shelf: session.dryRun ? undefined : shelfOf(session.blog, 'keep'),
    })
    this.cache = new ScanCache(session.blog, folder, this.preparer.references, site.name)
    this.bySlug = new Map(published.map((entry) => [entry.slug, entry]))
    this.byPath = new Map(published.map((entry) => [entry.path.normalize(), entry]))
    this.unclaimed = new Map(this.bySlug)
  }

  /** One bad file costs that post only: its fault is recorded, and its published version stays. */
  async takeAll(): Promise<void> {
    const paths = this.folder.posts((path, why) =>
      this.session.blog.reporter.warn(`${this.folder.shown(path)} is skipped: ${why}.`),
    )
    const onDisk = new Set(paths.map((path) => path.normalize()))
    this.orphans = [...this.byPath].flatMap(([path, entry]) => (onDisk.has(path) ? [] : entry))
    // A published post goes first, so that it keeps its slug against a newcomer.
    const isNew = (path: string) => Number(!this.byPath.has(path.normalize()))
    await forEachLimited(
      paths.sort((a, b) => isNew(a) - isNew(b)),
      POSTS_IN_FLIGHT,
      async (path) => {
        try {
          await this.take(path)
        } catch (error) {
          if (!(error instanceof BlogError) || error instanceof SwarmError || error instanceof TemplateError)
            throw error
          this.unclaimed.delete(this.byPath.get(path.normalize())?.slug ?? '')
          this.hasUnreadNewFile ||= isNew(path) === 1
          this.session.problems.push(error.message)
        }
        this.options.onTaken?.()
      },
    )
  }

  /**
   * `insist` publishes a post again that another machine has unpublished, or one whose edit is unfinished. `bytes` stand
   * in for the file's, in a dry run.
   */
  async take(path: string, insist = false, bytes?: Buffer): Promise<void> {
    const { site, session, state, folder } = this
    const atPath = this.byPath.get(path.normalize())
    const known = atPath && !bytes && !site.fromNothing && this.cache.warningsIfCurrent(atPath)
    if (known) {
      this.claim(atPath.slug, path, atPath)
      for (const warning of known) session.blog.reporter.warn(warning)
      return state.set(atPath.slug, revisionOf(atPath))
    }
    const started = Date.now()
    // The bytes first: the studio writes its note before it changes them.
    const read = bytes ?? folder.readBytes(path)
    const unfinished = unfinishedEdit(folder, path, read)
    if (unfinished && !insist) return this.passOver(path, atPath ?? this.bySlug.get(unfinished.slug ?? ''))
    if (insist && !session.dryRun) markFinished(folder, path)
    const file = folder.readPost(path, read)
    const { slug } = file.source
    const hold = folder.heldBack(file)
    if (hold) return this.holdBack(file, hold, atPath)
    const previous = this.previousOf(file, atPath)
    const withdrawal = previous || insist ? undefined : site.withdrawals.outdating(file)
    if (withdrawal) return this.holdBack(file, oldCopy(site.handle, file, withdrawal))
    this.claim(slug, path, previous)

    const { entry: open, body, warnings, bundle } = await this.preparer.prepare(file, previous)
    const keyed = bundle && keyedVersion(site.members.signer, bundle)
    const local: Revision = keyed ? [[path, keyed]] : revisionOf(open)
    const key = sameRevision(state.get(slug)?.version, local) ? slug : (previous?.slug ?? slug)
    const commented = file.bytes === file.source.published || keyed ? undefined : withComments(folder, local)
    const sides = {
      key,
      local,
      withComments: commented,
      published: previous && revisionOf(previous),
      wasPublished: () => this.earlier.wasPublished(slug, local, commented),
    }
    const decision = insist && !previous ? 'publish' : await decide(state, folder, sides)
    if (decision === 'behind') {
      const what = previous
        ? 'was changed on Swarm since, by another machine or a rollback, and stays so. "blog pull" fetches that version'
        : 'was unpublished or rolled back, and stays so. Edit it to publish it again'
      return session.blog.reporter.warn(`${folder.shown(path)} ${what}.`)
    }
    if (decision === 'conflict') {
      throw new BlogError(
        session.dryRun
          ? `${folder.shown(path)} was changed both here and on Swarm, by another machine or a rollback.`
          : await keepBoth(await site.sourceOf(previous), state, folder, sides),
      )
    }

    for (const warning of warnings) session.blog.reporter.warn(warning)
    const members = bundle && keyed ? await this.encrypt(path, bundle, keyed, previous) : undefined
    const feed = file.source.ownFeed
      ? feedAddress(itemFeed(session.blog, site.workspace.feed, postItem(open)))
      : undefined
    // Through the schema again, which also puts the fields in their order.
    const entry = members || feed ? v.parse(Entry, { ...open, members, feed }) : open
    // The cache knows a post's files from its entry, which for these says nothing of them or depends on the key.
    if (entry === open) this.cache.remember(entry, started, warnings)
    const unchanged = previous && JSON.stringify(entry) === JSON.stringify(previous)
    if (!unchanged) this.changes[previous ? 'updated' : 'added'].push(slug)
    if (!unchanged || site.fromNothing)
      await site.put(entry, body).catch((error) => Promise.reject(named(folder.shown(path), error)))
    else state.set(slug, local)
    if (previous && previous.slug !== slug) site.remove(previous.slug)
  }

  private passOver(path: string, published?: Entry): void {
    const { folder } = this
    const { slug = published?.slug ?? path, title = '' } = folder.tryPost(path)?.source ?? {}
    if (published) this.claim(published.slug, path, published)
    this.changes.held.push(published?.slug ?? slug)
    const file = folder.shown(path)
    this.holds.push({
      slug,
      file,
      kind: 'unfinished',
      message: describeHold(file, unfinishedHold(folder, title)),
    })
  }

  private holdBack({ path, source }: PostFile, hold: Hold, published?: Entry): void {
    const { slug, due } = source
    const file = this.folder.shown(path)
    let message = describeHold(file, hold)
    // Neither a guess nor a clock that has gone back may take a post down.
    if (published && (hold.kind === 'sign' || (hold.kind === 'scheduled' && due?.date === published.date))) {
      this.unclaimed.delete(published.slug)
      message += ` Its published version stays, until "blog unpublish ${this.site.handle} ${published.slug}".`
    }
    if (hold.kind === 'sign') this.session.blog.reporter.warn(message)
    this.changes.held.push(slug)
    this.holds.push({ slug, file, line: hold.line, kind: hold.kind, message })
  }

  private async encrypt(
    path: string,
    bundle: Buffer,
    version: string,
    previous?: Entry,
  ): Promise<Entry['members']> {
    const {
      folder,
      site: { members },
    } = this
    try {
      return members.holds(previous?.members, version)
        ? previous?.members
        : await members.encrypt(bundle, version)
    } catch (error) {
      if (!(error instanceof BlogError) || error instanceof SwarmError) throw error
      throw new BlogError(`${folder.shown(path)}: ${error.message}`)
    }
  }

  /** The published post that a file is a version of: by its path, its slug, its text, or an alias that names it. */
  private previousOf({ path, source }: PostFile, atPath?: Entry): Entry | undefined {
    const { folder } = this
    const holder = this.bySlug.get(source.slug)
    const holderPath = holder && holder !== atPath ? folder.find(holder.path) : undefined
    const hasLeft = holderPath && (folder.tryPost(holderPath)?.source.slug ?? source.slug) !== source.slug
    if (holderPath && !hasLeft) throw this.clash(source.slug, path, holderPath)
    if (holder && !hasLeft) return holder
    if (atPath || this.orphans.length === 0) return atPath

    const ref = writeFile(nowhere, source.published)
    const aliases = source.aliases.map((alias) => alias.split('/').at(-1))
    const { state } = this
    const renamedElsewhere =
      state.get(source.slug) && this.orphans.find((old) => old.formerly?.includes(source.slug))
    if (renamedElsewhere) return renamedElsewhere
    // Only a post that this machine once had can have been renamed here.
    const wasHere = (old: Entry) => state.isFirstContact || state.get(old.slug)
    return this.orphans.find(
      (old) =>
        this.unclaimed.has(old.slug) && wasHere(old) && (old.source === ref || aliases.includes(old.slug)),
    )
  }

  private claim(slug: string, path: string, previous?: Entry): void {
    const owner = this.owners.get(slug.toLowerCase())
    if (owner) throw this.clash(slug, path, owner)
    this.owners.set(slug.toLowerCase(), path)
    if (previous) this.unclaimed.delete(previous.slug)
  }

  private clash(slug: string, path: string, other: string): BlogError {
    const { folder } = this
    return new BlogError(
      `${folder.shown(path)}: ${folder.shown(other)} has the slug "${slug}" already. Rename the file, or set "slug".`,
    )
  }

  /** Deals with published posts that have no file here. Pruning never takes one that only another machine has. */
  settleMissing(): void {
    const { site, session, state, folder } = this
    const { handle } = site
    const foreign: string[] = []
    for (const [slug, entry] of this.unclaimed) {
      if (state.isFirstContact) state.set(slug, revisionOf(entry))
      if (!sameRevision(state.get(slug)?.version, revisionOf(entry))) {
        foreign.push(slug)
      } else if (this.options.prune && !this.hasUnreadNewFile) {
        const [file, at] = [folder.tryPost(entry.path), instantOn(session.blog.clock)]
        if (!session.dryRun && file?.source.hold)
          folder.keepAsDraft(file, { date: entry.date, withdrawn: at })
        site.withdrawals.add(entry, at, true)
        site.remove(slug)
        this.changes.removed.push(slug)
      } else {
        this.changes.missing.push(slug)
        const why = folder.find(entry.path) ? 'is now a draft or scheduled' : 'is missing'
        session.blog.reporter.warn(
          `${folder.shown(entry.path)} ${why}, but the post stays published. Remove it with "blog unpublish ${handle} ${slug}" or "blog publish --prune".`,
        )
      }
    }
    if (foreign.length > 0) {
      const names = foreign.slice(0, 5).join(', ') + (foreign.length > 5 ? ', …' : '')
      session.blog.reporter.warn(
        `Posts from another machine stay published (${names}). "blog pull ${handle}" fetches them.`,
      )
    }
  }
}

const oldCopy = (handle: string, { source }: PostFile, { at }: Withdrawal): Hold => ({
  kind: 'sign',
  reason: { kind: 'oldCopy', values: { handle, title: source.title, day: at.slice(0, 10) } },
})
