/*
 * A reader's node may stop at any update, so each has to lead to a whole site. Where a version is not delivered,
 * a substitute takes its index on the network and points at a later version that is. The local store keeps the
 * original. In place of a time, a substitute has the first 28 bits of the root that it stands in for, or 0.
 */

import type { Address } from '../chunks/chunk.js'
import type { Signer } from '../chunks/signer.js'
import { type Feed, signUpdate, type Update } from './feed.js'

const MARK_DIGITS = 7
const UNKNOWN = 0

export const isSubstitute = ({ time }: Pick<Update, 'time'>): boolean =>
  time !== undefined && time < 16 ** MARK_DIGITS

type Signed = Pick<Update, 'root' | 'time'>

const markOf = (update: Signed): number =>
  isSubstitute(update) ? (update.time as number) : Number.parseInt(update.root.slice(0, MARK_DIGITS), 16)

/** Whether two updates at one index are the same version, or stand in for it. */
export function isSameVersion(a: Signed, b: Signed): boolean {
  if (!isSubstitute(a) && !isSubstitute(b)) return a.root === b.root
  return markOf(a) === markOf(b) || markOf(a) === UNKNOWN || markOf(b) === UNKNOWN
}

/** The same bytes each time, so that sending it again writes nothing new. */
export const signSubstitute = (
  feed: Feed & { signer: Signer },
  index: number,
  root: Address,
  original?: Update,
): Update => signUpdate(feed.signer, feed, index, root, original ? markOf(original) : UNKNOWN)
