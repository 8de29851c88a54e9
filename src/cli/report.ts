/** Many messages on one screen: by kind, each with a count and an example, worst first. */

import { type Remark, say } from '../problems/problem.js'

/** Up to this many are shown as they are. */
export const FEW = 12
const KINDS_SHOWN = 10
const EXAMPLE_LENGTH = 260

/** Worst first: a post that stays away, what readers will miss, and last what is only left behind. Others go in the middle. */
const RANKS: [RegExp, number][] = [
  [/held back|as a draft|cannot be read|no date|is not Markdown/, 0],
  [/is missing|does not exist|could not be fetched|leads (?:nowhere|to no)|is no page/, 1],
  [/not imported|are left out|is skipped/, 3],
]

/** A message without its file and whatever else differs from case to case. */
const kindOf = (message: string) =>
  message
    .replace(/^(?:.*? -> )?.*?(?:\.\w+|\)|\/)(?::\d+)?: |^\/\S*: |^[\w-]+(?=: | is )/, '')
    .replace(/"[^"]*"|\([^)]*\)|\S*[/\d]\S*/g, '')

export function grouped(remarks: Remark[]): string[] {
  const messages = remarks.map(say)
  if (messages.length <= FEW) return messages
  const kinds = new Map<string, string[]>()
  for (const message of messages)
    if (!kinds.get(kindOf(message))?.push(message)) kinds.set(kindOf(message), [message])
  const rankOf = ([example = '']: string[]) =>
    RANKS.find(([pattern]) => pattern.test(kindOf(example)))?.[1] ?? 2
  const sorted = [...kinds.values()].sort((a, b) => rankOf(a) - rankOf(b) || b.length - a.length)
  const rest = sorted.slice(KINDS_SHOWN).flat().length
  // The fix is at the end.
  const fitted = (text = '') =>
    text.length > EXAMPLE_LENGTH
      ? `${text.slice(0, EXAMPLE_LENGTH / 2)}…${text.slice(-EXAMPLE_LENGTH / 2)}`
      : text
  return [
    ...sorted
      .slice(0, KINDS_SHOWN)
      .map((kind) => (kind.length > 1 ? `${kind.length} like this: ${fitted(kind[0])}` : fitted(kind[0]))),
    ...(rest > 0 ? [`${rest} more, of ${sorted.length - KINDS_SHOWN} other kinds.`] : []),
  ]
}
