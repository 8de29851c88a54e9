/** Many messages on one screen: by kind, each with a count and an example, worst first. */

import { FEW, groupsOf } from '../problems/groups.js'
import { type Remark, say } from '../problems/problem.js'

const KINDS_SHOWN = 10
const EXAMPLE_LENGTH = 260

/** Cut in the middle, since the fix is at the end. */
const fitted = (text: string) =>
  text.length > EXAMPLE_LENGTH
    ? `${text.slice(0, EXAMPLE_LENGTH / 2)}…${text.slice(-EXAMPLE_LENGTH / 2)}`
    : text

export function grouped(remarks: Remark[]): string[] {
  if (remarks.length <= FEW) return remarks.map(say)
  const sorted = groupsOf(remarks)
  const rest = sorted.slice(KINDS_SHOWN).reduce((sum, { count }) => sum + count, 0)
  return [
    ...sorted
      .slice(0, KINDS_SHOWN)
      .map(({ example, count }) => (count > 1 ? `${count} like this: ` : '') + fitted(say(example))),
    ...(rest > 0 ? [`${rest} more, of ${sorted.length - KINDS_SHOWN} other kinds.`] : []),
  ]
}
