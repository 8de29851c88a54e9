import { type Remark, rankOf } from './problem.js'
import { RANKS } from './rank.js'

/** Up to this many are shown as they are. */
export const FEW = 12

function kindOf(remark: Remark): string {
  // Nothing tells which plain sentences are alike, so each is a kind of its own.
  if (typeof remark === 'string') return remark
  if (remark.kind === 'faulty') return remark.values.cause
  return remark.kind === 'brokenLink' || remark.kind === 'skipped' ? remark.values.why : remark.kind
}

/** By kind, each with a count and an example, worst first. */
export function groupsOf(remarks: Remark[]): { example: Remark; count: number }[] {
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
  return [...kinds.values()].sort((a, b) => a.rank - b.rank || b.count - a.count)
}
