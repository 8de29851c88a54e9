/** Gathers all that the planner needs. It changes no file, and signs and sends nothing. */

import { historyOf } from '#author/look/git'
import { disk } from '#base/disk'
import { join } from '#base/paths'
import { forEachLimited } from '../../base/concurrency.js'
import { BlogError, unlessFaulty } from '../../base/errors.js'
import { authorFeed } from '../../folder/own-feeds.js'
import { type Entry, PROFILE_FILE } from '../../formats/entry.js'
import { type Base, PROFILE_KEY, type Revision, revisionOf } from '../../formats/journal.js'
import { differing, inBase, isRevision, whoChanged } from '../../plan/changes.js'
import { handedOf } from '../../plan/inbox.js'
import { pair } from '../../plan/pairs.js'
import { plan, type Request } from '../../plan/plan.js'
import type { Step } from '../../plan/step.js'
import type { FileFacts, View } from '../../plan/view.js'
import { LIMITS } from '../../post/limits.js'
import { isMarkdown, PAGES } from '../../post/names.js'
import { samePath } from '../../post/paths.js'
import { decodeText } from '../../post/text.js'
import { type Address, nowhere } from '../../swarm/chunks/chunk.js'
import { unlessLost } from '../../swarm/chunks/errors.js'
import { readFile } from '../../swarm/chunks/file-reader.js'
import { Attachments, publishedForm } from '../content/attachments.js'
import type { PostFile } from '../content/content-folder.js'
import type { Read } from '../content/facts.js'
import { Preparer } from '../content/prepare.js'
import { spelledAs, spellingsOf, textFacts } from '../content/spellings.js'
import { bundleOf } from '../members/members.js'
import { THEIRS } from '../sync/restore.js'
import type { Workspace } from '../sync/workspace.js'
import { EarlierVersions } from './earlier-versions.js'
import type { History } from './git.js'
import { type GlanceOptions, glance, type Known } from './glance.js'

export interface Plan {
  steps: Step[]
  /** The files as they were when the plan was made, by path. One that is as published may not have been read. */
  read: Map<string, Read>
}

interface LookOptions extends GlanceOptions {
  /** By slug. The steps of other posts are not to be relied on, since nothing is fetched for them. */
  isWanted?(slug: string): boolean
}

export class Look {
  private readonly hashed: Attachments
  private readonly earlier: EarlierVersions
  private readonly git: History

  /** A publish gives the attachments that it is about to store, so that none is hashed twice. */
  constructor(
    private readonly workspace: Workspace,
    private readonly stored?: Attachments,
  ) {
    this.hashed = new Attachments(nowhere, workspace.folder)
    this.earlier = new EarlierVersions(workspace)
    this.git = historyOf(workspace.folder.dir)
  }

  async plan(known: Known, request: Request, options: LookOptions = {}): Promise<Plan> {
    const { folder, state } = this.workspace
    const { view, read } = await glance(folder, state, known, { around: request.only, ...options })
    const { pairs, orphans } = pair(view)
    if (request.goal === 'publish' && !request.only) view.whereabouts = this.whereabouts(orphans)
    await forEachLimited(pairs, 8, async ({ file, entry, base }) => {
      const post = read.get(file.path)?.file
      // The cache has vouched for it.
      if (!read.has(file.path)) return
      if (options.isWanted?.(entry?.slug ?? file.post?.slug ?? '') === false) return
      if (entry && post) await this.compareText(file, post, entry, base)
      if (entry) await this.examine(file, revisionOf(entry), base)
      else if (base) await this.addAttachments(file, base.version)
      else if (known.hasPast && state.isBlank) await this.recall(file)
      const handed = handedOf(view.inbox?.handed ?? [], file)
      for (const [path, ref] of handed ? revisionOf(handed.entry).slice(1) : []) {
        file.attachments ??= Object.create(null) as Record<string, Address | null>
        file.attachments[path] ??= await this.hashed.refAt(path, [ref])
      }
    })
    return { steps: plan(view, request), read }
  }

  private whereabouts(orphans: Entry[]): View['whereabouts'] {
    const { session, folder, state } = this.workspace
    const { blog } = session
    const keyless = blog
      .contentFolders()
      .filter((name) => name !== folder.handle && name !== PAGES && !blog.keys.has(name))
    const found: View['whereabouts'] = new Map()
    for (const { slug, path, source } of orphans) {
      const other = keyless.find((name) => disk.exists(join(blog.dir, 'content', name, path)))
      if (other) found.set(slug, { folder: other })
      else if (state.isFirstContact && this.hasGoneOnFrom([path, source])) found.set(slug, 'deleted')
    }
    return found
  }

  async atProfile(published: Revision = []): Promise<FileFacts | undefined> {
    const { folder, state } = this.workspace
    const path = folder.find(PROFILE_FILE)
    if (!path) return undefined
    const file = { path, ...textFacts(path, folder.readBytes(path), published[0]?.[1]) }
    await this.examine(file, published, state.get(PROFILE_KEY))
    return file
  }

  /** Gives a text that is the published one its very bytes, and finds the version of a members-only post. */
  private async compareText(file: FileFacts, post: PostFile, entry: Entry, base?: Base): Promise<void> {
    const { session, folder } = this.workspace
    if (post.source.membersOnly) {
      const known = [entry.members?.version, base?.version[0]?.[1]]
      const prepared = await new Preparer(nowhere, folder)
        .prepare(post, entry)
        // Its fault is reported when it is published.
        .catch((error) => (error instanceof BlogError ? undefined : Promise.reject(error)))
      const signer = unlessFaulty(() => authorFeed(session.blog, folder.handle).signer)
      if (prepared?.secret && signer) file.refs.push(bundleOf(signer, prepared.secret, known).version)
      return
    }
    if (entry.members || file.refs[0] === entry.source) return
    if (file.refs.includes(entry.source)) {
      post.source.published = spelledAs(post.source.published, entry.source)
      return
    }
    const published = await readFile(session.swarm, entry.source, LIMITS.sourceBytes).catch(unlessLost)
    if (
      !published ||
      unlessFaulty(() => decodeText(published).text) !== decodeText(post.source.published).text
    )
      return
    file.refs.push(entry.source)
    post.source.published = published
  }

  /** The further it takes to tell who has changed a post, the further this goes. */
  private async examine(file: FileFacts, published: Revision, base?: Base): Promise<void> {
    await this.addAttachments(file, published, base?.version)
    file.hasTheirs = base?.shown?.some(([path]) =>
      disk.exists(join(this.workspace.folder.dir, path + THEIRS)),
    )
    const { change } = whoChanged(file, published, base)
    if (change === 'none' || change === 'here') return
    const before = base?.version ?? (await this.recall(file, published))
    file.followsPublished = differing(file, published).every((each) =>
      this.hasGoneOnFrom(each, inBase(each, published, before)),
    )
  }

  private async addAttachments(file: FileFacts, ...revisions: (Revision | undefined)[]): Promise<void> {
    const attachments = (file.post && !file.post.hold && !file.unfinished && this.stored) || this.hashed
    const all = revisions.flatMap((revision) => revision?.slice(1) ?? [])
    const found: Record<string, Address | null> = Object.create(null)
    for (const [path] of all) {
      const known = all.flatMap(([other, ref]) => (samePath(other, path) ? ref : []))
      found[path] = await attachments.refAt(path, known)
    }
    file.attachments = found
  }

  /** Finds the earlier revision that the files are. */
  private async recall(file: FileFacts, published?: Revision): Promise<Revision | undefined> {
    for await (const revision of file.post ? this.earlier.revisionsOf(file.post.slug) : []) {
      const then = { ...file }
      if (!file.refs.includes(revision[0]?.[1] ?? '')) continue
      await this.addAttachments(then, revision, published)
      file.wasPublished = isRevision(then, revision)
      if (file.wasPublished) return revision
    }
    return undefined
  }

  /**
   * Whether git has had a published file, and had it later than the one that this machine knew `before`. The order
   * tells a `git revert` from a `blog rollback`, after which the published file is the older of the two.
   */
  private hasGoneOnFrom([path, ref]: Revision[number], before?: Revision[number]): boolean {
    const wanted = before && before[1] !== ref && samePath(before[0], path) ? [ref, before[1]] : [ref]
    for (const bytes of this.git.versionsOf(path)) {
      const refs = isMarkdown(path)
        ? textFacts(path, bytes).refs
        : [...spellingsOf(publishedForm(path, bytes)).keys()]
      if (refs.includes(wanted[0] as Address) && wanted.shift() && wanted.length === 0) return true
    }
    return false
  }
}
