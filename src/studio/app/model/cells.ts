/** The stretches of a block's text that the cursor can be in: all of it or, in a table, each cell. */
import type { Block } from './blocks.js'

export interface Field {
  from: number
  to: number
  /** With the spaces that pad a cell, up to its bars. */
  start: number
  end: number
  row: number
  column: number
}

function cellsOf(line: string, at: number, row: number): Field[] {
  const first = Number(line.startsWith('|'))
  return [...line.slice(first).matchAll(/((?:\\.?|[^\\|])*)(\||$)/g)]
    .filter(([, text = '', bar]) => bar || text.trim() !== '')
    .map(({ 1: text = '', 2: bar, index }, column) => {
      const [start, words] = [at + first + index, text.trim()]
      const from = start + (words ? text.indexOf(words) : Math.min(1, text.length))
      const after = start + text.length - from - words.length
      // One space more than the padding has just been typed.
      const isTyped = words !== '' && after === (bar ? 2 : 1)
      return { from, to: from + words.length + Number(isTyped), start, end: start + text.length, row, column }
    })
}

export function fieldsOf({ kind, text }: Block): Field[] {
  const whole = { from: 0, to: text.length, start: 0, end: text.length, row: 0, column: 0 }
  if (kind !== 'table') return [whole]
  let at = 0
  const cells = text.split('\n').flatMap((line, i) => {
    at += line.length + 1
    return i === 1 ? [] : cellsOf(line, at - line.length - 1, Math.max(0, i - 1))
  })
  return cells.length > 0 ? cells : [whole]
}

export function withField(block: Block, { start, end, from, to }: Field, words: string): string {
  const { kind, text } = block
  if (kind !== 'table') return words
  const [hasFirst, hasLast] = [text[start - 1] === '|', text[end] === '|']
  const [before, after] = [text.slice(start, from), text.slice(to, end)]
  // A cell keeps its padding, unless a space that is typed or a backslash would be taken for a part of that.
  if (from < to && /[^\s\\]$/.test(words) && after.length !== (hasLast ? 2 : 1))
    return text.slice(0, from) + words + text.slice(to)
  // A row need not begin or end with a bar, but one whose outer cell is empty does.
  const lead = hasFirst ? (from < to && words ? before : ' ') : words ? '' : '| '
  return text.slice(0, start) + lead + words + (hasLast ? ' ' : words ? '' : ' |') + text.slice(end)
}

/** The first row is the head, and the second says how each column is aligned. All are as wide as the head. */
export function rowsOf({ text }: Block): string[][] {
  const rows = text
    .split('\n')
    .map((line) => cellsOf(line, 0, 0).map(({ from, to }) => line.slice(from, to).trim()))
  return rows.map((row) => (rows[0] ?? []).map((_, i) => row[i] ?? ''))
}

export const rowText = (cells: string[]): string => `| ${cells.join(' | ')} |`
