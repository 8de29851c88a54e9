/*
 * marked's lexer, with shortcuts past its slowest patterns where they cannot match. Those patterns look for rare
 * things at every character, and take most of the time of rendering. The tests hold the output to marked's own.
 */

import { Lexer, type MarkedOptions, type Token, Tokenizer, type Tokens } from 'marked'
import { simpleInline } from './simple-inline.js'

const LINES_TO_CHECK = 50
/** An item of one line, whose text can begin no other block. */
const ITEM = /([-*]) ((?=\p{L}|\\\[\[|\*\*[^\s*]|`[^`]|\[(?![\s^]|[xX]\]|[^\n]*\]:))[^\n]*\S)(?:\n|$)/uy
/** What ends such a list beyond doubt. */
const AFTER_LIST = /\n*$|\n+[\p{L}#]/uy

/** A table and an underlined heading both need a line of dashes or the like before the next blank one. */
function mayBeUnderlined(src: string): boolean {
  for (let lines = 0, at = 0; lines < LINES_TO_CHECK; lines++) {
    at = src.indexOf('\n', at) + 1
    if (at === 0 || src[at] === '\n') return false
    if (' =-|:'.includes(src.charAt(at))) return true
  }
  return true
}

/** The texts of the items of a flat list, and its length. */
function flatList(src: string): { texts: string[]; length: number } | undefined {
  const texts: string[] = []
  let length = 0
  ITEM.lastIndex = 0
  for (let item = ITEM.exec(src); item && item[1] === src[0]; item = ITEM.exec(src)) {
    texts.push(item[2] as string)
    length = ITEM.lastIndex
  }
  AFTER_LIST.lastIndex = length
  if (length === 0 || !AFTER_LIST.test(src)) return undefined
  return { texts, length: length - Number(src[length - 1] === '\n') }
}

class BlockTokenizer extends Tokenizer {
  override table(src: string) {
    return mayBeUnderlined(src) ? super.table(src) : undefined
  }

  override lheading(src: string) {
    return mayBeUnderlined(src) ? super.lheading(src) : undefined
  }

  override list(src: string): Tokens.List | undefined {
    const flat = this.lexer.state.top ? flatList(src) : undefined
    if (!flat) return super.list(src)
    const items = flat.texts.map((text): Tokens.ListItem => {
      const tokens = [{ type: 'text', raw: text, text, tokens: this.lexer.inline(text) }]
      return { type: 'list_item', raw: text, task: false, loose: false, text, tokens }
    })
    return { type: 'list', raw: src.slice(0, flat.length), ordered: false, start: '', loose: false, items }
  }
}

class QuickLexer extends Lexer {
  private depth = 0

  override inlineTokens(src: string, tokens: Token[] = []): Token[] {
    const { inLink, inRawBlock } = this.state
    const isPlain = !this.options.extensions || !/==|:[\w+-]+:|\)\{|\]\]/.test(src)
    const html =
      this.depth > 0 || inLink || inRawBlock || tokens.length > 0 || !isPlain ? undefined : simpleInline(src)
    if (html) {
      tokens.push({ type: 'text', raw: '', text: html, escaped: true })
      return tokens
    }
    this.depth++
    super.inlineTokens(src, tokens)
    this.depth--
    return tokens
  }
}

/** An extension's own tokenizer keeps the methods that it has replaced. */
export const lex = (text: string, options: MarkedOptions): Token[] =>
  new QuickLexer({
    ...options,
    tokenizer: options.tokenizer
      ? Object.setPrototypeOf(options.tokenizer, BlockTokenizer.prototype)
      : new BlockTokenizer(),
  }).lex(text)
