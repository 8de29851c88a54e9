/** Many messages on one screen: by kind, each with a count and an example, worst first. */

import { type Remark, rankOf, say } from '../problems/problem.js'
import { RANKS } from '../problems/rank.js'

/** Up to this many are shown as they are. */
export const FEW = 12
const KINDS_SHOWN = 10
const EXAMPLE_LENGTH = 260

function kindOf(remark: Remark): string {
  // Nothing tells which plain sentences are alike, so each is a kind of its own.
  if (typeof remark === 'string') return remark
  if (remark.kind === 'faulty') return remark.values.cause
  return remark.kind === 'brokenLink' || remark.kind === 'skipped' ? remark.values.why : remark.kind
}

/** Cut in the middle, since the fix is at the end. */
const fitted = (text: string) =>
  text.length > EXAMPLE_LENGTH
    ? `${text.slice(0, EXAMPLE_LENGTH / 2)}…${text.slice(-EXAMPLE_LENGTH / 2)}`
    : text

export function grouped(remarks: Remark[]): string[] {
  if (remarks.length <= FEW) return remarks.map(say)
  const kinds = new Map<string, { example: Remark; rank: number; count: number }>()
  for (const remark of remarks) {
    const kind = kinds.get(kindOf(remark)) ?? {
      example: remark,
      rank: RANKS.indexOf(rankOf(remark)),
      count: 0,
    }
    kind.count++
    kinds.set(kindOf(remark), kind)
  }
  const sorted = [...kinds.values()].sort((a, b) => a.rank - b.rank || b.count - a.count)
  const rest = sorted.slice(KINDS_SHOWN).reduce((sum, { count }) => sum + count, 0)
  return [
    ...sorted
      .slice(0, KINDS_SHOWN)
      .map(({ example, count }) => (count > 1 ? `${count} like this: ` : '') + fitted(say(example))),
    ...(rest > 0 ? [`${rest} more, of ${sorted.length - KINDS_SHOWN} other kinds.`] : []),
  ]
}
