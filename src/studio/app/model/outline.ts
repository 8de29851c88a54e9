/** What readers see of a block that depends on the rest of the post: numbers, and a heading's level. */

import { isProse, levelOf, noteOf, type Placed } from './blocks.js'
import type { Letter } from './letters.js'

import type { Post } from './post.js'

/** The page closes levels up, so that none is skipped. */
export function headingLevels(blocks: readonly Placed[]): Map<Placed, number> {
  const [levels, open] = [new Map<Placed, number>(), [] as number[]]
  for (const block of blocks.filter(({ kind }) => kind === 'heading')) {
    while ((open.at(-1) ?? 0) >= levelOf(block)) open.pop()
    levels.set(block, Math.min(6, 1 + open.push(levelOf(block))))
  }
  return levels
}

/** By label, in the order in which the text calls them. Readers do not see one that it never calls. */
export function noteNumbers(post: Post): Map<string, number> {
  const numbers = new Map<string, number>()
  for (const block of post.context.notes.size > 0 ? post.blocks : [])
    for (const { kind, shown } of block.text.includes('[^') ? post.runsOf(block).flat() : [])
      if (kind === 'note' && !numbers.has(shown)) numbers.set(shown, numbers.size + 1)
  return numbers
}

const counts = new WeakMap<Letter[][], number>()
const WORDS = new Intl.Segmenter(undefined, { granularity: 'word' })
const UNSPACED = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}]/u

function wordsIn(text: string): number {
  if (UNSPACED.test(text)) return [...WORDS.segment(text)].filter(({ isWordLike }) => isWordLike).length
  return text.split(/\s+/).filter((word) => /[\p{L}\p{N}]/u.test(word)).length
}

/** Those of the text and its tables, without code and footnotes. */
export function countWords(post: Post): number {
  let total = 0
  for (const block of post.blocks) {
    if (!(isProse(block) || block.kind === 'table') || noteOf(block) !== undefined) continue
    const fields = post.runsOf(block)
    const shown = () =>
      fields
        .map((runs) => runs.map(({ kind, shown }) => (kind === 'note' ? '' : shown || ' ')).join(''))
        .join(' ')
    const count = counts.get(fields) ?? wordsIn(shown())
    counts.set(fields, count)
    total += count
  }
  return total
}

/** The title of the callout that a block is in. */
export function calloutOf(blocks: readonly Placed[], index: number): Placed | undefined {
  const quote = blocks[index]?.boxes.findLast(({ kind }) => kind === 'quote')
  let first = index
  while (quote && blocks[first - 1]?.boxes.includes(quote)) first--
  return quote && blocks[first]?.kind === 'title' && blocks[first]?.boxes.at(-1) === quote
    ? blocks[first]
    : undefined
}

export const kindOf = (lead: string): string => /[a-z]+/i.exec(lead)?.[0].toLowerCase() ?? 'note'
