/** The index feed: the only list of who writes for the blog, and of what the admin has decided about them. */
import * as v from 'valibot'
import { BlogError } from '../base/errors.js'
import { adminFeeds } from '../folder/own-feeds.js'
import type { Session } from '../folder/session.js'
import { handleFor, isAuthorHandle } from '../post/names.js'
import type { Address, ChunkSource } from '../swarm/chunks/chunk.js'
import { invalid } from '../swarm/chunks/errors.js'
import { type Feed, feedAddress, feedOf } from '../swarm/feeds/feed.js'
import { Manifest } from '../swarm/manifests/manifest.js'
import { INDEX_DOCUMENT, Website } from '../swarm/manifests/website.js'
import { count, filledLine, Handle, list, Slug, text, validate } from './entry.js'
import { readJsonAt } from './json-file.js'

const MEMBERS_FILE = 'authors.json'
const REMOVED_FILE = 'removed.json'

export const asOwner = (value: string): string | undefined =>
  /^(?:0x)?([0-9a-f]{40})$/i.exec(value)?.[1]?.toLowerCase()

const Stored = v.object({
  name: filledLine(200),
  topic: v.pipe(v.string(), v.maxLength(200)),
  owner: text((value) => !!asOwner(value), 'an Ethereum address'),
  feedManifest: v.optional(v.string()),
  // Swarm's guide writes no handle.
  handle: v.optional(Handle),
  hidden: v.optional(list(Slug, 100_000)),
  frozenAt: v.optional(count(Number.MAX_SAFE_INTEGER)),
})

export interface Member {
  name: string
  topic: string
  owner: string
  feedManifest: Address
  handle: string
  /** Slugs that the homepage leaves out. */
  hidden?: string[]
  /** The homepage shows this update of their feed, and no later one. */
  frozenAt?: number
}

export interface Roster {
  members: Member[]
  /** Kept so that a removal can be undone. */
  removed: Member[]
}

export const feedOfMember = ({ owner, topic }: Pick<Member, 'owner' | 'topic'>): Feed => feedOf(owner, topic)

export function newMember(fields: Pick<Member, 'name' | 'topic' | 'owner' | 'handle'>): Member {
  const { name, topic, owner, handle } = fields
  return { name, topic, owner, feedManifest: feedAddress(feedOfMember(fields)), handle }
}

function parseMembers(data: unknown, file: string): Member[] {
  const taken = new Set<string>()
  return validate(list(Stored, 50_000), data, (why) => invalid(`${file} is malformed: ${why}`)).map(
    (stored) => {
      const wanted =
        stored.handle && isAuthorHandle(stored.handle)
          ? stored.handle
          : handleFor(stored.topic.replace(/-posts$/, ''))
      let handle = wanted
      for (let n = 2; taken.has(handle); n++) handle = `${wanted}-${n}`
      taken.add(handle)
      const { hidden, frozenAt } = stored
      return { ...newMember({ ...stored, owner: asOwner(stored.owner) as string, handle }), hidden, frozenAt }
    },
  )
}

export async function readRoster(source: ChunkSource, root: Address | undefined): Promise<Roster> {
  const manifest = new Manifest(source, root)
  const members = await readJsonAt(manifest, MEMBERS_FILE)
  if (root && members === undefined) throw invalid(`the index feed has no ${MEMBERS_FILE}`)
  return {
    members: parseMembers(members ?? [], MEMBERS_FILE),
    removed: parseMembers((await readJsonAt(manifest, REMOVED_FILE)) ?? [], REMOVED_FILE),
  }
}

/** Reads the roster, lets `change` alter it, and publishes it if that made a difference. */
export async function editRoster(
  session: Session,
  change: (roster: Roster) => void | Promise<void> = () => {},
) {
  const { index: feed } = adminFeeds(session.blog)
  const { swarm } = session
  const head = await session.head(feed)
  const roster = await readRoster(swarm, head?.root)
  const before = JSON.stringify(roster)
  const displaced = session.displaced(feed)
  if (displaced)
    replay(roster, await readRoster(swarm, displaced.base), await readRoster(swarm, displaced.ours))
  await change(roster)
  if (head && !displaced && JSON.stringify(roster) === before) return { ...roster, feedIndex: head.index }

  const site = new Website(swarm)
  site.write(MEMBERS_FILE, JSON.stringify(roster.members, null, 2), 'application/json')
  if (roster.removed.length > 0) site.writeJson(REMOVED_FILE, roster.removed)
  await site.describe({ [INDEX_DOCUMENT]: MEMBERS_FILE })
  return { ...roster, feedIndex: (await session.publish(feed, site)).feedIndex }
}

/** Applies to `roster` what changed from `base` to `ours`. */
function replay(roster: Roster, base: Roster, ours: Roster): void {
  for (const side of ['members', 'removed'] as const) {
    for (const { handle } of [...base[side], ...ours[side]]) {
      const [was, now] = [base, ours].map((version) =>
        version[side].find((member) => member.handle === handle),
      )
      if (JSON.stringify(was) === JSON.stringify(now)) continue
      roster[side] = [...roster[side].filter((member) => member.handle !== handle), ...(now ? [now] : [])]
    }
  }
}

/** What to tell the holder of a key that the blog does not list. */
export function notListed({ members }: Roster, handle: string, owner: string): string | undefined {
  if (members.some((member) => member.owner === owner)) return undefined
  return members.some((member) => member.handle === handle)
    ? `The blog lists another key for ${handle}, so posts from here do not reach the homepage. Import the new key, or have this one's card admitted.`
    : `${handle} is not a member, so their posts do not reach the homepage. The admin admits them with "blog author add".`
}

export function memberNamed({ members }: Roster, handle: string): Member {
  const member = members.find((candidate) => candidate.handle === handle)
  if (member) return member
  throw new BlogError(`There is no author "${handle}" in this blog. "blog author list" shows who there is.`)
}
