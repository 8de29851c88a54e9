import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { forEachLimited } from '../../base/concurrency.js'
import { BlogError, codeOf, messageOf } from '../../base/errors.js'
import { authorFeed } from '../../folder/own-feeds.js'
import type { Session } from '../../folder/session.js'
import { type CatalogueHead, readCatalogueHead } from '../../formats/catalogue.js'
import { compareCatalogues } from '../../formats/catalogue-reader.js'
import type { Entry } from '../../formats/entry.js'
import {
  PROFILE_KEY,
  type Revision,
  revisionOf,
  revisionOfProfile,
  sameRevision,
} from '../../formats/journal.js'
import { keyedVersion } from '../../formats/members-only.js'
import { readWithdrawn, type Withdrawal } from '../../formats/withdrawn.js'
import { isMarkdown } from '../../post/names.js'
import { nowhere } from '../../swarm/chunks/chunk.js'
import { isFault } from '../../swarm/chunks/errors.js'
import type { Feed } from '../../swarm/feeds/feed.js'
import { FeedLog } from '../../swarm/feeds/feed-log.js'
import { refOnDisk, sourceRefs } from '../content/attachments.js'
import { ContentFolder } from '../content/content-folder.js'
import { Preparer } from '../content/prepare.js'
import { decrypt } from '../members/decrypt.js'
import { keepBoth } from './merge.js'
import { restoreFile, THEIRS } from './restore.js'
import { SyncState } from './sync-state.js'
import { Withdrawals } from './withdrawals.js'

/** Brings an author's folder up to date with their feed. No text that exists only here is ever lost. */
export class Puller {
  written = 0
  private readonly folder: ContentFolder
  private readonly state: SyncState

  constructor(
    private readonly session: Session,
    private readonly handle: string,
  ) {
    const { blog } = session
    this.folder = new ContentFolder(blog, handle)
    this.state = new SyncState(blog, handle)
  }

  /** `undefined` if the feed has no site of ours. */
  async pull(feed: Feed): Promise<{ head: CatalogueHead; posts: number } | undefined> {
    const { session, state, handle } = this
    const { swarm, problems } = session
    const root = (await session.head(feed))?.root
    const head = await readCatalogueHead(swarm, root)
    if (!head) return undefined
    if (session.displaced(feed)) {
      throw new BlogError(
        `Another machine's update displaced one of yours. Run "blog publish ${handle}" to mend that, then pull.`,
      )
    }
    const { entries, refused } = await compareCatalogues(swarm, undefined, head.catalogue)
    for (const { slug, reason } of refused)
      problems.push(`${handle}: the post "${slug}" is malformed, and was not written: ${reason}`)
    const published = new Map(entries.map((entry) => [entry.slug, revisionOf(entry)]))
    const bySlug = new Map(entries.map((entry) => [entry.slug, entry]))
    const profile = revisionOfProfile(head.author)
    if (profile) published.set(PROFILE_KEY, profile)

    await forEachLimited(published, 8, async ([key, version]) => {
      try {
        const entry = bySlug.get(key)
        await (entry?.members ? this.pullMembersOnly(head, entry) : this.pullOne(key, version))
      } catch (error) {
        if (isFault(error, 'unreachable') || !(error instanceof BlogError || codeOf(error))) throw error
        problems.push(`${this.folder.shown(version[0]?.[0] ?? '')} was not restored: ${messageOf(error)}`)
      }
    })
    const paths = new Set(entries.map(({ path }) => path))
    this.draftWithdrawn(new Withdrawals(await readWithdrawn(swarm, root), state), paths, bySlug)
    for (const slug of state.slugs()) {
      if (!published.has(slug) && slug !== PROFILE_KEY && !refused.some((post) => post.slug === slug))
        await this.retire(slug, paths)
    }
    swarm.store.transaction(() => state.save())
    if (!swarm.node || new FeedLog(swarm.store, feed).seen === (await session.head(feed))?.index)
      state.writeJournal()
    return { head, posts: entries.length }
  }

  /** The reference that a file would be published under. A source with comments matches `known` with or without them. */
  private async refAt(path: string, ...known: (string | undefined)[]): Promise<string | undefined> {
    const found = this.folder.find(path)
    if (!found || !isMarkdown(path)) return found && refOnDisk(this.folder, found)
    const refs = sourceRefs(this.folder, found)
    return known.find((ref) => ref && refs.includes(ref)) ?? refs[0]
  }

  /** Whether replacing a file that is otherwise `ref` would lose comments, which only this machine has. */
  private hasOwnComments(path: string, ref?: string): boolean {
    const found = isMarkdown(path) ? this.folder.find(path) : undefined
    const [stripped, whole] = found ? sourceRefs(this.folder, found) : []
    return stripped !== undefined && whole !== undefined && whole !== ref
  }

  private async pullOne(key: string, published: Revision): Promise<void> {
    const { session, state, folder } = this
    const base = state.get(key)?.version ?? []
    const local: Revision = []
    const wanted: Revision = []
    let conflict = false
    // The post's own file may have been moved on the other machine. Here it is still at its old path.
    const [oldPath, oldRef] = base[0] ?? []
    const leftBehind =
      oldPath && oldPath !== published[0]?.[0] ? await this.refAt(oldPath, oldRef) : undefined
    if (oldPath && leftBehind && (leftBehind !== oldRef || this.hasOwnComments(oldPath, oldRef))) {
      local.push([oldPath, leftBehind])
      conflict = true
    }
    for (const [path, ref] of published) {
      const known = base.find((file) => file[0] === path)?.[1]
      const here = await this.refAt(path, ref, known)
      if (here) local.push([path, here])
      if (here === ref) continue
      if (!here || (here === known && !this.hasOwnComments(path, known))) wanted.push([path, ref])
      else if (ref !== known) conflict = true
    }
    if (conflict) {
      // Once the author has deleted the copies, the merged text only waits to be published.
      if (!sameRevision(state.get(key)?.shown, published))
        session.problems.push(await keepBoth(session.swarm, state, folder, { key, local, published }))
      return
    }
    // The text comes last, so that a post is never there without its files.
    for (const [path, ref] of wanted.reverse())
      await restoreFile(session.swarm, folder, folder.find(path) ?? path, ref)
    if (oldPath && leftBehind) rmSync(join(folder.dir, folder.find(oldPath) ?? oldPath))
    this.written += wanted.length
    state.set(key, published)
  }

  /** Only the whole of a members-only post has a version, so it is compared as a whole. */
  private async pullMembersOnly(head: CatalogueHead, entry: Entry): Promise<void> {
    const { session, state, folder, handle } = this
    const published = revisionOf(entry)
    const base = state.get(entry.slug)?.version
    const here = folder.find(entry.path) && folder.tryPost(entry.path)
    const bundle = here && (await new Preparer(session.blog, nowhere, folder).prepare(here)).bundle
    const ref = bundle
      ? keyedVersion(authorFeed(session.blog, handle).signer, bundle)
      : await this.refAt(entry.path)
    const local: Revision | undefined = ref ? [[entry.path, ref]] : undefined
    if (local && (sameRevision(local, published) || sameRevision(base, published)))
      return state.set(entry.slug, published)

    const source = await decrypt(session, head, entry)
    if (local && (!sameRevision(local.slice(0, 1), base?.slice(0, 1)) || this.hasOwnComments(entry.path))) {
      return void session.problems.push(
        await keepBoth(source, state, folder, { key: entry.slug, local, published }),
      )
    }
    for (const [path, fileRef] of source.refs.toReversed()) {
      const onDisk = await this.refAt(path)
      if (onDisk === fileRef) continue
      // With no version of the post here, a file of that name belongs to something else.
      await restoreFile(source, folder, onDisk && !local ? path + THEIRS : path, fileRef)
      this.written++
    }
    state.set(entry.slug, published)
  }

  /** A post that was unpublished elsewhere becomes a draft here, as it did there. */
  private draftWithdrawn(withdrawals: Withdrawals, paths: Set<string>, bySlug: Map<string, Entry>): void {
    const { folder, state, session } = this
    const unheard = new Set(withdrawals.all.filter((withdrawal) => !state.hasAcknowledged(withdrawal)))
    const found = new Set<Withdrawal>()
    for (const path of unheard.size > 0 ? folder.posts() : []) {
      const file = paths.has(path) ? undefined : folder.tryPost(path)
      const withdrawal = file && !bySlug.has(file.source.slug) ? withdrawals.outdating(file) : undefined
      if (!file || !withdrawal) continue
      folder.keepAsDraft(file, { withdrawn: withdrawal.at })
      session.blog.reporter.info(`${folder.shown(path)} is no longer published, and is now a draft.`)
      found.add(withdrawal)
    }
    for (const withdrawal of found) state.acknowledge(withdrawal)
  }

  /** The same for a post that was renamed or rolled back, or unpublished by Waggle 0.2, if its file is as it was. */
  private async retire(slug: string, publishedPaths: Set<string>): Promise<void> {
    const { folder, state, session } = this
    const [path = '', ref] = state.get(slug)?.version[0] ?? []
    const isAsItWas = !publishedPaths.has(path) && ref && (await this.refAt(path, ref)) === ref
    const file = isAsItWas ? folder.tryPost(path) : undefined
    if (file) {
      folder.keepAsDraft(file, {})
      session.blog.reporter.info(
        `${folder.shown(path)} is no longer published under that name, and is now a draft.`,
      )
    }
    state.set(slug, undefined)
  }
}
