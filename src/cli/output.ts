import { InvalidArgumentError } from 'commander'

export const plural = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`

/** Rows of cells, with the columns lined up. */
export function table(rows: string[][]): string {
  const widths = (rows[0] ?? []).map((_, column) => Math.max(...rows.map((row) => row[column]?.length ?? 0)))
  return rows
    .map((row) =>
      row
        .map((cell, column) => cell.padEnd(widths[column] ?? 0))
        .join('  ')
        .trimEnd(),
    )
    .join('\n')
}

const UNITS = ['B', 'KB', 'MB', 'GB', 'TB']

export function size(value: string): number {
  const [, number, unit = ''] = /^(\d+(?:\.\d+)?)\s*([kmgt])i?b?$/i.exec(value.trim()) ?? []
  const bytes = Math.round(Number(number) * 1000 ** UNITS.indexOf(`${unit.toUpperCase()}B`))
  if (bytes > 0 && bytes <= 50e12) return bytes
  throw new InvalidArgumentError('Give a size with its unit, such as 100MB or 2GB.')
}

export function sizeText(bytes: number): string {
  const unit = Math.min(UNITS.length - 1, Math.floor(Math.log10(Math.max(bytes, 1)) / 3))
  return `${Number((bytes / 1000 ** unit).toPrecision(3))} ${UNITS[unit]}`
}
