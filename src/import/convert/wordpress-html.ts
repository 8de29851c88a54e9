import { parseArguments } from '../../post/render/template-tags.js'
import { escapeHtml, shorten } from '../../post/text.js'
import { htmlToMarkdown } from './html.js'
import { Placeholders } from './markdown-parts.js'
import type { Note } from './model.js'

const BLOCK =
  /^<\/?(?:p|div|h\d|ul|ol|li|blockquote|figure|table|thead|tbody|tr|td|th|hr|dl|form|script|style|!--)/i

/** The classic editor stores a blank line for a paragraph, and a line end for a line break. */
const addParagraphs = (html: string) =>
  html
    .split(/\n\s*\n/)
    .map((part) =>
      BLOCK.test(part.trim())
        ? part
        : `<p>${part.trim().replace(/(?<!<br ?\/?>|<\/?(?:ul|ol|li|h\d|p|div|blockquote|table|d[ltd])>)\n(?!\s*<\/?(?:ul|ol|li|h\d|p|div|blockquote|d[ltd]|t[a-z]+)\b)/g, '<br>')}</p>`,
    )
    .join('\n')

/** A WordPress post's content, shortcodes included, as Markdown. `gallery` gives the URLs of media items: by default, the post's own. */
export function wordpressToMarkdown(
  content: string,
  gallery: (ids?: string[]) => (string | undefined)[],
  note: Note,
): string {
  const placeholders = new Placeholders()
  const link = (url = '') => `<a href="${escapeHtml(url.trim())}">${escapeHtml(url.trim())}</a>`
  const kept = (tag: string) => {
    if (!tag.startsWith('[/'))
      note({ kind: 'tagAsComment', values: { tag: shorten(tag.replaceAll('"', "'"), 80) } })
    return placeholders.keep(`<waggle-kept>${escapeHtml(tag)}</waggle-kept>`)
  }

  function shortcode(tag: string, closing: string, name: string, rest: string): string {
    const args = parseArguments(rest)
    const url = args.src ?? args.url ?? args.mp4 ?? args.mp3 ?? args[0]?.replace(/^=/, '')
    const images = name === 'gallery' ? gallery(args.ids?.split(/\s*,\s*/)) : []
    if (images.length > 0 && images.every(Boolean))
      return images.map((image) => `<p><img src="${escapeHtml(image ?? '')}" alt=""></p>`).join('')
    if (/^(?:video|audio|youtube|vimeo)$/.test(name) && (closing || url)) {
      return closing
        ? ''
        : /^(?:video|audio)$/.test(name)
          ? `<${name} src="${escapeHtml(url ?? '')}"></${name}>`
          : link(url)
    }
    // Brackets are also just brackets, as in "[sic]".
    const isShortcode =
      closing || /=|\/$/.test(rest) || /_|^gallery$|-form/.test(name) || content.includes(`[/${name}]`)
    return isShortcode ? kept(tag) : tag
  }

  const html = content
    .replace(/\[(code|sourcecode)\b([^\]]*)\]([\s\S]*?)\[\/\1\]/g, (_, _name, rest, code) => {
      const { lang, language = lang } = parseArguments(rest)
      return `<pre class="language-${escapeHtml(language ?? '')}">${code.replaceAll('<', '&lt;')}</pre>`
    })
    .replace(/<(pre|code|script|style)[ >][\s\S]*?<\/\1>/g, (code) => placeholders.keep(code))
    .replace(/<!-- (wp:(?!more|nextpage|spacer)[^>]*?) \/-->/g, (_, name) => kept(name))
    .replace(/\[\[([a-z][^\]]*)\]\]/g, (_, literal) => placeholders.keep(`[${literal}]`))
    .replace(
      /\[(?:wp_)?caption\b[^\]]*\]\s*((?:<a [^>]*>\s*)?<img [^>]*>(?:\s*<\/a>)?)([\s\S]*?)\[\/(?:wp_)?caption\]/g,
      '<figure>$1<figcaption>$2</figcaption></figure>',
    )
    .replace(/\[embed\b[^\]]*\](.*?)\[\/embed\]/g, (_, url) => link(url))
    .replace(/(?<=<div class="wp-block-embed__wrapper">)\s*(https?:[^\s<]+)\s*/g, (_, url) => link(url))
    .replace(/\[(\/?)([a-z][\w-]*)((?:[\s=][^\][]{0,2000})?)\](?![^<>]{0,500}>)/g, shortcode)
  return htmlToMarkdown(placeholders.restore(content.includes('<!-- wp:') ? html : addParagraphs(html)), note)
}
