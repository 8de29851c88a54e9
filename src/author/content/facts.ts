/** A post's file as the planner knows it. */

import type { Bytes } from '#base/bytes'
import { instantOn } from '../../base/clock.js'
import { BlogError } from '../../base/errors.js'
import { plan } from '../../plan/plan.js'
import type { Step } from '../../plan/step.js'
import type { FileFacts, View } from '../../plan/view.js'
import { problemIn } from '../../problems/problem-error.js'
import type { ContentFolder, PostFile } from './content-folder.js'
import { type Note, noteOn } from './unfinished.js'

/** `bytes` is there if the file could be read, and `file` if it is a post. */
export interface Read {
  facts: FileFacts
  bytes?: Bytes
  file?: PostFile
}

/** `bytes` stand in for the file's. The references are left to the caller, since hashing takes time. */
export function readFacts(folder: ContentFolder, path: string, bytes?: Bytes): Read {
  try {
    bytes ??= folder.readBytes(path)
    const file = folder.readPost(path, bytes)
    const { slug, title, aliases, hold, due, expiry, isMeant, membersOnly, withdrawn, moment } = file.source
    const post = {
      slug,
      title,
      aliases,
      hold,
      due,
      expiry,
      isMeant,
      membersOnly,
      withdrawn,
      date: moment?.date,
    }
    return { facts: { path, post, refs: [] }, bytes, file }
  } catch (error) {
    if (!(error instanceof BlogError)) throw error
    return { facts: { path, fault: problemIn(folder.shown(path), error), refs: [] }, bytes }
  }
}

export function addNote({ facts, bytes }: Read, notes: Note[], folder: ContentFolder): FileFacts {
  const found = noteOn(notes, folder, facts.path, { bytes, title: facts.post?.title })
  if (found) facts.unfinished = { match: found.match, slug: found.note.slug }
  return facts
}

/** Of an author who has published nothing. */
export const blankView = ({ blog, handle }: ContentFolder, files: FileFacts[]): View => ({
  ...{ handle, now: instantOn(blog.clock), timezone: blog.config.timezone, hasFolder: true, files },
  ...{ published: [], unsent: new Set(), withdrawn: [], seen: new Map(), isFirstContact: true },
})

/** What the files alone say about one of them, for when its author's feed is not at hand. */
export function planAlone(folder: ContentFolder, path: string, notes: Note[] = []): Step {
  const files = [path, ...folder.relativesOf(path)].map((each) =>
    addNote(readFacts(folder, each), notes, folder),
  )
  return plan(blankView(folder, files), { goal: 'publish', only: [path] })[0] as Step
}
