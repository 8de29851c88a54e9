/** What the generators' rules for addresses have in common. */

import { posix } from 'node:path'
import type { Page, SiteFile } from './generator.js'

export const DATED = /^\d{4}-\d\d?-\d\d?[-_](?=.)/
export const MONTHS =
  'january february march april may june july august september october november december'.split(' ')

export const withoutAccents = (text: string) =>
  text
    .normalize('NFKD')
    .replace(/[\u0300-\u036f]/g, '')
    .normalize()
export const dashed = (text: string, other: RegExp) =>
  text.replace(other, '-').replace(/-+/g, '-').replace(/^-|-$/g, '')
export const ascii = (text: string) =>
  dashed(withoutAccents(text).toLowerCase().replaceAll('ß', 'ss'), /[^a-z\d]+/g)

/** Fills in a pattern such as `/:year/:slug/`, from `tokens`, the page's date, or else its front matter. */
export function fill(
  pattern: string,
  { time, keys }: Page,
  tokens: Record<string, string | undefined>,
): string {
  const [year = '', month = '', day = '', hour = '00', minute = '00', second = '00'] =
    time.match(/\d+/g) ?? []
  const ordinal = String((Date.parse(time.slice(0, 10)) - Date.UTC(Number(year), 0, 0)) / 86_400_000)
  const name = MONTHS[Number(month) - 1]
  const [i_month, i_day, short_year] = [String(Number(month)), String(Number(day)), year.slice(2)]
  const all: typeof tokens = {
    ...{ year, month, day, hour, minute, second, i_month, i_day, short_year },
    ...{ y_day: ordinal.padStart(3, '0'), yearday: ordinal },
    ...{ monthname: name, long_month: name, short_month: name?.slice(0, 3) },
    ...{ 2006: year, '06': short_year, '01': month, '02': day, 1: i_month, 2: i_day },
    ...tokens,
  }
  const known = Object.keys(all).sort((a, b) => b.length - a.length)
  return pattern.replace(
    new RegExp(`:(${known.join('|')}|\\w+)(?:\\[[^\\]]*\\])?`, 'g'),
    (_, token) => all[token] ?? keys.text(token) ?? '',
  )
}

/** The folders and the name of a page, where `a/index.md` is called `a`. */
export function placeOf({ inner }: SiteFile) {
  const whole = inner.replace(/\.\w+$/, '')
  const path = whole.replace(/\/(?:index|page)$/, '')
  return { whole, path, dir: posix.dirname(`/${path}`), name: posix.basename(path) }
}

/** With one slash in front, and no host. */
export const fromBase = (url: string): string =>
  `/${url.replace(/^https?:\/\/[^/]+/, '')}`.replace(/\/{2,}/g, '/')
