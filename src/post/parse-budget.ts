/*
 * Stops a parse that would hang the main thread. marked takes quadratic time over some texts, such as one paragraph with
 * 100,000 times `<!--`. The work is estimated from the text and not timed, so a busy machine gives the same verdict.
 */

import type { TokenizerExtension } from 'marked'
import { TextError } from './text.js'

/** A step is one character that a search passes over. This is a few seconds of them. */
const MAX_STEPS = 4e9
const STEPS_TO_PARSE_A_CHARACTER = 150

const count = (text: string, pattern: RegExp) => text.match(pattern)?.length ?? 0

export class ParseBudget {
  private steps = 0

  search(characters: number): void {
    this.steps += characters
    if (this.steps > MAX_STEPS) throw new TextError({ kind: 'tooIntricate' })
  }

  read(text: string): void {
    this.search(text.length * STEPS_TO_PARSE_A_CHARACTER)
  }

  /** Each mark may begin a search to the end. */
  readParagraph(text: string): void {
    this.search(text.length * count(text, /[<[`$*_~\\@]/g))
  }

  /** Sees the start of every block, and takes none. A search from there ends at a blank line, but for a callout's. */
  readonly meter: TokenizerExtension = {
    name: 'meter',
    level: 'block',
    tokenizer: (source) => {
      const blank = source.indexOf('\n\n')
      const block = blank < 0 || source.startsWith(':::') ? source : source.slice(0, blank)
      // A quote is read again after each line that lacks its `>`.
      this.search(block.length * (/^ {0,3}>/.test(block) ? 1 + 4 * count(block, /\n(?!>)/g) : 1))
      return undefined
    },
  }
}
