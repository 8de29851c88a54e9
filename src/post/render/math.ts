import { createRequire } from 'node:module'
import type { MarkedExtension, Tokens } from 'marked'
import { escapeHtml } from '../text.js'

const require = createRequire(import.meta.url)

/** Pandoc's rule, which leaves prices alone: no space inside either `$`, and no digit after the last. `${` is code. */
const INLINE =
  /^\$\$((?:\\[\s\S]|[^\\$]){1,5000})\$\$|^\$(?![\s${])((?:\\.|[^\\$\n`]){1,1000})(?<!\s)\$(?!\w)/
const BLOCK = /^ {0,3}\$\$((?:\\[\s\S]|[^\\$]){1,20000})\$\$[ \t]*(?:\n+|$)/

/** TeX as MathML. What is not valid TeX stays as it was written. */
export function renderMath(tex: string, displayMode: boolean, written: string): string {
  const temml: typeof import('temml').default = require('temml')
  try {
    const math = temml.renderToString(tex, {
      displayMode,
      throwOnError: true,
      maxSize: [20, 200],
      maxExpand: 1000,
    })
    return displayMode ? `<span class="equation">${math}</span>` : math
  } catch {
    return escapeHtml(written)
  }
}

const renderer = ({ tex, display, raw }: Tokens.Generic) => renderMath(tex, display, raw)

export const math: MarkedExtension = {
  extensions: [
    {
      name: 'mathBlock',
      level: 'block',
      tokenizer(source) {
        const found = BLOCK.exec(source)
        return found ? { type: 'mathBlock', raw: found[0], tex: found[1], display: true } : undefined
      },
      renderer: (token) => `<p>${renderer(token)}</p>\n`,
    },
    {
      name: 'math',
      level: 'inline',
      start: (source) => source.indexOf('$'),
      tokenizer(source) {
        const found = INLINE.exec(source)
        return found
          ? { type: 'math', raw: found[0], tex: found[1] ?? found[2], display: !!found[1] }
          : undefined
      },
      renderer,
    },
  ],
}
