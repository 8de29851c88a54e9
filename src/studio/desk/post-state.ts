/** A post's step in the plan, as the studio shows it. */

import { DEVICE } from '#problems/plain/setting'
import type { ContentFolder } from '../../author/content/content-folder.js'
import { type LocalStep, localStep } from '../../author/look/local-plan.js'
import { savedAt } from '../../author/schedule.js'
import { unlessFaulty } from '../../base/errors.js'
import type { Entry } from '../../formats/entry.js'
import { revisionOf, sameRevision } from '../../formats/journal.js'
import { isUnnamed, textOf, toDocument } from './document.js'
import { failuresIn } from './files/record.js'
import { noteOf } from './line-note.js'

export type PostState = 'draft' | 'ready' | 'review' | 'scheduled' | 'published' | 'changed'

/** The text of it that the inbox has. */
export interface AtHost {
  state: 'review' | 'returned' | 'scheduled' | 'approved'
  due?: string
  /** Who has sent it back, and why. */
  by?: string
  note?: string
  hasSuggestion: boolean
  failure?: string
  /** The file is no longer that text. */
  isEdited: boolean
}

export interface ListedFile {
  atHost?: AtHost
  handle: string
  path: string
  title: string
  state: PostState
  /** Its own date, or else when it was saved. */
  date: string
  /** Why it cannot be published as it is. */
  fault?: string
  /** It was scheduled, and did not go out. */
  isLate?: true
  /** It is published, and has no file here. */
  isGone?: true
}

const PAUSED = 'It has been edited, so it no longer goes out by itself. Schedule it again with Publish.'

const STILL_UP =
  'It is marked as a draft, but readers still see it. To take it down, use Unpublish in Details.'

const GONE = `Readers still see it, but its file is not on this ${DEVICE}.`
const late = (cause: string) => `It did not go out at its time, and the studio keeps trying. ${cause}`

/** Of a post that nothing holds back: whether anything else keeps it from going out. */
export const isStopped = ({ action }: LocalStep): boolean =>
  !['publish', 'keep', 'handIn', 'hold'].includes(action)

function atHostOf({ handed, isAsHanded }: LocalStep): AtHost | undefined {
  if (!handed) return undefined
  const { state, due, verdict, failure } = handed
  return {
    state:
      state === 'review' || state === 'returned'
        ? state
        : state === 'cleared' && due
          ? 'scheduled'
          : 'approved',
    ...{ due, by: verdict?.by, note: verdict?.note, failure },
    ...{ hasSuggestion: verdict?.suggestion !== undefined, isEdited: !isAsHanded },
  }
}

function stateOf({ action, hold, entry, live }: LocalStep, atHost?: AtHost): PostState {
  if (atHost) return atHost.state === 'scheduled' ? 'scheduled' : 'review'
  if (live)
    return action === 'keep' && entry && sameRevision(revisionOf(entry), revisionOf(live))
      ? 'published'
      : 'changed'
  if (hold?.kind === 'scheduled') return 'scheduled'
  return action === 'publish' || action === 'keep' || action === 'handIn' ? 'ready' : 'draft'
}

function titleOf(folder: ContentFolder, path: string, { file, entry }: LocalStep): string {
  const title = file?.post?.title
  if (title) return `${title.replaceAll(' ', '-')}.md` === path && isUnnamed(path) ? 'Untitled' : title
  const text = textOf(unlessFaulty(() => folder.readBytes(path))) ?? ''
  return toDocument(text, 'UTC').fields?.title || entry?.title || path
}

/** `failure` is why it did not go out at its time. */
export function listed(folder: ContentFolder, path: string, step: LocalStep, failure?: string): ListedFile {
  const { reason, file, hold, entry, due } = step
  const saved = () => new Date(savedAt(folder, path)).toISOString()
  const atHost = atHostOf(step)
  const isPaused =
    !atHost && hold?.kind === 'unfinished' && !entry && due && !file?.post?.hold && due > saved()
  const isOdd = hold ? hold.kind === 'sign' : isStopped(step)
  const problem = file?.fault ?? (isOdd ? { ...reason, stays: undefined } : undefined)
  const remark = isPaused ? PAUSED : step.live && hold?.kind === 'draft' ? STILL_UP : undefined
  return {
    ...{ handle: folder.handle, path, title: titleOf(folder, path, step), state: stateOf(step, atHost) },
    ...(atHost && { atHost }),
    date: file?.post?.date ?? entry?.date ?? saved(),
    fault: problem ? noteOf(problem).message : (remark ?? atHost?.failure),
    ...(failure &&
      !step.live &&
      !hold &&
      !atHost && { state: 'scheduled', isLate: true, fault: late(failure) }),
  }
}

/** Unless it `isGone`, a sparse folder has yet to fetch it. */
export const listedWithoutFile = (
  { handle }: ContentFolder,
  path: string,
  { title, date }: Entry,
  isGone: boolean,
): ListedFile => ({
  ...{ handle, path, title, date },
  state: 'published',
  ...(isGone && { fault: GONE, isGone }),
})

export type Standing = Pick<ListedFile, 'state' | 'fault' | 'isLate' | 'atHost'> & { slug?: string }

/** `slug` is that of its published version, if it has one. */
export async function standingOf(folder: ContentFolder, path: string): Promise<Standing> {
  const step = await localStep(folder, path)
  const { state, fault, isLate, atHost } = listed(folder, path, step, failuresIn(folder)(path))
  return { state, fault, isLate, atHost, slug: step.live?.slug }
}
