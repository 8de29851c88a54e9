/** Moving between a table's cells, and adding and removing rows and columns. */
import { type Block, paragraph } from '../model/blocks.js'
import { type Field, fieldsOf, rowsOf, rowText } from '../model/cells.js'
import type { Edit } from './edit.js'
import { stepOut } from './typing.js'

const cellAt = (edit: Edit) => fieldsOf(edit.block)[edit.from.field] as Field
const widthOf = (edit: Edit) => rowsOf(edit.block)[0]?.length ?? 1

function changeRows(edit: Edit, change: (rows: string[][]) => string[][]): void {
  edit.change(edit.from.index, { text: change(rowsOf(edit.block)).map(rowText).join('\n') })
}

function changeLines(edit: Edit, change: (lines: string[]) => string[]): void {
  edit.change(edit.from.index, { text: change(edit.block.text.split('\n')).join('\n') })
}

/** Selects its words, as a spreadsheet does. A row that is short gets its missing cells. */
function goTo(edit: Edit, row: number, column: number): void {
  const find = () => fieldsOf(edit.block).findIndex((cell) => cell.row === row && cell.column === column)
  if (find() < 0) changeRows(edit, (rows) => rows)
  const [{ index }, field] = [edit.from, Math.max(0, find())]
  edit.select(edit.startOf(index, field), edit.endOf(index, field))
  edit.marks = undefined
}

const lastRow = (edit: Edit) => Math.max(0, edit.block.text.split('\n').length - 2)

export function addRow(edit: Edit): void {
  const { row } = cellAt(edit)
  changeLines(edit, (lines) => lines.toSpliced(row + 2, 0, rowText(Array(widthOf(edit)).fill(''))))
  goTo(edit, row + 1, 0)
}

/** Past the last cell, there is a new row. */
export function nextCell(edit: Edit, step: -1 | 1): void {
  const [{ row, column }, width] = [cellAt(edit), widthOf(edit)]
  const next = Math.max(0, row * width + Math.min(column, width - 1) + step)
  if (next >= (lastRow(edit) + 1) * width) addRow(edit)
  else goTo(edit, Math.floor(next / width), next % width)
}

/** A whole row, or the line under the head, may have been typed as Markdown into the first cell. */
function takeTypedRow(edit: Edit): boolean {
  const { row, column } = cellAt(edit)
  const [first = '', ...others] = rowsOf(edit.block)[row + 1] ?? []
  if (row === 0 || column > 0 || others.join('') || !/^\\\|.*\\\|$/.test(first)) return false
  const typed = first.slice(2, -2).split('\\|')
  const cells = [first, ...others].map((_, i) => typed[i]?.trim() ?? '')
  if (typed.length > cells.length) return false
  const isRule = cells.every((cell) => /^:?-+:?$/.test(cell))
  changeLines(edit, (lines) =>
    isRule
      ? lines.with(1, rowText(cells)).with(row + 1, rowText(cells.map(() => '')))
      : lines.with(row + 1, rowText(cells)),
  )
  goTo(edit, row, 0)
  if (!isRule) addRow(edit)
  return true
}

/** From the last row, this leaves the table. If that row is empty, it goes, as an empty item does. */
export function cellBelow(edit: Edit) {
  const { row, column } = cellAt(edit)
  if (takeTypedRow(edit)) return
  if (row < lastRow(edit)) return goTo(edit, row + 1, Math.min(column, widthOf(edit) - 1))
  if (row > 1 && !rowsOf(edit.block)[row + 1]?.join('')) removeRow(edit)
  stepOut(edit, 1)
}

export function addColumn(edit: Edit): void {
  const { row, column } = cellAt(edit)
  changeRows(edit, (rows) => rows.map((cells, i) => cells.toSpliced(column + 1, 0, i === 1 ? '---' : '')))
  goTo(edit, row, column + 1)
}

export const removeTable = (edit: Edit): void => edit.splice(edit.from.index, 1, paragraph(edit.block.boxes))

export function removeRow(edit: Edit) {
  const { row, column } = cellAt(edit)
  if (lastRow(edit) === 0) return removeTable(edit)
  if (row > 0) changeLines(edit, (lines) => lines.toSpliced(row + 1, 1))
  else changeRows(edit, ([, aligned = [], head = [], ...rest]) => [head, aligned, ...rest])
  goTo(edit, Math.min(row, lastRow(edit)), column)
}

export function removeColumn(edit: Edit) {
  const { row, column } = cellAt(edit)
  if (widthOf(edit) === 1) return removeTable(edit)
  changeRows(edit, (rows) => rows.map((cells) => cells.toSpliced(column, 1)))
  goTo(edit, row, Math.min(column, widthOf(edit) - 1))
}

export const alignmentOf = (written = ''): 'start' | 'center' | 'right' =>
  written.endsWith(':') ? (written.startsWith(':') ? 'center' : 'right') : 'start'

/** Left, centred and right in turn. */
export function alignColumn(edit: Edit): void {
  const { column } = cellAt(edit)
  const next = (written?: string) => ({ start: ':---:', center: '---:', right: '---' })[alignmentOf(written)]
  const aligned = (rowsOf(edit.block)[1] ?? []).map((written, i) => (i === column ? next(written) : written))
  changeLines(edit, (lines) => lines.toSpliced(1, 1, rowText(aligned)))
}

/** Puts the cells of another table in this one, from the cursor's cell on. It grows to take them. */
export function fillCells(edit: Edit, other: Block): void {
  const { row, column } = cellAt(edit)
  const given = rowsOf(other).toSpliced(1, 1)
  // A table that had no head has been given an empty one.
  if (given.length > 1 && !given[0]?.join('')) given.shift()
  changeRows(edit, (rows) => {
    const [aligned = [], old] = [rows[1], rows.toSpliced(1, 1)]
    const width = Math.max(aligned.length, column + (given[0]?.length ?? 0))
    const rowOf = (cell: (at: number) => string) => Array.from({ length: width }, (_, at) => cell(at))
    const filled = Array.from({ length: Math.max(old.length, row + given.length) }, (_, i) =>
      rowOf((at) => given[i - row]?.[at - column] ?? old[i]?.[at] ?? ''),
    )
    return filled.toSpliced(
      1,
      0,
      rowOf((at) => aligned[at] ?? '---'),
    )
  })
  goTo(edit, row, column)
  edit.select(edit.to)
}

/** As a table of their own, which has the rows that are selected or, within one row, the cells. */
export function selectedCells({ block, from, to }: Edit): string {
  const [first, last] = [from, to].map(({ field }) => fieldsOf(block)[field]) as [Field, Field]
  const cut = (cells: string[]) =>
    first.row === last.row ? cells.slice(first.column, last.column + 1) : cells
  const all = rowsOf(block)
  const rows = all.toSpliced(1, 1).slice(first.row, last.row + 1)
  return rows
    .toSpliced(1, 0, all[1] ?? [])
    .map((cells) => rowText(cut(cells)))
    .join('\n')
}
