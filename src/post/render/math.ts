import type { MarkedExtension, Tokens } from 'marked'
import { loadTemml } from '#post/libraries/renderers'
import { messageOf } from '../../base/errors.js'
import { INLINE_MATH, MATH_BLOCK } from '../extensions.js'
import { escapeHtml } from '../text.js'
import type { Listener } from './body.js'
import { listenerOf } from './body.js'

/** TeX as MathML. What is not valid TeX stays as it was written, and gets a notice. */
export function renderMath(
  tex: string,
  displayMode: boolean,
  written: string,
  listener: Partial<Listener>,
): string {
  const temml = loadTemml()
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
      ...MATH_BLOCK,
      renderer({ tex, raw }: Tokens.Generic) {
        return `<p>${renderMath(tex, true, raw, listenerOf(this.parser))}</p>\n`
      },
    },
    {
      ...INLINE_MATH,
      renderer({ tex, display, raw }: Tokens.Generic) {
        return renderMath(tex, display, raw, listenerOf(this.parser))
      },
    },
  ],
}
