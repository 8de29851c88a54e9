import type sanitizeHtml from 'sanitize-html'
import { loadSanitizer } from '#post/libraries/renderers'
import { LIMITS } from '../limits.js'
import { gistAt } from '../links.js'
import { TextError } from '../text.js'
import { EXTRAS, mediaAsImages } from './extras.js'
import { themeWord } from './marks.js'
import { blockPlacement, imagePlacement } from './placement.js'
import { pageOf } from './players.js'

/**
 * HTML with nothing but allowed tags and attributes, balanced, and with `<`, `>` and `"` escaped everywhere else.
 * Its URLs are not checked yet: `cutReferences` takes out every one but plain links to the web.
 */
export type SanitizedHtml = string & { readonly sanitized: unique symbol }

const words = (text: string) => text.split(' ')

const MATH = words(
  'math mi mn mo ms mtext mspace mrow mfrac msqrt mroot mstyle merror mpadded mphantom menclose msub msup msubsup munder mover munderover mmultiscripts mprescripts none mtable mtr mtd',
)
const MATH_ATTRIBUTES = words(
  'display displaystyle scriptlevel mathvariant mathsize mathcolor stretchy symmetric fence separator form largeop movablelimits accent accentunder lspace rspace minsize maxsize linethickness width height depth voffset notation columnalign columnspan style',
)
const MATH_STYLES = words(
  'color padding padding-left padding-right padding-top padding-bottom text-align border border-top border-bottom border-left border-right font-weight font-style math-depth',
)
const TAGS = words(
  'p br hr h1 h2 h3 h4 h5 h6 a em strong b i u s del ins mark small sub sup code pre kbd samp var abbr cite dfn q time span div section blockquote ul ol li dl dt dd table caption thead tbody tfoot tr th td figure figcaption details summary ruby rt rp bdi wbr img input',
)

/** Real HTML that is changed, or dropped while its content stays. */
const OTHER_TAGS = words(
  'iframe video audio source track picture article aside header footer main nav hgroup address center font tt big strike label col colgroup semantics annotation',
)
const KNOWN = new Set([...TAGS, ...MATH, ...OTHER_TAGS])

/**
 * For the HTML that an author wrote. A gist becomes a link, and any other script, style sheet or drawing is dropped. Any other tag that we would
 * not keep is most likely prose, as in "List<String>" or "a <script> tag", and is shown as written.
 */
export const showStrayTags = (html: string): string =>
  html
    .replace(/<script\b[^<>]*\ssrc=["']([^"'<>]*)["'][^<>]*>\s*<\/script>/gi, (script, src) =>
      gistAt(src) ? `<p><a href="${gistAt(src)}">${gistAt(src)}</a></p>` : script,
    )
    .replace(/<(script|style|svg|noscript|template|form|object)\b[\s\S]*?<\/\1>/gi, '')
    .replace(/<(?=\/?([a-z][\w:-]*))/gi, (bracket, name) =>
      KNOWN.has(name.toLowerCase()) ? bracket : '&lt;',
    )

const embed: sanitizeHtml.Transformer = (_, { src, title }): sanitizeHtml.Tag =>
  src ? { tagName: 'img', attribs: { src, alt: title ?? '' } } : { tagName: 'span', attribs: {} }

const placed: sanitizeHtml.Transformer = (tagName, attribs) => ({ tagName, attribs: blockPlacement(attribs) })

const OPTIONS: sanitizeHtml.IOptions = {
  allowedTags: [...TAGS, ...MATH],
  allowedAttributes: {
    '*': ['id', 'title', 'lang', 'dir'],
    a: ['href', 'name', 'aria-label', 'aria-describedby'],
    img: ['src', 'alt', 'width', 'height', 'data-zoom', EXTRAS],
    input: ['type', 'disabled', 'checked', 'aria-label'],
    ol: ['start', 'reversed'],
    pre: ['tabindex'],
    table: ['tabindex'],
    th: ['align', 'colspan', 'rowspan', 'scope'],
    td: ['align', 'colspan', 'rowspan'],
    details: ['open'],
    time: ['datetime'],
    ...Object.fromEntries(MATH.map((tag) => [tag, MATH_ATTRIBUTES])),
  },
  // None of these is a class of the page around the post, so a post cannot dress up as a byline or a menu.
  allowedClasses: {
    '*': words('hljs-* language-* markdown-alert* tml-* footnotes sr-only anchor equation centred at-right'),
  },
  allowedStyles: { '*': Object.fromEntries(MATH_STYLES.map((name) => [name, [/^[\w .#%-]+$/]])) },
  allowedSchemesAppliedToAttributes: [],
  transformTags: {
    input: (_, { type, checked }): sanitizeHtml.Tag =>
      type === 'checkbox'
        ? { tagName: 'input', attribs: checkbox(checked !== undefined) }
        : { tagName: 'span', attribs: {} },
    img: (tagName, attribs) => ({ tagName, attribs: imagePlacement(attribs) }),
    center: () => ({ tagName: 'div', attribs: { class: 'centred' } }),
    // Notion's callouts.
    aside: () => ({ tagName: 'div', attribs: { class: 'markdown-alert' } }),
    ...Object.fromEntries(words('p div figure h1 h2 h3 h4 h5 h6').map((tag) => [tag, placed])),
    pre: (tagName) => ({ tagName, attribs: { tabindex: '0' } }),
    table: (tagName) => ({ tagName, attribs: { tabindex: '0' } }),
    // A frame would load a third party, so it becomes a link. Players are made again from their file's name.
    iframe: (_, { src = '', title }) => ({
      tagName: 'a',
      attribs: { href: pageOf(src) },
      text: title || pageOf(src),
    }),
    video: embed,
    audio: embed,
    source: embed,
  },
}

const checkbox = (done: boolean) => ({
  type: 'checkbox',
  disabled: '',
  'aria-label': themeWord(done ? 'done' : 'notDone'),
  ...(done && { checked: '' }),
})

/** A `<` that does not begin one of the exact tags that plain Markdown produces. */
const UNUSUAL_TAG = new RegExp(
  `<(?!${[
    '/?(?:p|em|strong|del|code|pre|ul|ol|li|blockquote|h[2-6]|a|span|table|thead|tbody|tr|th|td|br|hr)>',
    '(?:h[2-6]|a|img|code|span|pre|table|ol|th|td)(?: (?:id|class|href|src|alt|title|aria-label|tabindex|start|align)="[^"<>]*")+>',
  ].join('|')})`,
)

/** The full sanitiser costs more than rendering, so it is skipped when the author wrote no HTML and the output shows none. */
export function sanitize(html: string, hasRawHtml: boolean): SanitizedHtml {
  if (!hasRawHtml && !UNUSUAL_TAG.test(html)) return html as SanitizedHtml
  let depth = 0
  const clean = loadSanitizer()
  return clean(mediaAsImages(html), {
    ...OPTIONS,
    onOpenTag() {
      if (++depth > LIMITS.htmlNesting) throw tooDeep(LIMITS.htmlNesting)
    },
    onCloseTag: () => void depth--,
  }) as SanitizedHtml
}

export const tooDeep = (limit: number = LIMITS.nesting) =>
  new TextError({ kind: 'tooDeep', values: { limit } })
