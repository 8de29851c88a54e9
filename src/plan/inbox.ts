/** What goes to the inbox in place of Swarm: a contributor's posts, and at a host those that are scheduled. */

import { revisionOf } from '../formats/journal.js'
import { samePath } from '../post/paths.js'
import { isRevision } from './changes.js'
import type { Decision, Step } from './step.js'
import { type FileFacts, type Handed, type InboxFacts, shownPath } from './view.js'

/** The text that a file is a version of: the one from its path, or else the one with its slug. */
export const handedOf = (
  all: Handed[],
  { path, post }: Pick<FileFacts, 'path' | 'post'>,
): Handed | undefined =>
  all.findLast(({ entry }) => samePath(entry.path, path)) ??
  all.findLast(({ entry }) => entry.slug.toLowerCase() === post?.slug.toLowerCase())

function waiting({ state, due, verdict, failure }: Handed): Decision {
  if (state === 'returned')
    return {
      action: 'hold',
      reason: { kind: 'sentBack', values: { by: verdict?.by ?? '', note: verdict?.note } },
    }
  return {
    action: 'hold',
    reason: { kind: 'inInbox', values: { isReviewed: state === 'review', due, failure } },
  }
}

function route(
  step: Step,
  file: FileFacts,
  inbox: InboxFacts,
  handle: string,
  insists: boolean,
): Partial<Step> {
  const { action, hold, entry, due } = step
  const isScheduled = inbox.takesScheduled && hold?.kind === 'scheduled' && !entry && !file.post?.membersOnly
  const isWanted = isScheduled || (inbox.isReviewed && action === 'publish')
  const values = { isReviewed: inbox.isReviewed, due: isScheduled ? due : undefined }
  const handIn: Decision = file.post?.membersOnly
    ? { action: 'refuse', reason: { kind: 'notForInbox' } }
    : { action: 'handIn', reason: { kind: 'handedIn', values } }
  const handed = handedOf(inbox.handed, file)
  const goes = isWanted || action === 'publish'
  const named = { handle, title: file.post?.title ?? '' }
  if (!handed && goes && !insists && inbox.calledOff.some((revision) => isRevision(file, revision)))
    return { action: 'leave', reason: { kind: 'recalledElsewhere', values: named } }
  if (!handed) return isWanted ? handIn : {}

  if (handed.hasFile && !samePath(handed.entry.path, file.path)) {
    const taken = { slug: step.slug, other: shownPath(handle, handed.entry.path) }
    return goes ? { action: 'refuse', reason: { kind: 'slugTaken', values: taken } } : {}
  }
  const isAsHanded = isRevision(file, revisionOf(handed.entry))
  const found = { handed, isAsHanded }
  if (handed.state === 'leaving')
    return { ...found, ...(goes && (isAsHanded ? waiting(handed) : isWanted && handIn)) }
  // One that waits for review only because of a role that she no longer has is handed in anew.
  const stays =
    handed.state === 'returned' ? !insists : isWanted && (inbox.isReviewed || handed.state !== 'review')
  if (goes && isAsHanded && stays) return { ...found, ...waiting(handed) }
  if (goes && !isAsHanded && !handed.isOurs && !insists)
    return {
      ...found,
      action: 'leave',
      reason: { kind: 'handedElsewhere', values: named },
    }
  if (isWanted) return { ...found, ...handIn }
  // A draft here may be from long before the text that another machine has handed in.
  if (action === 'hold' && !handed.isOurs) return { ...found, ...waiting(handed) }
  // An unfinished edit calls nothing off, just as it takes no published post down.
  return {
    ...found,
    recalls: goes || (hold ? hold.kind !== 'unfinished' : action === 'keep' && handed.isOurs),
  }
}

/** Changes the steps of a publish. With `isWhole` they are those of every file, so that one which is gone can be told. */
export function routeThroughInbox(
  steps: Step[],
  inbox: InboxFacts,
  { handle, insist, isWhole }: { handle: string; insist?: string; isWhole: boolean },
): void {
  for (const step of steps)
    if (step.file) Object.assign(step, route(step, step.file, inbox, handle, step.file.path === insist))
  // Even if a file that cannot be read may be one of them: it can be handed in again, and nothing can be called back from Swarm.
  if (!isWhole) return
  for (const handed of inbox.handed) {
    const { isOurs, hasFile, state, entry } = handed
    if (!isOurs || hasFile || state === 'leaving' || steps.some((step) => step.handed === handed)) continue
    const reason = { kind: 'recalled', file: shownPath(handle, entry.path) } as const
    steps.push({ action: 'recall', reason, slug: entry.slug, key: entry.slug, handed, recalls: true })
  }
}
