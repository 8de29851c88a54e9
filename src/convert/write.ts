/** A plain tree as text, in one of three forms. Which of them says a block rightly is for convert.ts to find out. */

import { type ChildNode, type Element, isTag, isText } from 'domhandler'
import { textContent } from 'domutils'
import { comment } from '../post/comment-syntaxes.js'
import { anchorOf } from '../post/render/anchors.js'
import { destination, fence } from '../post/tags/tag-table.js'
import { all, h, htmlOf, is, one, replace, unwrap, wordsIn } from './rules/dom.js'

/** From the most readable to the safest: Markdown with its text as it is, Markdown with every sign escaped, and HTML. */
export const FORMS = ['bare', 'escaped', 'html'] as const
export type Form = (typeof FORMS)[number]

const URL_OR_SIGN =
  /(https?:\/\/[^\s<>]*[^\s<>.,:;!?)\]'"*_~])|\\(?=[([]|begin)|[\\`*[<$~{]|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])|&(?=#?\w+;)|(?<=%)%|(?<==)=|:(?=[a-z\d+-][\w+-]*:(?![a-z\d]))/gu

/** `\]` and `\\(` would be parts of a formula, so those are written as entities. */
function escaped(text: string, isLabel: boolean): string {
  const sign = (found: string, at: number) =>
    found === '\\' && /^(?:[([]|begin)/.test(text.slice(at + 1, at + 6)) ? '&#92;' : `\\${found}`
  const inLabel = (url: string) => url.replace(/[\\`*[<$~{_]/g, '\\$&')
  // A backslash in or right after a bare address would become a part of it.
  const isApart = (url: string, at: number) =>
    !/[^\w./:#?=%+,@&-]/.test(url) &&
    /^[.,:;!?)]*(?:\s|$)/.test(text.slice(at + url.length, at + url.length + 9))
  const written = text.replace(URL_OR_SIGN, (found, url, at) =>
    !url ? sign(found, at) : isLabel ? inLabel(url) : isApart(url, at) ? url : `<${url}>`,
  )
  return isLabel ? written.replaceAll(']', '&#93;') : written
}

const withPlainStarts = (text: string) =>
  text.replace(/^(?:[#>+=|:-]|(\d+)([.)])(?= |$))/gm, (found, number, dot) =>
    number ? `${number}\\${dot}` : `\\${found}`,
  )

function target({ attribs: { href, src, title } }: Element): string {
  const url = (href ?? src ?? '').replace(/[\r\n\t]/g, '').replaceAll('\\', '%5C')
  return `(${destination(url)}${title ? ` "${title.replace(/\s+/g, ' ').replace(/["\\]/g, '\\$&')}"` : ''})`
}

function codeSpan(text: string): string {
  const ticks = '`'.repeat(Math.max(0, ...(text.match(/`+/g) ?? []).map(({ length }) => length)) + 1)
  return /^`|`$/.test(text) ? `${ticks} ${text} ${ticks}` : ticks + text + ticks
}

const formula = ({ attribs }: Element) =>
  'display' in attribs ? `$$${attribs.source}$$` : `$\`${attribs.source}\`$`

/** As one block of HTML, which a blank line would end, and with nothing that could be taken for a comment or a tag. */
export function asHtml(element: Element): string {
  const holder = h('div', {}, element.cloneNode(true))
  for (const own of all(
    holder,
    'x-anchor, x-tex, x-callout, [data-loose], pre[data-language]',
  ).toReversed()) {
    const { id, title, 'data-language': lang } = own.attribs
    if (own.name === 'x-anchor') replace(own, h('a', { id }))
    else if (own.name === 'x-tex') replace(own, h('code', {}, own.attribs.source))
    else if (own.name === 'x-callout') replace(own, h('aside', {}, title && h('p', {}, title), unwrap(own)))
    else
      replace(
        own,
        h(own.name, {}, lang ? h('code', { class: `language-${lang}` }, unwrap(own)) : unwrap(own)),
      )
  }
  return htmlOf(holder.children)
    .replace(/\n(?=[ \t]*\n)|\{(?=[{%#:/-])|(?<=%)%/g, (sign) => `&#${sign.charCodeAt(0)};`)
    .replace(/<\/(?:tr|li|caption|dd)>/g, '$&\n')
}

const EMPHASIS: Record<string, string> = { strong: '**', em: '*', del: '~~' }
const PUNCTUATION = /[\p{P}\p{S}]/u
/** Whether a mark between these two characters opens, or read backwards closes, an emphasis. */
const holds = (outside = ' ', inside = '') =>
  !/[*~]/.test(outside) && (!PUNCTUATION.test(inside) || /\s/.test(outside) || PUNCTUATION.test(outside))

const indented = (text: string, first: string, rest = ' '.repeat(first.length)) =>
  first + text.replace(/\n(?=.)/g, `\n${rest}`)

const quoted = (text: string) => text.replace(/^/gm, '> ').replace(/^> $/gm, '>')

export class Writer {
  constructor(private readonly form: Form) {}

  private text(text: string, isLabel: boolean): string {
    return this.form === 'bare' ? text.replace(/<(?=[a-z/!?])/gi, '\\<') : escaped(text, isLabel)
  }

  private line(nodes: ChildNode[], isLabel = false): string {
    let written = ''
    for (const node of nodes) {
      const part = isText(node)
        ? this.text(node.data, isLabel)
        : isTag(node)
          ? this.inline(node, written.at(-1), isLabel)
          : ''
      written = (part.startsWith('[') && !isText(node) ? written.replace(/!$/, '\\!') : written) + part
    }
    return written
  }

  private inline(element: Element, before: string | undefined, isLabel: boolean): string {
    const { name, attribs, children, next } = element
    switch (name) {
      case 'br':
        return '\\\n'
      case 'img':
        return `![${this.text(attribs.alt ?? '', true)}]${target(element)}`
      case 'a':
        return this.form === 'bare' &&
          !attribs.title &&
          /^https?:\/\/[^\s<>]+$/.test(wordsIn(element)) &&
          wordsIn(element) === attribs.href
          ? `<${attribs.href}>`
          : `[${this.line(children, true)}]${target(element)}`
      case 'code':
        return codeSpan(textContent(element))
      case 'x-ref':
        return `[^${attribs.n}]`
      case 'x-tex':
        return formula(element)
      case 'input':
        if (element.prev || !is(element.parent, 'li > p:first-child')) return asHtml(element)
        return `[${'checked' in attribs ? 'x' : ' '}]${next && textContent(next).startsWith(' ') ? '' : ' '}`
      case 'x-anchor':
      case 'math':
        return asHtml(element)
    }
    const [inner, mark] = [this.line(children, isLabel), EMPHASIS[name]]
    const after = next && isText(next) ? next.data[0] : undefined
    if (mark && holds(before, inner[0]) && holds(after, inner.at(-1))) return mark + inner + mark
    return asHtml(h(name, attribs)).replace('></', () => `>${inner}</`)
  }

  all(blocks: ChildNode[], gap = '\n\n'): string {
    return (blocks as Element[]).map((block) => this.block(block)).join(gap)
  }

  block(block: Element): string {
    const { name, attribs, children } = block
    if (name === 'x-kept') return comment(attribs.text ?? '')
    if (name === 'x-more') return '<!--more-->'
    if (name === 'x-note') return indented(this.all(children), `[^${attribs.n}]: `, '    ')
    if (this.form === 'html') return asHtml(block)
    if (/^h\d$/.test(name)) {
      const { id = '' } = attribs
      const isOwn = id !== anchorOf(wordsIn(block)) && /^(?!\d+$)[\p{L}\p{N}_-]+$/u.test(id)
      return `${'#'.repeat(Number(name[1]))} ${this.line(children)}${isOwn ? ` {#${id}}` : ''}`
    }
    switch (name) {
      case 'p':
        return this.form === 'bare' ? this.line(children) : withPlainStarts(this.line(children))
      case 'hr':
        return '***'
      case 'pre':
        return one(block, 'a, img')
          ? asHtml(block)
          : fence(textContent(block), attribs['data-language']).trim()
      case 'blockquote':
        return quoted(this.all(children))
      case 'x-callout':
        return quoted(
          `[!${attribs.kind ?? 'NOTE'}]${attribs.fold ?? ''} ${this.text(attribs.title ?? '', false)}`
            .trimEnd()
            .concat('\n', this.all(children)),
        )
      case 'ul':
      case 'ol':
        return this.list(block)
      case 'table':
        return this.table(block)
      case 'figure':
      case 'details':
        return `<${name}>\n\n${this.all(children)}\n\n</${name}>`
      default:
        return asHtml(block)
    }
  }

  /** Two lists in a row differ in their markers, or they would be one. */
  private list(list: Element): string {
    let isOther = false
    for (let before = list.prev; before && is(before, list.name); before = before.prev) isOther = !isOther
    const items = list.children as Element[]
    const isTight = items.every(({ children }) =>
      children.slice(1).every((block) => is(block, 'ul, ol:not([start])')),
    )
    const gap = isTight ? '\n' : '\n\n'
    const markerAt = (i: number) =>
      list.name === 'ul'
        ? isOther
          ? '* '
          : '- '
        : `${Number(list.attribs.start ?? 1) + i}${isOther ? ')' : '.'} `
    return items.map(({ children }, i) => indented(this.all(children, gap), markerAt(i))).join(gap)
  }

  private table(table: Element): string {
    const [head = [], ...body] = (table.children as Element[]).map(({ children }) => children as Element[])
    const isPlain =
      head.every(({ name }) => name === 'th') &&
      body.every((row) => row.length === head.length && row.every(({ name }) => name === 'td')) &&
      !one(table, 'caption, [colspan], [rowspan], p, pre, hr')
    if (!isPlain) return asHtml(table)
    const cellOf = ({ children }: Element) =>
      this.line(children).replaceAll('\\\n', '<br>').replaceAll('|', '\\|')
    const rule = (body[0] ?? head).map(({ attribs: { align } }) =>
      align === 'right' ? '---:' : align ? ':---:' : '---',
    )
    return [head.map(cellOf), rule, ...body.map((row) => row.map(cellOf))]
      .map((row) => `| ${row.join(' | ')} |`)
      .join('\n')
  }
}
