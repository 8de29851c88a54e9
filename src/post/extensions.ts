/** How formulas and callouts are written. code.ts reads them as the page does, and render/ adds how they look. */

import type { TokenizerExtension } from 'marked'

const BLOCK =
  /^ {0,3}(?:\$\$((?:\\[\s\S]|[^\\$]){1,20000})\$\$|\\\\?\[[ \t]*\n([\s\S]{1,20000}?)\n[ \t]*\\\\?\])[ \t]*(?:\n+|$)/

const ENVIRONMENT =
  /^ {0,3}(\\begin\{(equation|align|gather|multline|alignat)\*?\}[\s\S]{1,20000}?\\end\{\2\*?\})[ \t]*(?:\n+|$)/

const hasCommand = (tex: string) => /\\[a-zA-Z]|[_^]\{|\^\w/.test(tex)
/** Two words in a row, or a start or an end that no formula has. */
const isProse = (tex: string) =>
  !hasCommand(tex) && (PROSE.test(tex) || (/^\d/.test(tex) && /^[\d.,]+[,;] \d+$|\([^)\]]*$/.test(tex)))

const PROSE =
  /\p{L}{2}\s+\p{L}{2}|^\s*[)\]},.;:/*]|[([{/]\s*$|^\s*\d[\d.,]*\s+\(?\p{L}{2}|^\s*\p{L}{3,}\s*$(?<=\s)|[、。，；]/u

/** The ways to write a formula in a sentence, each with what tells it from prose. */
const INLINE: [pattern: RegExp, isDisplay: boolean, isMath: (tex: string) => boolean][] = [
  [/^\$`([^`\n]{1,1000})`\$/, false, () => true],
  [/^\$\$(?!\$)((?:\\[\s\S]|[^\\$]){1,5000})\$\$(?!\$)/, true, (tex) => !isProse(tex)],
  // Pandoc's rule, which leaves prices alone: no space inside either `$`, and no digit after the last. `${` is code.
  [/^\$(?![\s${])((?:\\.|[^\\$\n`]){1,1000})(?<!\s)\$(?![\w$])/, false, (tex) => !isProse(tex)],
  [/^\$([a-zA-Z]|[^\s$`]*[_^\\][^\s$`]*)\$(?=(?:th|st|nd|rd|s)\b)/, false, () => true],
  [
    /^\$ ((?:\\.|[^\\$\n`]){1,1000}) \$(?![\w$])/,
    false,
    (tex) => hasCommand(tex) || /^[a-zA-Z] ?[-+=<>*] ?\w\b(?!.*\p{L}{3})/u.test(tex),
  ],
  [
    /^\\\\?\(([^\n`]{1,1000}?)\\\\?\)/,
    false,
    (tex) =>
      hasCommand(tex) ||
      (!isProse(tex) && /^\s*[a-zA-Z]\s*$|[=+<>]|\b[a-zA-Z](?:_|\()/.test(tex) && !/^s$/.test(tex)),
  ],
  [
    /^\\\\?\[(?!\[)([^`]{1,5000}?)\\\\?\]/,
    true,
    (tex) => hasCommand(tex) || (!isProse(tex) && /^[^=]+=[^=]+$/.test(tex) && !/\p{L}{4}/u.test(tex)),
  ],
]

/** The formula that a text begins with, if that is a block of its own. */
export const formulaAt = (source: string) => BLOCK.exec(source) ?? ENVIRONMENT.exec(source)

export const MATH_BLOCK: TokenizerExtension = {
  name: 'mathBlock',
  level: 'block',
  tokenizer(source) {
    const found = formulaAt(source)
    return found ? { type: 'mathBlock', raw: found[0], tex: found[1] ?? found[2] } : undefined
  },
}

export const INLINE_MATH: TokenizerExtension = {
  name: 'math',
  level: 'inline',
  start: (source) => source.search(/\$|\\[([]/),
  tokenizer(source, before) {
    if (!'$\\'.includes(source.charAt(0))) return undefined
    // "5$" is a price.
    if (
      source.startsWith('$') &&
      /[\d$]$/.test(before.at(-1)?.raw.slice(-1) ?? '') &&
      before.at(-1)?.type === 'text'
    )
      return undefined
    for (const [pattern, display, isMath] of INLINE) {
      const [raw, tex = ''] = pattern.exec(source) ?? []
      if (raw && isMath(tex)) return { type: 'math', raw, tex, display }
    }
    return undefined
  },
}

const QUOTED =
  /^ {0,3}> ?\[!([\p{L}][\p{L}\d_-]{0,30})(?:\|[^\]\n]*)?\]([+-]?)(?![([])[ \t]*([^\n]*)((?:\n(?: {0,3}>|\p{L})[^\n]*)*)/u
const FENCED = /^(:{3,}) ?([a-zA-Z]{2,30})(?:\[([^\n]*)\]|[ \t]*([^\n]*))\n([\s\S]*?)\n?\1[ \t]*(?=\n|$)/

/** Notion's, which has Markdown inside and no title. */
const ASIDE = /^<aside>\n([\s\S]{1,20000}?)\n<\/aside>/

export const CALLOUT: TokenizerExtension = {
  name: 'callout',
  level: 'block',
  childTokens: ['title', 'tokens'],
  tokenizer(source) {
    const [quoted, fenced, aside] = [QUOTED, FENCED, ASIDE].map((pattern) => pattern.exec(source))
    const [raw, kind = '', fold, title = '', text = ''] = quoted
      ? [...quoted.slice(0, 4), quoted[4]?.replace(/^ {0,3}> ?/gm, '')]
      : fenced
        ? [fenced[0], fenced[2], fenced[2] === 'details' ? '-' : '', fenced[3] ?? fenced[4], fenced[5]]
        : [aside?.[0], '', '', '', aside?.[1]]
    if (!raw) return undefined
    // First, so that footnotes are numbered in the order of reading.
    const titleTokens = this.lexer.inline(title.trim())
    const { state } = this.lexer
    const { top } = state
    state.top = true
    const tokens = this.lexer.blockTokens(text, [])
    state.top = top
    return {
      type: 'callout',
      raw,
      kind: kind.toLowerCase(),
      fold,
      title: titleTokens,
      titleText: title,
      tokens,
    }
  },
}
