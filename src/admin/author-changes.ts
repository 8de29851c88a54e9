import { type Clock, instantOn } from '../base/clock.js'
import { forEachLimited } from '../base/concurrency.js'
import { engineVersion } from '../folder/theme-files.js'
import { type Author, isContributor, isHidden } from '../formats/author-list.js'
import { readCatalogueHead } from '../formats/catalogue.js'
import { compareCatalogues, type Difference } from '../formats/catalogue-reader.js'
import { type Entry, type Profile, publishedFiles } from '../formats/entry.js'
import { type AuthorState, NOW } from '../formats/homepage.js'
import type { Approved, ApprovedPosts } from '../formats/inbox/approved.js'
import { dependsOnApprovals, shownPosts } from '../formats/inbox/shown-posts.js'
import { readWithdrawn } from '../formats/withdrawn.js'
import { LIMITS } from '../post/limits.js'
import { digest, PAGES } from '../post/names.js'
import { checkExternal, failureOf, findShown, type Health, withDeadline } from '../reader/author-feed.js'
import { formerPosts, pendingIn } from '../reader/former-posts.js'
import { isReservedName } from '../site/paths.js'
import type { PublishedPosts } from '../site/published.js'
import { needsPadding } from '../site/stored/served-file.js'
import { invalid, isFault, SwarmError } from '../swarm/chunks/errors.js'
import { openFile, readFile } from '../swarm/chunks/file-reader.js'
import type { Swarm } from '../swarm/store/swarm.js'

/** What the homepage should do about one author. Everything in `put` has been validated and fetched. */
export interface AuthorChanges {
  author: Author
  state: AuthorState
  put: Entry[]
  remove: string[]
  /** Posts that wait for their date. */
  early: Entry[]
  /** What is still needed of their approved posts. */
  needed?: ApprovedPosts
  /** Why all or part of their feed could not be taken in this time. */
  failure?: { health: Health; reason: string }
}

export interface ReadContext {
  swarm: Swarm
  /** The posts on the homepage now. */
  shown: PublishedPosts
  timeoutMs: number
  clock: Clock
  /** The keys that came by invitation. Each is listed a moment before its first update. */
  invited: Set<string | undefined>
  approved: Approved
}

const approvalsMark = (author: Author, approvals: ApprovedPosts) =>
  dependsOnApprovals(author, approvals)
    ? digest(JSON.stringify([isContributor(author), approvals]), 16)
    : undefined

/** Drops the approvals that their authors' sites have caught up with, or withdrawn. */
export async function keepOnlyNeeded(approved: Approved, changes: AuthorChanges[]): Promise<void> {
  for (const { author, state, needed } of changes) {
    if (!needed) continue
    await approved.setPosts(author.handle, needed)
    state.approved = approvalsMark(author, needed)
  }
}

/** Reads one author's feed. Nothing that they publish makes it throw: they keep what the homepage has of theirs. */
export async function readChanges(
  context: ReadContext,
  author: Author,
  before?: AuthorState,
): Promise<AuthorChanges> {
  const { handle, name, owner, feedManifest, hidden } = author
  const sameFeed = before?.person.feedManifest === feedManifest
  const person = { ...(before?.person ?? { name }), handle, owner, feedManifest }
  const state: AuthorState = sameFeed
    ? { ...before, person }
    : { person, posts: before?.posts ?? 0, hidden: before?.hidden }
  const result: AuthorChanges = { author, state, put: [], remove: [], early: [] }
  // Hiding works even while their feed is down.
  if (String(hidden) !== String(state.hidden)) {
    const all = await context.shown.of(handle).all()
    result.remove = all.filter((entry) => isHidden(author, entry)).map(({ slug }) => slug)
    Object.assign(state, { hidden, due: NOW })
  }
  const former = author.former?.map((each) => each.owner)
  if (String(former) !== String(state.former)) Object.assign(state, { former, due: NOW })
  const approvals = await context.approved.posts(handle)
  const approved = approvalsMark(author, approvals)
  if (approved !== state.approved) Object.assign(state, { approved, due: NOW })

  try {
    await withDeadline(context.swarm, context.timeoutMs, (swarm) =>
      follow({ ...context, swarm }, result, approvals),
    )
  } catch (error) {
    result.failure = failureOf(error)
  }
  return result
}

async function follow(context: ReadContext, result: AuthorChanges, approvals: ApprovedPosts): Promise<void> {
  const { swarm } = context
  const { author, state } = result
  const latest = await findShown(swarm, author, state.index)
  const now = instantOn(context.clock)
  const judgedBy = engineVersion()
  const isDue =
    (state.due !== undefined && state.due <= now) || state.refused?.some((post) => post.judgedBy !== judgedBy)
  if (latest.unchanged && !isDue) return
  const update = await latest.fetch()
  if (!update && author.handle === PAGES) return
  if (!update && !author.former && !context.invited.has(author.owner))
    throw new SwarmError('lost', 'the feed has no update on Swarm')
  if (update?.index === state.index && !isDue) return

  const head = await readCatalogueHead(swarm, update?.root)
  if (update && !head) {
    if (state.catalogue || state.posts > 0) throw invalid('the site no longer has a posts.json')
    await checkExternal(swarm, update)
    state.person = { ...state.person, name: author.name, external: true }
    Object.assign(state, { index: update.index, due: undefined })
    return
  }

  const pending = pendingIn(author.former, head)
  const left = await formerPosts(swarm, pending, update?.root, () => context.shown.of(author.handle).all())
  const since =
    state.catalogue && head && !state.approved
      ? await changesSince(swarm, state.catalogue, head.catalogue)
      : undefined
  const partial = isDue ? undefined : since
  const touched = new Set(
    since && [...since.entries, ...since.refused].map(({ slug }) => slug).concat(since.gone),
  )
  // A final refusal stands until its post changes, even when another post has the whole catalogue read again.
  const standing = (state.refused ?? []).filter(
    (post) =>
      since && post.judgedBy === judgedBy && !touched.has(post.slug) && !author.hidden?.includes(post.slug),
  )
  const isOpen = ({ slug }: { slug: string }) => !standing.some((post) => post.slug === slug)
  let needed: ApprovedPosts | undefined
  async function admitted(own: Entry[]): Promise<Entry[]> {
    if (!state.approved) return [...own, ...left.entries]
    const withdrawn = [...(await readWithdrawn(swarm, update?.root)), ...left.withdrawn]
    const shown = shownPosts(author, [...own, ...left.entries], withdrawn, approvals)
    // A frozen feed has more than can be seen of it.
    if (author.frozenAt === undefined && JSON.stringify(shown.needed) !== JSON.stringify(approvals))
      needed = shown.needed
    return shown.entries
  }
  const found = partial ?? (await compareWhole(context, author, head?.catalogue, admitted))
  const [entries, refused, gone] = [found.entries.filter(isOpen), found.refused.filter(isOpen), found.gone]
  const profile = await checkedProfile(swarm, (head ?? left.head)?.author ?? { name: author.name })
  let due = partial ? state.due : undefined
  const postpone = (until: string) => {
    if (!due || until < due) due = until
  }

  const put: Entry[] = []
  const remove = [...result.remove, ...gone]
  await forEachLimited(entries, 8, async (entry) => {
    if (isHidden(author, entry)) return remove.push(entry.slug)
    if (entry.date > now) {
      result.early.push(entry)
      return postpone(entry.date)
    }
    try {
      if (author.handle === PAGES && isReservedName(entry.slug))
        throw invalid('the blog itself uses that address')
      await fetchPost(swarm, entry)
      put.push(entry)
    } catch (error) {
      if (!(error instanceof SwarmError)) throw error
      if (error.fault === 'invalid') return refused.push({ slug: entry.slug, reason: error.message })
      postpone(NOW)
      result.failure ??= {
        ...failureOf(error),
        reason: `the post "${entry.slug}" could not be fetched: ${error.message}`,
      }
    }
  })

  const { handle, owner, feedManifest } = author
  Object.assign(result, { put, remove, needed })
  Object.assign(state, {
    index: update?.index,
    // With posts from elsewhere beside it, the catalogue alone does not say what the homepage has.
    catalogue: pending.length > 0 || state.approved ? undefined : head?.catalogue,
    refused: [...standing, ...refused.map((post) => ({ ...post, judgedBy }))],
    due,
  })
  const admittedAs = author.name === profile.name ? undefined : author.name
  state.person = { ...profile, source: undefined, admittedAs, handle, owner, feedManifest }
}

/** `undefined` if the earlier catalogue can no longer be had. */
function changesSince(swarm: Swarm, from: string, to: string): Promise<Difference | undefined> {
  return compareCatalogues(swarm, from, to).catch((error) =>
    isFault(error, 'lost') ? undefined : Promise.reject(error),
  )
}

/** Compares all that is `admitted` of their catalogue, and beside it, with what the homepage shows. */
async function compareWhole(
  { swarm, shown }: ReadContext,
  { handle }: Author,
  catalogue: string | undefined,
  admitted: (own: Entry[]) => Promise<Entry[]>,
): Promise<Difference> {
  const { entries: own = [], refused = [] } = catalogue
    ? await compareCatalogues(swarm, undefined, catalogue)
    : {}
  const entries = await admitted(own)
  const current = new Map((await shown.of(handle).all()).map((entry) => [entry.slug, entry]))
  const changed = entries.filter(
    (entry) => !current.has(entry.slug) || JSON.stringify(current.get(entry.slug)) !== JSON.stringify(entry),
  )
  for (const { slug } of [...entries, ...refused]) current.delete(slug)
  return { entries: changed, refused, gone: [...current.keys()] }
}

/** Brings the source into the local store, and makes sure that each file exists and is of a sane size. */
async function fetchPost(swarm: Swarm, entry: Entry): Promise<void> {
  if (swarm.node) await readFile(swarm, entry.source, LIMITS.sourceBytes)
  for (const { name, ref } of publishedFiles(entry.files)) {
    if ((await openFile(swarm, ref)).size > LIMITS.fileBytes) throw invalid(`the file "${name}" is too large`)
    if (await needsPadding(swarm, ref)) await readFile(swarm, ref, LIMITS.sourceBytes)
  }
}

/** An avatar that is lost or absurd costs only the avatar. */
async function checkedProfile(swarm: Swarm, profile: Profile): Promise<Profile> {
  try {
    for (const { ref } of publishedFiles([profile.avatar])) {
      if ((await openFile(swarm, ref)).size > LIMITS.photoBytes) throw invalid('the avatar is too large')
      if (await needsPadding(swarm, ref)) throw invalid('the avatar is a web page')
    }
    return profile
  } catch (error) {
    if (!isFault(error, 'lost', 'invalid', 'corrupt')) throw error
    return { ...profile, avatar: undefined }
  }
}
