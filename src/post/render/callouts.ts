/** Alerts as GitHub, Obsidian and Hugo write them (`> [!note] Title`), and as Docusaurus and VitePress do (`:::note`). */

import type { MarkedExtension, Tokens } from 'marked'
import { CALLOUT } from '../extensions.js'
import { escapeHtml } from '../text.js'
import { themeWord } from './marks.js'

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
      ...CALLOUT,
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
