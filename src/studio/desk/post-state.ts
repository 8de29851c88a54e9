/** A post's step in the plan, as the studio shows it. */

import type { ContentFolder } from '../../author/content/content-folder.js'
import { type LocalStep, localStep } from '../../author/look/local-plan.js'
import { savedAt } from '../../author/schedule.js'
import { unlessFaulty } from '../../base/errors.js'
import { revisionOf, sameRevision } from '../../formats/journal.js'
import { decodeText } from '../../post/text.js'
import { isUnnamed, toDocument } from './document.js'
import { noteOf } from './line-note.js'

export type PostState = 'draft' | 'ready' | 'scheduled' | 'published' | 'changed'

export interface ListedFile {
  handle: string
  path: string
  title: string
  state: PostState
  /** Its own date, or else when it was saved. */
  date: string
  /** Why it cannot be published as it is. */
  fault?: string
}

const PAUSED = 'It has been edited, so it no longer goes out by itself. Schedule it again with Publish.'

function stateOf({ action, hold, entry, live }: LocalStep): PostState {
  if (live)
    return action === 'keep' && entry && sameRevision(revisionOf(entry), revisionOf(live))
      ? 'published'
      : 'changed'
  if (hold?.kind === 'scheduled') return 'scheduled'
  return action === 'publish' || action === 'keep' ? 'ready' : 'draft'
}

function titleOf(folder: ContentFolder, path: string, { file, entry }: LocalStep): string {
  const title = file?.post?.title
  if (title) return `${title.replaceAll(' ', '-')}.md` === path && isUnnamed(path) ? 'Untitled' : title
  const text = unlessFaulty(() => decodeText(folder.readBytes(path)).text) ?? ''
  return toDocument(text, 'UTC').fields?.title || entry?.title || path
}

export function listed(folder: ContentFolder, path: string, step: LocalStep): ListedFile {
  const { action, reason, file, hold, entry, due } = step
  const saved = () => new Date(savedAt(folder, path)).toISOString()
  const isPaused = hold?.kind === 'unfinished' && !entry && due && !file?.post?.hold && due > saved()
  const isOdd = hold ? hold.kind === 'sign' : action !== 'publish' && action !== 'keep'
  const problem = file?.fault ?? (isOdd ? { ...reason, stays: undefined } : undefined)
  return {
    ...{ handle: folder.handle, path, title: titleOf(folder, path, step), state: stateOf(step) },
    date: file?.post?.date ?? entry?.date ?? saved(),
    fault: problem ? noteOf(problem).message : isPaused ? PAUSED : undefined,
  }
}

export type Standing = Pick<ListedFile, 'state' | 'fault'> & { slug?: string }

/** `slug` is that of its published version, if it has one. */
export async function standingOf(folder: ContentFolder, path: string): Promise<Standing> {
  const step = await localStep(folder, path)
  const { state, fault } = listed(folder, path, step)
  return { state, fault, slug: step.live?.slug }
}
