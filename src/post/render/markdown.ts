import { Marked, type MarkedExtension, Parser, Renderer, type Tokens } from 'marked'
import { LIMITS } from '../limits.js'
import { digest, slugify } from '../names.js'
import { headingOf, LEADING_HEADING } from '../source/source.js'
import { termsOf } from '../terms.js'
import { escapeHtml, oneLine, shorten, withoutControls } from '../text.js'
import { countWords, decodeEntities } from '../words.js'
import { type Body, checkHtmlSize, cutReferences, type Heading, plainText } from './body.js'
import { highlight } from './highlight.js'
import { math, renderMath } from './math.js'
import { lex } from './quick-lexer.js'
import { sanitize, showStrayTags, tooDeep } from './sanitize.js'

export interface RenderJob {
  markdown: string
  title: string
  /** Keeps the ids of footnotes apart when several posts share a page. */
  slug: string
  search: boolean
}

const PLAIN = new Marked()
const WORDS_PER_MINUTE = 230
const CJK = /[\u2e80-\u9fff\uac00-\ud7af\uff00-\uffef]/

/** Markdown to a post's body. Hostile input can make this slow, so it is called through the worker of folder/renderer.ts. */
export async function renderMarkdown({ markdown, title, slug, search }: RenderJob): Promise<Body> {
  const text = withoutControls(markdown).replace(LEADING_HEADING, (all) =>
    headingOf(all) === title ? '' : all,
  )
  const extensions = await extensionsFor(text, slug)
  const marked = extensions.length > 0 ? new Marked(...extensions) : PLAIN
  const renderer = new PostRenderer()
  // The extensions' own settings are kept, and the renderer is swapped as a whole for one that has state.
  const options = { ...marked.defaults, renderer }
  let html: string
  try {
    const tokens = lex(text, options)
    if (options.walkTokens) marked.walkTokens(tokens, options.walkTokens)
    html = Parser.parse(tokens, options)
  } catch (error) {
    throw error instanceof RangeError && /call stack/.test(error.message) ? tooDeep() : error
  }
  checkHtmlSize(html.length)

  const safe = sanitize(html, renderer.sawHtml)
  return {
    parts: cutReferences(safe),
    headings: renderer.headings,
    summary: summaryOf(safe),
    minutes: Math.max(1, Math.round(countWords(safe) / WORDS_PER_MINUTE)),
    terms: new Int32Array(search ? termsOf(plainText(safe), false).slice(0, LIMITS.termsPerPost) : []),
  }
}

/** From the first paragraph of text or, as in release notes, a list that comes before it. */
function summaryOf(html: string): string {
  const lead = /<(p|ul|ol)>(?!\s*(?:<a [^>]*>)?<img)([\s\S]*?)<\/\1>/.exec(html)?.[2] ?? ''
  const parted = lead.slice(0, 4000).replace(/<\/li>\s*<li>/g, ' · ')
  return shorten(oneLine(plainText(parted.replace(/<sup><a .*?<\/sup>|<[^>]*$/g, ''))), 200)
}

/** Each extension slows every post down, so a post gets only those that its text could use. */
async function extensionsFor(text: string, slug: string): Promise<MarkedExtension[]> {
  const extensions: MarkedExtension[] = []
  if (text.includes('$')) extensions.push(math)
  if (CJK.test(text)) extensions.push((await import('marked-cjk-friendly')).default())
  if (text.includes('[!')) extensions.push((await import('marked-alert')).default())
  if (text.includes('[^')) {
    const options = { prefixId: `fn-${digest(slug, 6)}-`, backRefLabel: 'Back to the text' }
    extensions.push((await import('marked-footnote')).default(options))
  }
  return extensions
}

const attribute = (name: string, value?: string | null) =>
  value === undefined || value === null ? '' : ` ${name}="${escapeHtml(decodeEntities(value))}"`

class PostRenderer extends Renderer {
  readonly headings: Heading[] = []
  sawHtml = false
  private readonly ids = new Map([['main', 1]])
  private readonly openLevels: number[] = []
  private depth = 0

  override html({ text }: Tokens.HTML | Tokens.Tag): string {
    this.sawHtml = true
    return showStrayTags(text)
  }

  /** The title is the page's only h1, and levels never skip, whichever ones the author used. */
  override heading({ tokens, depth }: Tokens.Heading): string {
    while ((this.openLevels.at(-1) ?? 0) >= depth) this.openLevels.pop()
    const level = Math.min(6, 1 + this.openLevels.push(depth))
    const html = this.parser.parseInline(tokens)
    const text = oneLine(plainText(html))
    const id = this.uniqueId(text)
    this.headings.push({ level, id, text })
    const anchor = `<a href="#${id}" class="anchor" aria-label="Link to this section"></a>`
    return `<h${level} id="${id}">${html}${anchor}</h${level}>\n`
  }

  /** As GitHub and Hugo make them, so that links into imported posts keep working. */
  private uniqueId(text: string): string {
    const name =
      text
        .toLowerCase()
        .replace(/[^\p{L}\p{M}\p{N} _-]/gu, '')
        .replaceAll(' ', '-') || slugify(text)
    let id = name
    while (this.ids.has(id)) {
      const count = this.ids.get(name) ?? 1
      this.ids.set(name, count + 1)
      id = `${name}-${count}`
    }
    this.ids.set(id, 1)
    return id
  }

  override code({ text, lang }: Tokens.Code): string {
    const language = /^[\w#+-]{1,30}/.exec(lang ?? '')?.[0].toLowerCase() ?? ''
    if (language === 'math') return `<p>${renderMath(text, true, text)}</p>\n`
    const name = language && ` class="language-${language}"`
    return `<pre tabindex="0"><code${name}>${highlight(text, language)}</code></pre>\n`
  }

  override link({ href, title, tokens }: Tokens.Link): string {
    return `<a${attribute('href', href)}${attribute('title', title)}>${this.parser.parseInline(tokens)}</a>`
  }

  override image({ href, title, tokens }: Tokens.Image): string {
    const alt = this.parser.parseInline(tokens, this.parser.textRenderer)
    return `<img${attribute('src', href)}${attribute('alt', alt)}${attribute('title', title)}>`
  }

  override table(token: Tokens.Table): string {
    return super.table(token).replace('<table>', '<table tabindex="0">')
  }

  override blockquote(token: Tokens.Blockquote): string {
    return this.nested(() => super.blockquote(token))
  }

  override list(token: Tokens.List): string {
    return this.nested(() => super.list(token))
  }

  private nested(render: () => string): string {
    if (++this.depth > LIMITS.nesting) throw tooDeep()
    const html = render()
    this.depth--
    return html
  }
}
