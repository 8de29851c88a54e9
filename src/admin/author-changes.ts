import { setMaxListeners } from 'node:events'
import { forEachLimited } from '../base/concurrency.js'
import { BlogError, NewerFormatError } from '../base/errors.js'
import { feedOfMember, type Member } from '../formats/author-list.js'
import { compareCatalogues, type Difference, readHead } from '../formats/catalogue.js'
import { type Entry, type Profile, publishedFiles } from '../formats/entry.js'
import { type AuthorState, NOW } from '../formats/homepage.js'
import { LIMITS } from '../post/limits.js'
import { PAGES } from '../post/names.js'
import { isReservedName } from '../site/paths.js'
import type { PublishedPosts } from '../site/published.js'
import { invalid, isFault, SwarmError } from '../swarm/chunks/errors.js'
import { openFile, readFile } from '../swarm/chunks/file-reader.js'
import type { Update } from '../swarm/feeds/feed.js'
import { findLatest, updateAt } from '../swarm/feeds/feed-reader.js'
import { Manifest } from '../swarm/manifests/manifest.js'
import { INDEX_DOCUMENT } from '../swarm/manifests/website.js'
import type { Swarm } from '../swarm/store/swarm.js'

export type Health = 'ok' | 'unreachable' | 'invalid'

/** What the homepage should do about one author. Everything in `put` has been validated and fetched. */
export interface Survey {
  member: Member
  state: AuthorState
  put: Entry[]
  remove: string[]
  /** Why all or part of their feed could not be taken in this time. */
  failure?: { health: Health; reason: string }
}

export interface SurveyContext {
  swarm: Swarm
  /** The posts on the homepage now. */
  shown: PublishedPosts
  timeoutMs: number
}

/** Reads one author's feed. Nothing that they publish makes it throw: they keep what the homepage has of theirs. */
export async function survey(context: SurveyContext, member: Member, before?: AuthorState): Promise<Survey> {
  const { handle, name, owner, feedManifest, hidden } = member
  const sameFeed = before?.person.feedManifest === feedManifest
  const person = { ...(before?.person ?? { name }), handle, owner, feedManifest }
  const state: AuthorState = sameFeed
    ? { ...before, person }
    : { person, posts: before?.posts ?? 0, hidden: before?.hidden }
  const result: Survey = { member, state, put: [], remove: [] }
  // Hiding works even while their feed is down.
  if (String(hidden) !== String(state.hidden)) {
    const all = await context.shown.of(handle).all()
    result.remove = all.filter((entry) => isHidden(member, entry)).map(({ slug }) => slug)
    Object.assign(state, { hidden, due: NOW })
  }

  try {
    await withDeadline(context.swarm, context.timeoutMs, (swarm) => follow({ ...context, swarm }, result))
  } catch (error) {
    result.failure = failureOf(error)
  }
  return result
}

/** Gives `work` a view of Swarm whose requests all end when the time is up. */
export async function withDeadline<T>(
  swarm: Swarm,
  ms: number,
  work: (swarm: Swarm) => Promise<T>,
): Promise<T> {
  const deadline = new AbortController()
  const stop = () => deadline.abort(new SwarmError('unreachable', `it took more than ${ms / 1000} s`))
  const timer = setTimeout(stop, ms)
  setMaxListeners(0, deadline.signal)
  try {
    return await work(swarm.with({ signal: deadline.signal }))
  } finally {
    clearTimeout(timer)
    stop()
  }
}

/** What an error says about an author. One that is our own fault is thrown on. */
export function failureOf(error: unknown): { health: Health; reason: string } {
  if (!(error instanceof BlogError)) throw error
  const malformed = isFault(error, 'invalid', 'corrupt') || error instanceof NewerFormatError
  return { health: malformed ? 'invalid' : 'unreachable', reason: error.message }
}

/** A new slug does not bring a hidden post back. */
export const isHidden = ({ hidden }: Member, { slug, formerly = [] }: Entry): boolean =>
  !!hidden && [slug, ...formerly].some((name) => hidden.includes(name))

/** The update of a member's feed that the blog should show. */
export const memberUpdate = async (swarm: Swarm, member: Member): Promise<Update | undefined> =>
  (await findShown(swarm, member)).fetch()

async function findShown(swarm: Swarm, member: Member, atLeast?: number) {
  const [feed, { frozenAt }] = [feedOfMember(member), member]
  if (frozenAt === undefined) return findLatest(swarm, feed, atLeast)
  return { unchanged: false, fetch: () => updateAt(swarm, feed, frozenAt) }
}

/** A site with no catalogue, as the scripts of Swarm's guide make them, can at least be linked to. */
export async function checkExternal(swarm: Swarm, update: Update): Promise<void> {
  if (!(await new Manifest(swarm, update.root).settings())[INDEX_DOCUMENT])
    throw invalid('the feed holds no website')
}

async function follow(context: SurveyContext, result: Survey): Promise<void> {
  const { swarm } = context
  const { member, state } = result
  const latest = await findShown(swarm, member, state.index)
  const now = new Date().toISOString()
  const isDue = state.due !== undefined && state.due <= now
  if (latest.unchanged && !isDue) return
  const update = await latest.fetch()
  if (!update && member.handle === PAGES) return
  if (!update) throw new SwarmError('lost', 'the feed has no update on Swarm')
  if (update.index === state.index && !isDue) return

  const head = await readHead(swarm, update.root)
  if (!head) {
    if (state.catalogue || state.posts > 0) throw invalid('the site no longer has a posts.json')
    await checkExternal(swarm, update)
    state.person = { ...state.person, name: member.name, external: true }
    Object.assign(state, { index: update.index, due: undefined })
    return
  }

  const partial =
    state.catalogue && !isDue ? await changesSince(swarm, state.catalogue, head.catalogue) : undefined
  const { entries, refused, gone } = partial ?? (await compareWhole(context, member, head.catalogue))
  const mentioned = new Set([...entries, ...refused].map(({ slug }) => slug).concat(gone))
  const standing = partial ? (state.refused ?? []).filter(({ slug }) => !mentioned.has(slug)) : []
  const profile = await checkedProfile(swarm, head.author)
  let due = partial ? state.due : undefined
  const postpone = (until: string) => {
    if (!due || until < due) due = until
  }

  const put: Entry[] = []
  const remove = [...result.remove, ...gone]
  await forEachLimited(entries, 8, async (entry) => {
    if (isHidden(member, entry)) return remove.push(entry.slug)
    if (entry.date > now) return postpone(entry.date)
    try {
      if (member.handle === PAGES && isReservedName(entry.slug))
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

  const { handle, owner, feedManifest } = member
  Object.assign(result, { put, remove })
  Object.assign(state, {
    index: update.index,
    catalogue: head.catalogue,
    refused: [...standing, ...refused],
    due,
  })
  state.person = { ...profile, source: undefined, handle, owner, feedManifest }
}

/** `undefined` if the earlier catalogue can no longer be had. */
function changesSince(swarm: Swarm, from: string, to: string): Promise<Difference | undefined> {
  return compareCatalogues(swarm, from, to).catch((error) =>
    isFault(error, 'lost') ? undefined : Promise.reject(error),
  )
}

/** Compares their whole catalogue with what the homepage shows. */
async function compareWhole(
  { swarm, shown }: SurveyContext,
  { handle }: Member,
  catalogue: string,
): Promise<Difference> {
  const { entries, refused } = await compareCatalogues(swarm, undefined, catalogue)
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
  }
}

/** An avatar that is lost or absurd costs only the avatar. */
async function checkedProfile(swarm: Swarm, profile: Profile): Promise<Profile> {
  try {
    for (const { ref } of publishedFiles([profile.avatar])) {
      if ((await openFile(swarm, ref)).size > LIMITS.photoBytes) throw invalid('the avatar is too large')
    }
    return profile
  } catch (error) {
    if (!isFault(error, 'lost', 'invalid', 'corrupt')) throw error
    return { ...profile, avatar: undefined }
  }
}
