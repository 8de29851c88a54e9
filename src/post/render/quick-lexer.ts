/*
 * marked's lexer, with shortcuts past its slowest patterns where they cannot match. Those patterns look for rare
 * things at every character, and took half of the time of rendering. The tests hold the output to marked's own.
 */
import { Lexer, type MarkedOptions, type Token, Tokenizer } from 'marked'
import { simpleInline } from './simple-inline.js'

const LINES_TO_CHECK = 50

/** A table and an underlined heading both need a line of dashes or the like before the next blank one. */
function mayBeUnderlined(src: string): boolean {
  for (let lines = 0, at = 0; lines < LINES_TO_CHECK; lines++) {
    at = src.indexOf('\n', at) + 1
    if (at === 0 || src[at] === '\n') return false
    if (' =-|:'.includes(src.charAt(at))) return true
  }
  return true
}

class BlockTokenizer extends Tokenizer {
  override table(src: string) {
    return mayBeUnderlined(src) ? super.table(src) : undefined
  }

  override lheading(src: string) {
    return mayBeUnderlined(src) ? super.lheading(src) : undefined
  }
}

class QuickLexer extends Lexer {
  private depth = 0

  override inlineTokens(src: string, tokens: Token[] = []): Token[] {
    const { inLink, inRawBlock } = this.state
    const isPlain = !this.options.extensions || !/==|:[\w+-]+:|\)\{/.test(src)
    const simple =
      this.depth > 0 || inLink || inRawBlock || tokens.length > 0 || !isPlain ? undefined : simpleInline(src)
    for (const token of simple ?? []) tokens.push(token)
    if (simple) return tokens
    this.depth++
    super.inlineTokens(src, tokens)
    this.depth--
    return tokens
  }
}

/** An extension that brings a tokenizer of its own gets no shortcuts. */
export const lex = (text: string, options: MarkedOptions): Token[] =>
  (options.tokenizer
    ? new Lexer(options)
    : new QuickLexer({ ...options, tokenizer: new BlockTokenizer() })
  ).lex(text)
