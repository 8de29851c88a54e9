import { codeUnits } from '#base/bytes'
import { decodeHtml } from '#post/libraries/parsers'
import { unescapeHtml } from './text.js'

/** The table of all named entities is loaded only for a text that has an unusual one. */
export function decodeEntities(html: string): string {
  if (!html.includes('&')) return html
  if (!/&(?!(?:amp|lt|gt|quot|#39|#x27);)#?\w+;/.test(html))
    return unescapeHtml(html.replace(/&#(?:39|x27);/g, "'"))
  return decodeHtml(html)
}

/**
 * In scripts without spaces, characters are counted, since `Intl.Segmenter` differs between platforms. A word takes about
 * as long to read as two in Chinese and Japanese, four in Thai and Lao, and six in Tibetan, Burmese and Khmer.
 */
export function countWords(html: string): number {
  let words = 0
  let twelfths = 0
  let inWord = 0
  // Twice as quick to go through as a string that was joined from many.
  const codes = codeUnits(html)
  for (let i = 0; i < codes.length; i++) {
    const code = codes[i] as number
    if (code === 60) {
      while (i < codes.length && codes[i] !== 62) i++
    } else if (code >= 0xe00 && twelfthsOfWord(code) > 0) {
      twelfths += twelfthsOfWord(code)
      inWord = 0
    } else {
      // 1 above the space, else 0. A branch here would be guessed wrong twice for every word.
      const isLetter = (32 - code) >>> 31
      words += isLetter & ~inWord
      inWord = isLetter
    }
  }
  return words + twelfths / 12
}

function twelfthsOfWord(code: number): number {
  if (code >= 0x3040) return code <= 0x9fff ? 6 : 0
  if (code < 0xf00) return 3
  return code < 0x10a0 || (code >= 0x1780 && code < 0x1800) ? 2 : 0
}
