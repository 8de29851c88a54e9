/** What a post's path says of it: its name, its day and its language. */

import { posix } from '#base/paths'
import { unlessFaulty } from '../../base/errors.js'
import { type Moment, parseDate } from '../dates.js'
import { composed, type PathKey, pathKey } from '../paths.js'
import { withoutHolds } from './hold.js'

/** ISO 639-1. */
const LANGUAGES =
  'af am ar az be bg bn bo bs ca cs cy da de el en eo es et eu fa fi fo fr fy ga gd gl gu ha he hi hr ht hu hy id ig is it ja jv ka kk km kn ko ku ky la lb lo lt lv mg mi mk ml mn mr ms mt my nb ne nl nn no oc pa pl ps pt ro ru si sk sl so sq sr sv sw ta te tg th tk tl tr tt ug uk ur uz vi xh yi yo zh zu'
const SUFFIX = new RegExp(
  `\\.((?:${LANGUAGES.replaceAll(' ', '|')})(?:[-_](?:[a-z]{2}|han[st]|latn|cyrl))?)(?=\\.(?:md|markdown)$)`,
  'i',
)

/** `de` for `trip.de.md`. */
export const languageIn = (path: string): string | undefined => SUFFIX.exec(path)?.[1]?.replace('_', '-')

/** `trip.md` for `trip.de.md`. */
export const withoutLanguage = (path: string): string => path.replace(SUFFIX, '')

/** Languages that are written in, and have no code of two letters. */
const LONGER = 'ast bho ceb chr ckb cmn fil gsw haw hmn kab kok mai nan nds sah scn szl tok yue zgh'
/** Wider than `SUFFIX`, since it only holds a post back. */
const AS_SUFFIX = new RegExp(
  `(?:[._-](?:${LANGUAGES.replaceAll(' ', '|')})|\\.(?:${LONGER.replaceAll(' ', '|')}))(?:[-_](?:han[st]|latn|cyrl))?(?:[-_](?:[a-z]{2}|419|001|150))?$`,
  'i',
)

/** What a post shares with all that may be its translations: `trip` for `trip.md`, `trip-de.md` or `trip/index.de.md`. */
export function familyOf(path: string): { stem: string; hasLanguage: boolean } {
  const name = path.replace(/\.\w+$/, '')
  const plain = name.replace(AS_SUFFIX, '')
  return { stem: plain.replace(/\/index$/i, ''), hasLanguage: plain !== name }
}

export const isIndexFile = (path: string): boolean =>
  /\/index\./i.test(path) && /\/index\.(?:md|markdown)$/i.test(withoutLanguage(path))

export const nameOf = (path: string): string =>
  composed(
    isIndexFile(path) ? posix.basename(posix.dirname(path)) : posix.basename(path, posix.extname(path)),
  )

const YEAR = '(?:19|20)\\d\\d'
const MONTH = '(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*'
const DAYS = [
  `${YEAR}[-_. 年]\\d\\d?[-_. 月]\\d\\d?日?`,
  `${YEAR}[01]\\d[0-3]\\d(?:[0-2]\\d[0-5]\\d(?:[0-5]\\d)?)?`,
  `\\d\\d?[-_.]\\d\\d?[-_.]${YEAR}`,
  `\\d\\d?(?:st|nd|rd|th)?[-_ ]${MONTH},?[-_ ]${YEAR}`,
  `${MONTH}[-_ ]\\d\\d?(?:st|nd|rd|th)?,?[-_ ]${YEAR}`,
].join('|')
const DAY_IN_NAME = new RegExp(`^(${DAYS})(?!\\d)|[-_ (](${DAYS})\\)?$`, 'i')

/** The families in which a file may be the original: `2025-03-01-trip.draft.md` is that of `trip.de.md` too. */
function stemsOf(path: string): string[] {
  const { stem } = familyOf(withoutHolds(path))
  const undated = posix
    .basename(stem)
    .replace(DAY_IN_NAME, '')
    .replace(/^[-_ .]+| $/g, '')
  const stems = [familyOf(path).stem, stem, undated ? posix.join(posix.dirname(stem), undated) : stem]
  return [...new Set(stems)]
}

/** Files by the key of each stem that a translation of theirs may have. */
export function byFamily<T>(files: T[], pathOf: (file: T) => string): Map<PathKey, T[]> {
  const families = new Map<PathKey, T[]>()
  for (const file of files)
    for (const key of stemsOf(pathOf(file)).map(pathKey))
      if (!families.get(key)?.push(file)) families.set(key, [file])
  return families
}

/** A date at the start or the end of the name, or in the folders above it. `03-04-2025` could be two days, so it gives none. */
export function momentIn(path: string, zone: string): Moment | undefined {
  const [, first, last] = DAY_IN_NAME.exec(withoutLanguage(`${nameOf(path)}.md`).slice(0, -3)) ?? []
  const written = first ?? last ?? /(?:^|\/)((?:19|20)\d\d[-/]\d\d[-/]\d\d)(?!\d)/.exec(path)?.[1]
  if (!written) return undefined
  const spelled = /[a-z]/i.test(written) ? written.replace(/[-_]/g, ' ') : written.replace(/[_ ]/g, '-')
  const withClock = spelled.replace(
    /^(\d{8})(\d\d)(\d\d)(\d\d)?$/,
    (_, day, hour, minute, second = '00') => `${day} ${hour}:${minute}:${second}`,
  )
  return unlessFaulty(() => parseDate(withClock, zone))
}
