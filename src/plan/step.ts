import type { Entry } from '../formats/entry.js'
import type { Revision } from '../formats/journal.js'
import type { Withdrawal } from '../formats/withdrawn.js'
import type { Hold } from '../post/source/hold.js'
import type { Problem } from '../problems/problem.js'
import type { FileFacts, Handed } from './view.js'

export type Action =
  /** The file and the published post are the same. */
  | 'keep'
  | 'publish'
  /** The file stays on this machine, and any published version stays as it is. */
  | 'hold'
  /** Nothing happens, and the reason is worth a warning. */
  | 'leave'
  /** Nothing happens, and the command fails. */
  | 'refuse'
  /** The published files are written beside ours, for the writer to merge. */
  | 'merge'
  /** The post is unpublished. */
  | 'remove'
  /** The published files are written in place of ours. */
  | 'fetch'
  /** The file of a post that is no longer published becomes a draft. */
  | 'retire'
  /** What was signed of the post is not sent. */
  | 'takeBack'
  /** The file goes to the inbox, and not to Swarm. */
  | 'handIn'
  /** The inbox has a post whose file is gone, and has to give it up. */
  | 'recall'

export interface Decision {
  action: Action
  reason: Problem
  /** For `fetch`: which files. */
  fetches?: Revision
}

/** What becomes of one post. It has a file, a published entry, or both, unless it is only recalled. */
export interface Step extends Decision {
  /** The slug that it would be published under. */
  slug: string
  /** The slug under which this machine notes what it last saw of the post. */
  key: string
  file?: FileFacts
  entry?: Entry
  hold?: Hold
  /** The instant before which it stays local, even if that has passed. */
  due?: string
  /** When it was last unpublished, if it was. */
  withdrawal?: Withdrawal
  /** It is published, and only `--prune` is lacking to take it down. */
  isPrunable?: boolean
  /** What the inbox has of it, whether that is the file as it is now, and whether the inbox has to give it up. */
  handed?: Handed
  isAsHanded?: boolean
  recalls?: boolean
}
