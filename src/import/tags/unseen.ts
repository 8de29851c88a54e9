/** The parts of a post that its old readers did not see. */

import { comment, SYNTAXES } from '../../post/comment-syntaxes.js'
import type { Rule, Syntax } from '../../post/tags/tag-parser.js'
import { asWritten, elementsWith, hasAttribute, withheld } from './blocks.js'

const NOT_SHOWN = /display\s*:\s*["']?none|visibility\s*:\s*["']?hidden/i

const asComment: Rule = ({ inner = '' }) => comment(inner)

/** A comment ends at its first closing, as it does for its own engine. */
export const commentsOf = (
  { open, close }: { open: string; close: string },
  becomes = asComment,
): Syntax => ({
  pattern: new RegExp(`${open}(?<inner>[^]*?)${close.replace('$1', '\\1')}`, 'dgm'),
  becomes,
})

export const LIQUID_COMMENT = commentsOf(SYNTAXES.liquid)

/** Publishing leaves the other comments out as they are. A hiding tag would hold the post there, so it is converted too. */
export const UNSEEN_TAGS: Syntax[] = [
  commentsOf(SYNTAXES.html, asWritten),
  LIQUID_COMMENT,
  ...[SYNTAXES.hugo, SYNTAXES.hidingHugo, SYNTAXES.hidingLiquid].map((syntax) => commentsOf(syntax)),
  // Hugo's inline shortcodes hold a template.
  {
    pattern: /\{\{[<%]\s*([\w-]+\.inline)[^}]*(?<!\/)[>%]\}\}[\s\S]*?\{\{[<%]\s*\/\s*\1\s*[>%]\}\}/dg,
    becomes: withheld,
  },
]

export const isHidden = (attributes: string): boolean =>
  NOT_SHOWN.test(attributes) || hasAttribute(attributes, 'hidden')

export const UNSEEN_MARKDOWN: Syntax[] = [
  commentsOf(SYNTAXES.kramdown),
  // *[HTML]: HyperText Markup Language
  { pattern: /^\*(?<inner>\[[^\]\n]+\]:.*)/dgm, becomes: asComment },
  {
    ...elementsWith(isHidden),
    becomes: ({ source }) => comment(source),
  },
]
