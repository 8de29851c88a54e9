/*
 * marked's lexer, with shortcuts past its slowest patterns where they cannot match. Those patterns look for rare
 * things at every character, and took a third of the time of rendering. The tests hold the output to marked's own.
 */
import { Lexer, type MarkedOptions, type Token, Tokenizer, type Tokens } from 'marked'

/** Where markup may begin, in the group, or else what might be a bare link or a line break. */
const STOP = /([\\<![`*~_])|:\/\/|www\.| \n/g
/** Text without any of these is only text. `$` is for math.ts. */
const NOT_PLAIN = /[\\<![`*~_$&@:\n]|www\./
const BARE_LINK = /^(?:(?:https?|ftp):\/\/|www\.)/i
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

const plain = (raw: string, { state }: Lexer): Tokens.Text => ({
  type: 'text',
  raw,
  text: raw,
  escaped: state.inRawBlock,
})

class BlockTokenizer extends Tokenizer {
  override table(src: string) {
    return mayBeUnderlined(src) ? super.table(src) : undefined
  }

  override lheading(src: string) {
    return mayBeUnderlined(src) ? super.lheading(src) : undefined
  }
}

/** Only for text with no `@`, since an email address can begin anywhere. */
class InlineTokenizer extends Tokenizer {
  override url(src: string) {
    return BARE_LINK.test(src) ? super.url(src) : undefined
  }

  override inlineText(src: string) {
    STOP.lastIndex = 1
    const stop = STOP.exec(src)
    const raw = stop ? src.slice(0, stop.index) : src
    const isPlain = (!stop || stop[1]) && src[0] !== '`' && src[0] !== '~' && !raw.includes('&#')
    return isPlain ? plain(raw, this.lexer) : super.inlineText(src)
  }
}

class QuickLexer extends Lexer {
  private readonly usual = this.tokenizer
  private readonly quick = Object.assign(new InlineTokenizer(), this.tokenizer)

  override inlineTokens(src: string, tokens: Token[] = []): Token[] {
    if (src !== '' && tokens.length === 0 && !NOT_PLAIN.test(src)) {
      tokens.push(plain(src, this))
      return tokens
    }
    const outer = this.tokenizer
    this.tokenizer = src.includes('@') ? this.usual : this.quick
    super.inlineTokens(src, tokens)
    this.tokenizer = outer
    return tokens
  }
}

/** An extension that brings a tokenizer of its own gets no shortcuts. */
export const lex = (text: string, options: MarkedOptions): Token[] =>
  (options.tokenizer
    ? new Lexer(options)
    : new QuickLexer({ ...options, tokenizer: new BlockTokenizer() })
  ).lex(text)
