/** Brings an author's folder up to date with their feed. Whatever a pull replaces goes to the trash. */

import { disk } from '#base/disk'
import { dirname, join } from '#base/paths'
import { forEachLimited, limiter } from '../base/concurrency.js'
import { BlogError, codeOf, messageOf } from '../base/errors.js'
import type { Blog } from '../folder/blog.js'
import { downloadTo } from '../folder/download.js'
import { authorFeed } from '../folder/own-feeds.js'
import { Session } from '../folder/session.js'
import { adoptSettings } from '../folder/site-settings.js'
import { type CatalogueHead, readCatalogueHead } from '../formats/catalogue.js'
import { compareCatalogues } from '../formats/catalogue-reader.js'
import type { Entry } from '../formats/entry.js'
import { counterpartOf } from '../formats/inbox/signed-post.js'
import { PROFILE_KEY, type Revision, revisionOf, revisionOfProfile } from '../formats/journal.js'
import { readWithdrawn, type Withdrawal } from '../formats/withdrawn.js'
import { differing } from '../plan/changes.js'
import { toPull } from '../plan/rules.js'
import type { Step } from '../plan/step.js'
import { ADMIN } from '../post/names.js'
import { type PathKey, pathKey, samePath } from '../post/paths.js'
import { ProblemError } from '../problems/problem-error.js'
import { type ChunkSource, nowhere } from '../swarm/chunks/chunk.js'
import { isFault } from '../swarm/chunks/errors.js'
import type { Feed } from '../swarm/feeds/feed.js'
import { FeedLog } from '../swarm/feeds/feed-log.js'
import type { OwnFeed } from '../swarm/feeds/feed-writer.js'
import { Attachments } from './content/attachments.js'
import { ScanCache } from './content/scan-cache.js'
import { textFacts } from './content/spellings.js'
import { AuthorInbox } from './inbox/author-inbox.js'
import { Look } from './look/look.js'
import { decrypt } from './members/decrypt.js'
import { inheritanceOf } from './sync/inheritance.js'
import { checkTarget, keepBoth } from './sync/restore.js'
import { type Workspace, workspaceOf } from './sync/workspace.js'

export interface PullOptions {
  /** The slugs of the only posts to bring up to date, with their translations. `PROFILE_KEY` names the profile. */
  only?: string[]
}

/** A pull of the posts and settings of an author whose key is here, in a session of its own. */
export const pullOwn = (blog: Blog, handle: string, options?: PullOptions) =>
  Session.run(
    blog,
    async (session) => {
      const site = await pullPosts(session, handle, authorFeed(blog, handle), options)
      if (site && !blog.keys.has(ADMIN)) adoptSettings(blog, site.head?.settings)
      return { site }
    },
    { reach: 'read' },
  )

/** A translation takes its date and slug from another file, and its page names the others. */
function withTranslations(slugs: string[], entries: Entry[]): Set<string> {
  const named = new Set(slugs)
  const posts = entries.filter(({ slug, formerly = [] }) =>
    [slug, ...formerly].some((each) => named.has(each)),
  )
  const family = posts.flatMap((post) => [post, ...(post.translations ?? [])])
  return new Set([...slugs, ...family.map(({ slug }) => slug)])
}

/** With those that the inbox has let out since her site was last written. */
async function withReleased(
  workspace: Workspace<OwnFeed>,
  onSite: Entry[],
  withdrawn: Withdrawal[],
): Promise<Entry[]> {
  const inbox = await AuthorInbox.open(workspace)
  const released = (await inbox?.released(async () => onSite, withdrawn)) ?? []
  if (inbox?.waitingCount)
    workspace.session.blog.reporter.info(
      `Posts that wait in the inbox are not pulled (${inbox.waitingCount}). "blog inbox" lists them, and "blog inbox show" prints one.`,
    )
  const replaced = new Set(released.map((entry) => counterpartOf(entry, onSite)))
  return [...onSite.filter((entry) => !replaced.has(entry)), ...released]
}

/** `undefined` if the feed has no site of ours. */
export async function pullPosts(
  session: Session,
  handle: string,
  feed: Feed | OwnFeed,
  { only }: PullOptions = {},
) {
  const { swarm, blog } = session
  const latest = await session.head(feed)
  const own = await readCatalogueHead(swarm, latest?.root)
  const inherited = await inheritanceOf(session, feed, handle, { root: latest?.root, head: own })
  if (!own && !inherited) return undefined
  if (session.displaced(feed)) {
    throw new BlogError(
      `Another machine's update displaced one of yours. Run "blog publish ${handle}" to mend that, then pull.`,
    )
  }
  const { entries: published = [], refused = [] } = own
    ? await compareCatalogues(swarm, undefined, own.catalogue)
    : {}
  const workspace = workspaceOf(session, feed, handle)
  const withdrawn = [...(await readWithdrawn(swarm, latest?.root)), ...(inherited?.withdrawn ?? [])]
  const onSite = [...published, ...(inherited?.entries ?? [])]
  const entries =
    !only && 'signer' in feed ? await withReleased({ ...workspace, feed }, onSite, withdrawn) : onSite
  const head = own?.author.source ? own : (inherited?.head ?? own)
  const named = only && withTranslations(only, entries)
  const isWanted = (slug: string) => !named || named.has(slug)
  for (const { slug, reason } of refused.filter((each) => isWanted(each.slug)))
    session.report(`${handle}: the post "${slug}" is malformed, and was not written: ${reason}`)
  const { folder, state } = workspace
  const look = new Look(workspace)
  const planned = await look.plan(
    { published: entries, withdrawn },
    { goal: 'pull' },
    { cache: new ScanCache(folder), isWanted, withoutStandIns: true },
  )
  const steps = planned.steps.filter(({ entry, slug }) => isWanted(entry?.slug ?? slug))
  const puller = new Puller(workspace, own, entries)

  const tolerate = (path: string) => (error: unknown) => {
    if (isFault(error, 'unreachable') || !(error instanceof BlogError || codeOf(error))) throw error
    session.report({ kind: 'notRestored', file: folder.shown(path), values: { cause: messageOf(error) } })
  }
  const slugs = new Set([PROFILE_KEY, ...[...entries, ...refused].map(({ slug }) => slug)])
  const unsettled = new Set<string>()
  async function take(step: Step): Promise<void> {
    const { action, entry, file, withdrawal } = step
    if (file && action === 'retire' && !slugs.has(step.slug)) {
      folder.keepAsDraft(file.path, { date: withdrawal?.date, withdrawn: withdrawal?.at })
      blog.inform(step.reason)
    }
    if (entry) await puller.take(step, revisionOf(entry)).catch(tolerate(entry.path))
    if (action === 'merge') unsettled.add(step.key)
  }
  // The posts that are here go first, and bring up to date the pictures that a new one shares with them.
  for (const isHere of [true, false])
    await forEachLimited(
      steps.filter(({ file }) => !!file === isHere),
      8,
      take,
    )
  const profile = head && revisionOfProfile(head.author)
  if (profile && isWanted(PROFILE_KEY)) {
    const taking = look.atProfile(profile).then((file) => {
      const step = {
        ...toPull(file, profile, state.get(PROFILE_KEY)),
        slug: PROFILE_KEY,
        key: PROFILE_KEY,
        file,
      }
      return puller.take(step, profile)
    })
    await taking.catch(tolerate(profile[0]?.[0] ?? ''))
  }
  for (const slug of state.slugs())
    if (isWanted(slug) && !slugs.has(slug) && !unsettled.has(slug)) state.set(slug, undefined)
  swarm.store.transaction(() => state.save())
  if (!swarm.node || new FeedLog(swarm.store, feed).seen === (latest?.index ?? -1)) state.writeJournal()
  return { head, inherited, entries, posts: entries.length, files: puller.written }
}

class Puller {
  written = 0
  private readonly attachments: Attachments
  private readonly spellings: Set<string>
  /** Posts share files, so each is fetched by one at a time. */
  private readonly turns = new Map<PathKey, ReturnType<typeof limiter>>()

  constructor(
    private readonly workspace: Workspace,
    private readonly head: CatalogueHead | undefined,
    entries: Entry[],
  ) {
    this.spellings = new Set(entries.flatMap(({ files = [] }) => files.map(({ path }) => path)))
    this.attachments = new Attachments(nowhere, workspace.folder)
  }

  async take(step: Step, published: Revision): Promise<void> {
    const { session, state } = this.workspace
    const { action, key, file, entry } = step
    if (action === 'leave') return
    if (action !== 'keep') {
      const decrypted = entry?.members && this.head && (await decrypt(session, this.head, entry))
      const source = decrypted ?? session.swarm
      if (action === 'merge' && file) {
        const conflict = { key, path: file.path, published, theirs: differing(file, published) }
        return session.report(await keepBoth(this.workspace, source, conflict))
      }
      // The text comes last, so that a post is never there without its files.
      for (const each of (decrypted?.refs ?? step.fetches ?? []).toReversed()) {
        if (each[0] === published[0]?.[0]) await this.fetchText(source, each, step)
        else await this.inTurn(each[0], () => this.fetchAttachment(source, each, step))
      }
    }
    state.set(entry?.slug ?? key, published)
  }

  private async fetchText(source: ChunkSource, [path, ref]: Revision[number], { file }: Step): Promise<void> {
    const { folder } = this.workspace
    const target = checkTarget(folder, file && samePath(file.path, path) ? file.path : path)
    const own = file && join(folder.dir, file.path)
    if (file?.refs.includes(ref)) {
      if (own === target) return
      this.refuseIfThere(path)
      disk.makeFolder(dirname(target))
      return disk.move(own as string, target)
    }
    await downloadTo(source, ref, target, () => {
      if (own !== target) this.refuseIfThere(path)
      if (!file) return
      const { refs } = textFacts(file.path, folder.readBytes(file.path), file.refs[0])
      if (!refs.some((each) => file.refs.includes(each))) throw new ProblemError({ kind: 'changedMeanwhile' })
      folder.moveToTrash(file.path)
    })
    this.written++
  }

  /** Throws if another file has the name already. On macOS, `Trip.md` is in the way of `trip.md`. */
  private refuseIfThere(path: string): void {
    const { folder } = this.workspace
    if (folder.has(path)) throw new ProblemError({ kind: 'nameTaken', file: folder.shown(path) })
  }

  private inTurn(path: string, work: () => Promise<void>): Promise<void> {
    const turn = this.turns.get(pathKey(path)) ?? limiter(1)
    this.turns.set(pathKey(path), turn)
    return turn(work)
  }

  private async fetchAttachment(source: ChunkSource, [path, ref]: Revision[number], { file, entry }: Step) {
    const { folder } = this.workspace
    const found = folder.find(path)
    const own = found && (found === path || !this.spellings.has(found)) ? found : undefined
    if (own && (await this.attachments.refAt(own, [ref])) === ref) return
    // Any other file of that name belongs to something else, and the next publish would send it with this post.
    const isOurs = own && (entry?.members ? file : file?.attachments?.[path])
    await downloadTo(source, ref, checkTarget(folder, own ?? path), () =>
      isOurs ? folder.moveToTrash(own) : this.refuseIfThere(own ?? path),
    )
    this.written++
  }
}
