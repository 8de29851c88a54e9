import { forEachLimited, mapLimited } from '../base/concurrency.js'
import { BlogError, messageOf } from '../base/errors.js'
import type { Blog } from '../folder/blog.js'
import { givenSettings, publicPart } from '../folder/config.js'
import { adminFeeds, topicOf } from '../folder/own-feeds.js'
import { type Outcome, Session } from '../folder/session.js'
import { isPostFault, POSTS_IN_FLIGHT, SiteWork } from '../folder/site-edit.js'
import { editRoster, type Member, newMember } from '../formats/author-list.js'
import {
  BLOG_FILE,
  emptyState,
  HOME_VERSION,
  type HomeState,
  NOW,
  peopleIn,
  readState,
  STATE_FILE,
} from '../formats/homepage.js'
import { PAGES } from '../post/names.js'
import { TextError } from '../post/text.js'
import type { SiteSettings } from '../site/model.js'
import { PublishedPosts } from '../site/published.js'
import type { Inbox } from '../swarm/bee/messages.js'
import { NoRoomError } from '../swarm/bee/postage.js'
import { isFault, SwarmError } from '../swarm/chunks/errors.js'
import { feedAddress } from '../swarm/feeds/feed.js'
import { Website } from '../swarm/manifests/website.js'
import { type Health, type Survey, survey } from './author-changes.js'

const AUTHORS_AT_ONCE = 64
/** An ordinary post renders far faster than this. Only the time beyond it counts against its author. */
const ALLOWED_RENDER_MS = 50
const REFUSALS_KEPT = 100

export interface AggregateOptions {
  /** Build from the authors' feeds alone, without reading the published homepage. */
  rebuild?: boolean
  /** For the homepage to advertise. */
  inbox?: Inbox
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
  return Session.run(blog, async (session) => {
    if (!(await session.head(index))) {
      throw new BlogError(
        blog.node
          ? `The node at ${blog.node.client.url} finds no index feed for this blog. Deliver it with "blog push", or run "blog init" for a new blog.`
          : 'The local store has no index feed. Name the node that has the blog with --bee, or run "blog init" for a new blog.',
      )
    }
    return updateHomepage(session, options)
  })
}

export const homeSettings = (blog: Blog, address: string): SiteSettings => ({
  ...publicPart(blog.config),
  address,
})

export async function updateHomepage(session: Session, { rebuild, inbox }: AggregateOptions = {}) {
  const { blog, swarm } = session
  const feeds = adminFeeds(blog)
  const home = feedAddress(feeds.home)
  const [head, roster] = await Promise.all([session.head(feeds.home), editRoster(session)])
  const stored = rebuild ? undefined : await readState(swarm, head?.root).catch(unreadable)
  const [before, root] = stored ? [stored, head?.root] : [emptyState(), undefined]
  if (roster.feedIndex < before.index) {
    throw new BlogError(
      `The node shows an older list of authors than the homepage has already used. Try again, or run "blog check".`,
    )
  }

  if (
    before.settings &&
    before.settings.title !== blog.config.title &&
    !givenSettings(blog.dir).includes('title')
  ) {
    throw new BlogError(
      'This folder lacks the blog\'s settings, and would replace them with the defaults. Run "blog pull admin" first.',
    )
  }

  const settings = homeSettings(blog, home)
  const known = new Map(before.authors.map((state) => [state.person.handle, state]))
  const pages = newMember({ handle: PAGES, name: PAGES, topic: topicOf(PAGES), owner: feeds.home.owner })
  const shown = new PublishedPosts(new Website(swarm, root), settings)
  const context = { swarm, shown, timeoutMs: blog.config.authorTimeout * 1000 }
  const surveys = await mapLimited([...roster.members, pages], AUTHORS_AT_ONCE, (member) =>
    survey(context, member, known.get(member.handle)),
  )
  refuseImpostors(surveys, roster.members)

  const authors = surveys.map(({ state }) => state)
  const work = new SiteWork(
    blog,
    swarm,
    { settings, people: peopleIn(authors) },
    { root, build: before.build, people: peopleIn(before.authors) },
  )
  const byHandle = new Map(surveys.map((found) => [found.member.handle, found]))
  try {
    for (const found of surveys) await takeIn(work, found, context.timeoutMs)
    for (const handle of known.keys()) {
      if (!byHandle.has(handle))
        for (const { slug } of await shown.of(handle).all()) await work.remove(handle, slug)
    }
    await work.finish([...byHandle.keys()], (handle, { slug }, error) => {
      if (isFault(error, 'unreachable')) throw error
      const found = byHandle.get(handle) as Survey
      found.state.due = NOW
      found.failure ??= {
        health: 'unreachable',
        reason: `the post "${slug}" could not be rendered again: ${error.message}`,
      }
    })
  } catch (error) {
    unreadable(error)
  }
  for (const found of surveys) await settle(work, found)

  const state: HomeState = {
    version: HOME_VERSION,
    build: work.build,
    settings: publicPart(blog.config),
    inbox: inbox ?? before.inbox,
    index: roster.feedIndex,
    authors,
  }
  work.site.writeJson(STATE_FILE, state)
  work.site.writeJson(BLOG_FILE, {
    version: HOME_VERSION,
    title: settings.title,
    owner: feeds.home.owner,
    home,
    index: feedAddress(feeds.index),
    inbox: state.inbox,
    authors: roster.members.map(({ handle, owner, topic, feedManifest }) => ({
      handle,
      name: byHandle.get(handle)?.state.person.name,
      owner,
      topic,
      feedManifest,
    })),
  })
  const published = await session.publish(feeds.home, work.site).catch((error) => {
    const [busiest] = surveys.toSorted((a, b) => b.put.length - a.put.length)
    if (error instanceof NoRoomError && busiest?.put.length) {
      error.message += `\nThe most new posts (${busiest.put.length}) are by ${busiest.member.handle}. "blog author freeze" holds an author back.`
    }
    throw error
  })
  session.problems.push(...surveys.flatMap(problemsOf))
  const report = surveys
    .filter(({ member }) => member !== pages)
    .map((found) => ({ handle: found.member.handle, state: healthOf(found), posts: found.state.posts }))
  return {
    home,
    url: blog.urlOf(home),
    ...published,
    authors: report,
    due: authors.flatMap(({ due = NOW }) => (due > NOW ? due : [])).sort()[0],
  }
}

function unreadable(error: unknown): never {
  if (!isFault(error, 'lost', 'invalid')) throw error
  throw new BlogError(
    `The published homepage cannot be read (${error.message}). Run "blog check --repair", or build it anew with "blog aggregate --rebuild".`,
  )
}

/** An author who takes another member's name is shown under the name that they were admitted with. */
function refuseImpostors(surveys: Survey[], members: Member[]): void {
  const fold = (name: string) =>
    name
      .normalize('NFKD')
      .toLowerCase()
      .replace(/[^\p{L}\p{N}]/gu, '')
  const holders = new Map<string, Set<string>>()
  const chosen = surveys.map(({ state }) => state.person)
  for (const { name, handle } of [...members, ...chosen])
    holders.set(fold(name), (holders.get(fold(name)) ?? new Set()).add(handle))
  for (const { member, state } of surveys) {
    const name = fold(state.person.name)
    if (name !== fold(member.name) && (holders.get(name)?.size ?? 0) > 1)
      state.person = { ...state.person, name: member.name }
  }
}

async function takeIn(work: SiteWork, found: Survey, timeoutMs: number): Promise<void> {
  const { member, state } = found
  let excess = 0
  const spent = (ms: number) => {
    excess += Math.max(0, ms - ALLOWED_RENDER_MS)
    if (excess > timeoutMs)
      stop.abort(new SwarmError('unreachable', `its posts took more than ${timeoutMs / 1000} s to render`))
  }
  const stop = new AbortController()
  await forEachLimited(found.put, POSTS_IN_FLIGHT, async (entry) => {
    await work.putStored(member.handle, entry, { spent, signal: stop.signal }).catch((error) => {
      if (!isPostFault(error)) throw error
      if (error instanceof TextError || isFault(error, 'invalid')) {
        state.refused = [...(state.refused ?? []), { slug: entry.slug, reason: error.message }]
      } else {
        state.due = NOW
        found.failure ??= {
          health: 'unreachable',
          reason: `the post "${entry.slug}" has to wait: ${messageOf(error)}`,
        }
      }
    })
  })
  for (const slug of found.remove) await work.remove(member.handle, slug)
}

/** Brings an author's state into the form that is stored. */
async function settle(work: SiteWork, found: Survey): Promise<void> {
  const { member, state } = found
  if (work.fromNothing || found.put.length + found.remove.length > 0) {
    const root = await work.postsOf(member.handle).root()
    state.posts = root.posts?.length ?? root.parts?.reduce((sum, part) => sum + part.count, 0) ?? 0
  }
  const refused = state.refused?.toSorted((a, b) => (a.slug < b.slug ? -1 : 1)) ?? []
  if (refused.length > REFUSALS_KEPT) state.due = NOW
  state.refused = refused.length > 0 ? refused.slice(0, REFUSALS_KEPT) : undefined
}

const healthOf = ({ failure, state }: Survey): Health => failure?.health ?? (state.refused ? 'invalid' : 'ok')

function problemsOf({ member: { handle }, failure, state }: Survey): string[] {
  const refusals = (state.refused ?? []).map(
    ({ slug, reason }) => `${handle}: the post "${slug}" is refused until it is changed: ${reason}`,
  )
  if (!failure) return refusals
  const reason = failure.reason.replace(/\.$/, '')
  return [
    `${handle} is ${failure.health}: ${reason}. Their last good posts stay. Ask them to run "blog check".`,
    ...refusals,
  ]
}
