/** What each kind of change means for a publish and for a pull. A profile goes by these rules too. */

import { type Base, type Revision, sameRevision } from '../formats/journal.js'
import { type Change, whoChanged } from './changes.js'
import type { Decision } from './step.js'
import type { FileFacts } from './view.js'

export const KEEP: Decision = { action: 'keep', reason: { kind: 'unchanged' } }
export const EDITED: Decision = { action: 'publish', reason: { kind: 'edited' } }
const MERGE: Decision = { action: 'merge', reason: { kind: 'changedOnBothSides' } }

/** With no record of the feed, the files are all that there is to go by, so an `unknown` one counts as an edit. */
export function toPublish(change: Change, isFirstContact: boolean): Decision {
  if (change === 'none') return KEEP
  if (change === 'here' || (change === 'unknown' && isFirstContact)) return EDITED
  return change === 'there' ? { action: 'leave', reason: { kind: 'behind' } } : MERGE
}

/** A file is replaced only if Swarm has all that is in it. */
export function toPull(file: FileFacts | undefined, published: Revision, base?: Base): Decision {
  if (!file) return { action: 'fetch', reason: { kind: 'notHere' }, fetches: published }
  const { change, theirs } = whoChanged(file, published, base)
  if (change === 'both' || change === 'unknown') return MERGE
  const [path = '', ref = ''] = published[0] ?? []
  const replacesText = theirs.some((each) => each[0] === path) && !file.refs.includes(ref)
  if (replacesText && file.withComments && file.withComments !== base?.version[0]?.[1])
    return sameRevision(base?.shown, published) && !file.hasTheirs
      ? { action: 'leave', reason: { kind: 'behind' } }
      : MERGE
  const fetches = published.filter((each) => theirs.includes(each) || file.attachments?.[each[0]] === null)
  return fetches.length > 0 ? { action: 'fetch', reason: { kind: 'behind' }, fetches } : KEEP
}
