/** The one home of dates. The machine's own time zone is only what `blog init` puts in the config. */
import { TextError } from './text.js'

export interface Moment {
  /** An ISO 8601 instant in UTC, with milliseconds. */
  date: string
  /** The calendar day as the author wrote it, which is the one that readers see. */
  day: string
}

const MONTHS = 'January February March April May June July August September October November December'.split(
  ' ',
)
const CLOCK = /(?:t|,?\s+(?:at\s+)?)(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?\s*([ap]\.?m\.?)?/
/** A zone's name may follow an offset. Alone, only UTC is accepted: "CST" or "IST" could be several zones. */
const ZONE = /\s*(z|utc|gmt)?\s*(?:([+-])(\d\d?):?(\d\d)?(?:\s+\(?[a-z ]+\)?)?)?$/
const TIME = new RegExp(CLOCK.source + ZONE.source)

export function parseDate(written: string, zone: string): Moment {
  const text = written.normalize('NFKC').trim().toLowerCase().slice(0, 100)
  const time = TIME.exec(text)
  const [year, month, day] = parseDay(text.slice(0, time?.index), written)
  const [, hour = '0', minute = '0', second = '0', fraction = '', half, named, sign, zoneHours, zoneMinutes] =
    time ?? []
  const hours = half ? (Number(hour) % 12) + (half.startsWith('p') ? 12 : 0) : Number(hour)
  const millis = Number(fraction.padEnd(3, '0').slice(0, 3))
  const wall = new Date(Date.UTC(year, month - 1, day, hours, Number(minute), Number(second), millis))
  const fits =
    wall.getUTCMonth() === month - 1 && wall.getUTCDate() === day && wall.getUTCMinutes() === Number(minute)
  if (!fits || year < 1001 || year > 9998 || Number(zoneHours) > 14) {
    throw new TextError({ kind: 'noSuchDate', values: { written } })
  }
  const offset = sign
    ? Number(`${sign}1`) * (Number(zoneHours) * 60 + Number(zoneMinutes ?? 0)) * 60_000
    : offsetAt(wall.getTime() - offsetAt(wall.getTime(), zone), named ? 'UTC' : zone)
  return { date: new Date(wall.getTime() - offset).toISOString(), day: wall.toISOString().slice(0, 10) }
}

function parseDay(text: string, written: string): [year: number, month: number, day: number] {
  const iso = /^(\d{4})(?:[-/.年]\s?(\d\d?)[-/.月]\s?(\d\d?)日?|(\d\d)(\d\d))$/.exec(text)
  if (iso) return [Number(iso[1]), Number(iso[2] ?? iso[4]), Number(iso[3] ?? iso[5])]

  const numeric = /^(\d\d?)[-/.](\d\d?)[-/.](\d{4})$/.exec(text)
  if (numeric) {
    const [a, b, year] = numeric.slice(1).map(Number) as [number, number, number]
    if (a > 12 || a === b) return [year, b, a]
    if (b > 12 || a === 0 || b === 0) return [year, a, b]
    const [first, second] = [a, b].map((number) => String(number).padStart(2, '0'))
    const months = [a, b].map((month) => MONTHS[month - 1] as string)
    const days = [`${year}-${first}-${second}`, `${year}-${second}-${first}`]
    throw new TextError({ kind: 'ambiguousDate', values: { written, months, days } })
  }

  const words = text.replace(/^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,?\s+|(?<=\d)(?:st|nd|rd|th)\b/g, '')
  const named = /^(?:(\d\d?)\.?[\s-]+([a-z]{3,})\.?|([a-z]{3,})\.?\s+(\d\d?)),?[\s-]+(\d{4})$/.exec(words)
  const month = MONTHS.findIndex((name) => named && name.toLowerCase().startsWith(named[2] ?? named[3] ?? ''))
  if (named && month >= 0) return [Number(named[5]), month + 1, Number(named[1] ?? named[4])]
  throw new TextError({ kind: 'notDate', values: { written } })
}

/** Releases of Unicode's data differ in the digits that they give Arabic with no country. */
export const localesFor = (lang: string): string[] => [lang === 'ar' ? 'ar-u-nu-latn' : lang, 'en']

const formats = new Map<string, Intl.DateTimeFormat>()

function formatFor(locale: string, options: Intl.DateTimeFormatOptions): Intl.DateTimeFormat {
  const key = locale + JSON.stringify(options)
  const format = formats.get(key) ?? new Intl.DateTimeFormat(localesFor(locale), options)
  formats.set(key, format)
  return format
}

function offsetAt(instant: number, timeZone: string): number {
  if (timeZone === 'UTC') return 0
  const name = formatFor('en', { timeZone, timeZoneName: 'longOffset' }).format(instant)
  const [, sign, hours, minutes] = /GMT([+\-−])(\d\d):(\d\d)/.exec(name) ?? []
  return sign ? (sign === '+' ? 1 : -1) * (Number(hours) * 60 + Number(minutes)) * 60_000 : 0
}

export function isTimeZone(zone: string): boolean {
  try {
    offsetAt(0, zone)
    return true
  } catch {
    return false
  }
}

/** The clock on the wall in `zone`, as 2025-03-04T15:30:00.000. */
export function wallTime(date: string, zone: string): string {
  if (zone === 'UTC') return date.slice(0, -1)
  const instant = Date.parse(date)
  return new Date(instant + offsetAt(instant, zone)).toISOString().slice(0, -1)
}

export const momentAt = (date: string, zone: string): Moment => ({
  date,
  day: wallTime(date, zone).slice(0, 10),
})

/** An instant for front matter: the wall clock of `zone`, with its offset. */
export function writeDate(date: string, zone: string): string {
  const minutes = offsetAt(Date.parse(date), zone) / 60_000
  const clock = new Date(Math.abs(minutes) * 60_000).toISOString().slice(11, 16)
  return wallTime(date, zone) + (minutes === 0 ? 'Z' : `${minutes < 0 ? '-' : '+'}${clock}`)
}

/** A day (2025-03-04) or a month (2025-03) in words. */
export function formatDay(day: string, lang: string): string {
  const [year, month = 1, date] = day.split('-').map(Number) as [number, number?, number?]
  // English is spelled out here, because the first use of Intl costs more than the rest of a small publish.
  if (lang === 'en') return `${date ? `${date} ` : ''}${MONTHS[month - 1]} ${year}`
  const options = {
    timeZone: 'UTC',
    year: 'numeric',
    month: 'long',
    day: date ? 'numeric' : undefined,
  } as const
  return formatFor(lang, options).format(Date.UTC(year, month - 1, date ?? 1))
}

export function isLanguage(tag: string): boolean {
  try {
    return (
      /^[a-z]{2,3}(?:-[a-z\d]{2,8}){0,4}$/i.test(tag) &&
      (tag === 'en' || Intl.getCanonicalLocales(tag).length > 0)
    )
  } catch {
    return false
  }
}
