import TurndownService from 'turndown'
import { decodeLink } from '../../post/links.js'
import { anchorOf } from '../../post/render/anchors.js'
import { destination, fence, linkText } from '../../post/render/template-tags.js'
import { cardOf } from './ghost-cards.js'
import { comment } from './markdown-parts.js'
import type { Note } from './model.js'
import { NOT_SHOWN } from './unseen.js'

function embedUrl(url: string): string {
  const youtube = /youtube(?:-nocookie)?\.com\/embed\/([\w-]+)/.exec(url)?.[1]
  return youtube
    ? `https://www.youtube.com/watch?v=${youtube}`
    : url.replace('player.vimeo.com/video/', 'vimeo.com/')
}

/** The HTML of a post as Markdown. What Markdown cannot say stays HTML. */
export function htmlToMarkdown(html: string, note: Note): string {
  const rules = new Map<string, (content: string, node: Element) => string>()
  const service = new TurndownService({
    headingStyle: 'atx',
    bulletListMarker: '-',
    emDelimiter: '*',
    hr: '---',
    // Turndown takes an element with no text for a blank, and would drop an embed.
    blankReplacement: (content, node) =>
      rules.get(node.nodeName)?.(content, node as unknown as Element) ??
      ((node as { isBlock?: boolean }).isBlock ? '\n\n' : ''),
  })
  const escapeMarkdown = service.escape.bind(service)
  // Turndown leaves these, and text about HTML would turn into HTML.
  service.escape = (text) =>
    escapeMarkdown(text).replace(/<(?=[a-z/!?])|&(?=#?\w+;)|~(?=~)|\$(?=[^\s\d])/gi, '\\$&')
  service.keep((node) => /^(?:sub|sup|kbd|mark|abbr|u|details|dl|math)$/i.test(node.nodeName))
  const rule = (tags: string, replace: (content: string, node: Element) => string) => {
    for (const tag of tags.split(' ')) rules.set(tag.toUpperCase(), replace)
  }
  const block = (text: string) => `\n\n${text}\n\n`

  rule('del s strike', (content) => content && `~~${content}~~`)
  rule('figcaption', (content) => block(content.trim() && `*${content.trim()}*`))
  rule('pre', (_, node) => {
    const classes = `${node.getAttribute('class')} ${node.querySelector('code')?.getAttribute('class')}`
    return block(fence(node.textContent, /(?:language-|lang-|brush: ?)([\w#+-]+)/.exec(classes)?.[1]))
  })
  rule('iframe embed', (_, node) => {
    const url = embedUrl(node.getAttribute('src') ?? '')
    return block(url && `[${linkText(node.getAttribute('title') || url)}](${destination(url)})`)
  })
  rule('video audio', (content, node) => {
    const url = node.getAttribute('src') ?? node.querySelector('source')?.getAttribute('src')
    return block(url ? `![](${destination(url)})` : content)
  })
  rule('script style form object svg', (_, node) => {
    note({ kind: 'elementAsComment', values: { name: node.nodeName.toLowerCase() } })
    return block(comment(node.outerHTML))
  })
  rule('h1 h2 h3 h4 h5 h6', (content, node) => {
    const id = node.getAttribute('id') ?? ''
    const given =
      id !== anchorOf(node.textContent.trim()) && /^(?!\d+$)[\p{L}\p{N}_-]+$/u.test(decodeLink(id))
        ? ` {#${decodeLink(id)}}`
        : ''
    return block(
      content.trim() &&
        `${'#'.repeat(Number(node.nodeName[1]))} ${content.trim().replace(/\s*\n\s*/g, ' ')}${given}`,
    )
  })
  // A link in Markdown cannot hold paragraphs.
  rule('a', (content, node) => {
    const [href, title, text] = [
      node.getAttribute('href'),
      node.getAttribute('title'),
      content.trim().replace(/\s*\n\s*/g, ' '),
    ]
    return href && text
      ? `[${text}](${destination(href)}${title ? ` "${title.replace(/["\s]+/g, ' ')}"` : ''})`
      : text
  })
  rule('waggle-kept', (_, node) => comment(node.textContent))
  rule('table', (_, node) => {
    const rows = Array.from(node.querySelectorAll('tr'), (row) => Array.from(row.children))
    const isPlain =
      rows[0]?.every((cell) => cell.nodeName === 'TH') &&
      !node.querySelector('[colspan], [rowspan], table, pre, ul, ol, p + p, br, caption')
    if (!isPlain || rows.some((row) => row.length !== rows[0]?.length))
      return block(node.outerHTML.replace(/\n\s*\n/g, '\n'))
    const inner = (cell: Element) =>
      service.turndown(cell.outerHTML.replace(/^<[^>]*>|<\/t[dh]>$/g, '')).replaceAll('|', '\\|')
    const [head = [], ...body] = rows.map((row) => row.map(inner))
    return block([head, head.map(() => '---'), ...body].map((cells) => `| ${cells.join(' | ')} |`).join('\n'))
  })
  service.addRule('ours', {
    filter: (node) => rules.has(node.nodeName.toUpperCase()),
    replacement: (content, node) =>
      rules.get(node.nodeName.toUpperCase())?.(content, node as unknown as Element) ?? content,
  })
  service.addRule('cards', {
    filter: (node) => cardOf(node as unknown as Element) !== undefined,
    replacement: (_, node) =>
      block(
        cardOf(node as unknown as Element)?.(node as unknown as Element, (inner) =>
          service.turndown(inner),
        ) ?? '',
      ),
  })
  service.addRule('hidden', {
    filter: (node) =>
      (node as unknown as Element).getAttribute('hidden') !== null ||
      NOT_SHOWN.test((node as unknown as Element).getAttribute('style') ?? ''),
    replacement: (_, node) => comment((node as unknown as Element).outerHTML),
  })
  return `${service.turndown(html.replace(/<pre[ >][\s\S]*?<\/pre>/g, (code) => code.replace(/<br ?\/?>/g, '\n')))}\n`
}
