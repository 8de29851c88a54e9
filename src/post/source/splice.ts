/** Puts an edited text back into a file's bytes, keeping its encoding, its byte-order mark and its line ends. */

import { type Bytes, bytesOf } from '#base/bytes'
import { loadDiff } from '#post/libraries/parsers'
import { unlessFaulty } from '../../base/errors.js'
import { decodeExactly, encodeAs } from '../text.js'

const LINE_END = /(\r\r?\n|\r|\n)/
/** With more changed lines than this, comparing takes too long, and line 5 simply gets the end of the old line 5. */
const MAX_CHANGED_LINES = 2000

/** `text` has only \n. A line that had \r\n in `original` gets it back, and a new line gets the end of its neighbour. */
function withLineEnds(original: string, text: string): string {
  if (!original.includes('\r')) return text
  const { diffArrays } = loadDiff()
  const parts = original.split(LINE_END)
  const [before, ends] = [0, 1].map((side) => parts.filter((_, i) => i % 2 === side)) as [string[], string[]]
  const after = text.split('\n')
  const endAt = (line: number) => ends[Math.min(line, ends.length - 1)] as string
  const changes = diffArrays(before, after, { maxEditLength: MAX_CHANGED_LINES }) ?? []
  const places: number[] = []
  let [next, replaced] = [0, 0]
  for (const { added, removed, count } of changes) {
    for (let i = 0; i < count && !removed; i++)
      places.push(added ? Math.max(0, Math.min(next - replaced + i, next - 1)) : next + i)
    if (!added) next += count
    replaced = removed ? count : 0
  }
  return after.map((line, i) => (i < after.length - 1 ? line + endAt(places[i] ?? i) : line)).join('')
}

/** A file in Windows-1252 stays so, unless the text now has a character such as 茶. Then it becomes UTF-8. */
export function splice(original: Bytes, text: string): Bytes {
  const { raw, encoding } = decodeExactly(original)
  const marks = /^\uFEFF*/.exec(raw)?.[0] ?? ''
  const edited = marks + withLineEnds(raw.slice(marks.length), text)
  const bytes = encodeAs(edited, encoding)
  return unlessFaulty(() => decodeExactly(bytes).raw) === edited ? bytes : bytesOf(edited)
}
