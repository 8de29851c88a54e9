import { Renderer, type Token, type Tokens } from 'marked'
import { messageOf } from '../../base/errors.js'
import { MORE_MARKER } from '../comment-syntaxes.js'
import { LIMITS } from '../limits.js'
import { escapeHtml, oneLine, shorten } from '../text.js'
import { decodeEntities } from '../words.js'
import { Anchors, anchorOf } from './anchors.js'
import type { Listener } from './body.js'
import { type Heading, type Notice, type NoticeKind, plainText } from './body.js'
import type { Draw } from './diagram.js'
import type { ImageSize } from './dialects.js'
import { highlight } from './highlight.js'
import { diagramMark, MORE } from './marks.js'
import { renderMath } from './math.js'
import { playersApart } from './players.js'
import { showStrayTags, tooDeep } from './sanitize.js'

const MAX_NOTICES = 50
/** `{#id}`, perhaps among classes, at the end of a heading. */
const GIVEN_ID = /[ \t]*\{:?[ \t]*((?:[.#](?!\d+\})[\p{L}\p{N}_:.-]+[ \t]*)+)\}$/u
/** kramdown's attributes, on a line of their own. */
const BLOCK_ATTRIBUTES = /(?:^|\n)\{:[ \t]*(?:[.#][\w-]|\w+=|toc\b)[^{}\n]*\}$/

/** Obsidian's name for a paragraph. */
const BLOCK_ID = /\s\^(?=\d*[a-z])[a-z\d-]{5,30}$/

const attribute = (name: string, value?: string | null) =>
  value === undefined || value === null ? '' : ` ${name}="${escapeHtml(decodeEntities(value))}"`

export class PostRenderer extends Renderer implements Listener {
  readonly headings: Heading[] = []
  readonly notices: Notice[] = []
  /** Each an `<img>`, which is put in after sanitising. */
  readonly diagrams: string[] = []
  sawHtml = false
  private readonly anchors = new Anchors()
  private readonly openLevels: number[] = []
  private depth = 0

  constructor(private readonly draw?: Draw) {
    super()
  }

  notice(kind: NoticeKind, whole: string, why = ''): void {
    if (this.notices.length >= MAX_NOTICES) return
    const written = whole.trim().slice(0, 200)
    const values = { written: shorten(oneLine(written), 60), why: shorten(oneLine(why), 80) }
    this.notices.push({ written, problem: { kind, values } })
  }

  override html({ text, block }: Tokens.HTML | Tokens.Tag): string {
    this.sawHtml = true
    // Typora writes a picture that has been resized so, and shows it as a paragraph.
    if (block && /^\s*<img [^<>]*>\s*$/i.test(text)) return `<p>${text.trim()}</p>\n`
    return showStrayTags((block ? playersApart(text) : text).replace(MORE_MARKER, MORE))
  }

  override paragraph(token: Tokens.Paragraph): string {
    if (token.text.includes('^[')) this.noteInlineFootnote(token)
    // The page has a table of contents of its own.
    if (/^\[\[?_?toc_?\]\]?$/i.test(token.text)) return ''
    const hidden = [BLOCK_ATTRIBUTES, BLOCK_ID].find((pattern) => pattern.test(token.text.slice(-300)))
    if (!hidden) return super.paragraph(token)
    const html = this.parser.parseInline(token.tokens).replace(hidden, '')
    return html && `<p>${html}</p>\n`
  }

  private noteInlineFootnote({ tokens }: Tokens.Paragraph): void {
    const [written] = tokens.flatMap(
      ({ type, raw }) => (type === 'text' && /\^\[[^\]]* [^\]]*\]/.exec(raw)) || [],
    )
    if (written) this.notice('inlineFootnote', written)
  }

  /** The title is the page's only h1, and levels never skip, whichever ones the author used. */
  override heading({ tokens, depth }: Tokens.Heading): string {
    while ((this.openLevels.at(-1) ?? 0) >= depth) this.openLevels.pop()
    const level = Math.min(6, 1 + this.openLevels.push(depth))
    const parts = tokens.map((token) => this.parser.parseInline([token]))
    const [html, given] = [parts.join('').replace(GIVEN_ID, ''), GIVEN_ID.exec(parts.join(''))?.[1]]
    const asBefore = (token: Token, i: number) => ('shownBefore' in token ? escapeHtml(token.raw) : parts[i])
    const made = this.anchors.take(anchorOf(oneLine(plainText(tokens.map(asBefore).join('')))))
    const name = given && /#([^\s#]+)/.exec(given)?.[1]
    const id = name && name !== made ? this.anchors.take(name) : made
    this.headings.push({ level, id, text: oneLine(plainText(html)) })
    const anchor = `<a href="#${id}" class="anchor"></a>`
    // Links to the id that the heading had before its own was understood keep working.
    return `<h${level} id="${id}">${html}${id === made ? '' : `<span id="${made}"></span>`}${anchor}</h${level}>\n`
  }

  override code({ text, lang }: Tokens.Code): string {
    const language = /^[\w#+-]{1,30}/.exec(lang ?? '')?.[0].toLowerCase() ?? ''
    if (language === 'math') return `<p>${renderMath(text, true, text, this)}</p>\n`
    const diagram = language === 'mermaid' && this.diagram(text)
    if (diagram) return diagram
    const name = language && ` class="language-${language}"`
    return `<pre tabindex="0"><code${name}>${highlight(text, language)}</code></pre>\n`
  }

  private diagram(source: string): string | undefined {
    try {
      return this.draw && `<p>${diagramMark(this.diagrams.push(this.draw(source)) - 1)}</p>\n`
    } catch (error) {
      const why = messageOf(error)
      this.notice(/header/.test(why) ? 'unknownDiagram' : 'badDiagram', source, why)
      return undefined
    }
  }

  override link({ href, title, tokens, raw, isEmbed }: Tokens.Link & { isEmbed?: boolean }): string {
    if (isEmbed) this.notice('embeddedNote', raw)
    return `<a${attribute('href', href)}${attribute('title', title)}>${this.parser.parseInline(tokens)}</a>`
  }

  override image({ href, title, tokens, size = {} }: Tokens.Image & { size?: ImageSize }): string {
    const alt = this.parser.parseInline(tokens, this.parser.textRenderer)
    const given = Object.entries(size)
      .map(([name, value]) => attribute(name, value))
      .join('')
    this.sawHtml ||= given !== '' || href.includes('#')
    return `<img${attribute('src', href)}${attribute('alt', alt)}${attribute('title', title)}${given}>`
  }

  override table(token: Tokens.Table): string {
    return super.table(token).replace('<table>', '<table tabindex="0">')
  }

  override blockquote(token: Tokens.Blockquote): string {
    return this.nested(() => super.blockquote(token))
  }

  override list(token: Tokens.List): string {
    if (token.items.length === 1 && /\n\s*\{:\s*toc\}\s*$/.test(token.raw)) return ''
    return this.nested(() => super.list(token))
  }

  private nested(render: () => string): string {
    if (++this.depth > LIMITS.nesting) throw tooDeep()
    const html = render()
    this.depth--
    return html
  }
}
