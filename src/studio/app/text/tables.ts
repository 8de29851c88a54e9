/** Moving between the cells of a table. The syntax tree has no node for an empty cell, so rows are read as text. */
import type { Line } from '@codemirror/state'
import type { EditorView } from '@codemirror/view'
import type { SyntaxNode } from '@lezer/common'

export type Way = 'next' | 'back' | 'down'

const QUOTED = /^[\s>]*/

/** `from` and `to` are around a cell's words, and `end` is at the bar after them. */
function cellsOf(line: Line) {
  const start = /^[\s>]*\|?/.exec(line.text)?.[0].length ?? 0
  return [...line.text.slice(start).matchAll(/((?:\\.|[^|])*)(?:\||$)/g)]
    .filter(([cell]) => cell.trim() !== '')
    .map(({ 1: text = '', index }) => {
      const at = line.from + start + index
      const from = at + (text.trim() ? text.length - text.trimStart().length : Math.min(1, text.length))
      return { from, to: from + text.trim().length, end: at + text.length }
    })
}

/** Selects the words of another cell. Past the last row, `next` adds one, and `down` leaves the table. */
export function moveInTable(view: EditorView, table: SyntaxNode, way: Way): boolean {
  const { doc, selection } = view.state
  const [head, last] = [doc.lineAt(table.from), doc.lineAt(table.to)]
  const below = Array.from({ length: last.number - head.number - 1 }, (_, i) => doc.line(head.number + 2 + i))
  const cells = [head, ...below].flatMap(cellsOf)
  const width = cellsOf(head).length
  const here = cells.findIndex(({ end }) => end >= selection.main.from)
  const target = cells[(here < 0 ? cells.length - 1 : here) + { next: 1, back: -1, down: width }[way]]
  if (target) view.dispatch({ selection: { anchor: target.from, head: target.to }, scrollIntoView: true })
  if (target || way === 'back') return target !== undefined
  const prefix = QUOTED.exec(last.text)?.[0] ?? ''
  const addsRow = way === 'next' || below.length === 0
  const start = addsRow ? `\n${prefix}| ` : `\n${prefix.trimEnd()}\n${prefix}`
  view.dispatch({
    changes: { from: last.to, insert: addsRow ? `${start} |${'  |'.repeat(width - 1)}` : start },
    selection: { anchor: last.to + start.length },
    userEvent: 'input',
    scrollIntoView: true,
  })
  return true
}
