/** A post as its old generator had it, as plain Markdown. */

import { htmlToMarkdown } from '../../convert/convert.js'
import { comment } from '../../post/comment-syntaxes.js'
import {
  type Converted,
  nest,
  type Rule,
  rewrite,
  type Syntax,
  scan,
  type Tag,
} from '../../post/tags/tag-parser.js'
import { HUGO_ESCAPE, RAW, ruleOf, TAGS, type Table, TEMPLATE_TAGS } from '../../post/tags/tag-table.js'
import { shorten } from '../../post/text.js'
import type { Note } from '../convert/model.js'
import { ALERTS, BOXES, box, withoutAlertFences } from './alerts.js'
import { bodyOf, dropped, paragraphs, quoted, withheld } from './blocks.js'
import { codeIn, masked } from './code.js'
import { mdxSyntaxes, standsApart, withoutMdxFences } from './mdx.js'
import { Placeholders } from './placeholders.js'
import { UNSEEN_MARKDOWN, UNSEEN_TAGS } from './unseen.js'

/** What a generator adds to the tags that are read for all of them. */
export interface Dialect {
  /** The tags that it expands before it reads any Markdown, and so in code too. */
  inCode?: Syntax[]
  /** Its own ways to write a tag, and its own tags by name. */
  syntaxes?: Syntax[]
  tags?: Table
  /** Whether `{{ anything }}` is a template's, and whether capitalised tags are components. */
  isLiquid?: boolean
  isMdx?: boolean
  /** Changes the lines of fences, which hold no tags. */
  prepare?(text: string, note: Note): string
}

export interface Template extends Dialect {
  /** Whether the text around the tags is HTML. */
  isHtml?: boolean
  /** The values of variables such as `page.title`. */
  known: Record<string, unknown>
}

const liquidBlock =
  (rule: Rule): Rule =>
  (tag) =>
    tag.syntax.family === 'liquid' && tag.inner !== undefined ? rule(tag) : undefined

/** The tags that only an import converts. */
const BLOCKS: Table = {
  [BOXES]: box,
  'blockquote quote': liquidBlock((tag) => {
    const source = tag.written.trim()
    return { block: quoted(paragraphs(bodyOf(tag), source && `— ${source}`).block) }
  }),
  // Whether the site showed these cannot be told from here.
  'if unless capture': liquidBlock(withheld),
}

/** Hugo's attributes of a block. */
const ATTRIBUTES: Syntax = { pattern: /^\{\.[\w-][^{}\n]*\}[ \t]*\n?/dgm, becomes: dropped }
/** Publishing understands kramdown's attributes after a link or a picture, and on a line of their own. */
const KRAMDOWN_ATTRIBUTES: Syntax = { pattern: /(?<![)\n])\{:[^{}\n]*\}/dg }

const variables = ({ known, isLiquid }: Template): Syntax => ({
  pattern: /\{\{(?<args>[^{}\n]*)\}\}/dg,
  becomes({ written, source }) {
    const value = known[written.trim()]
    return typeof value === 'string' ? value : isLiquid ? undefined : source
  },
})

/** A tag with no equivalent is reported, and stays in the file as a comment. */
function converter({ tags = {} }: Template, note: Note, keep = (markdown: string) => markdown) {
  const rule = ruleOf(TAGS, BLOCKS, tags)
  const report = (written: string, wraps: boolean) => {
    const tag = shorten(written.replace(/\s+/g, ' ').replaceAll('"', "'"), 80)
    note({ kind: 'tagAsComment', values: { tag, wraps } })
  }
  return (tag: Tag): Converted => {
    const converted = rule(tag)
    if (typeof converted === 'string') return keep(converted)
    if (converted && 'block' in converted) return converted
    const isWhole = converted !== undefined || tag.inner === undefined
    if (!tag.isStray) report(isWhole ? tag.source : tag.opening, !isWhole)
    if (isWhole) return keep(comment(tag.source))
    const [opening, closing] = [keep(comment(tag.opening)), keep(comment(tag.closing))]
    return tag.syntax.family === 'component' && standsApart(tag)
      ? paragraphs(opening, bodyOf(tag), closing)
      : opening + tag.content() + closing
  }
}

const templateTags = (template: Template) => [
  RAW,
  HUGO_ESCAPE,
  ...UNSEEN_TAGS,
  ...TEMPLATE_TAGS,
  variables(template),
]

function fromMarkdown(source: string, template: Template, note: Note): string {
  const { inCode = [], isMdx = false, isLiquid, known } = template
  const unfenced = withoutAlertFences(isMdx ? withoutMdxFences(source) : source)
  const text = template.prepare?.(unfenced, note) ?? unfenced
  const syntaxes = [
    ...(template.syntaxes ?? []),
    ...templateTags(template),
    ...UNSEEN_MARKDOWN,
    ...(isMdx ? mdxSyntaxes(text, String(known['page.title'])) : []),
    ...ALERTS,
    ATTRIBUTES,
    ...(isLiquid ? [KRAMDOWN_ATTRIBUTES] : []),
  ]
  const early = scan(text, inCode)
  const rest = masked(text, early)
  // Most posts have no tags, and need not be parsed for their code.
  const hasTags = syntaxes.some(({ pattern }) => rest.search(pattern) >= 0)
  const late = hasTags ? scan(masked(rest, codeIn(rest, isMdx)), syntaxes) : []
  return rewrite(text, nest([...early, ...late]), converter(template, note))
}

/** What the tags become is Markdown already, so it is kept out of the way while the HTML is converted. */
async function fromHtml(source: string, template: Template, note: Note): Promise<string> {
  const kept = new Placeholders()
  const convert = converter(template, note, (markdown) => markdown && kept.keep(markdown))
  const tags = nest(scan(source, [...(template.syntaxes ?? []), ...templateTags(template)]))
  const html = rewrite(source, tags, (tag) => {
    if (tag.source.startsWith('<!--')) return tag.source
    const converted = convert(tag)
    return typeof converted === 'string' ? converted : `<p>${kept.keep(converted.block)}</p>`
  })
  // A comment that came back into another would end it early, and show the rest.
  const markdown = (await htmlToMarkdown(html, note)).replace(/<!--([\s\S]*?)-->/g, (all, inner) =>
    kept.restore(inner) === inner ? all : comment(kept.restore(inner).trim()),
  )
  return kept.restore(markdown)
}

export const convertTags = async (source: string, template: Template, note: Note): Promise<string> =>
  (template.isHtml ? fromHtml : fromMarkdown)(source, template, note)
