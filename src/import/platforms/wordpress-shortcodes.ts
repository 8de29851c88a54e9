/** The shortcodes and blocks in a WordPress post's HTML, as the HTML that its readers got. */

import { codeBlock, tex } from '../../convert/rules/code.js'
import { htmlOf, kept } from '../../convert/rules/dom.js'
import { type Arguments, parseArguments } from '../../post/tags/tag-table.js'
import { escapeHtml, shorten } from '../../post/text.js'
import { decodeEntities } from '../../post/words.js'
import type { Note } from '../convert/model.js'

export interface Surroundings {
  /** The addresses of media items: by default, the post's own. */
  gallery(ids?: string[]): (string | undefined)[]
  /** The text of each note that the block editor keeps apart, by its id. */
  footnotes: { id: string; content: string }[]
  note: Note
}

interface Shortcode {
  name: string
  args: Arguments
  /** What stands between it and its closing tag, if it has one. */
  inner?: string
}

/** Returns HTML, or nothing if it cannot be made. */
type Handler = (code: Shortcode, post: Expansion) => string | undefined

const embed = (url?: string) => url && `<iframe src="${escapeHtml(url)}"></iframe>`
const addressIn = ({ args, inner }: Shortcode) =>
  [args.src, args.url, args.mp4, args.mp3, args.m4a, args.ogg, args.webm, args[0], inner]
    .map((each) => each?.trim().replace(/^=/, ''))
    .find((each) => /^(?:https?:)?\/\S*$/.test(each ?? ''))

const code: Handler = ({ name, args, inner }) => {
  const text = inner?.replace(/^\s*<pre[^>]*>|<\/pre>\s*$/g, '')
  const lang =
    args.lang ??
    args.language ??
    (/code|^cc$|^source$|crayon|enlighter/.test(name) ? undefined : name.replace(/^cc\w*?_/, ''))
  // The editor escapes code, unless it was typed as HTML.
  return text === undefined ? undefined : htmlOf(codeBlock(decodeEntities(text), lang))
}
const caption: Handler = ({ args, inner }, post) => {
  if (inner === undefined) return undefined
  const [, picture = inner, words = ''] =
    /^\s*((?:<a [^>]*>\s*)?<img [^>]*>(?:\s*<\/a>)?)([\s\S]*)/.exec(inner) ?? []
  return `<figure>${picture}<figcaption>${post.expand(words.trim()) || (args.caption ?? '')}</figcaption></figure>`
}
const gallery: Handler = ({ args }, post) => {
  const urls = post.around.gallery((args.ids ?? args.include)?.split(/\s*,\s*/))
  const pictures = urls.map((url) => `<p><img src="${escapeHtml(url ?? '')}"></p>`)
  return urls.length > 0 && urls.every(Boolean) ? pictures.join('') : undefined
}
const player: Handler = (shortcode) => {
  const url = addressIn(shortcode)
  return url && `<audio src="${escapeHtml(url)}"></audio>`
}
const byId =
  (base: string): Handler =>
  (shortcode) => {
    const id = shortcode.args.id ?? shortcode.args[0] ?? shortcode.inner?.trim()
    const url =
      addressIn(shortcode) ?? (base && /^[\w/-]+/.test(id ?? '') && base + /^[\w/-]+/.exec(id ?? ''))
    return embed(url || undefined)
  }
const footnote: Handler = ({ inner }, post) => inner && post.footnote(post.expand(inner))
const button: Handler = ({ args, inner = args.text }) => {
  const url = args.link ?? args.url ?? args.href
  return url && `<a href="${escapeHtml(url)}">${inner ?? escapeHtml(url)}</a>`
}

const LANGUAGES =
  'code sourcecode source cc crayon enlighter as3 actionscript3 bash shell sh c cpp csharp c-sharp clojure coldfusion css delphi pascal diff ' +
  'patch erlang fsharp go groovy haskell html xhtml xml xslt java javafx javascript jscript js json matlab objc perl php plain text ' +
  'powershell ps python py r ruby rails scala sql swift vb vbnet yaml'

const SHORTCODES = new Map<string, Handler>(
  Object.entries({
    [LANGUAGES]: code,
    'cci inline_code': ({ inner }: Shortcode) => inner && `<code>${escapeHtml(decodeEntities(inner))}</code>`,
    'caption wp_caption': caption,
    'gallery slideshow': gallery,
    'video audio': player,
    'embed iframe googlemaps soundcloud spotify tweet instagram': byId(''),
    youtube: byId('https://www.youtube.com/watch?v='),
    vimeo: byId('https://vimeo.com/'),
    gist: byId('https://gist.github.com/'),
    wpvideo: byId('https://videopress.com/v/'),
    slideshare: byId('https://www.slideshare.net/slideshow/embed_code/'),
    'footnote efn_note mfn ref fn': footnote,
    'button su_button': button,
    'latex math': ({ inner }: Shortcode) => inner && htmlOf(tex(decodeEntities(inner), false)),
  }).flatMap(([names, handler]) => names.split(' ').map((name) => [name, handler] as const)),
)

/** These lay a page out. Any other plain word in brackets may be prose, as in "[rant] … [/rant]". */
const LAYOUT =
  /_|\bform\b|^(?:row|col|columns?|tabs?|toggles?|accordions?|box|section|container|gallery|toc|raw)$/

const QUOTED = String.raw`=\s*"[^"<>]{0,2000}"|=\s*'[^'<>]{0,2000}'`
const PIECE = [
  // WordPress finds no shortcode in code, comments or tags either.
  String.raw`<(?<element>pre|code|script|style|textarea)[\s>][\s\S]*?</\k<element>>`,
  '<!-- (?<block>wp:[^>]*?) /-->',
  String.raw`<!--[\s\S]*?-->|<[a-z][^<>]*>`,
  String.raw`\[(?<escaped>\[/?(?<escapedName>[a-z][\w-]*)[^\][]*\](?:[^\][]*\[/\k<escapedName>\])?)\]`,
  String.raw`\[(?<slash>/?)(?<written>[a-z][\w-]*)(?<rest>(?:(?=[\s=])(?:${QUOTED}|(?!${QUOTED})[^\][]){0,2000})?/?)\]`,
].join('|')

class Expansion {
  readonly notes: string[] = []

  constructor(readonly around: Surroundings) {}

  footnote(html: string): string {
    const number = this.notes.push(html)
    return `<sup><a href="#footnote-${number}">${number}</a></sup>`
  }

  private hidden(text: string, wraps = false): string {
    const tag = shorten(/^[^\]]*\]?/.exec(text)?.[0].replaceAll('"', "'") ?? '', 80)
    if (!text.startsWith('[/')) this.around.note({ kind: 'tagAsComment', values: { tag, wraps } })
    return htmlOf(kept(text))
  }

  /** WP-Syntax and its like take all that is in a `pre` with a language for code, tags too. */
  private pre(element: string): string {
    const [, attributes = '', inner = ''] = /^<pre([^>]*)>([\s\S]*)<\/pre>$/i.exec(element) ?? []
    if (/^\s*\[(?:source)?code\b[\s\S]*\]\s*$/.test(inner)) return this.expand(inner)
    const { lang } = parseArguments(attributes)
    return lang && !/^\s*<code\b/.test(inner) ? htmlOf(codeBlock(decodeEntities(inner), lang)) : element
  }

  /** The HTML for the shortcode that was found, and how much of the text that stands for. */
  private shortcode(
    html: string,
    lower: string,
    { 0: tag, index, groups = {} }: RegExpExecArray,
  ): [string, number] {
    const { slash, written = '', rest = '' } = groups
    const name = written.toLowerCase()
    const end = slash || rest.endsWith('/') ? -1 : lower.indexOf(`[/${name}]`, index + tag.length)
    const inner = end < 0 ? undefined : html.slice(index + tag.length, end)
    const whole = inner === undefined ? tag : html.slice(index, end + name.length + 3)
    // As in "[gallery of horrors]" and "[code of conduct]".
    const isProse = inner === undefined && /^\s+\p{L}+(?:[\s,.]+\p{L}+)*[.!?]?$/u.test(rest)
    const handler = /^cc[a-z]{0,3}_/.test(name) ? code : SHORTCODES.get(inner === undefined ? written : name)
    const args = parseArguments(decodeEntities(rest).replace(/[“”″]/g, '"').replace(/\s\/$/, ''))
    const known = slash || isProse ? undefined : handler?.({ name, args, inner }, this)
    if (known) return [known, whole.length]
    if (/\bform\b/.test(name) && inner !== undefined) return [this.hidden(whole), whole.length]
    const isHidden = slash
      ? LAYOUT.test(name) || new RegExp(`\\[${name}(?:\\s+[\\w-]+)*=`).test(lower.slice(0, index))
      : isMachinery(name, rest, inner !== undefined || isAloneAt(html, index, tag))
    return [isHidden ? this.hidden(tag, inner !== undefined) : tag, tag.length]
  }

  private block(written: string): string {
    if (/^wp:(?:more|nextpage|spacer)\b/.test(written)) return ''
    const notes = this.around.footnotes.map(({ id, content }) => `<li id="${escapeHtml(id)}">${content}</li>`)
    if (written.startsWith('wp:footnotes') && notes.length > 0) return `<ol>${notes.join('')}</ol>`
    const [, url] = /^wp:(?:core-)?embed.*"url":"([^"]+)"/.exec(written) ?? []
    return embed(url?.replaceAll('\\/', '/')) ?? this.hidden(written)
  }

  expand(html: string): string {
    const [pieces, lower] = [new RegExp(PIECE, 'gi'), html.toLowerCase()]
    let [text, done] = ['', 0]
    for (let found = pieces.exec(html); found; found = pieces.exec(html)) {
      const { 0: tag, index, groups: { element, block, escaped, escapedName = '', written } = {} } = found
      let [made, length] = [tag, tag.length]
      if (block) made = this.block(block)
      else if (element === 'pre') made = this.pre(tag)
      else if (escaped && (SHORTCODES.has(escapedName) || LAYOUT.test(escapedName))) made = escaped
      else if (written) [made, length] = this.shortcode(html, lower, found)
      text += html.slice(done, index) + made
      done = pieces.lastIndex = index + length
    }
    return text + html.slice(done)
  }
}

const isAloneAt = (html: string, index: number, tag: string) =>
  /(?:^|\n|<p>|-->)[ \t]*$/.test(html.slice(Math.max(0, index - 50), index)) &&
  /^[ \t]*(?:$|\n|<\/p>|<!--)/.test(html.slice(index + tag.length, index + tag.length + 50))

/** Whether something that we do not know is a shortcode. Without arguments it can give nothing away, so in doubt it is shown. */
function isMachinery(name: string, rest: string, standsApart: boolean): boolean {
  const words = rest.replace(/<[a-z][^<>]*>/gi, '')
  if (/^\s+[\w-]+=\S|\s[\w-]+=(?:["'“”]|&quot;|&#8221;)|^\s*\/$/.test(words)) return true
  if (LAYOUT.test(name) && /^\s+(?:\d+\s+)?(?:["']|\S+@\S+$)/.test(words)) return true
  return standsApart && (words.startsWith('=') || (LAYOUT.test(name) && /^(?:\s+\w+)?$/.test(words)))
}

export function withoutShortcodes(html: string, around: Surroundings): string {
  const post = new Expansion(around)
  const text = post.expand(html)
  const notes = post.notes.map((note, i) => `<li id="footnote-${i + 1}">${note}</li>`)
  return notes.length > 0 ? `${text}<ol>${notes.join('')}</ol>` : text
}
