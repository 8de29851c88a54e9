import { clearAuthors, clearHomepage, publishing, staleOnHomepage } from '../author/publishing.js'
import { instantOn } from '../base/clock.js'
import { mapLimited } from '../base/concurrency.js'
import { BlogError } from '../base/errors.js'
import { adminAddress } from '../folder/address.js'
import { readArrangements } from '../folder/arrangements.js'
import type { Blog } from '../folder/blog.js'
import { givenSettings } from '../folder/config.js'
import { editAuthorList } from '../folder/edit-author-list.js'
import { madeHere } from '../folder/identity.js'
import { WrongKeyError } from '../folder/key-check.js'
import { keyVariable } from '../folder/keys.js'
import { homeDesign } from '../folder/look/home-look.js'
import { unheeded } from '../folder/look/unheeded.js'
import { adminFeeds } from '../folder/own-feeds.js'
import type { Outcome, Session } from '../folder/session.js'
import { SiteEdit } from '../folder/site-edit.js'
import { keepPublishedTitle } from '../folder/site-settings.js'
import { loadTheme } from '../folder/theme-files.js'
import type { Author } from '../formats/author-list.js'
import { CONFIG_FILE, PublicConfig, publicPart } from '../formats/config.js'
import {
  BLOG_FILE,
  type BlogFile,
  emptyState,
  HOME_VERSION,
  type HomeState,
  NOW,
  readHomeState,
  STATE_FILE,
  shownAuthors,
} from '../formats/homepage.js'
import type { Inbox } from '../formats/messages.js'
import { ADMIN, PAGES } from '../post/names.js'
import type { Problem } from '../problems/problem.js'
import type { Health } from '../reader/author-feed.js'
import { searchOf } from '../site/home/search.js'
import { PublishedPosts } from '../site/published.js'
import { NoRoomError } from '../swarm/bee/postage.js'
import type { Address } from '../swarm/chunks/chunk.js'
import { isFault } from '../swarm/chunks/errors.js'
import { feedAddress } from '../swarm/feeds/feed.js'
import { Website } from '../swarm/manifests/website.js'
import type { Swarm } from '../swarm/store/swarm.js'
import { applyChanges } from './apply-changes.js'
import { type AuthorChanges, keepOnlyNeeded, type ReadContext, readChanges } from './author-changes.js'
import { expectAuthors, pagesOf } from './expect-authors.js'
import { followLook, noteLook } from './follow-look.js'
import { refuseImpostors } from './impostors.js'
import { keepAuthors } from './kept/keep.js'
import { keptAuthors } from './kept/kept-feeds.js'
import { writeReadersWorker } from './readers-worker.js'
import { commentsSince } from './release/comments-since.js'
import { commentMoves, moveComments } from './release/moved-comments.js'
import { releaseDue } from './release/release.js'
import { SlowPosts } from './slow-posts.js'

const AUTHORS_AT_ONCE = 64
export interface AggregateOptions {
  /** Build from the authors' feeds alone, without reading the published homepage. */
  rebuild?: boolean
  /** For the homepage to advertise. */
  inbox?: Inbox
  /** Warn of a batch that is near its end or nearly full. */
  warns?: boolean
}

export interface AggregateResult extends Outcome {
  home: string
  url: string
  changed: boolean
  feedIndex: number
  /** When a post that is waiting for its date falls due. */
  due?: string
  authors: { handle: string; state: Health; posts: number }[]
}

export async function aggregate(blog: Blog, options: AggregateOptions = {}): Promise<AggregateResult> {
  const { index } = adminFeeds(blog)
  if (options.rebuild) blog.checkStore()
  return publishing(
    blog,
    async (session) => {
      expectAuthors(session)
      if (!(await session.head(index))) {
        throw new BlogError(
          blog.node
            ? `The node at ${blog.node.client.url} finds no index feed for this blog. Deliver it with "blog push", or run "blog init" for a new blog.`
            : 'The local store has no index feed. Name the node that has the blog with --bee, or run "blog init" for a new blog.',
        )
      }
      return updateHomepage(session, options)
    },
    { warns: options.warns },
  )
}

/** Reads every author's feed, and publishes the homepage if any has changed. */
export async function updateHomepage(session: Session, { rebuild, inbox }: AggregateOptions = {}) {
  const { blog, swarm } = session
  const feed = adminFeeds(blog).home
  const home = feedAddress(feed)
  // Authors' feeds are read from the network, so those that wait here go first.
  await clearAuthors(session)
  await session.catchUp(feed)
  const scheduled = await releaseDue(session)
  let [head, list] = await Promise.all([session.head(feed), editAuthorList(session)])
  if (rebuild) await session.restoreFeedManifests()
  const before = await readLastVersion(swarm, rebuild ? undefined : head?.root)
  refuseStepBack(blog, before.state, list.feedIndex)

  if (!rebuild && !session.dryRun) await followLook(session, before.state.build)
  keepPublishedTitle(blog, before.state)
  const design = await homeDesign(blog, home, swarm, head?.root)
  const shown = new PublishedPosts(new Website(swarm, before.root), design.settings)
  const invited = new Set(readArrangements(blog).invitations.map(({ owner }) => owner))
  const context = {
    swarm,
    shown,
    timeoutMs: blog.config.authorTimeout * 1000,
    clock: blog.clock,
    invited,
    approved: list.approved,
  }
  const { changes, gone } = await readFeeds(context, [...list.authors, pagesOf(feed.owner)], before.state)
  refuseImpostors(changes, list.authors)
  const moves = await commentMoves(list.approved, shown, changes)
  if (moves.length > 0 || changes.some(({ needed }) => needed))
    list = await editAuthorList(session, async (_, approved) => {
      await keepOnlyNeeded(approved, changes)
      await moveComments(approved, moves)
    })
  const comments = await commentsSince(list.approved, before.state.comments)

  const authors = changes.map(({ state }) => state)
  const edit = new SiteEdit(
    blog,
    swarm,
    {
      ...design,
      authors: shownAuthors(authors),
      searchOf,
      approved: list.approved,
      recommented: comments.changed,
    },
    { root: before.root, build: before.state.build, authors: shownAuthors(before.state.authors) },
  )
  await applyChanges(edit, changes, gone, context, new SlowPosts(blog)).catch(unreadable)
  if (edit.fromNothing) {
    const { theme, own } = loadTheme(blog.dir)
    if (theme.wantsWorker) writeReadersWorker(edit.site, feed)
    for (const warning of unheeded(design.settings, own)) blog.reporter.warn(warning)
  }
  writeRecords(blog, edit, list.authors, {
    inbox: inbox ?? before.state.inbox,
    index: list.feedIndex,
    // A page that could not be rendered again still lacks its new comments.
    comments: edit.hasLosses ? before.state.comments : comments.root,
    authors,
  })

  if (session.uploader && session.hasUnsent(feed)) await refuseStale(session, edit)
  if (edit.build !== before.state.build) session.noteDecision(feed)
  const published = await session.publish(feed, edit.site).catch((error) => nameBusiest(error, changes))
  if (!session.dryRun) noteLook(blog, edit.build)
  const kept = keptAuthors(blog, list.authors)
  session.problems.push(...changes.flatMap((found) => problemsOf(found, kept.includes(found.author))))
  for (const found of changes) nameEarlyPosts(blog, found)
  return { home, url: blog.urlOf(home), ...published, ...summaryOf(changes, scheduled) }
}

/** A homepage that Waggle did not make counts as none. */
async function readLastVersion(swarm: Swarm, root?: Address): Promise<{ root?: Address; state: HomeState }> {
  const state = await readHomeState(swarm, root).catch(unreadable)
  return state ? { root, state } : { state: emptyState() }
}

/** Stops a run that knows less than the published homepage does. */
function refuseStepBack(blog: Blog, { index, settings }: HomeState, listIndex: number): void {
  if (listIndex < index) {
    throw new BlogError(
      `The node shows an older list of authors than the homepage has already used. Try again, or run "blog check".`,
    )
  }
  if (!settings) return
  const given = givenSettings(blog.dir)
  const isStranger = !madeHere(blog) && settings.title !== blog.config.title
  if (isStranger && !Object.keys(PublicConfig.entries).some((key) => given.includes(key.toLowerCase()))) {
    throw new BlogError(
      'This folder lacks the blog\'s settings, and would replace them with the defaults. Run "blog pull admin" first.',
    )
  }
  // With no address to hold the key against, the title is the only sign of whose homepage this is.
  if (isStranger && !blog.config.address && given.includes('title') && blog.keys.inEnvironment(ADMIN)) {
    throw new WrongKeyError(
      `${keyVariable(ADMIN)} is the key of the blog "${settings.title}", and this folder is called "${blog.config.title}". Nothing was signed. ` +
        `Give the right key or, if it is, add "address": "${adminAddress(blog)}" to ${CONFIG_FILE}.`,
    )
  }
}

async function readFeeds(context: ReadContext, authors: Author[], before: HomeState) {
  const known = new Map(before.authors.map((state) => [state.person.handle, state]))
  const changes = await mapLimited(authors, AUTHORS_AT_ONCE, (author) =>
    readChanges(context, author, known.get(author.handle)),
  )
  for (const { handle } of authors) known.delete(handle)
  return { changes, gone: [...known.keys()] }
}

/** What the next run needs, and what other programs do. */
function writeRecords(
  blog: Blog,
  { site, build }: SiteEdit,
  listed: Author[],
  state: Pick<HomeState, 'inbox' | 'index' | 'comments' | 'authors'>,
): void {
  const { home, index } = adminFeeds(blog)
  const shown = shownAuthors(state.authors)
  site.writeJson(STATE_FILE, {
    version: HOME_VERSION,
    build,
    settings: publicPart(blog.config),
    ...state,
  } satisfies HomeState)
  site.writeJson(BLOG_FILE, {
    version: HOME_VERSION,
    title: blog.config.title,
    owner: home.owner,
    home: feedAddress(home),
    index: feedAddress(index),
    inbox: state.inbox,
    authors: listed.map(({ handle, owner, topic, feedManifest }) => ({
      handle,
      name: shown.get(handle)?.name,
      owner,
      topic,
      feedManifest,
    })),
  } satisfies BlogFile)
}

/** An author who is frozen, or whose post is refused, keeps an earlier text here. It may never have been meant to go. */
async function refuseStale(session: Session, edit: SiteEdit): Promise<void> {
  const stale = session.dryRun ? undefined : await staleOnHomepage(session, await edit.site.save())
  if (!stale) return
  throw new BlogError(
    `The homepage is not sent: it has a text of ${stale} that has never left this machine, and may have been withdrawn. ` +
      'Give its author\'s key, undo any "blog author freeze", or keep it off with "blog author hide".',
  )
}

/** Delivers all that is waiting, and the feeds that the batch keeps. A homepage that is behind its authors' withdrawals is built again first. */
export async function deliverAll(session: Session): Promise<void> {
  await clearAuthors(session)
  const isBehind = await clearHomepage(session)
  // The blog's own feeds go first, so that no author's can crowd them out of the batch.
  await session.catchUp()
  if (session.blog.keys.tryFind(ADMIN)) await keepAuthors(session)
  if (isBehind) await updateHomepage(session)
}

function nameBusiest(error: unknown, changes: AuthorChanges[]): never {
  const [busiest] = changes.toSorted((a, b) => b.put.length - a.put.length)
  if (error instanceof NoRoomError && busiest?.put.length) {
    error.message += `\nThe most new posts (${busiest.put.length}) are by ${busiest.author.handle}. "blog author freeze" holds an author back.`
  }
  throw error
}

/** An author's own machine holds such a post back, so one of the two clocks is wrong. */
function nameEarlyPosts(blog: Blog, { author: { handle }, early }: AuthorChanges): void {
  for (const { slug, date } of early.slice(0, 5))
    blog.warn({ kind: 'postEarly', values: { handle, slug, date, now: instantOn(blog.clock) } })
}

const summaryOf = (
  changes: AuthorChanges[],
  scheduled?: string,
): Pick<AggregateResult, 'authors' | 'due'> => ({
  authors: changes
    .filter(({ author }) => author.handle !== PAGES)
    .map((found) => ({ handle: found.author.handle, state: healthOf(found), posts: found.state.posts })),
  due: [scheduled, ...changes.map(({ state }) => state.due)].filter((due = NOW) => due > NOW).sort()[0],
})

function unreadable(error: unknown): never {
  if (!isFault(error, 'lost', 'invalid')) throw error
  throw new BlogError(
    `The published homepage cannot be read (${error.message}). Run "blog check --repair", or build it anew with "blog aggregate --rebuild".`,
  )
}

const healthOf = ({ failure, state }: AuthorChanges): Health =>
  failure?.health ?? (state.refused ? 'invalid' : 'ok')

function problemsOf({ author: { handle }, failure, state }: AuthorChanges, isKept: boolean): Problem[] {
  const refusals = (state.refused ?? []).map(
    ({ slug, reason, judgedBy }): Problem => ({
      kind: judgedBy ? 'postRefused' : 'postTooSlow',
      values: { handle, slug, reason },
    }),
  )
  if (!failure) return refusals
  const values = { handle, ...failure, isKept: isKept && failure.health !== 'invalid' }
  return [{ kind: 'authorFailed', values }, ...refusals]
}
