/** `.blog/seen/<handle>.jsonl`: what this machine last saw of each post. It only grows, and has no version. */

import * as v from 'valibot'
import { samePath } from '../post/paths.js'
import type { Address } from '../swarm/chunks/chunk.js'
import { type Entry, PROFILE_FILE, type Profile } from './entry.js'
import type { Withdrawal } from './withdrawn.js'

/** The files that make up a post or a profile: each one's path in the author's folder, and its reference. */
export type Revision = [path: string, ref: Address][]

export interface Base {
  version: Revision
  /** The published revision that was last written out beside ours as a conflict. */
  shown?: Revision
}

/** No slug has a space in it. */
export const PROFILE_KEY = ' profile'

/** Under such a key, a machine notes that it took a post down because its file was gone. */
export const returnKey = ({ at, marks }: Withdrawal): string => ` pruned ${marks[0]} ${at}`

export const revisionOf = (entry: Entry): Revision => [
  [entry.path, entry.members?.version ?? entry.source],
  ...(entry.files ?? []).map(({ path, ref }): Revision[number] => [path, ref]),
]

export const revisionOfProfile = ({ source, avatar }: Profile): Revision | undefined =>
  source
    ? [[PROFILE_FILE, source], ...(avatar ? [[avatar.path, avatar.ref] as Revision[number]] : [])]
    : undefined

export const sameRevision = (a?: Revision, b?: Revision): boolean =>
  a?.length === b?.length &&
  (a ?? []).every(([path, ref], i) => ref === b?.[i]?.[1] && samePath(path, b[i][0]))

const StoredRevision = v.array(v.tuple([v.string(), v.string()]))
export const JournalLine = v.tuple([
  v.string(),
  v.nullable(v.object({ version: StoredRevision, shown: v.optional(StoredRevision) })),
])

export const journalLine = (slug: string, base: Base | undefined): string =>
  `\n${JSON.stringify([slug, base])}`

/** The last line for a slug counts. */
export function parseJournal(text: string): Map<string, Base | undefined> {
  const bases = new Map<string, Base | undefined>()
  for (const line of text.split('\n')) {
    try {
      const [slug, base] = v.parse(JournalLine, JSON.parse(line))
      bases.set(slug, base ?? undefined)
    } catch {
      // A line that a crash cut short. Without it a post can only seem to conflict, which loses nothing.
    }
  }
  return bases
}
