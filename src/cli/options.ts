import { InvalidArgumentError } from 'commander'
import { UNITS } from './output.js'

export function days(value: string): number {
  if (/^\d+(?:\.\d+)?$/.test(value) && Number(value) > 0 && Number(value) <= 36_500) return Number(value)
  throw new InvalidArgumentError('Give a number of days, such as 365.')
}

export function size(value: string): number {
  const [, number, unit = ''] = /^(\d+(?:\.\d+)?)\s*([kmgt])i?b?$/i.exec(value.trim()) ?? []
  const bytes = Math.round(Number(number) * 1000 ** UNITS.indexOf(`${unit.toUpperCase()}B`))
  if (bytes > 0 && bytes <= 50e12) return bytes
  throw new InvalidArgumentError('Give a size with its unit, such as 100MB or 2GB.')
}

export const wholeNumber =
  (limit = Number.MAX_SAFE_INTEGER) =>
  (value: string): number => {
    if (/^\d+$/.test(value) && Number(value) <= limit) return Number(value)
    throw new InvalidArgumentError(
      `Give a whole number${limit < Number.MAX_SAFE_INTEGER ? ` up to ${limit}` : ''}.`,
    )
  }

export function bzz(value: string): number {
  const [, number] = /^(\d+(?:\.\d+)?)\s*(?:x?bzz)?$/i.exec(value.trim()) ?? []
  if (Number(number) <= 1e6) return Number(number)
  throw new InvalidArgumentError('Give an amount of xBZZ, such as 40 or 7.5.')
}

export function role(value: string): string {
  const name = value.trim().toLowerCase()
  if (['contributor', 'author', 'editor'].includes(name)) return name
  throw new InvalidArgumentError('Give contributor, author or editor.')
}
