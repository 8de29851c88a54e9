/*
 * The one place that decides what becomes of each post. It touches no disk, network or clock: author/look/ tells it how
 * things stand, and each command and the studio show or apply the steps that it returns.
 */

import type { Entry } from '../formats/entry.js'
import { revisionOf, sameRevision } from '../formats/journal.js'
import type { Hold } from '../post/source/hold.js'
import { isAsSigned, isRevision, whoChanged } from './changes.js'
import { Holds } from './holds.js'
import { routeThroughInbox } from './inbox.js'
import { type Pair, pair } from './pairs.js'
import { EDITED, KEEP, toPublish, toPull } from './rules.js'
import type { Decision, Step } from './step.js'
import { shownPath, type View } from './view.js'

export interface Request {
  /** `send` asks which signed posts may still leave the machine. */
  goal: 'publish' | 'pull' | 'send'
  /** The paths that will be published, if not all are. */
  only?: string[]
  /** The path of a file that its writer has named to be published. */
  insist?: string
  /** Takes down the posts whose files are gone, or are drafts. With `force`, even if that is every post. */
  prune?: boolean
  force?: boolean
}

export function plan(view: View, request: Request): Step[] {
  const { pairs, orphans } = pair(view)
  const holds = new Holds(view, pairs, request.insist)
  const steps = pairs.map((each): Step => {
    const { file, entry, key } = each
    const hold = holds.on(each)
    const slug = file.post?.slug ?? entry?.slug ?? file.path
    const decision =
      request.goal === 'pull'
        ? pulling(each, holds)
        : request.goal === 'send'
          ? sending(each, hold)
          : publishing(each, hold, view, request)
    return {
      ...decision,
      slug,
      key,
      file,
      entry,
      hold,
      due: holds.dueOf(each),
      withdrawal: holds.withdrawalOf(each),
    }
  })
  for (const entry of orphans)
    steps.push({ ...withoutFile(entry, view, request), slug: entry.slug, key: entry.slug, entry })
  if (request.goal === 'publish') {
    refuseClashes(steps, view.handle, request.only)
    prune(steps, view, request)
    if (view.inbox)
      routeThroughInbox(steps, view.inbox, {
        handle: view.handle,
        insist: request.insist,
        isWhole: !request.only,
      })
  }
  for (const step of steps) {
    const file = shownPath(view.handle, step.file?.path ?? step.entry?.path ?? '')
    const { entry, hold, isPrunable } = step
    const stays = entry && hold && hold.kind !== 'unfinished' && !isPrunable && request.goal === 'publish'
    step.reason = { file, ...step.reason, ...(stays && { stays: { handle: view.handle, slug: entry.slug } }) }
  }
  return steps
}

const reasonOf = ({ reason, line }: Hold) => ({ ...reason, line })

function publishing(
  { file, entry, base }: Pair,
  hold: Hold | undefined,
  view: View,
  request: Request,
): Decision {
  // An old copy in the place of a published post leaves a text up that its writer has just replaced.
  if (hold)
    return { action: entry && hold.reason.kind === 'oldCopy' ? 'refuse' : 'hold', reason: reasonOf(hold) }
  if (file.fault) return { action: 'refuse', reason: file.fault }
  const insists = request.insist === file.path
  if (!entry) {
    const wasPublished = file.wasPublished || isRevision(file, base?.version)
    return wasPublished && !insists
      ? { action: 'leave', reason: { kind: 'rolledBack' } }
      : { action: 'publish', reason: { kind: 'new' } }
  }
  const { change } = whoChanged(file, revisionOf(entry), base)
  if (change !== 'earlier') return toPublish(change, view.isFirstContact)
  const values = { handle: view.handle, title: file.post?.title ?? entry.title }
  return insists ? EDITED : { action: 'refuse', reason: { kind: 'earlierVersion', values } }
}

function pulling(each: Pair, holds: Holds): Decision {
  const { file, entry, base } = each
  if (entry) return toPull(file, revisionOf(entry), base)
  if (!file.post || file.post.hold?.kind === 'draft') return KEEP
  const isLeftOver = holds.isOldCopy(each) || isRevision(file, base?.version.slice(0, 1))
  return isLeftOver ? { action: 'retire', reason: { kind: 'retired' } } : KEEP
}

/** Nothing leaves the machine unless its file still says so, under the same name. */
function sending({ file, entry, base }: Pair, hold?: Hold): Decision {
  if (!entry) return KEEP
  if (hold) return { action: 'takeBack', reason: reasonOf(hold) }
  // After a rollback the file is meant to differ, as long as it has not changed since.
  const isMeant = file.post && [revisionOf(entry), base?.version ?? []].some((each) => isAsSigned(file, each))
  return isMeant ? KEEP : { action: 'takeBack', reason: { kind: 'notAsSigned' } }
}

function withoutFile(entry: Entry, view: View, { goal }: Request): Decision {
  const values = { handle: view.handle, slug: entry.slug }
  if (goal === 'pull') return toPull(undefined, revisionOf(entry))
  if (goal === 'send') return { action: 'takeBack', reason: { kind: 'goneUnsent', values } }
  // A job on CI has nobody to read a warning, and the commit may have been meant to take the post down.
  if (view.whereabouts?.get(entry.slug) === 'deleted')
    return { action: 'refuse', reason: { kind: 'missing', values } }
  return { action: 'leave', reason: { kind: isOurs(entry, view) ? 'missing' : 'foreign', values } }
}

/** Whether this machine has had the post as it is published. Pruning never takes another machine's work. */
const isOurs = (entry: Entry, { seen, isFirstContact }: View) =>
  isFirstContact || sameRevision(seen.get(entry.slug)?.version, revisionOf(entry))

/** A slug stays with its published post, and otherwise goes to the first file that asks for it. */
function refuseClashes(steps: Step[], handle: string, only?: string[]): void {
  const goes = ({ action, file }: Step) => action === 'publish' && (!only || only.includes(file?.path ?? ''))
  const owners = new Map<string, string>()
  for (const step of steps) {
    const { file, entry, slug } = step
    if (file && entry && (!goes(step) || slug === entry.slug)) owners.set(entry.slug.toLowerCase(), file.path)
  }
  const asking = steps.filter((step) => goes(step) && step.slug !== step.entry?.slug)
  let isRenameRefused = false
  for (const step of asking.sort((a, b) => Number(!a.entry) - Number(!b.entry))) {
    const owner = owners.get(step.slug.toLowerCase())
    if (!owner) owners.set(step.slug.toLowerCase(), step.file?.path ?? '')
    else {
      const values = { slug: step.slug, other: shownPath(handle, owner) }
      Object.assign(step, { action: 'refuse', reason: { kind: 'slugTaken', values } } satisfies Decision)
      isRenameRefused ||= step.entry !== undefined
    }
  }
  // Such a post keeps its old slug, which another file may have asked for.
  if (isRenameRefused) refuseClashes(steps, handle, only)
}

function prune(steps: Step[], view: View, request: Request): void {
  for (const step of steps) {
    const { file, entry, hold, due } = step
    // Neither a guess nor a clock that has gone back may take a post down.
    const isMeant = !file || hold?.kind === 'draft' || (hold?.kind === 'scheduled' && due !== entry?.date)
    step.isPrunable = entry && isMeant && isOurs(entry, view)
  }
  if (!request.prune) return
  const ours = steps.filter(({ entry, file, isPrunable }) => entry && (file || isPrunable))
  const isAllGone = ours.every(({ file }) => !file) && (ours.length > 1 || !view.hasFolder)
  // It could be a published post that has been moved.
  const hasUnread = steps.some(({ action, entry }) => action === 'refuse' && !entry)
  for (const step of hasUnread ? [] : steps.filter(({ isPrunable }) => isPrunable)) {
    const [{ handle }, where] = [view, view.whereabouts?.get(step.slug)]
    const doubt: Decision['reason'] | undefined = isAllGone
      ? { kind: 'allGone', file: shownPath(handle, ''), values: { handle } }
      : typeof where === 'object'
        ? { kind: 'inOtherFolder', values: { handle, ...where } }
        : undefined
    const decision: Decision =
      doubt && !request.force
        ? { action: 'refuse', reason: doubt }
        : { action: 'remove', reason: { kind: 'pruned' } }
    Object.assign(step, decision)
  }
}
