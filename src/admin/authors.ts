/** What the admin decides about authors. All of it is stored in the index feed. */
import { mkdirSync } from 'node:fs'
import { AuthorSite } from '../author/site/author-site.js'
import { BlogError, UsageError } from '../base/errors.js'
import { findAdmin } from '../folder/address.js'
import type { Blog } from '../folder/blog.js'
import { adminFeeds, authorFeedFor, topicFor } from '../folder/own-feeds.js'
import { Session } from '../folder/session.js'
import {
  asOwner,
  editRoster,
  feedOfMember,
  type Member,
  memberNamed,
  newMember,
  type Roster,
} from '../formats/author-list.js'
import { readCard } from '../formats/card.js'
import { readState } from '../formats/homepage.js'
import { LIMITS } from '../post/limits.js'
import { checkAuthorHandle, isSlug } from '../post/names.js'
import { oneLine } from '../post/text.js'
import { publishedRoster } from '../reader/read.js'
import { homePostDir } from '../site/paths.js'
import { feedAddress } from '../swarm/feeds/feed.js'
import { updateAt } from '../swarm/feeds/feed-reader.js'
import { Manifest } from '../swarm/manifests/manifest.js'
import { ensureKey } from './init.js'

export interface AddOptions {
  handle: string
  name?: string
  /** From the author's `blog join`. Without a card or an owner, the author's key is made here. */
  card?: string
  /** The address and topic of a feed that Waggle did not make. */
  owner?: string
  topic?: string
  /** Give the handle to a new key although the old one has not signed the card. */
  replace?: boolean
}

export function checkName(name: string | undefined): string | undefined {
  if (name === undefined || (oneLine(name) !== '' && name.length <= LIMITS.name)) return name && oneLine(name)
  throw new UsageError(`A name needs 1 to ${LIMITS.name} characters.`)
}

/** Makes sure that an author whose key is here has a site. Returns the name on it. */
export async function startSite(session: Session, handle: string, name?: string): Promise<string> {
  const feed = authorFeedFor(session.blog, ensureKey(session.blog, handle), handle)
  const site = await AuthorSite.open(session, feed, { name, profile: true })
  mkdirSync(site.folder.dir, { recursive: true })
  await site.publish()
  return site.name
}

export async function addAuthor(blog: Blog, options: AddOptions) {
  const { handle } = options
  checkAuthorHandle(handle)
  const name = checkName(options.name)
  const card =
    options.card === undefined ? undefined : readCard(options.card, feedAddress(adminFeeds(blog).home))
  if (card && card.handle !== handle) {
    throw new BlogError(
      `The card is for the handle "${card.handle}". Run "blog author add ${card.handle} --card …", or ask for another card.`,
    )
  }
  const owner = card?.owner ?? (options.owner && asOwner(options.owner))
  if (options.owner && !owner)
    throw new UsageError('--owner is not an Ethereum address. Give its 40 hex digits.')
  adminFeeds(blog)

  return editMember(blog, handle, async (roster, session) => {
    const current = [...roster.members, ...roster.removed].find((member) => member.handle === handle)
    const newOwner = owner || blog.keys.find(handle)?.owner
    if (
      current &&
      current.owner !== newOwner &&
      !options.replace &&
      !card?.endorsedBy.includes(current.owner)
    ) {
      const undo = roster.removed.includes(current)
        ? `"blog author restore ${handle}" brings them back. `
        : ''
      throw new BlogError(
        `The handle "${handle}" belongs to the key 0x${current.owner}. ${undo}To give it to another key, add --replace: ` +
          'the homepage then shows only what the new key publishes.',
      )
    }
    const siteName = owner ? undefined : await startSite(session, handle, name)
    const member = newMember({
      handle,
      name: name ?? card?.name ?? siteName ?? current?.name ?? handle,
      topic: card?.topic ?? options.topic ?? topicFor(blog, handle),
      owner: owner || (blog.keys.find(handle)?.owner as string),
    })
    admit(roster, member, current)
  })
}

/** Puts a member in the place of `current`. What was hidden stays so; a freeze ends with the key that it was about. */
export function admit(roster: Roster, member: Member, current?: Member): void {
  const admitted = {
    ...member,
    hidden: current?.hidden,
    frozenAt: current?.owner === member.owner ? current.frozenAt : undefined,
  }
  const place = current ? roster.members.indexOf(current) : -1
  if (place < 0) roster.members.push(admitted)
  else roster.members[place] = admitted
  roster.removed = roster.removed.filter(({ handle }) => handle !== member.handle)
}

function editMember(
  blog: Blog,
  handle: string,
  change: (roster: Roster, session: Session) => void | Promise<void>,
) {
  checkAuthorHandle(handle)
  adminFeeds(blog)
  return Session.run(blog, async (session) => {
    const { members, removed } = await editRoster(session, (roster) => change(roster, session))
    return memberNamed({ members: [...members, ...removed], removed: [] }, handle)
  })
}

export const removeAuthor = (blog: Blog, handle: string) =>
  editMember(blog, handle, (roster) => {
    const member = memberNamed(roster, handle)
    roster.members = roster.members.filter((other) => other !== member)
    roster.removed.push(member)
  })

export const restoreAuthor = (blog: Blog, handle: string) =>
  editMember(blog, handle, (roster) => {
    const member = roster.removed.find((candidate) => candidate.handle === handle)
    if (!member)
      throw new BlogError(`No author "${handle}" has been removed. "blog author list" shows who has.`)
    admit(roster, member, member)
  })

export const setHidden = (blog: Blog, handle: string, written: string, hide: boolean) =>
  editMember(blog, handle, async (roster, session) => {
    const [member, slug] = [memberNamed(roster, handle), written.normalize()]
    if (!isSlug(slug)) throw new UsageError(`"${slug}" is not a slug. "blog read" lists the slugs.`)
    if (!hide && !member.hidden?.includes(slug))
      throw new BlogError(`"${slug}" is not hidden. "blog author list" shows what is.`)
    const homepage = new Manifest(session.swarm, (await session.head(adminFeeds(blog).home))?.root)
    if (
      hide &&
      !member.hidden?.includes(slug) &&
      !(await homepage.get(`${homePostDir(handle, slug)}index.md`))
    ) {
      blog.reporter.warn(
        `The homepage has no post ${handle}/${slug} now. If that is a typo, "blog read" lists the slugs.`,
      )
    }
    const hidden = [
      ...(member.hidden ?? []).filter((other) => other !== slug),
      ...(hide ? [slug] : []),
    ].sort()
    member.hidden = hidden.length > 0 ? hidden : undefined
  })

/** Without an index, at the update that the homepage shows now. */
export const freezeAuthor = (blog: Blog, handle: string, index?: number) =>
  editMember(blog, handle, async (roster, session) => {
    const member = memberNamed(roster, handle)
    const home = await readState(session.swarm, (await session.head(adminFeeds(blog).home))?.root)
    const at =
      index ?? home?.authors.find(({ person }) => person.feedManifest === member.feedManifest)?.index ?? 0
    if (!(await updateAt(session.swarm, feedOfMember(member), at))) {
      throw new BlogError(`The feed of ${handle} has no update ${at}. "blog history ${handle}" lists them.`)
    }
    member.frozenAt = at
  })

export const unfreezeAuthor = (blog: Blog, handle: string) =>
  editMember(blog, handle, (roster) => {
    memberNamed(roster, handle).frozenAt = undefined
  })

export async function listAuthors(blog: Blog) {
  const swarm = blog.swarm()
  const { members, removed } = await publishedRoster(swarm, await findAdmin(blog, swarm))
  return { authors: members, removed }
}
