/** The script and the components of MDX. */

import { comment, SYNTAXES } from '../../post/comment-syntaxes.js'
import type { Rule, Syntax, Tag } from '../../post/tags/tag-parser.js'
import { parseArguments } from '../../post/tags/tag-table.js'
import { escapeHtml } from '../../post/text.js'
import { BOXES, box } from './alerts.js'
import { balancing, bodyOf, dropped, marginOf, outdented, paragraphs, tab, withheld } from './blocks.js'
import { commentsOf } from './unseen.js'

const PROPS = String.raw`(?<args>(?:[^<>{}"]|"[^"]*"|\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}){0,2000}?)`
const jsx = (name: string) =>
  new RegExp(String.raw`<(?<closing>/)?(?<name>${name})(?=[\s/>])${PROPS}(?<alone>/)?>`, 'dg')

/** Whether it has lines of its own, with its text between them. */
export const standsApart = ({ indent, inner = '' }: Tag): boolean =>
  indent !== undefined && /^[ \t]*\n/.test(inner)

const component: Rule = (tag) => {
  const { src, alt = '', width, label } = parseArguments(tag.written)
  // As HTML, since it often stands inside some.
  if (/^(?:Image|Img|Picture)$/.test(tag.name) && src)
    return `<img src="${escapeHtml(src)}" alt="${escapeHtml(alt)}"${/^\d+$/.test(width ?? '') ? ` width="${width}"` : ''}>${tag.content()}`
  if (/^(?:Tabs|Steps|CardGrid)$/.test(tag.name)) return paragraphs(bodyOf(tag))
  return tag.name === 'TabItem' && label ? tab(label, tag) : undefined
}

/** MDX reads Markdown inside HTML too, for which CommonMark needs blank lines and no indent. */
function element(tag: Tag, opening: string): ReturnType<Rule> {
  if (tag.inner !== undefined && BOXES.split(' ').includes(tag.name)) return box(tag)
  if (!standsApart(tag)) return opening + tag.content() + tag.closing
  if (/^(?:div|section|figure|figcaption|details|center)$/.test(tag.name))
    return paragraphs(opening, bodyOf(tag), tag.closing)
  const indent = tag.indent ?? ''
  return `${opening}${outdented(tag.content(), marginOf(tag) - indent.length).trimEnd()}\n${indent}${tag.closing}`
}

export function mdxSyntaxes(text: string, title: string): Syntax[] {
  const imported = new Map(
    [...text.matchAll(/^import (\w+) from ['"](.+\.\w+)['"]/gm)].map(([, name, path]) => [name, path]),
  )
  const fill = (props: string) =>
    props
      .replace(
        /(?<=\b(?:src|href)=)\{(?:(\w+)(?:\.src)?|(?:require|useBaseUrl)\(["']([^"']*)["']\)(?:\.default)?)\}/g,
        (all, name, path = imported.get(name)) => (path ? `"${path}"` : all),
      )
      .replace(/ style=\{\{[^{}]*\}\}/g, ' ')
  return [
    { pattern: /^import\s[^\n]*?(?:\{[^}]*\}[^\n]*?)?['"][^'"\n]+['"];?[ \t]*\n/dgm, becomes: dropped },
    { pattern: /^export\s(?:const|default|function)[\s\S]*?(?=\n\n|(?![\s\S]))/dgm, becomes: withheld },
    { pattern: /\{frontmatter\.title\}/dgi, becomes: () => title },
    { pattern: /\{["'] ["']\}/dg, becomes: () => ' ' },
    commentsOf(SYNTAXES.slashStar, ({ source, inner = '' }) => {
      if (source.startsWith('{{')) return source
      if (inner.trim() === 'truncate') return '<!--more-->'
      return /^ #[\w-]+ $/.test(inner) ? `{${inner.trim()}}` : comment(inner)
    }),
    // A condition or a loop. Whether the site showed it cannot be told from here.
    {
      pattern: /(?<![\\={])\{(?=[^{}<\n]*(?:&&|\?|=>)\s*\(?\s*<)/dg,
      findEnd: (all, { index }) => balancing(all, index, /\{|(\})/g),
      becomes: withheld,
    },
    { family: 'component', pattern: jsx(String.raw`[A-Z][\w.]*`), fill, becomes: component },
    {
      family: 'element',
      pattern: jsx(String.raw`[a-z][a-z\d]*`),
      becomes: (tag) => element(tag, fill(tag.opening)),
    },
  ]
}

/** Docusaurus has this fence to keep formatters away from JSX. It holds no code. */
export const withoutMdxFences = (text: string): string =>
  text.replace(/^(`{3,})mdx-code-block\n([\s\S]*?)^\1$/gm, '$2')
