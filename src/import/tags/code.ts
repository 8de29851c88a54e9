/** Where a text has code, as its old generator saw it. */

import type { TokenizerExtension } from 'marked'
import { Code } from '../../post/code.js'
import type { Span } from '../../post/tags/tag-parser.js'

/** A line that begins with a tag of a template, of MDX or of HTML, or that opens a block of Python-Markdown. */
const TAG_LINE =
  /^[ \t]*(?:<\/?(?!pre\b|script\b|style\b)[a-z]|\{[{%]|(?:!!!|\?\?\?)\+? ?\w|===[+!]* ").*\n?/i
const INDENTED = /^(?:(?: {4}|\t).*(?:\n+|$))+/

/**
 * A generator expands its tags before it reads the Markdown. So a fence below `<Tabs>` is a fence, and what is indented
 * below a tag is Markdown. MDX has no indented code at all.
 */
const insideTags = (isMdx: boolean): TokenizerExtension => ({
  name: 'insideTags',
  level: 'block',
  tokenizer(source, before) {
    const [line] = TAG_LINE.exec(source) ?? []
    const [indented] = INDENTED.exec(source) ?? []
    const last = before.findLast(({ type }) => type !== 'space')
    if (indented && (isMdx || (last && 'isTag' in last) || /\{[{%]/.test(indented))) {
      const tokens = this.lexer.blockTokens(indented.replace(/^(?: {4}|\t)/gm, ''), [])
      return { type: 'blocks', raw: indented, tokens, isTag: true }
    }
    return line && !indented ? { type: 'tagLine', raw: line, text: line, tokens: [], isTag: true } : undefined
  },
})

export const codeIn = (text: string, isMdx: boolean): Span[] =>
  new Code(text, { dialect: insideTags(isMdx) }).ranges(/^/).filter(({ kind }) => kind !== 'unclosed')

/** The text at the same length, with nothing to be found in the spans. */
export function masked(text: string, spans: Span[]): string {
  let [kept, done] = ['', 0]
  for (const { start, end } of spans) {
    kept += text.slice(done, start) + '\uE000'.repeat(end - start)
    done = end
  }
  return kept + text.slice(done)
}
