/** Alerts as GitHub, Obsidian and Hugo write them (`> [!note] Title`), and as Docusaurus and VitePress do (`:::note`). */

import type { MarkedExtension, Tokens } from 'marked'
import { escapeHtml } from '../text.js'
import { themeWord } from './marks.js'

const QUOTED =
  /^ {0,3}> ?\[!([\p{L}][\p{L}\d_-]{0,30})(?:\|[^\]\n]*)?\]([+-]?)(?![([])[ \t]*([^\n]*)((?:\n(?: {0,3}>|\p{L})[^\n]*)*)/u
const FENCED = /^(:{3,}) ?([a-zA-Z]{2,30})(?:\[([^\n]*)\]|[ \t]*([^\n]*))\n([\s\S]*?)\n?\1[ \t]*(?=\n|$)/

/** Notion's, which has Markdown inside and no title. */
const ASIDE = /^<aside>\n([\s\S]{1,20000}?)\n<\/aside>/

/** The five looks, each with the other types that take it. A type that is not here looks like a note. */
const LOOKS = {
  note: 'info abstract summary todo example quote',
  tip: 'hint success check done',
  important: '',
  warning: 'attention question help faq',
  caution: 'danger error failure fail missing bug',
}
/** The types that the theme has a word for. */
const NAMED =
  /^(?:note|tip|important|warning|caution|info|summary|todo|example|quote|success|question|danger|error|bug)$/

function lookOf(type: string): string {
  return (
    Object.entries(LOOKS).find(([look, others]) => [look, ...others.split(' ')].includes(type))?.[0] ?? 'note'
  )
}

export const callouts: MarkedExtension = {
  extensions: [
    {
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
          title: this.lexer.inline(title.trim()),
          tokens,
        }
      },
      renderer({ kind, fold, title, tokens = [] }: Tokens.Generic) {
        if (kind === '') return `<div class="markdown-alert">${this.parser.parse(tokens)}</div>\n`
        const name = NAMED.test(kind)
          ? themeWord(kind)
          : escapeHtml(kind.replace(/^./u, (first: string) => first.toUpperCase()))
        const [box, head] = fold ? ['details', 'summary'] : ['div', 'p']
        return (
          `<${box} class="markdown-alert markdown-alert-${lookOf(kind)}"${fold === '+' ? ' open' : ''}>` +
          `<${head} class="markdown-alert-title">${this.parser.parseInline(title) || name}</${head}>\n${this.parser.parse(tokens)}</${box}>\n`
        )
      },
    },
  ],
}
