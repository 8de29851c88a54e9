/** What git has had in an author's folder, up to the commit that is checked out, as `#author/look/git`. */

import type { Bytes } from '#base/bytes'

export interface History {
  /** Newest first. Without git there are none. */
  versionsOf(path: string): Iterable<Bytes>
}

export type HistoryOf = (dir: string) => History
