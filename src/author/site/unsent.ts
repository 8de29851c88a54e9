/*
 * A post can be signed and not yet sent: the blog was local, or an upload was cut short. Its writer may since have
 * changed their mind, and the file is where that shows. So nothing leaves the machine unless its file still says so.
 */

import { join, posix } from 'node:path'
import { downloadTo } from '../../folder/download.js'
import { readCatalogueHead } from '../../formats/catalogue.js'
import { compareCatalogues } from '../../formats/catalogue-reader.js'
import { type Entry, PROFILE_FILE, type Profile } from '../../formats/entry.js'
import { PROFILE_KEY, revisionOf, revisionOfProfile, sameRevision } from '../../formats/journal.js'
import { describeHold, type Hold } from '../../post/source/hold.js'
import { type Address, nowhere } from '../../swarm/chunks/chunk.js'
import { isFault } from '../../swarm/chunks/errors.js'
import { writeFile } from '../../swarm/chunks/file-writer.js'
import { FeedLog } from '../../swarm/feeds/feed-log.js'
import type { OwnFeed } from '../../swarm/feeds/feed-writer.js'
import { refOnDisk, sourceRefs } from '../content/attachments.js'
import type { PostFile } from '../content/content-folder.js'
import { References } from '../content/references.js'
import { ScanCache } from '../content/scan-cache.js'
import { unfinishedEdit, unfinishedHold } from '../content/unfinished.js'
import type { Recovery } from './collision.js'
import { type PublishedSite, postsAt } from './published-site.js'
import type { Workspace } from './workspace.js'

/** An unsent post that may not go out. `live` is its revision on Swarm, which stays. */
export interface Stale {
  entry: Entry
  live?: Entry
  /** Set if the file is held back, as against changed or gone. */
  hold?: Hold
  isMissing?: boolean
}

/** The posts that are signed and not on the network, and the version that is. */
export interface Unsent {
  entries: Entry[]
  root?: Address
  profile?: Profile
}

/** `undefined` if the session sends nothing, or nothing waits. */
export async function findUnsent(
  { session }: Workspace,
  feed: OwnFeed,
  { head }: PublishedSite,
  replays: Recovery['replays'],
): Promise<Unsent | undefined> {
  const { swarm } = session
  if (!session.uploader || !head || !(session.hasUnsent(feed) || session.displaced(feed))) return undefined
  const log = new FeedLog(swarm.store, feed)
  const root = log.get(log.seen)?.root
  const since = async (root?: Address): Promise<Unsent> => {
    const live = await readCatalogueHead(swarm, root)
    const { entries } = await compareCatalogues(swarm, live?.catalogue, head.catalogue)
    const replayed = [...replays.values()].filter((entry) => entry !== undefined)
    return { entries: [...entries, ...replayed], root: live && root, profile: live?.author }
  }
  return since(root).catch((error) => (isFault(error, 'lost', 'invalid') ? since() : Promise.reject(error)))
}

/** The signed profile if it is live already or still on disk, and otherwise the live one. */
export async function sendableProfile(
  { folder, state }: Workspace,
  signed: Profile,
  live?: Profile,
): Promise<Profile> {
  const [[, source] = [], avatar] = revisionOfProfile(signed) ?? []
  if (!source || sameRevision(revisionOfProfile(signed), live && revisionOfProfile(live))) return signed
  const picture = avatar && folder.find(avatar[0])
  const isSameText = folder.find(PROFILE_FILE) && sourceRefs(folder, PROFILE_FILE)[0] === source
  if (isSameText && (!avatar || (picture && (await refOnDisk(folder, picture)) === avatar[1]))) return signed
  state.set(PROFILE_KEY, live && revisionOfProfile(live))
  return live ?? { name: signed.name }
}

/** Which of these signed posts no longer match their files. */
export async function findStale(
  workspace: Workspace,
  entries: Entry[],
  liveRoot?: Address,
): Promise<Stale[]> {
  const { session, folder, feed } = workspace
  const cache = new ScanCache(session.blog, folder, new References(folder, session.blog.config))
  const live = postsAt(session.swarm, liveRoot, feed.name)
  let everyFile: Map<Address, PostFile> | undefined
  const movedTo = (entry: Entry) => {
    const files = everyFile ? [] : folder.posts().flatMap((path) => folder.tryPost(path) ?? [])
    everyFile ??= new Map(files.map((file) => [writeFile(nowhere, file.source.published), file]))
    return everyFile.get(entry.source)
  }

  const stale: Stale[] = []
  for (const entry of entries) {
    const isUnfinished = unfinishedEdit(folder, entry.path) !== undefined
    if (!isUnfinished && cache.isCurrent(entry)) continue
    const path = folder.find(entry.path)
    const file = path ? folder.tryPost(path) : movedTo(entry)
    const hold = file && (isUnfinished ? unfinishedHold(folder, file.source.title) : folder.heldBack(file))
    if (file && !hold && (await saysTheSame(workspace, file, entry))) continue
    const before = await live.find(feed.name, entry.slug)
    if (!before || !sameRevision(revisionOf(before), revisionOf(entry)))
      stale.push({ entry, live: before, hold, isMissing: !path && !file })
  }
  return stale
}

async function saysTheSame(
  { folder, state }: Workspace,
  { path, source }: PostFile,
  entry: Entry,
): Promise<boolean> {
  // Its text went to the node when it was encrypted.
  if (entry.members) return source.membersOnly
  const base = state.get(entry.slug)?.version
  // After a rollback the file is meant to differ, as long as it has not changed since.
  const [own, ...files] = base && !sameRevision(base, revisionOf(entry)) ? base : revisionOf(entry)
  if (writeFile(nowhere, source.published) !== own?.[1]) return false
  for (const [attached, ref] of path === folder.find(entry.path) ? files : []) {
    const found = folder.find(attached)
    if (!found || (await refOnDisk(folder, found)) !== ref) return false
  }
  return true
}

/** Says what was not sent. A text that is on no disk any more is written where no publish looks. */
export async function reportStale(
  { session, folder, feed }: Workspace,
  { entry, hold, isMissing }: Stale,
): Promise<void> {
  const file = folder.shown(entry.path)
  if (hold)
    return session.blog.reporter.warn(`${describeHold(file, hold)} What was signed of it before is not sent.`)
  if (!isMissing)
    return void session.problems.push(
      `${file} is not what was signed, so neither text was sent. "blog publish" sends it as it is now.`,
    )
  const copy = posix.join('.blog/unsent', feed.name)
  for (const [path, ref] of session.dryRun ? [] : revisionOf({ ...entry, members: undefined }))
    await downloadTo(session.swarm, ref, join(session.blog.dir, copy, path))
  session.problems.push(
    `${file} is gone, so it was not sent. To publish it after all, move it back from ${copy}/.`,
  )
}
