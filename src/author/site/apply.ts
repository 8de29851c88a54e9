/** Puts a plan's steps into the next version of an author's site. What happens to which post is decided in plan/. */

import * as v from 'valibot'
import type { Bytes } from '#base/bytes'
import { instantOn } from '../../base/clock.js'
import { forEachLimited } from '../../base/concurrency.js'
import { BlogError } from '../../base/errors.js'
import { HostRefusal } from '../../folder/hosted/host-fetch.js'
import { shutOutOlderReleases } from '../../folder/identity.js'
import { POSTS_IN_FLIGHT, shelfOf } from '../../folder/site-edit.js'
import { isContributor } from '../../formats/author-list.js'
import { Entry } from '../../formats/entry.js'
import { revisionOf } from '../../formats/journal.js'
import { differing } from '../../plan/changes.js'
import type { Request } from '../../plan/plan.js'
import type { Step } from '../../plan/step.js'
import type { Hold } from '../../post/source/hold.js'
import { type Problem, say } from '../../problems/problem.js'
import { ProblemError, problemIn } from '../../problems/problem-error.js'
import { TemplateError } from '../../site/theme.js'
import { SwarmError } from '../../swarm/chunks/errors.js'
import { Attachments } from '../content/attachments.js'
import type { PostFile } from '../content/content-folder.js'
import { Preparer } from '../content/prepare.js'
import { type Resizer, resizerFor } from '../content/resizer.js'
import { ScanCache } from '../content/scan-cache.js'
import { spelledAs } from '../content/spellings.js'
import type { Survey } from '../content/survey.js'
import { markFinished } from '../content/unfinished.js'
import { Look } from '../look/look.js'
import { bundleOf } from '../members/members.js'
import { keepBoth } from '../sync/restore.js'
import type { AuthorSite } from './author-site.js'
import { handIn, type InInbox, inInbox, recall } from './hand-in.js'

/** Slugs, by what happened to them. */
export interface Changes {
  added: string[]
  updated: string[]
  removed: string[]
  /** Drafts, posts that are not due, and others that are held back. */
  held: string[]
  /** Published, but with no publishable file here. */
  missing: string[]
}

/** A file that stays on this machine. `message` has its line, the cause and the way to publish it. */
export interface HeldFile {
  slug: string
  file: string
  line?: number
  kind: Hold['kind']
  reason: Problem
  message: string
}

/** The lines at which the comments begin that are left out of a post that has just been published. */
export interface LeftOut {
  slug: string
  file: string
  lines: number[]
}

export interface ApplyOptions extends Omit<Request, 'goal'> {
  /** In a dry run, they stand in for those of the file that is insisted on. */
  bytes?: Bytes
  /** The posts that those files can be, if the caller knows. */
  published?: Entry[]
  survey?: Survey
  resizer?: Resizer
  /** Hears of each file that has been dealt with. */
  onTaken?(): void
}

/** Makes the plan for a publish, and applies it. One bad file costs that post only, whose published version stays. */
export async function applyPlan(site: AuthorSite, options: ApplyOptions = {}) {
  const { workspace } = site
  const { session, folder, state } = workspace
  const { blog } = session
  const { only, insist, prune, force, bytes } = options
  const cache = new ScanCache(folder, options.survey)
  const attachments = new Attachments(session.swarm, folder, options.resizer ?? resizerFor(session))
  const known = await site.known(options.published)
  cache.survey.notePublished(site.handle, known.published)
  const { steps: all, read } = await new Look(workspace, attachments).plan(
    known,
    { goal: 'publish', only, insist, prune, force },
    { cache: site.fromNothing ? undefined : cache, bytes, skipped: (problem) => blog.warn(problem) },
  )
  const steps = only ? all.filter(({ file }) => only.includes(file?.path ?? '')) : all
  const shelf = session.dryRun ? undefined : shelfOf(blog, 'keep')
  const preparer = new Preparer(session.swarm, folder, {
    prune,
    name: site.name,
    survey: cache.survey,
    shelf,
    attachments,
    steps: all,
  })
  const changes: Changes = { added: [], updated: [], removed: [], held: [], missing: [] }
  const holds: HeldFile[] = []
  const comments: LeftOut[] = []
  const inbox: InInbox[] = []
  const done: Pick<Step, 'slug' | 'action' | 'reason'>[] = []

  async function build(step: Step, file: PostFile): Promise<void> {
    const { entry: previous, slug } = step
    const {
      entry: open,
      body,
      warnings,
      secret,
    } = await preparer.prepare(file, previous, step.withdrawal?.date)
    const keyed = secret && bundleOf(site.members.signer, secret, [previous?.members?.version])
    const members =
      keyed && !site.members.holds(previous?.members, keyed.version)
        ? await site.members.encrypt(keyed.bundle, keyed.version)
        : keyed && previous?.members
    const entry = await site.addressed(
      members ? v.parse(Entry, { ...open, members }) : open,
      file.source.ownFeed,
    )
    // The cache knows a post's files from its entry, which for these says nothing of them, or depends on the key or the time.
    if (!members && !entry.feed && !file.source.expiry)
      cache.remember(entry, warnings, preparer.references, site.name)
    for (const warning of warnings) blog.warn(warning)
    const isSame = previous && JSON.stringify(entry) === JSON.stringify(previous)
    if (!isSame || site.fromNothing) await site.put(entry, body)
    else state.set(slug, revisionOf(entry))
    if (previous && previous.slug !== slug) site.remove(previous.slug)
    if (isSame) return
    const lines = step.action === 'publish' ? [...new Set(file.source.comments)] : []
    if (lines.length > 0) comments.push({ slug, file: folder.shown(file.path), lines })
    changes[previous ? 'updated' : 'added'].push(slug)
    const reason: Problem =
      step.action === 'keep' ? { kind: 'relinked', file: step.reason.file } : step.reason
    done.push({ slug, action: 'publish', reason })
  }

  async function publish(step: Step, path: string): Promise<void> {
    const { entry } = step
    const file = read.get(path)?.file
    read.delete(path)
    if (path === insist && !session.dryRun) markFinished(folder, path)
    // A contributor's post stays exactly as it was approved, even if a post that it links to has come or gone.
    if (entry && step.action === 'keep' && site.inbox?.isReviewed)
      return state.set(entry.slug, revisionOf(entry))
    // A post that stays as it is cannot be made again without all of its files, and need not be.
    if (
      blog.isSparse &&
      entry &&
      step.action === 'keep' &&
      revisionOf(entry).some(([each]) => !folder.find(each))
    )
      return
    if (file || !entry) return build(step, file as PostFile)
    const warnings = cache.warningsIfCurrent(entry, preparer.references, site.name)
    for (const warning of warnings ?? []) blog.warn(warning)
    if (warnings) return state.set(entry.slug, revisionOf(entry))
    const now = folder.readPost(path)
    if (!cache.isUnchanged(entry)) throw new ProblemError({ kind: 'changedMeanwhile' })
    now.source.published = spelledAs(now.source.published, entry.source)
    return build(step, now)
  }

  async function toInbox(step: Step, path: string): Promise<void> {
    const file = read.get(path)?.file ?? folder.readPost(path)
    // What a rehearsal wants to know is the cost of publishing it.
    if (bytes) return build(step, file)
    await handIn(site, step, file, {
      prune,
      name: site.name,
      survey: cache.survey,
      steps: all,
      withdrawn: known.withdrawn,
    })
    if (path === insist && !session.dryRun) markFinished(folder, path)
  }

  async function merge({ key, file, entry, reason }: Step): Promise<Problem> {
    if (session.dryRun || !file || !entry) return reason
    const published = revisionOf(entry)
    const conflict = { key, path: file.path, published, theirs: differing(file, published) }
    return keepBoth(workspace, await site.sourceOf(entry), conflict)
  }

  function remove({ file, hold, reason }: Step, entry: Entry): void {
    const at = instantOn(blog.clock)
    const draft = hold?.kind === 'draft' && file?.path
    if (draft && !session.dryRun) folder.keepAsDraft(draft, { date: entry.date, withdrawn: at })
    site.withdraw(entry, at, !draft)
    changes.removed.push(entry.slug)
    done.push({ slug: entry.slug, action: 'remove', reason })
  }

  function noteHold({ action, slug, entry, reason: { stays } }: Step, path: string, hold: Hold): void {
    const { kind, line } = hold
    const reason: Problem = { ...hold.reason, file: folder.shown(path), line, stays }
    if (kind === 'sign' && action === 'hold') blog.warn(reason)
    if ((kind === 'sign' || kind === 'unfinished') && !session.dryRun) shutOutOlderReleases(blog)
    changes.held.push(kind === 'unfinished' ? (entry?.slug ?? slug) : slug)
    holds.push({ slug, file: folder.shown(path), line, kind, reason, message: say(reason) })
  }

  async function take(step: Step): Promise<void> {
    const { action, reason, file, entry, hold } = step
    if (step.recalls) await recall(site, step)
    if (step.handed && step.isAsHanded) site.inbox?.noteSeen(step.handed)
    if (file && hold) noteHold(step, file.path, hold)
    if (entry && step.isPrunable && action !== 'remove') {
      changes.missing.push(entry.slug)
      state.set(entry.slug, revisionOf(entry))
      if (hold)
        blog.warn({ kind: 'nowHeld', file: reason.file, values: { handle: site.handle, slug: entry.slug } })
    }
    if (action === 'keep' || action === 'publish') await publish(step, file?.path ?? '')
    else if (action === 'handIn') await toInbox(step, file?.path ?? '')
    else if (action === 'leave') blog.warn(reason)
    else if (action === 'refuse') session.report(reason)
    else if (action === 'merge') session.report(Object.assign(step, { reason: await merge(step) }).reason)
    else if (action === 'remove' && entry) remove(step, entry)
    const waits = inInbox(step)
    if (waits) inbox.push(waits)
  }

  await forEachLimited(steps, POSTS_IN_FLIGHT, async (step) => {
    await take(step).catch((error) => {
      // What a host refuses of one post, such as its size, is no reason to stop the others.
      const isOfPost =
        step.action === 'handIn' &&
        !only &&
        error instanceof HostRefusal &&
        [400, 402, 409].includes(error.status)
      if (
        !isOfPost &&
        (!(error instanceof BlogError) || error instanceof SwarmError || error instanceof TemplateError)
      )
        throw error
      step.action = 'refuse'
      step.reason = problemIn(folder.shown(step.file?.path ?? ''), error)
      session.report(step.reason)
    })
    if (step.file) options.onTaken?.()
  })
  await site.inbox?.settle()
  if (!site.inbox && !session.dryRun && done.some(({ action }) => action === 'publish')) {
    const listed = await session.listed(({ owner }) => owner === workspace.feed.owner)
    if (listed && isContributor(listed))
      blog.inform({ kind: 'needsApproval', values: { handle: site.handle } })
  }
  async function publishAll() {
    const published = await site.publish(() => cache.save())
    for (const { slug, isNew } of site.finished) changes[isNew ? 'added' : 'updated'].push(slug)
    for (const slugs of Object.values(changes)) slugs.sort()
    return published
  }
  for (const files of [holds, comments, inbox]) files.sort((a, b) => (a.file < b.file ? -1 : 1))
  done.sort((a, b) => (a.slug < b.slug ? -1 : 1))
  return { steps, done, changes, holds, comments, inbox, publish: publishAll }
}
