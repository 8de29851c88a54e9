/** The parts of a post that its old readers did not see. */

import { replaceComments, SYNTAXES } from '../../post/comment-syntaxes.js'

export const NOT_SHOWN = /display\s*:\s*["']?none|visibility\s*:\s*["']?hidden/i

/** Publishing leaves the others out as they are. A hiding tag would hold the post there, so it is converted too. */
const TAGS = [SYNTAXES.hugo, SYNTAXES.hidingHugo, SYNTAXES.liquid, SYNTAXES.hidingLiquid, SYNTAXES.kramdown]
/** kramdown's `*[HTML]: HyperText Markup Language`. */
const ABBREVIATION = /^\*(\[[^\]\n]+\]:.*)/gm

/** Where the part that opens at `from` closes. */
function endOf(text: string, from: number, marks: RegExp, closes: (mark: string) => boolean): number {
  let depth = 0
  for (const { 0: mark, index } of text.slice(from).matchAll(marks)) {
    depth += closes(mark) ? -1 : 1
    if (depth === 0) return from + index + mark.length
  }
  return from
}

function withoutParts(
  text: string,
  opening: RegExp,
  end: (match: RegExpMatchArray & { index: number }) => number,
  hide: (part: string) => string,
): string {
  let [kept, at] = ['', 0]
  for (const match of text.matchAll(opening)) {
    const stop = match.index < at ? at : end(match)
    if (stop <= Math.max(at, match.index)) continue
    kept += text.slice(at, match.index) + hide(text.slice(match.index, stop))
    at = stop
  }
  return kept + text.slice(at)
}

/** `hide` gets each comment and hidden element, and `unknown` each condition of MDX. */
export function withoutUnseen(
  source: string,
  hide: (part: string) => string,
  unknown?: (part: string) => string,
): string {
  const plain = TAGS.reduce(
    (text, tag) => replaceComments(text, tag, (_, inner) => hide(inner)),
    source,
  ).replace(ABBREVIATION, (_, inner) => hide(inner))
  const text = withoutParts(
    plain,
    /<([a-z]+)(\s[^<>]*)>/g,
    ({ 1: name, 2: rest = '', index }) =>
      NOT_SHOWN.test(rest) || /\shidden(?![\w-])/.test(rest.replace(/"[^"]*"|'[^']*'/g, ''))
        ? endOf(plain, index, new RegExp(`</?${name}(?:\\s[^<>]*)?>`, 'g'), (tag) => tag.startsWith('</'))
        : index,
    hide,
  )
  return unknown
    ? withoutParts(
        text,
        /(?<![\\={])\{[^{}<\n]*(?:&&|\?|=>)\s*\(?\s*</g,
        ({ index }) => endOf(text, index, /[{}]/g, (mark) => mark === '}'),
        unknown,
      )
    : text
}
