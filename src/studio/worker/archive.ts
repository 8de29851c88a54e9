/*
 * A writer's published posts. The device has their catalogue, and a post's files only once she opens it. Those are
 * copies, which go when the post changes elsewhere or has been left alone for a week.
 */

import { disk } from '#base/disk'
import { posix } from '#base/paths'
import type { ContentFolder } from '../../author/content/content-folder.js'
import { SyncState } from '../../author/content/sync-state.js'
import { textsToFetch } from '../../author/content/unfetched.js'
import { localVersions } from '../../author/look/local-plan.js'
import { bringBack } from '../../author/post-history.js'
import { publishing, sendWaiting } from '../../author/publishing.js'
import { openAuthorSite } from '../../author/site/open-site.js'
import { restoreFile } from '../../author/sync/restore.js'
import { forEachLimited } from '../../base/concurrency.js'
import { storage } from '../../base/storage.browser.js'
import { authorFeed } from '../../folder/own-feeds.js'
import { Session } from '../../folder/session.js'
import { readCatalogueHead } from '../../formats/catalogue.js'
import { compareCatalogues, newestEntries } from '../../formats/catalogue-reader.js'
import type { Entry } from '../../formats/entry.js'
import { PER_REQUEST } from '../../formats/host.js'
import { PROFILE_KEY, type Revision, revisionOf, revisionOfProfile } from '../../formats/journal.js'
import { marksOf, readWithdrawn } from '../../formats/withdrawn.js'
import { isMarkdown } from '../../post/names.js'
import { samePath } from '../../post/paths.js'
import { unlessLost } from '../../swarm/chunks/errors.js'
import { FeedLog } from '../../swarm/feeds/feed-log.js'
import { Swarm } from '../../swarm/store/swarm.js'
import type { Desk } from '../desk/desk.js'
import { textOf } from '../desk/document.js'
import { bytesAt, isThere, overwrite, remove } from '../desk/files/disk.js'
import { basesIn } from './intake.js'
import { filesBelow, markOf, placeOf } from './marks.js'
import { mentions } from './mentions.js'

const COPIES_KEPT_MS = 7 * 86_400_000
/** Beyond this the store is mostly photos that have been sent. */
const STORE_BYTES = 24 << 20
const FIRST_POSTS = 25

/** The version whose catalogue is whole in the store. */
const fetched = storage.table<string>('fetched')

export class Archive {
  /** Stands in for the catalogue until that is known. */
  newest?: Entry[]
  private isHostBehind = false
  private readonly fetching = new Map<string, Promise<unknown>>()

  constructor(
    private readonly desk: Desk,
    private readonly handle: string,
  ) {}

  private get folder(): ContentFolder {
    return this.desk.folderOf(this.handle)
  }

  private get log(): FeedLog {
    const { blog } = this.desk
    return new FeedLog(blog.store, authorFeed(blog, this.handle))
  }

  /** Whether the device has had the catalogue, if perhaps not the latest. */
  get isKnown(): boolean {
    return fetched.has('root')
  }

  private get isCurrent(): boolean {
    return fetched.get('root') === (this.log.head()?.root ?? '')
  }

  /** Whether this device has published something that readers lack: it is unsent, or the host has lost or overwritten it. */
  get isAhead(): boolean {
    return this.log.hasUnsent || this.isHostBehind || this.log.record.displaced !== undefined
  }

  async sendRest(): Promise<void> {
    const { desk, handle, log } = this
    const replay = async (session: Session) =>
      (await openAuthorSite(session, authorFeed(session.blog, handle))).publish()
    await desk.use(
      (blog): Promise<unknown> => (log.record.displaced ? publishing(blog, replay) : sendWaiting(blog)),
      {},
    )
    this.isHostBehind = false
  }

  /** Fetches the catalogue unless the device has had it. */
  async known(): Promise<void> {
    if (!this.isKnown) await this.once('', () => this.refresh())
  }

  /** Takes in what has been published elsewhere. Asks the host one question if there is nothing. */
  async refresh(): Promise<void> {
    const { desk, log } = this
    const index = (await desk.blog.node?.lookup(log.feed)) ?? -1
    this.isHostBehind = index < log.seen
    if (index <= log.seen && this.isCurrent) return
    const { swarm, root, head } = await this.latest(index > log.seen)
    await Promise.all([
      head && compareCatalogues(swarm, fetched.get('catalogue'), head.catalogue, PER_REQUEST.asked),
      readWithdrawn(swarm, root),
    ])
    await this.dropOutdated()
    if (head) fetched.set('catalogue', head.catalogue)
    fetched.set('root', root ?? '')
    desk.index.doubt()
  }

  /** For a new device, whose list begins with these. If they are all that she has, the archive is known. */
  async fetchNewest(): Promise<void> {
    const { swarm, head } = await this.latest(true)
    const found = head && (await newestEntries(swarm, head.catalogue, FIRST_POSTS))
    this.newest = found?.entries ?? []
    if (found?.isAll ?? true) await this.refresh()
  }

  /** Following the feed ends in a miss, which is slow, so that is done only if it `hasMoved`. */
  private async latest(hasMoved: boolean) {
    const { desk, log } = this
    const follow = async (session: Session) => ({ head: await session.head(log.feed) })
    if (hasMoved) await desk.use((blog) => Session.run(blog, follow, { reach: 'read' }), {})
    const [swarm, root] = [desk.blog.swarm(), log.head()?.root]
    return { swarm, root, head: await readCatalogueHead(swarm, root) }
  }

  /** By slug, the files that readers have of each post and of the profile. */
  async revisions(): Promise<Map<string, Revision>> {
    const { folder, log } = this
    const { live } = await localVersions(folder)
    const swarm = new Swarm({ store: folder.blog.store })
    const head = await readCatalogueHead(swarm, log.get(log.seen)?.root).catch(unlessLost)
    const profile = head && revisionOfProfile(head.author)
    const posts = [...live.values()].filter(({ members }) => !members)
    return new Map([
      ...posts.map((entry) => [entry.slug, revisionOf(entry)] as const),
      ...(profile ? [[PROFILE_KEY, profile] as const] : []),
    ])
  }

  /** The files here that are just as they are published, by their paths in the blog's folder. */
  async copies(): Promise<Set<string>> {
    const { folder } = this
    const here = new Set(filesBelow(folder.shown('')))
    const files = [...(await this.revisions()).values()].flat()
    // Until the outdated ones are dropped, those are copies too.
    if (!this.isCurrent && !this.isAhead)
      files.push(...[...basesIn(folder).values()].flatMap((base) => base?.version ?? []))
    return new Set(
      files.flatMap(([name, ref]) => {
        const path = folder.shown(name)
        return here.has(path) && markOf(path)?.ref === ref ? path : []
      }),
    )
  }

  /** A copy of what is no longer published would pass for an edit. */
  private async dropOutdated(): Promise<void> {
    const { folder } = this
    const [now, state] = [await this.revisions(), new SyncState(folder.blog, this.handle)]
    if (this.log.hasUnsent || this.log.record.displaced) return
    const { latest } = await localVersions(folder)
    const refs = new Map([...now.values()].flat())
    const withdrawn = new Set(latest.withdrawn.flatMap(({ marks }) => marks))
    const isCopy = ([path, ref]: Revision[number]) => markOf(folder.shown(path))?.ref === ref
    for (const slug of state.slugs()) {
      const [text, ...files] = state.get(slug)?.version ?? []
      const isReplaced = now.has(slug) || latest.published.some(({ formerly }) => formerly?.includes(slug))
      const isWithdrawn = marksOf({ slug, title: '' }, []).names.some((mark) => withdrawn.has(mark))
      if (!text || !isCopy(text) || !(isReplaced || isWithdrawn)) continue
      // A file that the post has only lost may still be in a draft.
      const old = files.filter((file) => isCopy(file) && (refs.get(file[0]) ?? file[1]) !== file[1])
      if (old.length > 0 || refs.get(text[0]) !== text[1])
        for (const [path] of [text, ...old]) remove(folder, path)
    }
  }

  /** Makes sure that a published post's text is here, in each of its languages. */
  async fetchText(path: string): Promise<void> {
    const { folder, desk, handle } = this
    for (const entry of textsToFetch(folder, [...(await localVersions(folder)).live.values()], path)) {
      const write = (text: Uint8Array) => isThere(folder, entry.path) || overwrite(folder, entry.path, text)
      await this.once(entry.path, () =>
        desk.use((blog) => bringBack(blog, handle, entry, { write, withFiles: false }), {}),
      )
    }
  }

  /** A profile has no draft, so each use begins from what is published now. */
  async fetchProfile(): Promise<void> {
    await this.refresh()
    const { folder } = this
    const revision = (await this.revisions()).get(PROFILE_KEY)
    for (const [path, ref] of revision?.toReversed() ?? [])
      if (markOf(folder.shown(path))?.ref !== ref)
        await this.once(path, () => restoreFile(this.passing, folder, path, ref))
    const state = new SyncState(folder.blog, this.handle)
    if (revision) state.set(PROFILE_KEY, revision)
    folder.blog.store.transaction(() => state.save())
  }

  /** The same for the published files that a text names, whichever post they came with, or for the one that `href` does. */
  async fetchFiles(path: string, href?: string): Promise<void> {
    const { folder } = this
    const isNamed = mentions([href ?? textOf(bytesAt(folder, path)) ?? ''])
    const files = [...(await this.revisions()).values()].flatMap(([text, ...rest]) =>
      rest.filter(
        ([name]) => ((!href && samePath(text?.[0] ?? '', path)) || isNamed(name)) && !isThere(folder, name),
      ),
    )
    await forEachLimited(files, 3, ([name, ref]) =>
      this.once(name, () => restoreFile(this.passing, folder, name, ref)),
    )
  }

  /** Chunks that need not stay in the store. */
  get passing() {
    const swarm = this.desk.blog.swarm()
    return { get: async (address: string) => swarm.store.get(address) ?? swarm.fetch(address) }
  }

  private async once(path: string, fetch: () => Promise<unknown>): Promise<void> {
    if (!this.fetching.has(path))
      this.fetching.set(
        path,
        fetch().finally(() => this.fetching.delete(path)),
      )
    await this.fetching.get(path)
  }

  /** Everything here is in memory, and is read at each visit. `kept` are the texts that are more than copies. */
  async tidy(kept: string[]): Promise<void> {
    if (this.isAhead) return
    const isNamed = mentions(kept.map((path) => textOf(disk.read(placeOf(path))) ?? ''))
    for (const path of await this.copies()) {
      const isOld = Date.now() - (disk.factsOf(placeOf(path))?.changedAt ?? 0) > COPIES_KEPT_MS
      if (isOld && (isMarkdown(path) || !isNamed(posix.basename(path)))) disk.remove(placeOf(path))
    }
    const { store } = this.desk.blog
    if (store.contentBytes < STORE_BYTES) return
    store.forgetContent()
    fetched.clear()
    await this.refresh()
  }
}
