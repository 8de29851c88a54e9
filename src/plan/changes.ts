/*
 * Who has changed a post, from three states of it: the files here, the published revision, and the base, which is what
 * this machine last saw. A file that is as in the base was changed by the other side, and the other way round.
 */

import { type Base, type Revision, sameRevision } from '../formats/journal.js'
import { samePath } from '../post/paths.js'
import type { FileFacts } from './view.js'

export type Change =
  | 'none'
  | 'here'
  | 'there'
  /** Both sides, but never the same file: the text here, say, and a picture there. */
  | 'apart'
  | 'both'
  /** There is no base. The files are an `earlier` version, so out of date or put back on purpose, or they are `unknown`. */
  | 'earlier'
  | 'unknown'

/** Whether the disk has the `index`th file of a revision. One that is missing has not been changed. */
function has(file: FileFacts, [path, ref]: Revision[number], index: number): boolean {
  return index === 0
    ? samePath(path, file.path) && file.refs.includes(ref)
    : (file.attachments?.[path] ?? ref) === ref
}

/** The files of a revision that the disk has in another state. */
export const differing = (file: FileFacts, revision: Revision): Revision =>
  revision.filter((each, index) => !has(file, each, index))

export const isRevision = (file: FileFacts, revision: Revision = []): boolean =>
  revision.length > 0 && differing(file, revision).length === 0

/** What the base has in place of a file of the published revision. */
export const inBase = (each: Revision[number], published: Revision, base: Revision = []) =>
  each === published[0] ? base[0] : base.find(([path], index) => index > 0 && samePath(path, each[0]))

/** `theirs` are the files that only the other side has changed. */
export function whoChanged(
  file: FileFacts,
  published: Revision,
  base?: Base,
): { change: Change; theirs: Revision } {
  const changed = differing(file, published)
  if (changed.length === 0) return { change: 'none', theirs: [] }
  if (file.followsPublished) return { change: 'here', theirs: [] }
  if (!base)
    return file.wasPublished ? { change: 'earlier', theirs: changed } : { change: 'unknown', theirs: [] }

  const [ours, theirs]: [Revision, Revision] = [[], []]
  for (const each of changed) {
    const before = inBase(each, published, base.version)
    if (before && sameRevision([before], [each])) ours.push(each)
    else if (before && has(file, before, published.indexOf(each))) theirs.push(each)
  }
  if (theirs.length === changed.length) return { change: 'there', theirs }
  // Deleting the other side's copies is how the author says that a conflict is settled.
  if (ours.length === changed.length || (sameRevision(base.shown, published) && !file.hasTheirs))
    return { change: 'here', theirs: [] }
  return { change: ours.length + theirs.length === changed.length ? 'apart' : 'both', theirs }
}

/** Whether a revision's files are all there, and unchanged. */
export const isAsSigned = (file: FileFacts, revision: Revision): boolean =>
  isRevision(file, revision) && revision.every(([path]) => file.attachments?.[path] !== null)
