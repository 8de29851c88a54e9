/** Chinese and Japanese have no spaces, so a line end between two of their characters is none. Korean has them. */

import { CJK } from './inline-dialects.js'

const WIDE = String.raw`[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Bopomofo}\u3000-\u30ff\uff01-\uff9f\uffe0-\uffe6]`
/** Punctuation that other scripts share, a variant's selector, a footnote's number and the tags of marks. */
const PASSED = String.raw`(?:[“”‘’…‥—―·]|\p{VS}|<sup><a [^<>]*>\d+</a></sup>|</?(?:a|em|strong|b|i|u|s|del|ins|mark|small|sub|sup|code|kbd|span|ruby|rt|rp)(?: [^<>]*)?>){0,12}`
const BEFORE = new RegExp(`(?<=${WIDE}${PASSED})`, 'uy')
const AFTER = new RegExp(PASSED + WIDE, 'uy')
const LINE_END = / {0,8}\n[ \t]*/g
const OUTSIDE_CODE = new RegExp(`<pre[ >][^]*?</pre>|<[^<>]*>|${LINE_END.source}`, 'g')

function isJoint(html: string, at: number, length: number): boolean {
  BEFORE.lastIndex = at
  AFTER.lastIndex = at + length
  return BEFORE.test(html) && AFTER.test(html)
}

export const withoutCjkBreaks = <Html extends string>(html: Html): Html =>
  CJK.test(html)
    ? (html.replace(OUTSIDE_CODE, (found, at) =>
        found[0] !== '<' && isJoint(html, at, found.length) ? '' : found,
      ) as Html)
    : html

/** Where they are in a text that has no tags. */
export const cjkBreaksIn = (text: string): { from: number; to: number }[] =>
  [...text.matchAll(LINE_END)]
    .filter(({ 0: found, index }) => isJoint(text, index, found.length))
    .map(({ 0: found, index }) => ({ from: index, to: index + found.length }))
