import { createRequire } from 'node:module'
import type { MarkedExtension, Tokens } from 'marked'
import { messageOf } from '../../base/errors.js'
import { escapeHtml } from '../text.js'
import type { Listener } from './body.js'
import { listenerOf } from './body.js'

const require = createRequire(import.meta.url)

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

/** TeX as MathML. What is not valid TeX stays as it was written, and gets a notice. */
export function renderMath(
  tex: string,
  displayMode: boolean,
  written: string,
  listener: Partial<Listener>,
): string {
  const temml: typeof import('temml').default = require('temml')
  try {
    const math = temml.renderToString(tex, {
      displayMode,
      throwOnError: true,
      maxSize: [20, 200],
      maxExpand: 1000,
    })
    return displayMode ? `<span class="equation">${math}</span>` : math
  } catch (error) {
    listener.notice?.('badTex', written, messageOf(error).replace(/ at (?:position|end of)[\s\S]*/, ''))
    return escapeHtml(written)
  }
}

export const math: MarkedExtension = {
  extensions: [
    {
      name: 'mathBlock',
      level: 'block',
      tokenizer(source) {
        const found = BLOCK.exec(source) ?? ENVIRONMENT.exec(source)
        return found ? { type: 'mathBlock', raw: found[0], tex: found[1] ?? found[2] } : undefined
      },
      renderer({ tex, raw }: Tokens.Generic) {
        return `<p>${renderMath(tex, true, raw, listenerOf(this.parser))}</p>\n`
      },
    },
    {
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
      renderer({ tex, display, raw }: Tokens.Generic) {
        return renderMath(tex, display, raw, listenerOf(this.parser))
      },
    },
  ],
}
