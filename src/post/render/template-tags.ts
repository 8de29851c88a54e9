/** The template tags of a post that was dropped into content/ as its old generator had it. */

import { Code } from '../code.js'
import { nest, rewrite, type Syntax, scan } from '../tags/tag-parser.js'
import { ruleOf, TAGS, TEMPLATE_TAGS } from '../tags/tag-table.js'
import type { Listener } from './body.js'

const SYNTAXES: Syntax[] = [
  { pattern: /\{%-?\s*(?:end)?raw\s*-?%\}/dg, becomes: () => '' },
  ...TEMPLATE_TAGS,
  { pattern: /\{\{-?\s*(?:page|site)\.\w[^{}\n]*\}\}/dg },
]
const rule = ruleOf(TAGS)

/** A tag that we do not know may be prose, so it stays. */
export function withoutTemplateTags(markdown: string, listener: Listener): string {
  if (!/\{[{%]/.test(markdown)) return markdown
  const code = new Code(markdown)
  const tags = scan(markdown, SYNTAXES, (at) => markdown[at - 1] === '\\' || code.at(at) !== undefined)
  return rewrite(markdown, nest(tags), (tag) => {
    const converted = rule(tag)
    if (typeof converted === 'string') return converted.replace(/^post:\/?/, '')
    if (!tag.isStray) listener.notice('templateTag', tag.opening)
    return tag.opening + tag.content() + tag.closing
  })
}
