import { Marked, type MarkedExtension, Parser } from 'marked'
import { loadCjkRules, loadFootnoteRules } from '#post/libraries/renderers'
import { mayHaveDiagrams } from '../limits.js'
import { digest } from '../names.js'
import { headingOf, LEADING_HEADING } from '../source/source.js'
import { weighTerms } from '../terms.js'
import { withoutControls } from '../text.js'
import { countWords } from '../words.js'
import { mendAnchors } from './anchors.js'
import type { Body, Reference } from './body.js'
import { checkHtmlSize, cutReferences, plainText } from './body.js'
import { callouts } from './callouts.js'
import { loadDiagrams } from './diagram.js'
import { dialectsOf } from './dialects.js'
import { CJK, withoutCjkBreaks } from './inline-dialects.js'
import { DIAGRAM, MORE, themeWord, withoutMarks } from './marks.js'
import { math } from './math.js'
import { PostRenderer } from './post-renderer.js'
import { lex } from './quick-lexer.js'
import { type SanitizedHtml, sanitize, tooDeep } from './sanitize.js'
import { summaryOf } from './summary.js'
import { withoutTemplateTags } from './template-tags.js'

export interface RenderJob {
  markdown: string
  title: string
  /** Keeps the ids of footnotes apart when several posts share a page. */
  slug: string
  search: boolean
}

const PLAIN = new Marked()
const WORDS_PER_MINUTE = 230

/** Markdown to a post's body. Hostile input can make this slow, so it is called through the worker of folder/render/. */
export async function renderMarkdown({ markdown, title, slug, search }: RenderJob): Promise<Body> {
  const written = withoutMarks(withoutControls(markdown)).replace(LEADING_HEADING, (all) =>
    headingOf(all) === title ? '' : all,
  )
  const renderer = new PostRenderer(mayHaveDiagrams(written) ? await loadDiagrams() : undefined)
  let html: string
  try {
    const text = withoutTemplateTags(written, renderer)
    const extensions = await extensionsFor(text, slug)
    const marked = extensions.length > 0 ? new Marked(...extensions) : PLAIN
    // The extensions' own settings are kept, and the renderer is swapped as a whole for one that has state.
    const options = { ...marked.defaults, renderer }
    const tokens = lex(text, options)
    if (options.walkTokens) marked.walkTokens(tokens, options.walkTokens)
    html = Parser.parse(tokens, options)
  } catch (error) {
    throw isStackFull(error) ? tooDeep() : error
  }
  checkHtmlSize(html.length)

  const marked = withoutCjkBreaks(sanitize(html, renderer.sawHtml))
  const more = marked.indexOf(MORE)
  const safe = more < 0 ? marked : (marked.replace(/<p>\uE012<\/p>|\uE012/g, '') as SanitizedHtml)
  const body = { parts: withDiagrams(cutReferences(safe), renderer.diagrams), headings: renderer.headings }
  mendAnchors(body)
  const whole = {
    ...body,
    summary: summaryOf(safe, marked.slice(0, Math.max(more, 0))),
    minutes: Math.max(1, Math.round(countWords(safe) / WORDS_PER_MINUTE)),
    notices: renderer.notices,
  }
  return search ? withTerms(whole) : whole
}

/** Firefox has an error of its own for this. */
const isStackFull = (error: unknown) =>
  /^RangeError: .*call stack|^InternalError: too much recursion/.test(String(error))

/** A picture has its caption, and a footnote's number is no part of the word before it. */
function wordsAt({ tag, href, attributes: { title } }: Reference): string {
  if (tag === 'img') return title ? ` ${title} ` : ''
  return href.startsWith('#fn-') ? ' ' : ''
}

export function withTerms(body: Body): Body {
  const html = body.parts.map((part) => (typeof part === 'string' ? part : wordsAt(part))).join('')
  return { ...body, terms: weighTerms(plainText(html), body.headings.map(({ text }) => text).join(' ')) }
}

/** Each is put in once, so that an author cannot multiply one by spelling its mark with entities. */
function withDiagrams(parts: Body['parts'], diagrams: (string | undefined)[]): Body['parts'] {
  const put = (_: string, number: string) => {
    const image = diagrams[Number(number)]
    diagrams[Number(number)] = undefined
    return image ? `<p class="diagram">${image}</p>` : ''
  }
  return diagrams.length === 0
    ? parts
    : parts.map((part) => (typeof part === 'string' ? (part.replace(DIAGRAM, put) as SanitizedHtml) : part))
}

export const footnotePrefix = (slug: string): string => `fn-${digest(slug, 6)}-`

/** Each extension slows every post down, so a post gets only those that its text could use. */
async function extensionsFor(text: string, slug: string): Promise<MarkedExtension[]> {
  const extensions = await dialectsOf(text)
  if (/\$|\\\(|\\\[(?!\[)|\\begin\{/.test(text)) extensions.push(math)
  if (CJK.test(text)) extensions.push((await loadCjkRules())())
  if (/\[!|:::|<aside>/.test(text)) extensions.push(callouts)
  if (text.includes('[^')) {
    const options = {
      prefixId: footnotePrefix(slug),
      backRefLabel: themeWord('backToText'),
      description: themeWord('footnotes'),
    }
    extensions.push((await loadFootnoteRules())(options))
  }
  return extensions
}
