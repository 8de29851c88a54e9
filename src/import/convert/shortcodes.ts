/** The template tags of Hugo, Zola, Jekyll, Hexo and Eleventy, the components of MDX and Obsidian's links, as plain Markdown. */

import { replaceComments, SYNTAXES } from '../../post/comment-syntaxes.js'
import { contentTypeOf, DOWNLOAD, isImage } from '../../post/content-types.js'
import { encodePath } from '../../post/names.js'
import { anchorOf } from '../../post/render/anchors.js'
import { convertTag, destination, fence, linkText, parseArguments } from '../../post/render/template-tags.js'
import { headingOf } from '../../post/source/source.js'
import { escapeHtml, shorten } from '../../post/text.js'
import { withAlerts, withoutAlertFences } from './alerts.js'
import { comment, Placeholders } from './markdown-parts.js'
import type { Note } from './model.js'
import { withoutUnseen } from './unseen.js'

export interface Dialect {
  /** Whether `{{ anything }}` is a template's, whether capitalised tags are components, and whether `[[` begins a link. */
  liquid: boolean
  mdx: boolean
  wiki?: boolean
  /** Whether the text around the tags is HTML. */
  html?: boolean
  /** Hexo's folder of the post's own files. */
  assets?: string
  /** The id that the generator gave a heading, where it makes them in another way. */
  oldAnchor?: (text: string) => string
  /** The values of template variables. */
  known: Record<string, unknown>
}

/** Hexo's own tags, whose arguments have no names. */
function hexoTag(name: string, written: string, assets = '.'): string | undefined {
  const words = Object.values(parseArguments(written)).filter((word) => word !== undefined)
  const at = words.findIndex((word) => !name.endsWith('img') || /\.\w+$|^https?:/.test(word))
  const [target = '', label] = [
    words[at],
    words
      .slice(at + 1)
      .filter((word) => !/^(?:\d+|true|false)$/.test(word))
      .join(' '),
  ]
  const own = destination(`${assets}/${target}`)
  const post = `post:${encodePath(target)}`
  const tags: Record<string, string> = {
    asset_img: `![${linkText(label)}](${own})`,
    asset_link: `[${linkText(label || target)}](${own})`,
    asset_path: own,
    post_link: `[${linkText(label || target)}](${post})`,
    post_path: post,
  }
  return Object.hasOwn(tags, name) ? tags[name] : undefined
}

const asQuote = (_: string, _name: string, source: string, inner: string) =>
  `\n${`${inner.trim()}${source.trim() && `\n\n— ${source.trim()}`}`.replace(/^/gm, '> ')}\n\n`

function withoutWikiLinks(text: string): string {
  return text.replace(/(!?)\[\[([^[\]\n]+)\]\]/g, (all, embed, inner: string) => {
    const [target = '', label] = inner.split(/\\?\|/).map((part) => part.trim())
    const [path = '', ...headings] = target.split('#')
    const anchor = /^[^^]/.test(headings.at(-1) ?? '') ? `#${anchorOf(headings.at(-1) ?? '')}` : ''
    if (
      /\.(?!md$)[a-z][a-z\d]{1,4}$/i.test(path) &&
      (embed || isImage(path) || contentTypeOf(path) !== DOWNLOAD)
    )
      return `${embed}[${embed && /^\d+(?:x\d+)?$/.test(label ?? '') ? `|${label}` : linkText(label ?? (embed ? '' : path))}](${encodePath(path)})`
    return path === ''
      ? all
      : `[${linkText(label ?? path)}](post:${encodePath(path).replace(/[()]/g, (bracket) => (bracket === '(' ? '%28' : '%29'))}${anchor})`
  })
}

function withoutComponents(
  source: string,
  convert: (tag: string, name: string, args: string) => string,
  unknown: (tag: string) => string,
): string {
  const imported = new Map(
    [...source.matchAll(/^import (\w+) from ['"](.+\.\w+)['"]/gm)].map(([, name, path]) => [name, path]),
  )
  const component = (tag: string, name: string, rest: string) => {
    const { src, alt = '', width, label } = parseArguments(rest)
    // As HTML, since it often stands inside some.
    if (/^(?:Image|Img|Picture)$/.test(name) && src)
      return `<img src="${escapeHtml(src)}" alt="${escapeHtml(alt)}"${/^\d+$/.test(width ?? '') ? ` width="${width}"` : ''}>`
    if (/^\/?(?:Tabs|Steps|CardGrid)$|^\/TabItem$/.test(name)) return ''
    return name === 'TabItem' && label ? `**${label}**` : convert(tag, name, rest)
  }
  const withoutScript = source
    .replace(/^import\s[^\n]*?(?:\{[^}]*\}[^\n]*?)?['"][^'"\n]+['"];?[ \t]*\n/gm, '')
    .replace(/\{\/\*\s*truncate\s*\*\/\}/, '<!--more-->')
    .replace(/^export\s(?:const|default|function)[\s\S]*?(?=\n\n|(?![\s\S]))/gm, unknown)
  let text = replaceComments(withoutScript, SYNTAXES.slashStar, (all, inner) =>
    all.startsWith('{{') ? all : /^ #[\w-]+ $/.test(inner) ? `{${inner.trim()}}` : comment(inner),
  )
    .replace(
      /(?<=\b(?:src|href)=)\{(?:(\w+)(?:\.src)?|(?:require|useBaseUrl)\(["']([^"']*)["']\)(?:\.default)?)\}/g,
      (all, name, path) => ((path ?? imported.get(name)) ? `"${path ?? imported.get(name)}"` : all),
    )
    .replace(/ style=\{\{[^{}]*\}\}|\{["'] ["']\}/g, ' ')
  // What a tag holds is indented in MDX, where Markdown would take it for code.
  for (let depth = 0; depth < 4; depth++) {
    text = text.replace(
      /^(<([A-Za-z][\w.]*)(?: [^<>]*)?(?<!\/)>)\n((?:(?:[ \t].*)?\n)+)(?=<\/\2>)/gm,
      (_, open, name, inner: string) => {
        const margin = /^[ \t]+(?=\S)/m.exec(inner)?.[0] ?? ''
        const gap = /^[A-Z]/.test(name) ? '\n' : ''
        return `${open}\n${gap}${inner.replace(new RegExp(`^${margin}`, 'gm'), '')}${gap}`
      },
    )
  }
  // MDX reads Markdown inside HTML too, for which CommonMark needs blank lines.
  return text
    .replace(/^<\/?(?:div|section|figure|figcaption|details|center|aside)(?: [^<>]*)?>$/gm, '\n$&\n')
    .replace(/\n{3,}/g, '\n\n')
    .replace(
      /<(\/?[A-Z][\w.]*)(?=[\s/>])((?:[^<>{}]|\{[^{}]*(?:\{[^{}]*\}[^{}]*)?\}){0,2000}?)\/?>/g,
      component,
    )
}

export function convertShortcodes(source: string, dialect: Dialect, note: Note): string {
  const { liquid, mdx, known, oldAnchor } = dialect
  const placeholders = new Placeholders()
  const hidden = (_: string, inner: string) => placeholders.keep(comment(placeholders.restore(inner)))
  const unknown = (tag: string) => report(tag, false)
  const report = (tag: string, wraps: boolean) => {
    if (!/^(?:\{\{[<%]\s*\/|\{%-?\s*end|<\/)/.test(tag))
      note({
        kind: 'tagAsComment',
        values: { tag: shorten(tag.replace(/\s+/g, ' ').replaceAll('"', "'"), 80), wraps },
      })
    return hidden(tag, tag)
  }
  const convert = (tag: string, name: string, args: string) =>
    hexoTag(name, args, dialect.assets) ??
    convertTag(name, parseArguments(args)) ??
    report(
      tag,
      [`/${name}`, `end${name}`].some((end) => source.includes(end)),
    )
  const code = (_: string, language = '', text = '') =>
    placeholders.keep(fence(placeholders.restore(text), language))

  let text = source
    .replace(/\{\{([<%])\/\*(.*?)\*\/([>%])\}\}/g, (_, open, inner, close) =>
      placeholders.keep(`{{${open}${inner}${close}}}`),
    )
    .replace(/\{%-?\s*raw\s*-?%\}\n?([\s\S]*?)\{%-?\s*endraw\s*-?%\}/g, (_, inner) =>
      placeholders.keep(inner),
    )
    .replace(
      /\{\{[<%]\s*highlight\s+"?([\w#+-]*).*?[>%]\}\}([\s\S]*?)\{\{[<%]\s*\/highlight\s*[>%]\}\}/g,
      code,
    )
    .replace(/\{%-?\s*highlight\s+([\w#+-]*).*?%\}([\s\S]*?)\{%-?\s*endhighlight\s*-?%\}/g, code)
  if (mdx)
    text = text
      .replace(/^(`{3,})mdx-code-block\n([\s\S]*?)^\1$/gm, '$2')
      .replace(/\{frontmatter\.title\}/gi, (tag) => String(known['page.title'] ?? tag))
  text = withoutAlertFences(text)
  // Liquid runs before Markdown does, so its comments hide code too.
  if (liquid) text = replaceComments(text, SYNTAXES.liquid, hidden)
  if (false as boolean)
    text = ((x: string, _: Note) => x)(
      text.replace(/\{[{%].*?[%}]\}/g, (tag) =>
        placeholders.keep(convertShortcodes(tag, { ...dialect, html: false }, note)),
      ),
      note,
    )
  text = placeholders
    .keepCode(text, mdx)
    .replace(
      /\{%\s*code(?:block)?\b(?:[^%]*?lang:([\w#+-]+))?[^%]*%\}([\s\S]*?)\{%\s*endcode(?:block)?\s*%\}/g,
      code,
    )
  const alerted = withAlerts(text, (inner) => placeholders.restore(inner))
  // Making an alert puts back the code inside it.
  if (alerted !== text) text = placeholders.keepCode(alerted, mdx)
  // A comment that came into one of these would end it early.
  text = replaceComments(text, SYNTAXES.html, (own) => placeholders.keep(own))
  text = withoutUnseen(text, (part) => hidden(part, part), mdx ? unknown : undefined)
    .replace(/\{\{[<%]\s*([\w-]+\.inline)[^}]*(?<!\/)[>%]\}\}[\s\S]*?\{\{[<%]\s*\/\s*\1\s*[>%]\}\}/g, unknown)
    .replace(/\{\{\s*(\w+\.\w+)\s*\}\}/g, (tag, name) =>
      typeof known[name] === 'string' ? known[name] : tag,
    )
    // Whether the site showed these cannot be told from here.
    .replace(/\{%-?\s*(if|unless|capture)\b[\s\S]*?\{%-?\s*end\1\s*-?%\}/g, unknown)
    .replace(/\{%\s*(blockquote|quote)\b(.*?)%\}([\s\S]*?)\{%\s*end\1\s*%\}/g, asQuote)
    .replace(/\{\{-?\s*site\.(?:baseurl|url)\s*-?\}\}/g, '')
    .replace(
      /\{\{-?\s*["']([^"']*)["']\s*\|\s*(?:relative_url|absolute_url|url|prepend:[^}]*?)\s*-?\}\}/g,
      '$1',
    )
    .replace(/\{\{[<%]\s*(\/?\s*[\w/.-]+)([\s\S]{0,2000}?)\/?[>%]\}\}/g, convert)
    .replace(/\{\{\s*(\w+)\(([\s\S]{0,2000}?)\)\s*\}\}/g, convert)
    .replace(/\{%-?\s*include\s+["']?([\w-]+)(?:\.\w+)?["']?([\s\S]{0,2000}?)-?%\}/g, convert)
    .replace(/\{%-?\s*(\w+)([\s\S]{0,2000}?)-?%\}/g, convert)
    // Zola's links between posts.
    .replace(/\]\(@\//g, '](post:')
  // Publishing understands kramdown's attributes after a link or a picture, and on a line of their own.
  if (liquid) text = text.replace(/\{\{[^{}\n]*\}\}|(?<![)\n])\{:[^{}\n]*\}/g, unknown)
  // Hugo's attributes of a block.
  text = text.replace(/^\{\.[\w-][^{}\n]*\}[ \t]*\n?/gm, '')
  if (mdx) text = withoutComponents(text, convert, unknown)
  if (dialect.wiki) text = withoutWikiLinks(text)
  if (oldAnchor)
    text = text.replace(/^#{1,6} +(.*[^}\s])[ \t]*$/gm, (line, words) =>
      withOldAnchor(line, placeholders.restore(words), oldAnchor),
    )
  return placeholders.restore(text)
}

/** A heading then has both ids, so links from outside keep working too. */
function withOldAnchor(line: string, words: string, oldAnchor: (text: string) => string): string {
  const text = headingOf(`# ${words}`) ?? ''
  const id = oldAnchor(text)
  return id === anchorOf(text) || !/^(?!\d+$)[\p{L}\p{N}_-]+$/u.test(id)
    ? line
    : `${line.replace(/\s+(?:#+\s*)?$|\s+#+$/, '')} {#${id}}`
}
