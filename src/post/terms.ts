import { LIMITS } from './limits.js'

/**
 * Calls `found` with each search term of a text. Case and accents make no difference. `C++`, `C#` and `2.8.1` are terms
 * of their own, and a name such as `getUserName` is one besides its parts. Scripts without spaces are indexed by single
 * characters and by pairs; a query uses as few pairs as cover it.
 *
 * The search page embeds this function's source, so it may use nothing outside itself.
 */
export function eachTerm(written: string, isQuery: boolean, found: (term: string) => void): void {
  const isAscii = !/[^ -~\s]/.test(written)
  const UNSPACED =
    /[\p{sc=Han}\p{sc=Hira}\p{sc=Kana}\p{sc=Hang}\p{sc=Thai}\p{sc=Laoo}\p{sc=Khmr}\p{ExtPict}ー]+/gu
  const text = isAscii
    ? written
    : written
        .normalize('NFKD')
        .replace(/(?<![иИ])[\u0300-\u036f]|[\u0640\u064b-\u065f]/g, '')
        .normalize()
        .replace(/[ßẞ]/g, 'ss')
        .replace(UNSPACED, (run) => {
          const characters = [...run]
          for (const [at, character] of characters.entries()) {
            const next = characters[at + 1]
            if (!isQuery || characters.length === 1) found(character)
            if (next && (!isQuery || at % 2 === 0 || at === characters.length - 2)) found(character + next)
          }
          return ' '
        })
  const WORD = isAscii
    ? /\b[vV]?\d+(?:\.\d+)+|\b[a-zA-Z](?:\+\+(?![a-z])|#(?![\w#]))|\w+/g
    : /\b[vV]?\d+(?:\.\d+)+|\b[a-zA-Z](?:\+\+(?![a-z])|#(?![\w#]))|[\p{L}\p{N}][\p{L}\p{N}\p{M}_]*/gu
  for (const word of text.match(WORD) ?? []) {
    if (word.length > 40) continue
    if (!/[^a-z]/.test(word)) {
      found(word)
      continue
    }
    const term = word.toLowerCase().replace(/^v(?=\d)|^_+|_+$/g, '')
    if (term) found(term)
    if (isQuery) continue
    if (term.includes('.')) {
      for (let end = term.lastIndexOf('.'); end > 0; end = term.lastIndexOf('.', end - 1))
        found(term.slice(0, end))
    } else if (/.[A-Z]|._./.test(word)) {
      const parts = word.split(/_+|(?<=[a-z\d])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})/).filter(Boolean)
      for (const part of parts.length > 1 ? parts : []) found(part.toLowerCase())
    }
  }
}

/** A post's distinct terms, with spaces between them, the level of each, and how many there are with their repeats. */
export interface Terms {
  words: string
  levels: Uint8Array
  length: number
}

/** A term's level is how many of these counts it has reached. */
const COUNTS = [2, 3, 5, 10, 28]
const LEVELS = Uint8Array.from({ length: 29 }, (_, times) => COUNTS.filter((count) => times >= count).length)
const HEADING_WEIGHT = 2

export function weighTerms(text: string, headings: string): Terms {
  const counts = new Map<string, number>()
  let length = 0
  const count = (weight: number) => (term: string) => {
    length++
    const before = counts.get(term)
    if (before || counts.size < LIMITS.termsPerPost) counts.set(term, (before ?? 0) + weight)
  }
  eachTerm(text, false, count(1))
  eachTerm(headings, false, count(HEADING_WEIGHT))
  const levels = new Uint8Array(counts.size)
  let at = 0
  for (const times of counts.values()) levels[at++] = LEVELS[times] ?? COUNTS.length
  return { words: [...counts.keys()].join(' '), levels, length }
}
