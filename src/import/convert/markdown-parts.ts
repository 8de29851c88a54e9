import type { TokenizerExtension } from 'marked'
import { Code } from '../../post/code.js'

/** A line that begins with a tag of a template, of MDX or of HTML, or with the `!!!` of MkDocs. */
const TAG_LINE = /^[ \t]*(?:<\/?(?!pre\b|script\b|style\b)[a-z]|\{[{%]|!!! ).*\n?/i
const INDENTED = /^(?:(?: {4}|\t).*(?:\n+|$))+/
/** Every conversion of shortcodes.ts that can happen inside a line needs one of these. */
const CONVERTIBLE = /[{<]|\[\[(?!`)|\]\(@|^(?:import|export)\s|^[ \t]*(?::::|!!!|\*\[|#)/m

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

/** Takes pieces of a text out of the way of a conversion, and puts them back afterwards. */
export class Placeholders {
  private readonly pieces: string[] = []

  keep(piece: string): string {
    return `\uE000${this.pieces.push(piece) - 1}\uE001`
  }

  /** For a text as its old generator has it. */
  keepCode(text: string, isMdx: boolean): string {
    if (!CONVERTIBLE.test(text)) return text
    let [kept, done] = ['', 0]
    for (const { start, end, kind } of new Code(text, { dialect: insideTags(isMdx) }).ranges(CONVERTIBLE)) {
      if (kind === 'unclosed') continue
      kept += text.slice(done, start) + this.keep(text.slice(start, end))
      done = end
    }
    return kept + text.slice(done)
  }

  restore(text: string, below = this.pieces.length): string {
    return text.replace(/\uE000(\d+)\uE001/g, (mark, i) =>
      Number(i) < below ? this.restore(this.pieces[i] as string, Number(i)) : mark,
    )
  }
}

/** Keeps what could not be converted in the file, and off the page. */
export const comment = (text: string): string =>
  `<!-- ${text.replaceAll('--', '- -').replace(/\n\s*/g, ' ')} -->`
