import { together } from '../../base/concurrency.js'
import type { Session } from '../../folder/session.js'
import { counterpartOf } from '../../formats/inbox/signed-post.js'
import type { Withdrawal } from '../../formats/withdrawn.js'
import type { OwnFeed } from '../../swarm/feeds/feed-writer.js'
import { AuthorInbox } from '../inbox/author-inbox.js'
import { Members } from '../members/members.js'
import { inheritanceOf } from '../sync/inheritance.js'
import { postsAt, readPublishedSite } from '../sync/published-site.js'
import { Withdrawals } from '../sync/withdrawals.js'
import { workspaceOf } from '../sync/workspace.js'
import { AuthorSite } from './author-site.js'
import { recoverCollision } from './collision.js'
import { mergeProfile, sendableProfile } from './merge-profile.js'
import { findUnsent } from './unsent.js'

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

/** Reads what an author has published, and begins the next version of their site. */
export async function openAuthorSite(
  session: Session,
  feed: OwnFeed,
  options: OpenOptions = {},
): Promise<AuthorSite> {
  const { name, from, rebuild = false } = options
  session.ahead.expect(() => [feed])
  await session.checkKey(from ?? feed)
  const workspace = workspaceOf(session, feed, feed.name)
  const [published, inbox] = await together([
    readPublishedSite(session, from ?? feed, rebuild),
    from ? undefined : AuthorInbox.open(workspace),
  ])
  const inherited = await inheritanceOf(session, feed, feed.name, published)
  if (!published.head && !inherited) workspace.state.forgetAll()

  const stored = published.head?.readers
  const membership = from ? new Members(session, from.signer, stored).handOver(feed.signer) : stored
  const members = new Members(session, feed.signer, membership, rebuild)

  const withdrawals = new Withdrawals([...published.withdrawn], workspace.state)
  const { replays, profile: recovered } = await recoverCollision(workspace, published, withdrawals)
  const posts = postsAt(session.swarm, published.root, feed.name).of(feed.name)
  const own = () => posts.all()
  const released = (await inbox?.released(own, withdrawals.all)) ?? []
  const unsent = await findUnsent(workspace, from ?? feed, published, replays)
  for (const entry of released) {
    const earlier = counterpartOf(entry, await own())
    if (earlier) replays.set(earlier.slug, undefined)
    replays.set(entry.slug, entry)
    withdrawals.end(entry)
  }
  for (const entry of inherited?.entries ?? []) if (!replays.has(entry.slug)) replays.set(entry.slug, entry)
  const isKnown = (withdrawal: Withdrawal) => published.withdrawn.some(({ at }) => at === withdrawal.at)
  withdrawals.all.push(...(inherited?.withdrawn.filter((each) => !isKnown(each)) ?? []))
  const continues = [
    ...(published.head?.continues ?? []),
    ...(inherited?.isWhole ? inherited.from.map(({ owner }) => owner) : []),
  ]
  const last = (!published.profile.source && inherited?.head?.author) || published.profile
  const signed = recovered ?? (name ? { ...last, name } : last)
  const current = unsent && !inherited ? await sendableProfile(workspace, signed, unsent.profile) : signed
  const profile = options.profile
    ? await mergeProfile(workspace, current, current === signed ? last : current)
    : current
  const site = new AuthorSite(workspace, {
    inbox,
    published,
    profile,
    members,
    replays,
    withdrawals,
    unsent,
    rebuild,
    continues,
  })
  await inbox?.tidy((slug) => site.find(slug))
  return site
}
